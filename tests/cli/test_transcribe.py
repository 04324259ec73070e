import json

import pytest
import soundfile

from accompanist.cli.main import main
from accompanist.score.load import read_score
from tests.support.audio import LENGTHS, PITCHES, played, tune

BASS = (48, 52, 57, 55, 53, 53, 59, 60)  # the same rhythm and contour as the tune
SKETCH = ("--at", "0:01.1", "--rhythm", "1 1/2 1/2 1 1/2 1/2 1 1", "--contour", "u u d d s u u")


@pytest.fixture(scope="module")
def audio(tmp_path_factory):
    path = tmp_path_factory.mktemp("audio") / "duo.wav"
    soundfile.write(path, played([*tune(1.0, 0.45), *tune(1.0, 0.45, BASS, velocity=75)], 4.2), 44100)
    return str(path)


def guesses(capsys, *words):
    assert main(["transcribe", *words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_tune_as_names_and_as_midi(audio, tmp_path, capsys):
    best, second, _ = guesses(capsys, audio, *SKETCH, "--out", str(tmp_path / "tune.mid"))
    assert " ".join(best["names"]) == "E4 G4 C5 B4 A4 A4 D5 E5"
    assert best["tempo"] == pytest.approx(133, rel=0.03)
    assert second["pitches"] != best["pitches"]
    assert second["score"] <= best["score"]
    (part,) = read_score(tmp_path / "tune.mid").parts
    assert [(note.pitch, note.length) for note in part.notes] == list(zip(PITCHES, LENGTHS, strict=True))


@pytest.mark.parametrize("flags", [("--voice", "bottom"), ("--range", "C2-C4")])
def test_the_other_part_when_it_is_asked_for(audio, capsys, flags):
    assert tuple(guesses(capsys, audio, *SKETCH, *flags, "--tempo", "125")[0]["pitches"]) == BASS


def test_the_contour_may_be_left_out(audio, capsys):
    assert main(["transcribe", audio, *SKETCH[:4]]) == 0
    assert "(MIDI 64 67 72 71 69 69 74 76)" in capsys.readouterr().out.splitlines()[2]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--at", "9"), "ends at 0:04.2"),
        (("--at", "4", "--tempo", "60"), "longer than the rest"),
        (("--contour", "uu"), "2 moves for 8 notes"),
        (("--contour", "sideways"), "not a move"),
        (("--rhythm", "1 -1"), "out of range"),
        (("--range", "C4-C#4"), "do not fit"),
        (("--out", "tune.wav"), "ends in .mid"),
    ],
)
def test_bad_input_gets_one_line(audio, capsys, flags, cause):
    assert main(["transcribe", audio, *SKETCH, *flags]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
