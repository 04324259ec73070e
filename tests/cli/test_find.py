import json
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile

from accompanist.cli import find
from accompanist.cli.main import main
from accompanist.score.load import open_duet
from accompanist.score.performance import PlayedNote
from tests.support.audio import TYPED, chords, played, tune


@pytest.fixture(scope="module")
def samples():
    return played([*tune(1.0, 0.4), *chords(0.1, 4)], 4.5)


@pytest.fixture
def audio(tmp_path, samples):
    path = tmp_path / "a &amp; b & c.wav"  # markup, of the kind that Windows allows in a name
    soundfile.write(path, samples, 44100)
    return path


def matches(capsys, *words):
    assert main(["find", *map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_match_with_its_plot_and_clip(audio, tmp_path, capsys):
    (match,) = matches(capsys, TYPED, audio, "--plot", tmp_path / "p.svg", "--clips", tmp_path / "clips")
    assert match.pop("score") > 0.7
    assert match == pytest.approx({"time": 1.0, "end": 3.4, "tempo": 150}, rel=0.04)
    (clip,) = (tmp_path / "clips").iterdir()
    assert soundfile.info(clip).duration == pytest.approx(3.4, abs=0.1)
    assert audio.name in ElementTree.parse(tmp_path / "p.svg").findtext("{*}title")


def test_an_absent_melody_gives_no_match(audio, capsys):
    assert matches(capsys, TYPED, audio, "--transpose", "1") == []
    assert main(["find", "F#4 G#4 A#4 C#5", str(audio)]) == 0
    assert capsys.readouterr().out.startswith("No match.")


def test_the_published_measure_peaks_at_the_start(audio, capsys):
    assert matches(capsys, TYPED, audio, "--published", "--tempo", 150)[0]["time"] == pytest.approx(
        1, abs=0.1
    )


@pytest.mark.parametrize(("cents", "flags"), [(-30, ()), (52, ()), (-101, ("--tuning", 415))])
def test_a_recording_out_of_tune(tmp_path, samples, capsys, cents, flags):
    speed = 2 ** (cents / 1200)
    soundfile.write(tmp_path / "a.wav", samples, round(44100 * speed))
    assert matches(capsys, TYPED, tmp_path / "a.wav", *flags)[0]["time"] == pytest.approx(1 / speed, abs=0.05)


def test_bars_of_a_score(tmp_path, capsys):
    duet = open_duet("ode-to-joy")
    first = next(bar.quarter for bar in duet.bars if bar.number == "9")
    notes = [
        PlayedNote(seconds := 1 + 0.4 * (note.quarter - first), note.pitch, 80, seconds + 0.35 * note.length)
        for note in duet.solo.notes
        if first - 2 <= note.quarter < first + 14
    ]
    soundfile.write(tmp_path / "a.flac", played(notes, 7), 44100)
    (match,) = matches(capsys, "ode-to-joy", tmp_path / "a.flac", "--bars", "9-11")
    assert match["time"] == pytest.approx(1, abs=0.05)


def test_a_long_file_shows_progress_apart_from_the_json(audio, capsys, monkeypatch):
    monkeypatch.setattr(find, "_LONG_SECONDS", 4)
    main(["find", TYPED, str(audio), "--json"])
    output = capsys.readouterr()
    assert json.loads(output.out)
    assert "100% of 0:04" in output.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ((TYPED, "silent.wav"), "is silent"),
        ((TYPED, "empty.wav"), "holds no sound"),
        ((TYPED, "text.mp3"), "cannot read text.mp3 as sound"),
        ((TYPED, "missing.wav"), "no sound file"),
        (("ode-to-joy", "silent.wav"), "longer than the recording"),
        ((TYPED, "silent.wav", "--bars", "1-2"), "choose from a score"),
        ((TYPED, "silent.wav", "--tempo", "nan"), "not a number"),
        ((TYPED, "silent.wav", "--threshold", "2"), "out of range"),
        ((TYPED, "silent.wav", "--transpose", "48"), "outside A0 to C8"),
        ((TYPED, "silent.wav", "--plot", "silent.wav"), "ends in .svg"),
    ],
)
def test_bad_input_gets_one_line(tmp_path, monkeypatch, capfd, words, cause):
    monkeypatch.chdir(tmp_path)
    soundfile.write("silent.wav", np.zeros(16000), 8000)
    soundfile.write("empty.wav", np.zeros(0), 8000)
    (tmp_path / "text.mp3").write_text("not sound\n" * 500)
    assert main(["find", *words]) == 2
    (line,) = capfd.readouterr().err.splitlines()
    assert cause in line
