"""Finding a piece and an input, and finding them again the next day. In a real browser."""

from contextlib import chdir, closing

import pytest
from playwright.sync_api import expect

from tests.support.scores import CASES, abc, musicxml, note, saved
from tests.support.soloists import performed, tones, write_tune
from tests.support.stand import RIGHT, STUDY, Studio, button, expect_cursor, upload
from tools.audio_soloists import RATE
from tools.jack_audio import NAME, AudioSoloist, connect_to_microphone
from tools.jack_rig import wait_for
from tools.stand_rig import Daemon


def test_a_library_is_searched_by_title_and_composer(phone, daemon):
    for number in range(60):
        composer = "Dvořák" if number == 57 else "Anon"
        header = f"""<movement-title>Song {number}</movement-title>
            <identification><creator type="composer">{composer}</creator></identification><part-list>"""
        (folder := daemon.scores / "songs" / f"book {number % 3}").mkdir(parents=True, exist_ok=True)
        saved(folder, musicxml(note("C5", 4)).replace("<part-list>", header), f"{number}.musicxml")
    saved(daemon.scores, (CASES / "mscz" / "song.mscz").read_bytes(), "draft.mscz")
    phone.goto(daemon.address)
    hanon = phone.locator("#bundled-pieces li", has_text="Hanon")
    expect(hanon).to_have_count(1)
    hanon.get_by_text("4 variants").tap()
    expect(hanon.get_by_role("button")).to_have_count(5)

    phone.keyboard.type("draft\n")
    expect(phone.locator("#problem")).to_contain_text("MusicXML")  # how to export it
    phone.get_by_label("Search").fill("dvorak song")
    expect(phone.locator(".pieces li")).to_have_text(["Song 57Dvořák"])
    phone.keyboard.press("Enter")
    expect(phone.locator("#title")).to_have_text("Song 57")
    expect(phone.locator("#problem")).to_be_hidden()
    button(phone, "Pieces").tap()
    expect(phone.locator(".pieces li").first).to_have_text("Song 57Dvořák")


def test_a_tune_is_chosen_and_its_tempo_is_in_its_own_beat(page, daemon):
    reel = abc('"C"CDEF|"G"GABc|', header="M:4/4\nL:1/4\nQ:1/2=50")
    air = abc('"C"CDE|"G"GAB|', header="M:3/8\nL:1/8\nQ:1/8=132").replace("X:1\nT:Tune", "X:2\nT:Air")
    daemon.call("PUT", "/api/piece", {"id": upload(daemon, "book.abc", f"{reel}\n{air}")})
    daemon.call("PATCH", "/api/settings", {"speed": 50})
    page.goto(daemon.address)
    expect(page.locator("#tempo").get_by_label("half note")).to_be_visible()
    expect(page.locator("#tempo-value")).to_have_text("25")
    button(page, "Settings").click()
    expect(page.get_by_label("Movement")).to_be_hidden()
    page.get_by_label("Tune").select_option("2. Air")
    expect(page.locator("#title")).to_have_text("Air")
    expect(page.locator("#tempo").get_by_label("eighth note")).to_be_visible()
    expect(page.locator("#tempo-value")).to_have_text("132")
    assert "cannot be played in" in daemon.ask("PATCH", "/api/settings", {"style": "../style.yaml"}).text


def test_a_lead_sheet_gets_a_style_verses_and_an_introduction(page, daemon):
    daemon.call("PUT", "/api/piece", {"id": upload(daemon, "sheet.abc", abc('"C"CD/E/FG|"G"GABc|'))})
    page.goto(daemon.address)
    expect_cursor(page, 0)
    page.keyboard.press("s")
    expect(page.get_by_label("Style").get_by_text("Waltz")).to_have_count(0)  # which does not fit 4/4
    page.get_by_label("Style").select_option("Swing")
    page.get_by_label("Verses").fill("2")
    page.get_by_label("Introduction").fill("1")
    page.keyboard.press("Tab")
    expect(page.locator("#place")).to_have_value("intro 1")
    assert [each["written"] for each in daemon.call("GET", "/api/bars")] == [-1, 0, 1, 0, 1]
    expect(page.locator("[name=drums]")).to_be_checked()
    expect_cursor(page, 4)  # at the first bar on the page
    sound = daemon.call("POST", "/api/playback", {"speaker": "browser", "parts": "accompaniment"})
    assert {program for *_, program in sound["notes"]} >= {-1, 32}  # drums and a double bass
    daemon.call("DELETE", "/api/playback")


