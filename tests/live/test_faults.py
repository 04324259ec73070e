"""Things going wrong, on JACK's real ports and the other systems' fakes."""

import os
import signal
import sys
from pathlib import Path

import pytest

from accompanist import midi
from accompanist.cli.main import main
from accompanist.engine.events import Heard
from accompanist.engine.offline import run_again
from accompanist.score.performance import TimedMessage
from accompanist.take.folder import JOURNAL
from accompanist.take.journal import read_take
from tests.support.live import (
    Program,
    bass_strikes,
    on_every_system,
    on_jack,
    solo_rows,
    wait_for,
    wait_until_silent,
)
from tools.live_cases import PROGRAM, bass_pitch, solo, solo_pitch, write_study
from tools.live_stops import stop_once
from tools.programs import CTRL_C

pytestmark = pytest.mark.realtime
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="finds the helper process through /proc")


def play_and_be_answered(keyboard, synth, steps):
    """After a break, play five steps: the accompanist may have run on for a few."""
    before = len(bass_strikes(synth))
    keyboard.play(solo(steps))
    wait_for(lambda: bass_pitch(steps[-1]) in bass_strikes(synth)[before:])


@on_every_system
def test_ctrl_c_amid_notes_ends_cleanly(keyboard, synth, tmp_path, take):
    score = write_study(tmp_path / "study.mid", 400)
    assert stop_once(score, take, keyboard, synth, CTRL_C, notes=3) == []


@pytest.mark.skipif(sys.platform == "win32", reason="there, SIGTERM kills outright")
def test_being_terminated_amid_notes_ends_cleanly(keyboard, synth, tmp_path, take):
    score = write_study(tmp_path / "study.mid", 400)
    assert stop_once(score, take, keyboard, synth, signal.SIGTERM, notes=3) == []


def test_an_internal_error_releases_everything_and_saves_the_take(play, keyboard, synth, take):
    sabotage = (
        "import sys; from accompanist.cli.main import main; from accompanist.engine.engine import Engine;"
        "hear = Engine.hear; Engine.hear = lambda self, t, m: hear(self, t, m) if m[1] else 1 / 0;"
        "sys.exit(main())"
    )
    program = play(launcher=("-c", sabotage))
    play_and_be_answered(keyboard, synth, range(2))
    assert synth.sounding()
    keyboard.send(midi.note_on(0, 0, 1))
    assert program.wait() == 2
    assert "internal error (ZeroDivisionError" in program.output and "Traceback" not in program.output
    assert "Traceback" in (take / "error.txt").read_text()
    wait_until_silent(synth)
    assert len(solo_rows(take)) == 2


def has_ended(pid):
    """Not by pidfd_open, which some builds of Python lack. An orphan may stay a zombie."""
    try:
        return "State:\tZ" in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return True


@on_linux
def test_a_killed_take_is_recovered_from_a_torn_journal(play, keyboard, synth, take):
    program = play()
    recorder = program.helper("writing")
    play_and_be_answered(keyboard, synth, range(4))
    wait_for(lambda: sum(isinstance(event, Heard) for event in read_take(take).events) == 8)
    program.stop(signal.SIGKILL)
    wait_for(lambda: has_ended(recorder))
    with (take / JOURNAL).open("ab") as journal:
        journal.write(b'[1.25,"hea')
    assert main(["recover", str(take)]) == 0
    assert len(solo_rows(take)) == 4 and (take / "take.mid").exists()


@on_linux
def test_a_full_disk_is_a_warning_and_loses_nothing_once_there_is_room(play, keyboard, synth, take):
    import resource

    program = play()
    recorder, unlimited = program.helper("writing"), resource.RLIM_INFINITY
    resource.prlimit(recorder, resource.RLIMIT_FSIZE, ((take / JOURNAL).stat().st_size + 10, unlimited))
    play_and_be_answered(keyboard, synth, range(2))
    program.wait_for_text("Cannot write the take")
    play_and_be_answered(keyboard, synth, range(2, 7))
    resource.prlimit(recorder, resource.RLIMIT_FSIZE, (unlimited, unlimited))
    assert program.stop() == 0
    assert len(solo_rows(take)) == 7


