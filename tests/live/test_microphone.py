"""A microphone in live play, through real JACK audio ports."""

import os
import signal
import sys
import time
import wave
from contextlib import closing

import numpy as np
import pytest

from accompanist.cli.main import main
from accompanist.engine.offline import run_again
from accompanist.live.devices.microphones import Capture
from accompanist.live.devices.sample_clock import SampleClock
from accompanist.take.folder import SOLO_SOUND
from accompanist.take.journal import read_take
from tests.support.live import Program, solo_rows, wait_for, wait_until_silent
from tests.support.soloists import bass_pitch, performed, tones, write_tune
from tools.audio_soloists import RATE
from tools.jack_audio import NAME, AudioSoloist, connect_to_microphone

BEATS = 8


def kept_seconds(take):
    with wave.open(str(take / SOLO_SOUND)) as sound:
        return len(sound.readframes(sound.getnframes())) / 2 / sound.getframerate()


@pytest.fixture
def sing(jack, tmp_path, take, monkeypatch):
    monkeypatch.setenv("ACCOMPANIST_AUDIO", "jack")
    score = write_tune(tmp_path / "tune.mid", BEATS)
    return lambda *flags: Program(["play", score, "--microphone", "--out", take, *flags])


@pytest.mark.realtime
@pytest.mark.parametrize("jack", [2048], indirect=True)
def test_a_soloist_on_audio_ports_is_accompanied_on_a_midi_port(sing, synth, take):
    with sing("--midi-out", "Synth") as program, closing(AudioSoloist()) as soloist:
        program.wait_for_text("Ready: sing or play your first note")
        connect_to_microphone(NAME)
        soloist.play(performed(tones(range(BEATS), beat_seconds=0.6)), RATE)
        assert program.wait() == 0
        assert "Microphone: " in program.output and "Intonation: in tune" in program.output
    wait_until_silent(synth)
    # A busy machine leaves gaps in the sound, which may be taken for a note or a stop.
    assert {timed.message[1] for timed in synth.strikes()} == set(map(bass_pitch, range(BEATS)))
    rows = [row for row in solo_rows(take) if row["quarter"]]
    assert {float(row["quarter"]) for row in rows} == set(range(BEATS))
    assert kept_seconds(take) > float(rows[-1]["time"])
    journal = read_take(take)
    assert tuple(run_again(journal.header.duet, journal.header.options, journal.events)) == journal.events


@pytest.mark.realtime
def test_silence_and_an_unplugging_are_named_and_a_kill_keeps_the_sound(sing, jack, take):
    with sing("--sound", "off") as program:
        program.wait_for_text("pure silence")
        jack.process.send_signal(signal.SIGSTOP)
        program.wait_for_text("The microphone was unplugged")
        jack.process.send_signal(signal.SIGCONT)
        program.wait_for_text("The microphone is connected again")
        wait_for(lambda: kept_seconds(take) > 3)
        if sys.platform == "linux":
            os.kill(program.helper("listen"), signal.SIGKILL)
            program.wait_for_text("The listener has stopped")
    assert kept_seconds(take) > 3


def test_ports_lists_microphones_and_a_wrong_name_is_refused(jack, tmp_path, capsys):
    assert main(["ports"]) == 0
    assert "--microphone  NULL Capture Device" in capsys.readouterr().out
    assert (
        main(["play", str(write_tune(tmp_path / "tune.mid")), "--microphone", "Tuba", "--sound", "off"]) != 0
    )
    assert "no microphone is called 'Tuba'" in capsys.readouterr().err


@pytest.mark.parametrize("drift", [-2e-4, 2e-4])
def test_samples_stay_on_the_clock_through_drift_jitter_and_lost_blocks(drift):
    rate, size, random = 8000, 40, np.random.default_rng(0)
    clock, pieces = SampleClock(rate), []
    for block in [*range(4000), *range(4060, 20_000)]:
        seconds = (block * size + np.arange(size)) / rate * (1 + drift)  # each sample holds its own time
        pieces.append(clock.align(seconds[-1] + random.exponential(0.003), seconds.astype(np.float32)))
    sound = np.concatenate(pieces)
    errors = np.abs(sound - np.arange(len(sound)) / rate)
    assert errors[22 * rate :].max() < 0.004


def test_what_is_taken_from_a_microphone_is_dated_by_its_end():
    with closing(Capture("default", wake=lambda: None)) as capture:
        wait_for(capture.take)
        began = time.perf_counter()
        time.sleep(0.5)
        end_seconds, sound = wait_for(capture.take)
    assert end_seconds - began > 0.6 * len(sound) / capture.rate
