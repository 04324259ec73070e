"""Playing and practising, through JACK's real ports and the other systems' fakes."""

import os
import sys
from contextlib import closing

import pytest

from accompanist import midi
from accompanist.cli.main import main
from accompanist.engine.events import Action, Commanded, Sent
from accompanist.engine.offline import accompany, run_again
from accompanist.live import midi_clock
from accompanist.live.devices import binding
from accompanist.live.devices.apis import APIS
from accompanist.score.recording import read_recording, write_recording
from accompanist.take.journal import read_take
from tests.support.live import (
    Program,
    at_a_terminal,
    bass_strikes,
    on_every_system,
    on_jack,
    solo_rows,
    wait_for,
    wait_until_silent,
)
from tools.live_cases import PROGRAM, bass_pitch, solo, solo_pitch, write_study

pytestmark = pytest.mark.realtime
PIANO_AGAIN = PROGRAM[:1] + b"\0"


@on_every_system
def test_a_piece_is_played_to_its_end_and_its_journal_runs_again(play, keyboard, synth, take):
    program = play(steps=6)
    keyboard.play(solo(range(6)))
    assert program.wait() == 0
    assert f"Keyboard: {keyboard.label}" in program.output and f"Output: {synth.label}" in program.output
    assert "bar   1  tempo" in program.output and program.output.endswith(f"The take is in {take}\n")
    wait_until_silent(synth)
    assert bass_strikes(synth) == [bass_pitch(step) for step in range(6)]
    assert [float(row["quarter"]) for row in solo_rows(take)] == [step / 2 for step in range(6)]
    journal = read_take(take)
    sent = [event.message for event in journal.events if isinstance(event, Sent)]
    wait_for(lambda: synth.messages() == [*sent, PIANO_AGAIN], what=synth.messages)
    assert tuple(run_again(journal.header.duet, journal.header.options, journal.events)) == journal.events


def test_a_passage_is_counted_in_on_a_pedal_and_tapped_in_another_key(play, keyboard, synth):
    flags = "--from 2 --to 2 --transpose -2 --count-in 2 --introduction cue --one-key --tempo 240"
    program = play(*flags.split())
    assert "press a key or pedal to start" in program.output
    keyboard.send(midi.control_change(0, midi.SUSTAIN, 127))
    wait_for(lambda: len(synth.strikes()) >= 2)
    wait_for(lambda: "playing" in program.output or "waiting" in program.output)
    keyboard.send(midi.note_on(0, 30, 99))
    wait_for(lambda: midi.note_on(0, solo_pitch(8) - 2, 99) in synth.messages())
    wait_for(lambda: bass_strikes(synth))
    assert bass_strikes(synth)[0] == bass_pitch(8) - 2
    assert program.stop() == 0
    wait_until_silent(synth)


@on_every_system
def test_thru_on_an_instrument_that_echoes_with_mapped_and_filtered_channels(play, keyboard, synth, take):
    synth.on_message = keyboard.send
    program = play("--thru", "--channels", "1,5", "--channel-map", "2=5")
    keyboard.send(midi.note_on(7, 100, 100))
    keyboard.play(solo(range(8)))
    wait_for(lambda: len(bass_strikes(synth)) >= 8 and all(key[0] == 4 for key in synth.sounding()))
    assert program.stop() == 0
    wait_until_silent(synth)
    synth.on_message = lambda message: None
    assert [int(row["pitch"]) for row in solo_rows(take)] == [solo_pitch(step) for step in range(8)]
    assert {(timed.message[0], timed.message[1] < 60) for timed in synth.strikes()} == {
        (0x90, False),
        (0x94, True),
    }


@on_every_system
def test_again_goes_from_take_to_take_by_a_spare_key_and_drives_a_drum_machine(
    play, midi_system, keyboard, synth, take, tmp_path
):
    (tmp_path / "study.yaml").write_text("again: on\nmidi-clock: drums\nremote:\n  stop: note A0\n")
    drums = midi_system.synth("Drums")
    try:
        program = play()
        for number in (1, 2):
            keyboard.play(solo(range(3)))
            keyboard.send(midi.note_on(0, 21, 50))
            keyboard.send(midi.note_off(0, 21))
            program.wait_for_text("Ready", times=number + 1)
        assert program.stop() == 0
        wait_for(lambda: drums.messages()[-1] == midi_clock.STOP)
    finally:
        drums.unplug()
    takes = sorted(tmp_path.glob("take*"))
    assert [(folder.name, len(solo_rows(folder))) for folder in takes] == [("take", 3), ("take-2", 3)]
    assert drums.messages().count(midi_clock.START) == 2 and drums.messages().count(midi_clock.PULSE) > 24
    assert midi_clock.PULSE not in synth.messages()


