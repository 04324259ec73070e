import random
from dataclasses import replace

import pytest

from accompanist.engine.chart import Chart
from accompanist.engine.events import State
from accompanist.engine.following.transitions import Transitions
from accompanist.score.model import Note
from accompanist.score.performance import PlayedNote
from tests.support.engine import (
    SCALE,
    START,
    bass,
    duet_of,
    options_of,
    passage,
    play,
    run,
    simple_duet,
    steady,
    tune,
    unfolded,
)


def extra(seconds, pitch):
    return PlayedNote(seconds, pitch, 60, seconds + 0.05)


def test_wrong_dropped_and_extra_notes_do_not_move_the_others():
    duet = simple_duet(32)
    played = play(duet.solo.notes)
    played[5] = replace(played[5], pitch=played[5].pitch + 1)
    played[20:21] = [played[20], extra(steady(20.4), 90)]
    del played[12]
    result = run(duet, played)
    assert result.placed == [*range(5), None, *range(6, 12), *range(13, 21), None, *range(21, 32)]
    assert result.quarters == [note.quarter for note in bass(32)]
    assert result.worst() < 0.1


def test_rolled_chords_are_one_place_each():
    solo = [replace(note, pitch=note.pitch + up) for note in tune(24) for up in (0, 4, 7, 12)]
    played = [
        replace(note, seconds=note.seconds + 0.045 * (k % 4)) for k, note in enumerate(play(solo, held=1))
    ]
    assert run(duet_of(solo, bass(24)), played).placed == [note.quarter for note in solo]


def test_a_hand_that_trails_into_the_next_note_keeps_its_place():
    right = tune(16, step=0.25)
    left = [Note(quarter, 48 + quarter % 5, 1) for quarter in range(16)]
    played = play(right) + play(left, lambda quarter: steady(quarter) + 0.15)
    truth = [
        note.quarter for _, note in sorted(zip(played, right + left, strict=True), key=lambda p: p[0].seconds)
    ]
    assert run(duet_of(right + left, bass(16)), played).placed == truth


def test_a_repeated_pitch_is_counted_by_time_even_when_one_is_dropped():
    solo = [Note(quarter, 60, 1) for quarter in range(32)]
    played = play(solo)
    del played[20]
    assert run(duet_of(solo, bass(32)), played).placed == [*range(20), *range(21, 32)]


@pytest.mark.parametrize("is_written", [False, True])
def test_a_trill_stays_on_its_note(is_written):
    solo = [*tune(8), Note(8, 81, 4), Note(12, 83, 1), Note(13, 81, 1), Note(14, 79, 2)]
    spelled = [Note(8 + k / 4, 81 + 2 * (k % 2), 0.25, ornament=True) for k in range(1, 16)]
    trill = [extra(steady(8) + 0.085 * k, 81 + 2 * (k % 2)) for k in range(1, 21)]
    result = run(duet_of(solo + spelled * is_written, bass(16)), play(solo, held=0.1) + trill)
    assert [quarter for quarter in result.placed if quarter is not None] == [note.quarter for note in solo]
    assert result.worst() < 0.02


def test_the_accompaniment_goes_with_the_main_note_and_not_its_grace_note():
    duet = simple_duet(24)
    played = play(duet.solo.notes)
    result = run(duet, [*played, extra(steady(12) - 0.08, played[12].pitch + 1)])
    assert result.placed == [*range(12), None, *range(12, 24)]
    assert result.worst() < 0.01


@pytest.mark.parametrize("pace", [0.5, 2.0])
def test_a_tempo_far_from_the_scores_is_found(pace):
    duet = simple_duet()
    result = run(duet, play(duet.solo.notes, when := lambda quarter: START + quarter * pace / 2, held=0.4))
    assert result.placed == list(range(64))
    assert result.worst(when, 20) < 0.03


@pytest.mark.parametrize("landing", [0, 24, 41, 72, 300])
@pytest.mark.parametrize("silence", [0.0, 2.0])
def test_a_leap_is_found_within_a_few_notes_and_nothing_pours_out(landing, silence):
    duet, resumed = simple_duet(400), steady(48) + silence
    result = run(duet, passage(duet, 0, 48, START) + passage(duet, landing, landing + 24, resumed))
    needed = 3 if silence else 8
    assert result.placed[48 + needed :] == list(range(landing + needed, landing + 24))
    assert len(result.between(resumed, resumed + 11.9)) <= 48
    assert result.times[landing + 12] == pytest.approx(resumed + 6, abs=0.02)


