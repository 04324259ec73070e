"""Practising and listening, in a real browser and with notes through real ports."""

import io
import wave

import mido
import pytest
from playwright.sync_api import expect

from accompanist import midi
from tests.support.stand import LEFT, RIGHT, bar, button, expect_cursor, marked
from tools.jack_rig import wait_for

pytestmark = pytest.mark.realtime

SLIPS = (*RIGHT[:5], 77, *RIGHT[6:9], None, *RIGHT[10:12])  # F for F sharp in bar 2, and a gap in bar 3
# What reaches the loudspeaker passes through an analyser too.
EAVESDROP = """
const connect = AudioNode.prototype.connect;
AudioNode.prototype.connect = function (to) {
  if (to instanceof AudioDestinationNode) connect.call(this, (window.ear = new AnalyserNode(this.context)));
  return connect.call(this, to);
};
window.loudestPitch = () => {
  if (!window.ear) return null;
  const bins = new Float32Array((ear.fftSize = 8192) / 2);
  ear.getFloatFrequencyData(bins);
  const hertz = (bins.indexOf(Math.max(...bins)) * ear.context.sampleRate) / ear.fftSize;
  return Math.max(...bins) > -60 ? Math.round(69 + 12 * Math.log2(hertz / 440)) : null;
};
"""
# As with a wireless loudspeaker, the sound's clock starts a second late.
SLOW_TO_SOUND = """
localStorage["accompanist-screen-1"] = JSON.stringify({ speaker: "browser" });
window.AudioContext = class extends AudioContext {
  constructor() {
    super();
    this.suspend();
    window.sound = this;
  }
  resume() {
    setTimeout(() => super.resume(), 1000);
  }
};
const ask = fetch;
window.fetch = (path, options) => {
  if (path === "/api/playback") window.soundSecondsWhenAsked ??= sound.currentTime;
  return ask(path, options);
};
"""


def test_notes_are_marked_and_one_tap_loops_the_weak_bars(studio, phone):
    studio.open(phone, "Marks")
    studio.play(*SLIPS)
    expect(phone.locator(".head.right")).to_have_count(10)
    assert (marked(phone, "wrong"), marked(phone, "missed")) == ([78], [77])
    shapes = (
        "(head) => { const s = getComputedStyle(head, '::after'); return [s.backgroundImage, s.borderStyle] }"
    )
    cues = [phone.locator(f".head.{mark}").first.evaluate(shapes) for mark in ("right", "wrong", "missed")]
    assert len(set(map(tuple, cues))) == 3  # they differ without their colours

    button(phone, "Finish").tap()
    expect(phone.locator("#saved")).to_contain_text("83% right")
    phone.reload()
    expect(phone.locator(".bar.weak")).to_have_count(2)
    assert (marked(phone, "wrong"), marked(phone, "missed")) == ([78], [77])
    button(phone, "Bars 2 to 3").tap()
    expect(phone.locator(".looped")).to_have_count(2)
    expect_cursor(phone, 4)
    button(phone, "Loop").tap()
    expect(phone.locator(".looped")).to_have_count(0)
    for target in (button(phone, "Loop"), bar(phone, 0), bar(phone, 2)):
        target.tap()
    expect(phone.locator(".looped")).to_have_count(3)

    sheet = phone.locator("#sheet").bounding_box()
    for control in phone.locator("header button:visible, footer button:visible, #saved").all():
        box = control.bounding_box()
        assert 0 <= box["x"] <= 391 - box["width"] and box["height"] >= 44
        assert not sheet["y"] - box["height"] < box["y"] < sheet["y"] + sheet["height"]

    button(phone, "Settings").tap()
    phone.get_by_label("Colour my notes").tap()
    expect(phone.locator(".head, .weak")).to_have_count(0)