@pytest.mark.realtime
def test_the_next_day_and_from_another_folder_all_is_as_it_was_left(page, jack, keyboard, synth, tmp_path):
    score = saved(tmp_path, STUDY.format(title="Study"), "study.abc")
    for day in ("monday", "tuesday"):
        (tmp_path / day).mkdir()
    with chdir(tmp_path / "monday"), Daemon(tmp_path, score, has_takes=False) as daemon:
        daemon.call("PATCH", "/api/settings", {"midi-out": "Synth", "count-in": 0, "follow": "loose"})
        page.goto(daemon.address)
        (studio := Studio(daemon, keyboard, synth, jack)).expect_ready(page)
        studio.play(*RIGHT[:4])
        expect_cursor(page, 3)
        daemon.call("PATCH", "/api/settings", {"solo": "left", "transpose": 3, "speed": 60})
        daemon.call("POST", "/api/command", {"action": "loop", "first": 1, "last": 2})
        expect(page.locator(".looped")).to_have_count(2)
        assert daemon.stop() == ""
    with chdir(tmp_path / "tuesday"), Daemon(tmp_path, score, "--transpose", 1, has_takes=False) as daemon:
        page.goto(daemon.address)
        expect(page.locator("#part")).to_have_text("You play Piano, left hand, 1 semitone up")
        expect(page.locator("#speed-value")).to_have_text("60%")
        expect(page.locator("#hint")).to_have_text("Looping bars 2 to 3.")
        assert {"midi-out": "Synth", "follow": "loose"}.items() <= daemon.state()["settings"].items()
        assert [take["accuracy"] for take in daemon.call("GET", "/api/takes")] == [1]


@pytest.mark.realtime
@pytest.mark.parametrize("jack", [2048], indirect=True)
def test_a_microphone_is_chosen_and_shows_its_level_and_pitch(page, jack, tmp_path, monkeypatch):
    monkeypatch.setenv("ACCOMPANIST_AUDIO", "jack")
    score = write_tune(tmp_path / "tune.mid", 8)
    with Daemon(tmp_path, score, "--sound", "off") as daemon, closing(AudioSoloist()) as soloist:
        page.goto(daemon.address)
        button(page, "Settings").click()
        page.get_by_label("Write my part").select_option("In B♭ (clarinet, trumpet)")
        microphone = page.locator("option", has_text="Microphone:").first.get_attribute("value")
        page.get_by_label("Keyboard or microphone").select_option(microphone)
        expect(page.locator("#tuner")).to_be_visible()
        page.keyboard.press("Escape")
        expect(page.locator("#state")).to_have_text("Listening")
        expect(page.locator("#tap")).to_be_hidden()
        connect_to_microphone(NAME)
        soloist.play(performed(tones(range(4), beat_seconds=1.0, shift=0.3)), RATE)
        page.wait_for_function(
            """() => document.getElementById("tuner-note").textContent === "A" && level.value > -50
              && Math.abs(document.getElementById("tuner-cents").textContent - 30) < 15""",
            polling=50,
        )  # a sounding G, 30 cents sharp
        expect(page.locator(".head.right")).not_to_have_count(0)
        page.wait_for_function("() => level.value < -60")  # or the last note would begin another take
        page.keyboard.press("n")
        wait_for(lambda: daemon.state()["last_take"], 60)
        page.keyboard.press("t")
        expect(page.frame_locator("#report").get_by_role("heading", name="Intonation")).to_be_visible()
        assert daemon.stop() == ""