def test_a_take_may_start_anywhere():
    duet = simple_duet(400)
    assert run(duet, passage(duet, 200, 224, START)).placed[3:] == list(range(203, 224))


def test_a_melody_may_be_doubled_in_octaves():
    duet = simple_duet(48)
    played = play(duet.solo.notes)
    below = [replace(note, pitch=note.pitch - 12, seconds=note.seconds - 0.015) for note in played[8:40]]
    result = run(duet, played + below)
    assert State.SEARCHING not in result.states
    assert result.quarters == [note.quarter for note in bass(48)]
    assert result.worst() < 0.03


def test_a_written_ornament_does_not_claim_its_pitches_for_long():
    solo = [Note(2 * index, 72 + index % 3, 2) for index in range(12)]
    duet = duet_of([*solo, *(Note(4.5, pitch, 0.1, ornament=True) for pitch in (72, 73, 74))], bass(24))
    result = run(duet, play(solo[:6] + solo[7:]))
    assert result.placed == [note.quarter for note in solo[:6] + solo[7:]]


def test_notes_dropped_in_a_slow_piece_are_not_a_pause_and_a_leap():
    theme = tune(16)
    solo = [replace(note, quarter=note.quarter + start) for start in (0, 16) for note in theme]
    duet = duet_of(solo, bass(32), tempo=60)
    kept = [note for note in solo if not 17 <= note.quarter < 20]
    result = run(duet, play(kept, lambda quarter: START + quarter))
    assert result.placed == [note.quarter for note in kept]


def test_of_identical_passages_the_nearest_is_chosen():
    theme = tune(8, seed=1)
    solo = [note for note in tune(200) if note.quarter % 64 >= 8]
    solo += [replace(note, quarter=note.quarter + start) for start in (0, 64, 128, 192) for note in theme]
    duet = duet_of(solo, bass(200))
    result = run(duet, passage(duet, 0, 144, START) + passage(duet, 128, 136, steady(144) + 2))
    assert result.placed[-5:] == list(range(131, 136))


@pytest.mark.parametrize("seed", range(40))
def test_doodling_does_not_drag_it_around(seed):
    luck, duet = random.Random(seed), simple_duet(200)
    doodle = [extra(19 + 0.3 * k + luck.uniform(0, 0.1), luck.choice(SCALE)) for k in range(25)]
    result = run(duet, passage(duet, 0, 32, START) + doodle + passage(duet, 32, 56, 29.0))
    assert State.SEARCHING in result.states
    # Among twelve pitches, three or four in a row now and then fit by chance.
    assert len(result.between(19, 28.9)) <= 11
    assert len([move for move in result.moves if move.seconds < 28.9]) <= 2
    assert result.placed[-22:] == list(range(34, 56))


@pytest.mark.parametrize("order", [(0, 1, 2, 0, 1, 3, 4), (0, 1, 3, 4), (0, 1, 2, 0, 1, 2, 0, 1, 3, 4)])
def test_a_repeat_is_the_players_choice(order):
    page, lower = tune(20, seed=4), [Note(k / 2, 20 + k, 0.5) for k in range(40)]
    form = (0, 1, 2, 0, 1, 3, 4)
    duet = duet_of(unfolded(page, form), unfolded(lower, form), written=form)
    result = run(duet, play(unfolded(page, order)))
    assert [strike.message[1] for strike in result.strikes] == [note.pitch for note in unfolded(lower, order)]
    assert [s.seconds for s in result.strikes] == pytest.approx(
        [steady(k / 2) for k in range(8 * len(order))], abs=0.02
    )


def test_the_quick_way_on_finds_the_same_transitions_as_the_search():
    solo = tune(24) + [replace(note, pitch=note.pitch - k) for note in tune(12) for k in (12, 15, 17)]
    chart = Chart(duet_of(solo, bass(24)), options_of())
    quick, searching = Transitions(chart), Transitions(chart)
    searching._turns = {chord: [] for chord in range(len(chart.chords))}
    assert all(quick.onward(chord) == searching.onward(chord) for chord in range(len(chart.chords)))