def test_a_beginner_is_waited_for_and_shown_the_next_key(studio, page):
    studio.open(page, "Beginner")
    page.keyboard.press("s")
    page.get_by_label("Note names").select_option("solfege")
    page.get_by_label("Picture of a keyboard").check()
    page.keyboard.press("Escape")
    expect(page.locator(".shown .name").nth(5)).to_have_text("Fa♯")
    page.keyboard.press("w")
    expect(button(page, "Wait")).to_have_attribute("aria-pressed", "true")

    studio.play(*RIGHT[:5])
    expect(page.locator("#piano .awaited")).to_have_attribute("data-pitch", "78")
    studio.keyboard.send(midi.note_on(0, 77, 80))
    expect(page.locator("#piano .down.stray")).to_have_attribute("data-pitch", "77")
    expect(page.locator("#heard")).to_have_text("Fa5")
    expect(page.locator("#hint")).to_have_text("Waiting for your next note.")
    assert studio.heard() == list(LEFT[:3])
    studio.keyboard.send(midi.note_off(0, 77))
    studio.play(*RIGHT[5:8])
    assert studio.wait_to_hear(4) == list(LEFT[:4])
    assert marked(page, "wrong") == [78]
    page.keyboard.press("n")
    expect(page.locator("#saved")).to_contain_text("87% right")


