import re
from pathlib import Path

import numpy as np
import pytest

from accompanist.cli.main import main
from accompanist.rhythm.bars import covering, through, whole_bar
from accompanist.rhythm.hints import Hints
from accompanist.rhythm.quantizers import choice, free
from accompanist.rhythm.quantizers.beat_phase import BeatMark
from accompanist.rhythm.quantizing import Given, quantize
from accompanist.score.load import read_score
from accompanist.score.model import Meter
from accompanist.score.performance import PlayedNote
from accompanist.take.rhythm_files import read_playing
from tools.rhythm.cases import has_right_bars, share_of_steps, written_case
from tools.rhythm.corpora import song_of
from tools.rhythm.players import performed

SAMPLES = Path(__file__).parent / "samples"
WALTZ, MARCH = (read_playing(SAMPLES / f"{name}.mid").notes for name in ("waltz", "march"))
THREE, FOUR = Meter(3, 4), Meter(4, 4)


def layout(notes, **given):
    return [(bar.length, bar.meter) for bar in quantize(notes, Given(**given)).transcription.bars]


@pytest.mark.parametrize(
    "given", [{}, {"meter": THREE}, {"tempo": 126}, {"tempo": 110}, {"tempo": 126, "meter": THREE}], ids=str
)
def test_a_waltz_has_its_pickup_whatever_is_given(given):
    assert layout(WALTZ, **given) == [(1, THREE)] + [(3, THREE)] * 16


@pytest.mark.parametrize(
    "given", [{}, {"meter": FOUR}, {"tempo": 100}, {"tempo": 100, "meter": FOUR}], ids=str
)
def test_a_march_is_in_four_whatever_is_given(given):
    assert layout(MARCH, **given) == [(4, FOUR)] * 16


@pytest.mark.parametrize(
    ("notes", "given", "first_bars"),
    [
        (MARCH, {"meter": Meter(2, 4), "tempo": 100}, [(2, Meter(2, 4))] * 2),
        (MARCH, {"meter": Meter(2, 2)}, [(4, Meter(2, 2))] * 2),
        (MARCH, {"pickup": 2}, [(2, FOUR), (4, FOUR)]),
        (WALTZ, {"meter": Meter(3, 8)}, [(0.5, Meter(3, 8)), (1.5, Meter(3, 8))]),
        (WALTZ, {"meter": THREE, "pickup": 0}, [(3, THREE)] * 2),
    ],
)
def test_a_hint_overrules_the_likeliest_reading(notes, given, first_bars):
    assert layout(notes, **given)[:2] == first_bars


@pytest.mark.parametrize("meter", [None, THREE])
def test_known_beats_may_begin_with_a_pickup(meter):
    found = quantize(WALTZ).transcription.tempo_map
    marks = [BeatMark(seconds, float(k)) for k, seconds in enumerate(found.seconds_at(range(50)).tolist())]
    assert layout(WALTZ, marks=marks, meter=meter)[:2] == [(1, THREE), (3, THREE)]


def test_a_metronome_keeps_the_pickup():
    written = quantize(WALTZ).placement.quarters
    notes = [
        PlayedNote(1 + q / 2, n.pitch, n.velocity, 1.45 + q / 2) for n, q in zip(WALTZ, written, strict=True)
    ]
    result = quantize(sorted(notes, key=lambda note: note.seconds), Given(tempo=120, meter=THREE))
    assert result.source == "a steady beat"
    assert {bar.end % 3 for bar in result.transcription.bars} == {0}  # the click began two beats earlier


@pytest.mark.parametrize("name", ["amazing-grace", "irish-washerwoman", "minuet-in-g", "twinkle-twinkle"])
def test_tunes_that_were_never_fitted_on_get_their_bars(name):
    tune = song_of(read_score(name), "bundled", name, 0).tune
    case = performed(tune.subset(np.flatnonzero(tune.bar_of < 17)), np.random.default_rng(0), accent=6)
    found = quantize(case.notes).placement
    assert share_of_steps(case, found.quarters) > 95
    assert has_right_bars(case, found.quarters, found.bars)


def test_the_flags_of_a_close_reading_give_that_reading(tmp_path, capsys, monkeypatch):
    def run(*flags):
        assert main(["quantize", str(SAMPLES / "march.mid"), "--out", str(tmp_path / "a.csv"), *flags]) == 0
        return capsys.readouterr().out

    monkeypatch.setattr(choice, "_CLOSE", 0.0)
    first = run()
    flags = re.search(r"give (--meter .*)", first)[1].split()
    second = run(*flags)
    assert f" of {flags[1]}," in second
    assert re.search(r"\d+ bars of \S+", first)[0] != re.search(r"\d+ bars of \S+", second)[0]


def test_a_slow_bar_of_two_is_written_in_four_unless_two_is_asked_for():
    two = Meter(2, 4)
    assert [Hints().spelling(two, seconds)[1] for seconds in (1.2, 2.4)] == [two, FOUR]
    assert [Hints(meter).spelling(two, 2.4) for meter in (two, FOUR)] == [(0, two), (0, FOUR)]
    assert Hints(FOUR).spelling(two, 1.2)[0] == np.inf


def test_a_clear_reading_has_no_rival():
    assert quantize(WALTZ).placement.rival is None


def test_a_bar_of_five_is_found_when_it_is_named():
    five, bar = (
        Meter(5, 4),
        [(0, 2, 43, 1), (0, 1, 67, 0), (1, 1, 71, 0), (2, 1, 74, 0), (3, 1, 72, 0), (4, 1, 69, 0)],
    )
    rows = [(5 * k + at, length, pitch + k % 3, hand) for k in range(9) for at, length, pitch, hand in bar][
        4:
    ]
    written = written_case("", "", rows, covering([whole_bar(five)], 0, 45), 0.5)
    case = performed(written, np.random.default_rng(0), accent=8)
    assert layout(case.notes, meter=five) == [(2, five)] + [(5, five)] * 8


def test_a_long_take_keeps_the_meter_of_its_opening(monkeypatch):
    monkeypatch.setattr(free, "OPENING_NOTES", 50)
    assert layout(WALTZ) == [(1, THREE)] + [(3, THREE)] * 16


@pytest.mark.parametrize(
    "times", [(0, 0), (0, 0.5), (0, 0.01, 0.02), (0, 0.04, 900), (1, 1.3, 1.6, 40)], ids=str
)
@pytest.mark.parametrize(
    "given", [{}, {"meter": Meter(7, 8)}, {"tempo": 300, "meter": Meter(6, 8), "pickup": 0.5}], ids=str
)
def test_a_few_notes_are_all_written(times, given):
    notes = [PlayedNote(time, 60 + k, 64, time + 0.2) for k, time in enumerate(times)]
    found = quantize(notes, Given(**given)).transcription
    assert len(found.notes) == len(times)
    assert all(found.bars[0].quarter <= note.written.quarter < found.bars[-1].end for note in found.notes)


def test_an_odd_bar_gets_a_meter_of_its_own():
    found = [(bar.number, bar.length, bar.meter) for bar in through([-3, 1, 5, 8, 15], FOUR)]
    assert found == [
        ("0", 1, FOUR),
        ("1", 4, FOUR),
        ("2", 3, THREE),
        ("3", 4, FOUR),
        ("4", 3, THREE),
        ("5", 4, FOUR),
    ]
