"""The page, in a real browser."""

import pytest
from playwright.sync_api import expect

from accompanist import midi
from accompanist.score.load import open_duet
from tests.support.stand import bar, expect_cursor
from tests.support.takes import write_score
from tools.jack_rig import wait_for
from tools.stand_rig import Daemon


def show(page, daemon, piece="bundled/ode-to-joy"):
    daemon.call("PUT", "/api/piece", {"id": piece})
    daemon.call("POST", "/api/command", {"action": "loop"})  # which an earlier test may have left
    daemon.call("POST", "/api/command", {"action": "restart"})
    page.goto(daemon.address)
    expect_cursor(page, 0)


@pytest.mark.realtime
@pytest.mark.parametrize("jack", [512], indirect=True)
def test_a_soloist_is_followed_jumps_to_a_bar_and_reads_the_report(page, keyboard, synth, tmp_path):
    notes = open_duet("ode-to-joy").solo.notes

    def play(start, end):
        for note in (note for note in notes if start <= note.quarter < end):
            keyboard.send(midi.note_on(0, note.pitch, 80))
            page.wait_for_function(f"() => cursor.dataset.quarter >= {note.quarter}")
            page.wait_for_timeout(200)
            keyboard.send(midi.note_off(0, note.pitch))

    def cursor_is_in(written):
        cursor, box = page.locator("#cursor").bounding_box(), bar(page, written).bounding_box()
        return all(
            box[a] < cursor[a] + cursor[b] / 2 < box[a] + box[b] for a, b in (("x", "width"), ("y", "height"))
        )

    with Daemon(tmp_path, "--api", "jack", "--midi-out", "Synth") as daemon:
        page.goto(daemon.address)
        page.get_by_role("button", name="Ode to Joy").click()
        expect(page.locator("#state")).to_have_text("Listening")
        expect_cursor(page, 0)
        play(0, 6)
        assert cursor_is_in(1)
        wait_for(synth.strikes, what="the accompaniment")
        expect(page.locator("#state")).to_have_text("Waiting")

        page.reload()  # which loses nothing
        expect(page.locator("#place")).to_have_value("2")
        bar(page, 8).click()
        expect_cursor(page, 32)
        play(32, 37)
        assert cursor_is_in(9)

        page.get_by_role("button", name="Finish").click()
        page.get_by_role("button", name="Report").click()
        report = page.frame_locator("#report")
        expect(report.locator("h1")).to_have_text("Ode to Joy")
        expect(report.locator(".headline")).to_contain_text("100%")
        expect(report.get_by_text("moved by command, to bar 9, beat 1")).to_be_visible()
        report.get_by_label("As written").check()
        expect(report.locator(".played rect").first).to_be_hidden()
        expect(report.locator(".written rect").first).to_be_visible()
        assert daemon.stop() == ""
    assert len(list(daemon.takes.iterdir())) == 1  # none for the take that never began
    wait_for(lambda: not synth.sounding())


def test_all_is_at_hand_from_the_keyboard(page, daemon):
    show(page, daemon)
    for quarter in range(3):
        page.keyboard.press("Space", delay=100)
        page.wait_for_function(f"() => cursor.dataset.quarter >= {quarter}")
    page.keyboard.press("p")
    expect(page.locator("#state")).to_have_text("Paused")

    page.keyboard.type("gB\n")  # a rehearsal mark
    expect_cursor(page, 32)
    for key in ("l", "ArrowRight", "ArrowRight", "l"):
        page.keyboard.press(key)
    expect(page.locator("#hint")).to_have_text("Looping bars 9 to 11.")
    page.keyboard.type("g99\n")
    expect(page.locator("#problem")).to_contain_text("There is no bar or mark '99'")

    page.keyboard.press("s")
    page.get_by_label("Transpose").fill("2")
    page.keyboard.press("Tab")
    expect(page.locator("#part")).to_contain_text("2 semitones up")
    page.keyboard.press("Escape")
    expect(page.locator("#hint")).to_have_text("Looping bars 9 to 11.")
    daemon.call("PATCH", "/api/settings", {"transpose": None})


def test_a_drag_loops_and_a_click_outside_leaves_the_loop(page, daemon):
    show(page, daemon)
    bar(page, 3).drag_to(bar(page, 1))
    expect(page.locator(".looped")).to_have_count(3)
    expect_cursor(page, 4)
    bar(page, 6).click()
    expect(page.locator(".looped")).to_have_count(0)
    expect_cursor(page, 24)


def test_a_midi_file_is_engraved_and_its_page_turns_ahead(page, daemon, tmp_path):
    page.goto(daemon.address)
    page.set_input_files("#file", {"name": "broken.mid", "mimeType": "audio/midi", "buffer": b"not MIDI"})
    expect(page.locator("#problem")).to_contain_text("broken.mid")

    content = write_score(tmp_path / "song.mid", bars=60).read_bytes().replace(b"Solo", b"<hr>")
    page.set_input_files("#file", {"name": "song.mid", "mimeType": "audio/midi", "buffer": content})
    expect(page.locator("#part")).to_have_text("You play <hr>")
    expect_cursor(page, 0)
    last = max(page.locator(".shown .bar").evaluate_all("(bars) => bars.map((bar) => +bar.dataset.written)"))
    bar(page, last).click()
    expect_cursor(page, 4 * last)
    expect(bar(page, last + 1)).to_have_count(0)
    page.keyboard.press("Space")
    expect(bar(page, last + 1)).to_be_visible()
    expect(bar(page, last)).to_be_visible()


def test_a_score_that_cannot_be_engraved_is_played_by_bar_numbers(page, daemon):
    page.route("**/api/engraving?*", lambda route: route.fulfill(status=400, body="Engraving failed"))
    show(page, daemon)
    expect(page.locator("#problem")).to_contain_text("Engraving failed. You can still play it")
    bar(page, 2).click()
    expect_cursor(page, 8)


def test_pages_turn_to_where_repeats_and_loops_lead(page, daemon):
    page.goto(daemon.address)
    found = page.evaluate(
        """async () => {
          const [{ Places }, { linesInView }] = [await import("/places.js"), await import("/paging.js")];
          const bars = [0, 1, 2, 3, 0, 1, 2, 4].map((written, k) => ({ written, quarter: 4 * k, length: 4 }));
          const places = new Places(bars, [0, 1, 2, 3, 4].map((written) => ({ bars: [{ written }] })));
          return {
            repeat: places.lineAfter(3, 13, null),
            secondEnding: places.lineAfter(6, 24, null).line,
            loop: places.lineAfter(2, 8, { first: 1, last: 2 }).line,
            end: places.lineAfter(7, 28, null),
            intoTheEnding: places.loopBetween(4, 1),
            early: linesInView(3, { line: 0, seconds: 9 }, 2),
            ahead: linesInView(3, { line: 0, seconds: 3 }, 2),
            sameSlot: [3, 0.5].map((seconds) => linesInView(3, { line: 1, seconds }, 2)),
          };
        }"""
    )
    assert found == {
        "repeat": {"line": 0, "quarters": 3},
        "secondEnding": 4,
        "loop": 1,
        "end": None,
        "intoTheEnding": {"first": 5, "last": 7},
        "early": [2, 3],
        "ahead": [0, 3],
        "sameSlot": [[2, 3], [0, 1]],
    }
