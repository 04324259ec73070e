"""The marks given while playing, on a fake clock."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from accompanist import midi
from accompanist.engine.engine import Engine
from accompanist.engine.events import Action, Placed, State, Status
from accompanist.engine.options import Follow
from accompanist.report.likeness import transposition
from accompanist.report.mistakes import Mark
from accompanist.score.edit import transposed
from accompanist.score.load import open_duet
from accompanist.score.model import Arrangement
from accompanist.stand.marker import Marker
from accompanist.stand.marks import Marks, NoteMark, WeakBar, with_hindsight
from tests.support.reviews import DUET, OPTIONS, playing, reviewed
from tools.live_cases import solo_pitch


def faults(marks):
    last_words = {(note.quarter, note.pitch): note.mark for note in marks.notes}
    return {quarter: mark for (quarter, _), mark in last_words.items() if mark not in (Mark.RIGHT, None)}


def marked(notes, loop=None, **options):
    """Live, and with hindsight."""
    if loop:
        options |= {"start_quarter": loop[0], "end_quarter": loop[1], "loop": True}
    result, marker = reviewed(notes, **options), Marker(DUET, options.get("start_quarter", 0))
    marker.loop = loop
    for event in result.take.events:
        marker.follow(event, Status(State.PLAYING, 0, 120, None))
    return marker, with_hindsight(result)


def at_10(pitch):
    return [replace(note, pitch=pitch) if k == 10 else note for k, note in enumerate(playing(range(16)))]


@pytest.mark.parametrize(
    ("notes", "expected"),
    [
        (playing(range(16)), {}),
        (at_10(solo_pitch(10) + 1), {10: Mark.WRONG}),
        (playing([*range(10), *range(11, 16)], {10: 1.0}), {10: Mark.MISSED}),
        (at_10(solo_pitch(10) - 1)[:11] + playing(range(16), {10: 2.5})[10:], {10: Mark.WRONG}),
        (playing([*range(8), *range(32, 44)], {8: 3.0}), {}),
        ([replace(note, pitch=note.pitch + 12) for note in playing(range(16))], {}),
    ],
    ids=["clean", "wrong", "missed", "corrected", "skip", "octave"],
)
def test_live_marks_agree_with_the_report(notes, expected):
    marker, later = marked(notes)
    assert faults(marker.marks) == faults(later) == expected


def test_only_whole_and_faultless_passes_are_clean():
    notes = playing([*range(4, 8)] * 4 + [4, 5])
    notes[5] = replace(notes[5], pitch=notes[5].pitch + 1)
    marker, later = marked(notes, loop=(4, 8))
    assert (marker.clean_passes, marker.awaited) == (3, [solo_pitch(6)])
    assert (faults(marker.marks), faults(later)) == ({}, {5: Mark.WRONG})
    assert [weak.bar for weak in later.practise] == [1]


def test_a_takes_marks_fit_its_score_in_another_key_and_arrangement():
    plain = open_duet("when-the-saints")
    band = transposed(
        open_duet("when-the-saints", arrangement=Arrangement("swing", verses=2, intro_bars=2)), 3
    )
    last = band.solo.notes[-1]
    marks = Marks(
        [NoteMark(last.quarter, last.pitch, Mark.WRONG)], practise=(WeakBar(len(band.bars) - 2, ()),)
    )
    moved, own = marks.moved(band, plain), plain.solo.notes[-1]
    assert moved.notes == [NoteMark(own.quarter, own.pitch, Mark.WRONG)]
    assert moved.practise == (WeakBar(len(plain.bars) - 2, ()),)
    assert transposition(band, open_duet("jingle-bells")) is None


MOVES = st.one_of(
    st.tuples(st.just(Action.GO_TO), st.sampled_from((0, 8, 20))),
    st.tuples(st.just(Action.LOOP), st.sampled_from((4, 12)), st.just(16)),
    st.tuples(st.sampled_from((Action.LOOP, Action.RESTART, Action.BACK))),
)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.tuples(MOVES, st.integers(0, 6)), max_size=4), st.sampled_from(Follow))
def test_a_beginner_who_plays_the_keys_shown_is_always_right(steps, follow):
    engine, marker, seconds = Engine(DUET, replace(OPTIONS, follow=follow)), Marker(DUET, 0), 0.0

    def tell(events):
        for event in events:
            marker.follow(event, engine.status)
        return events

    for (action, *values), notes in steps:
        marker.loop = (tuple(values) or None) if action is Action.LOOP else marker.loop
        if action is Action.GO_TO and marker.loop:
            continue
        tell(engine.command(seconds, action, *values))
        if engine.status.state is State.LISTENING:
            assert marker.awaited == [solo_pitch(round(engine.status.quarter))]
        for _ in range(notes):
            seconds += 0.5
            tell(engine.advance(seconds))
            (key,) = marker.awaited
            events = tell(engine.hear(seconds, midi.note_on(0, key, 80)))
            events += tell(engine.hear(seconds + 0.01, midi.note_off(0, key)))
            assert [event.quarter is None for event in events if isinstance(event, Placed)] == [False]
        seconds += 0.1
    assert faults(marker.marks) == {}
