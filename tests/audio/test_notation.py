import pytest

from accompanist.audio import notation
from accompanist.audio.melody import melody_of
from accompanist.audio.passage import bar_span, open_melody
from accompanist.errors import UserError
from accompanist.score.model import Bar, Meter, Note, Tempo


def shape(melody):
    return [(round(step.seconds, 3), step.pitches) for step in melody.steps]


@pytest.mark.parametrize(
    "text", ["C4 F#4 Bb4", "c4,f#4,bb4", " C4, F\u266f4 | B\u266d4\n", "C F# A#4", "B#3 Gb4 A#4"]
)
def test_spellings_of_one_melody(text):
    assert shape(open_melody(text)) == [(0, (60,)), (0.5, (66,)), (1, (70,))]


def test_lengths_rests_and_chords():
    melody = open_melody("r E4:1,5 D4:1/2 r C4+E4:h. G4")
    assert shape(melody) == [(0, (64,)), (0.75, (62,)), (1.25, (60, 64)), (2.75, (67,))]
    assert melody.knows_rhythm
    assert not open_melody("C D E").knows_rhythm
    assert not open_melody("C:1 D E").knows_octave


def test_names_in_a_text_file(tmp_path):
    (tmp_path / "tune.txt").write_text("C4 D4\r\nE4", encoding="utf-16")
    assert open_melody(str(tmp_path / "tune.txt")).pitches == [60, 62, 64]


@pytest.mark.parametrize(
    "text", ["C4 H4", "C4:0", "C4:nan", "C4:1/0", "C4:1e9", "C9 D9", "C4+", "C4:", "a b.mid", ""]
)
def test_a_bad_melody_is_refused(text):
    with pytest.raises(UserError):
        open_melody(text)


def test_a_scores_tempo_changes_count_and_its_ornaments_do_not():
    notes = [
        Note(0, 60, 2),
        Note(0.01, 64, 2),
        Note(1, 62, 0.1, ornament=True),
        Note(2, 65, 1),
        Note(2, 36, 1, channel=9),
    ]
    melody = melody_of(notes, [Tempo(0, 60), Tempo(1, 120)])
    assert shape(melody) == [(0, (60, 64)), (1.5, (65,))]
    assert melody.quarters_a_minute == pytest.approx(80)


def test_bars_take_the_shortest_way_through_a_repeat():
    bars = tuple(Bar(4 * index, 4, Meter(), str(n), n - 1) for index, n in enumerate((1, 2, 1, 2, 3)))
    spans = [bar_span(bars, text) for text in ("1-2", "2 \u2013 3", "3", "2:3-")]
    assert spans == [(0, 8), (12, 20), (16, 20), (14, 20)]
    with pytest.raises(UserError, match="ends before it begins"):
        bar_span(bars, "3-1")


def test_rhythm_contour_and_time():
    assert notation.read_rhythm("r 1 1/2 r:1/2 q.") == [(0, 1), (1, 0.5), (2, 1.5)]
    assert notation.read_rhythm("1,0.5,2") == [(0, 1), (1, 0.5), (1.5, 2)]
    for text in ("up, down, same", "UDS", "*udr", "+ - =", "? u d s"):
        assert notation.read_contour(text, 4) == ["up", "down", "same"]
    assert notation.read_seconds("1:01:23.5", "--at") == 3683.5
    assert [notation.clock(time) for time in (59.96, 3683.5)] == ["1:00.0", "1:01:23.5"]