@pytest.mark.skipif(sys.platform == "win32", reason="types through a pseudo-terminal")
def test_the_computers_keys_give_commands_and_the_terminal_is_restored(play, keyboard, synth, take):
    import termios

    with at_a_terminal() as (typed, options):
        before = termios.tcgetattr(typed)
        program = play(**options)
        assert termios.tcgetattr(typed) != before
        keyboard.play(solo([0]))
        wait_for(lambda: bass_strikes(synth))
        os.write(typed, b" \nb\x1b[D\x1b[ARxq")
        assert program.wait() == 0
        assert termios.tcgetattr(typed) == before
    commands = [event.action for event in read_take(take).events if isinstance(event, Commanded)]
    assert commands == ["pause", "start", "back", "back", "restart", "panic", Action.STOP]


@pytest.mark.parametrize("midi_system", ["jack", "coremidi", "alsa"], indirect=True)
def test_virtual_ports_are_there_for_others_to_connect_to(play, midi_system):
    program = play("--virtual")
    api = APIS[midi_system.api]
    with (
        closing(binding.Output(api, "sender")) as sender,
        closing(binding.Input(api, "receiver")) as receiver,
    ):
        for client, name in ((sender, "accompanist-in"), (receiver, "accompanist-out")):
            client.open(next(index for index, port in enumerate(client.ports()) if port.startswith(name)))

        def is_answered():
            sender.send([solo([0])[0].message])
            return any(midi.is_strike(bytes(message)) for message, _ in iter(receiver.receive, None))

        wait_for(is_answered)
    assert program.stop() == 0


@pytest.mark.skipif(sys.platform != "linux", reason="finds the helper process through /proc")
def test_with_no_output_the_computer_sounds_and_its_death_is_survived(play, keyboard, synth, take):
    synth.unplug()
    program = play()
    assert "Output: the built-in piano" in program.output
    os.kill(program.helper("speaker"), 9)
    program.wait_for_text("sound has stopped")
    keyboard.play(solo(range(2)))
    assert program.stop() == 0
    assert len(solo_rows(take)) == 2


def test_a_replay_to_a_port_decides_as_at_full_speed(synth, tmp_path, take):
    score = write_study(tmp_path / "study.mid", 40)
    late = [type(timed)(timed.seconds + 100, timed.message) for timed in solo(range(4), 0.22)]
    write_recording(tmp_path / "solo.mid", {"Solo": late})
    flags = ["--midi-out", "Synth", "--out", take]
    with Program(["replay", score, tmp_path / "solo.mid", *flags]) as program:
        assert program.wait() == 0, program.output
    journal = read_take(take)
    expected = accompany(journal.header.duet, journal.header.options, read_recording(tmp_path / "solo.mid"))
    sent = [event for event in journal.events if isinstance(event, Sent)]
    wait_until_silent(synth)
    wait_for(lambda: synth.messages() == [*(event.message for event in sent), PIANO_AGAIN])
    assert [event for event in sent if midi.is_strike(event.message)] == [
        event for event in expected if isinstance(event, Sent) and midi.is_strike(event.message)
    ]


@on_jack
def test_ports_and_doctor_list_what_play_would_use_and_a_wrong_name_is_one_line(keyboard, synth, capfd, take):
    assert main(["ports", "--api", "jack"]) == 0
    assert capfd.readouterr().out.splitlines()[:3] == [
        "jack:",
        "  --midi-in   Keyboard:out  (default)",
        "  --midi-out  Synth:in  (default)",
    ]
    assert main(["doctor", "--api", "jack"]) == 0
    report = capfd.readouterr().out
    for fact in ("listen to Keyboard:out and play on Synth:in", "built-in piano", "priority", "ms late"):
        assert fact in report
    assert main(["play", "ode-to-joy", "--api", "jack", "--midi-in", "Organ", "--out", str(take)]) == 2
    complaint = "accompanist: no MIDI input has 'Organ' in its name; use part of 'Keyboard:out'\n"
    assert capfd.readouterr().err == complaint
    assert not take.exists()


def test_a_take_in_which_nothing_was_played_is_not_kept(play, take):
    program = play()
    assert program.stop() == 0
    assert "Nothing was played" in program.output and not take.exists()