def test_another_key_both_hands_and_keys_that_fit_nowhere_are_named(studio, page):
    studio.open(page, "Elsewhere")
    studio.play(*(pitch + 2 for pitch in RIGHT[:10]))
    expect(page.locator("#hint")).to_contain_text("Following you 2 semitones higher")
    assert set(RIGHT[6:10]) <= set(marked(page, "right"))

    page.keyboard.press("n")
    studio.expect_ready(page)
    studio.play(*((RIGHT[k], LEFT[k // 2]) if k % 2 == 0 else RIGHT[k] for k in range(9)))
    expect(page.locator("#hint")).to_contain_text("You have both hands")
    assert set(LEFT[2:5]) <= set(marked(page, "right"))

    page.keyboard.press("n")
    studio.expect_ready(page)
    studio.play(22, 22, 105, 22, beat_seconds=0.15)
    expect(page.locator("#hint")).to_contain_text("Your notes are arriving")
    expect(page.locator("#heard")).to_have_text("B♭0")


def test_hands_and_the_metronome_are_at_hand(studio, page):
    studio.open(page, "Hands")
    button(page, "Left").click()
    expect(page.locator("#part")).to_have_text("You play Piano, left hand")
    studio.expect_ready(page)
    studio.play(LEFT[0], None, LEFT[1], None)
    assert studio.wait_to_hear(3) == list(RIGHT[:3])

    page.keyboard.press("2")
    expect(page.locator("#part")).to_have_text("You play Piano")
    page.keyboard.press("r")
    page.keyboard.press("m")
    expect(button(page, "Metronome")).to_have_attribute("aria-pressed", "true")
    studio.expect_ready(page)
    studio.play((RIGHT[0], LEFT[0]), RIGHT[1], (RIGHT[2], LEFT[1]), RIGHT[3])
    expect(page.locator(".head.right")).to_have_count(6)
    assert not set(studio.wait_to_hear(4)) & {*LEFT, *RIGHT}  # ticks alone


def test_a_loop_speeds_up_after_each_clean_pass_only(studio, page):
    studio.open(page, "Drill", speed=85)
    button(page, "Slower").click()
    expect(page.locator("#speed-value")).to_have_text("80%")
    expect(page.locator("#tempo-value")).to_have_text("160")
    page.keyboard.type("ll")
    expect(page.locator(".looped")).to_have_count(1)
    page.keyboard.press("u")
    expect(page.locator("#hint")).to_contain_text("faster after each clean pass, up to 100%")
    clean, faulty = RIGHT[:4], (RIGHT[0], RIGHT[1] - 1, *RIGHT[2:4])
    studio.play(*clean, *faulty, *clean, beat_seconds=0.37)
    expect(page.locator("#state")).to_have_text("Waiting")
    expect(page.locator("#speed-value")).to_have_text("90%")


def test_the_piece_is_heard_from_the_cursor_round_a_loop_and_in_the_browser(studio, page):
    page.add_init_script(EAVESDROP)
    studio.open(page, "Listening", speed=125)
    takes = studio.daemon.call("GET", "/api/takes")
    bar(page, 3).click()
    expect_cursor(page, 12)
    page.keyboard.press("h")
    assert sorted(studio.wait_to_hear(6)) == sorted((*RIGHT[12:], *LEFT[6:]))
    studio.expect_ready(page, 12)

    page.keyboard.type("ll")
    expect(page.locator(".looped")).to_have_count(1)
    button(page, "Listen").click()
    button(page, "Accompaniment").click()
    expect(button(page, "Accompaniment")).to_have_attribute("aria-pressed", "true")
    wait_for(lambda: studio.heard()[-4:] == [*LEFT[6:], *LEFT[6:]], 60, studio.heard)

    button(page, "My part").click()
    button(page, "Sound here").click()
    page.wait_for_function(f"() => {list(RIGHT[12:])}.includes(loudestPitch())", polling=50)
    expect_cursor(page, 14)
    button(page, "Stop").click()
    studio.expect_ready(page, 12)
    page.wait_for_function("() => loudestPitch() === null", polling=50)
    assert studio.daemon.call("GET", "/api/takes") == takes


def test_the_cursor_does_not_set_off_before_the_browsers_sound(studio, page):
    page.add_init_script(SLOW_TO_SOUND)
    studio.open(page, "Wireless")
    button(page, "Listen").click()
    button(page, "Stop").click()
    assert page.evaluate("soundSecondsWhenAsked") > 0


def test_a_take_is_listed_heard_downloaded_named_and_deleted(studio, page):
    studio.open(page, "Takes")
    studio.play(*SLIPS)
    page.keyboard.press("n")
    expect(page.locator("#saved")).to_contain_text("83% right")
    studio.daemon.call("POST", "/api/demo")
    wait_for(lambda: studio.daemon.state()["position"]["quarter"], 60)
    studio.daemon.call("PUT", "/api/piece", {"id": "bundled/ode-to-joy"})
    wait_for(lambda: studio.daemon.call("GET", "/api/takes")[0]["simulated"], 60)

    button(page, "Takes").click()
    row = page.locator("#take-list li", has_text="Takes")
    expect(row).to_have_count(1)  # the demo is not there
    expect(row).to_contain_text("Piano, right handBars 1 to 3")
    expect(row).to_contain_text("83% right")
    assert int(row.locator("span").inner_text().split()[-1]) == pytest.approx(200, abs=10)

    with page.expect_download() as midi_file:
        button(page, "MIDI").click()
    solo = next(track for track in mido.MidiFile(midi_file.value.path()).tracks if track.name == "Solo")
    assert [m.note for m in solo if m.type == "note_on" and m.velocity] == list(filter(None, SLIPS))
    with page.expect_download() as sound_file:
        button(page, "Audio").click()
    with wave.open(io.BytesIO(sound_file.value.path().read_bytes())) as sound:
        assert any(sound.readframes(sound.getframerate()))  # it does not open with the wait for a first note

    page.get_by_label("Name this take").fill("<b>Best</b>")
    page.keyboard.press("Enter")
    row.get_by_label("Star").click()
    page.get_by_label("Which takes").select_option("Starred")
    expect(page.locator("#take-list li")).to_have_count(1)
    button(page, "Delete").click()
    expect(page.locator("#take-list li")).to_have_count(0)
    expect(button(page, "Undo")).to_be_focused()
    page.keyboard.press("Enter")
    expect(row).to_contain_text("<b>Best</b>")

    button(page, "Progress").click()
    expect(page.frame_locator("#report").get_by_role("heading", name="Getting better")).to_be_visible()

    studio.synth.received.clear()
    page.locator("#hear-take").click()
    expect(page.locator("#title")).to_have_text("Takes")  # its piece is opened again
    wait_for(lambda: RIGHT[11] in studio.heard(), 60, studio.heard)
    assert [pitch for pitch in studio.heard() if pitch > 60] == list(filter(None, SLIPS))
    expect(page.locator(".head.wrong")).to_have_attribute("data-pitch", "78")


def test_a_message_goes_with_its_cause(studio, page, monkeypatch):
    studio.open(page, "Unplugged")
    studio.synth.unplug()
    expect(page.locator("#problem")).to_contain_text("unplugged")
    expect(page.locator("#problem")).not_to_contain_text("--")
    for variable, value in studio.server.environment.items():
        monkeypatch.setenv(variable, value)
    studio.synth.plug()
    expect(page.locator("#problem")).to_be_hidden()