@on_linux
def test_a_dead_recorder_is_a_warning_and_the_whole_take_is_still_saved(play, keyboard, synth, take):
    program = play()
    play_and_be_answered(keyboard, synth, range(3))
    os.kill(program.helper("writing"), signal.SIGKILL)
    program.wait_for_text("The recorder has stopped")
    play_and_be_answered(keyboard, synth, range(3, 8))
    assert program.stop() == 0
    assert [int(row["pitch"]) for row in solo_rows(take)] == [solo_pitch(step) for step in range(8)]
    journal = read_take(take)
    assert tuple(run_again(journal.header.duet, journal.header.options, journal.events)) == journal.events


@on_every_system
def test_unplugged_devices_are_found_again_and_the_place_is_kept(play, midi_system, keyboard, synth, take):
    program = play("--thru")
    play_and_be_answered(keyboard, synth, range(2))
    keyboard.send(solo([2])[0].message)  # and never released
    wait_for(lambda: (0, solo_pitch(2)) in synth.sounding())
    keyboard.unplug()
    program.wait_for_text(f"{keyboard.label} was unplugged")
    wait_until_silent(synth)
    keyboard.plug()
    program.wait_for_text(f"{keyboard.label} is connected again")
    play_and_be_answered(keyboard, synth, range(3, 8))

    synth.unplug()
    if midi_system.api != "jack":  # which can tell even when the list of ports is the same again
        program.wait_for_text(f"{synth.label} was unplugged")
    synth.plug()
    program.wait_for_text(f"{synth.label} is connected again")
    wait_for(lambda: synth.messages().count(PROGRAM) >= 2)
    play_and_be_answered(keyboard, synth, range(8, 13))
    assert program.stop() == 0
    wait_until_silent(synth)
    assert [float(row["quarter"]) for row in solo_rows(take)] == [step / 2 for step in range(13)]


@on_jack
@pytest.mark.parametrize("name", ["SIGKILL", "SIGSTOP"])
def test_a_dead_or_frozen_server_ends_the_take_with_a_message(name, jack, play, keyboard, synth, take):
    program = play()
    play_and_be_answered(keyboard, synth, range(2))
    keyboard.unplug()
    synth.unplug()
    jack.process.send_signal(getattr(signal, name))
    assert program.wait() == 2
    assert program.output.endswith("the JACK server stopped; start it again, then play again\n")
    assert len(solo_rows(take)) == 2 and read_take(take).complete


def test_a_dead_server_cannot_hang_a_port_that_is_still_sending(jack):
    script = (
        "import os, sys; from accompanist.live.devices.jack import ServerPulse;"
        "from accompanist.live.devices.ports import OutputPort;"
        "pulse = ServerPulse(); pulse.wait_until_ready();"
        "port = OutputPort('jack', 'out', None, pulse); pulse.beats_soon();"
        "print('Ready', flush=True); input();"
        "[port.send(bytes((0x90, 60, 1))) for _ in range(10_000)]; os._exit(0)"
    )
    with Program([], launcher=("-c", script)) as program:
        program.wait_for_text("Ready")
        jack.process.kill()
        jack.process.wait()
        program.type("\n")
        assert program.wait(20) == 0


def test_floods_do_not_reach_the_journal_or_stop_the_music(play, keyboard, synth, take):
    program = play()
    noise = (b"\xfe", b"\xf8", b"\xd0\x40", b"\xa0\x3c\x40", b"\xf0\x7d" + bytes(40) + b"\xf7")
    flood = [TimedMessage(tick / 1000, message) for tick in range(1000) for message in noise]
    keyboard.play(sorted(flood + solo(range(4)), key=lambda timed: timed.seconds))
    wait_for(lambda: bass_pitch(3) in bass_strikes(synth))
    keyboard.play(solo(range(500), step_seconds=0.001))
    assert program.stop() == 0
    wait_until_silent(synth)
    assert [float(row["quarter"]) for row in solo_rows(take)[:4]] == [0, 0.5, 1, 1.5]
    heard = [event.message for event in read_take(take).events if isinstance(event, Heard)]
    assert len(heard) > 100 and all(midi.kind(message) in (0x80, 0x90) for message in heard)
