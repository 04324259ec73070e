from dataclasses import replace

import pytest

from accompanist.engine.chart import Chart
from accompanist.engine.following.placement import Placement
from accompanist.engine.following.strict import StrictFollower
from accompanist.engine.following.transitions import Transitions
from accompanist.engine.options import Follow
from accompanist.score.model import Note
from accompanist.score.performance import PlayedNote
from tests.support.engine import (
    START,
    bass,
    duet_of,
    hands_duet,
    options_of,
    passage,
    play,
    run,
    simple_duet,
    steady,
    tune,
    unfolded,
)

DUET = simple_duet(32)
ALL = [note.quarter for note in bass(32)]


def strictly(duet, played, **more):
    return run(duet, played, follow=Follow.STRICT, **more)


def late(seconds):
    return lambda quarter: steady(quarter) + seconds * (quarter >= 12)


def in_thirds(notes):
    return [replace(note, pitch=note.pitch + up) for note in notes for up in (0, 4)]


def repeated(notes, written):
    return duet_of(unfolded(notes, written), bass(4 * len(written)), written=written)


def test_right_notes_in_time_are_accompanied_as_ever():
    result = strictly(DUET, play(DUET.solo.notes))
    assert result.quarters == ALL
    assert result.worst() < 0.002


@pytest.mark.parametrize("latency", [0.0, 0.1])
def test_nothing_is_played_beyond_a_note_until_it_is_right(latency):
    pitch, after = (DUET.solo.notes[quarter].pitch for quarter in (12, 13))
    tries = [
        PlayedNote(steady(12 + k), p, 64, steady(12.5 + k)) for k, p in enumerate((pitch + 1, after, 90))
    ]
    result = strictly(DUET, play(DUET.solo.notes, when := late(2.0)) + tries, latency_seconds=latency)
    assert result.placed == [*range(12), None, None, None, *range(12, 32)]
    assert result.between(steady(11.75), when(12)) == ([12] if latency else [])
    assert sorted(set(result.quarters)) == ALL


def test_a_chord_is_right_once_all_its_notes_are_struck():
    solo = in_thirds(tune(24))
    played = play(solo, when := late(1.0))
    played[24] = replace(played[24], seconds=steady(12))
    result = strictly(duet_of(solo, bass(24)), played)
    assert result.times[12] == pytest.approx(when(12), abs=0.01)


def test_going_back_is_followed_but_skipping_ahead_is_not():
    duet, resumed = simple_duet(64), steady(24) + 2
    back, ahead = (
        strictly(duet, passage(duet, 0, 24, START) + passage(duet, first, first + 8, resumed))
        for first in (8, 44)
    )
    assert back.placed[-5:] == list(range(11, 16))
    assert max(ahead.quarters) < 28


def test_both_hands_in_another_octave_are_right_too():
    duet = hands_duet(32)
    notes = [
        replace(note, pitch=note.pitch + 12) for note in (*duet.solo.notes, *duet.accompaniment[0].notes)
    ]
    assert [beat.quarter for beat in strictly(duet, play(notes)).beats][-28:] == list(range(4, 32))


@pytest.mark.parametrize("first", [4, 8, 12, 16])
def test_going_back_is_followed_in_chords(first):
    duet = duet_of(in_thirds(tune(48)), bass(48))
    result = strictly(duet, passage(duet, 0, 24, START) + passage(duet, first, 48, steady(24) + 2))
    assert [beat.quarter for beat in result.beats][first - 46 :] == list(range(first + 2, 48))


def test_a_chord_that_contains_the_one_after_the_repeat_is_not_taken_for_it():
    notes = tune(32)
    notes.append(replace(notes[16], quarter=0.0, pitch=notes[16].pitch + 24))
    notes[16] = replace(notes[16], pitch=notes[0].pitch)
    duet = repeated(notes, [0, 1, 2, 3, 0, 1, 2, 3, 4, 5, 6, 7])
    assert strictly(duet, play(duet.solo.notes)).quarters == [note.quarter for note in bass(48)]


@pytest.mark.parametrize("alike", [0, 3])
def test_going_straight_to_a_second_ending_is_followed(alike):
    notes = tune(40)
    notes[20 : 20 + alike] = [replace(note, quarter=note.quarter + 4) for note in notes[16 : 16 + alike]]
    duet = repeated(notes, [0, 1, 2, 3, 4, 0, 1, 2, 3, 5, 6, 7, 8, 9])
    result = strictly(duet, passage(duet, 0, 16, START) + passage(duet, 36, 56, steady(16)))
    assert result.placed[-12:] == list(range(44, 56))


def test_coming_back_from_a_drill_is_followed():
    duet, pause = simple_duet(64), 2
    played = passage(duet, 0, 40, START) + passage(duet, 4, 14, steady(40) + pause)
    result = strictly(duet, played + passage(duet, 36, 56, steady(50) + 2 * pause))
    assert result.placed[-14:] == list(range(42, 56))


@pytest.mark.parametrize("lap", [0, 1])
def test_a_note_left_out_of_a_loop_is_waited_for(lap):
    notes = [Note(quarter, 60 + quarter, 1) for quarter in range(24)]
    played = passage(duet := duet_of(notes, bass(24)), 0, 16, START) * lap
    played += [note for note in passage(duet, 0, 16, steady(16 * lap)) if note.pitch != 66]
    result = strictly(duet, played, end_quarter=16, loop=True)
    assert result.placed[-9:] == [None] * 9


def test_a_soloist_who_plays_the_awaited_notes_is_not_moved():
    duet = simple_duet(32)
    transitions = Transitions(Chart(duet, options_of()))
    strict, chords = StrictFollower(transitions, duet.bars), transitions.chords

    def hear(played, free, leapt=False):
        (pitch,), (note,) = chords[played].notes, chords[free].notes.values()
        return strict.hear(0.0, pitch, Placement(note, chords[free], 0.0, leapt=leapt), [pitch]).chord.solo

    assert [hear(chord, chord) for chord in range(1, 20)] == list(range(1, 20))
    assert hear(20, 5, leapt=True) == 20
    assert hear(6, 6) == 6
