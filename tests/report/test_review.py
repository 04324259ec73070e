import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from accompanist.engine.engine import Engine
from accompanist.engine.events import Action, Placed, Transposed
from accompanist.engine.options import Follow
from accompanist.report.mistakes import FAULTS, Mark
from accompanist.report.practice import worth_practising
from accompanist.report.review import review
from accompanist.report.roll import overlay, take_roll
from accompanist.report.take_page import take_page
from accompanist.score.edit import transposed
from accompanist.score.model import Cue, CueKind
from accompanist.score.performance import PlayedNote, messages_of
from accompanist.take.journal import Header, Take
from accompanist.take.jumps import JumpKind
from tests.support.reviews import DUET, OPTIONS, QUARTERS, playing, reviewed
from tools.live_cases import solo_pitch


def faults(result):
    return [(n.mark, round(n.quarter, 1)) for p in result.passes for n in p.notes if n.mark in FAULTS]


def test_a_clean_take_has_nothing_to_practise():
    result = reviewed(playing())
    assert result.total.marks == {Mark.RIGHT: QUARTERS}
    assert [tally.tempo for tally in result.tallies.values()] == pytest.approx([120] * 12, abs=1)
    assert (result.stops, result.jumps, worth_practising([result])) == ([], [], [])


def test_wrong_missed_and_extra_notes_are_told_apart():
    notes = playing()
    notes[9] = replace(notes[9], pitch=notes[9].pitch + 1)
    notes.append(PlayedNote(notes[33].seconds + 0.25, 100, 60, notes[33].seconds + 0.3))
    del notes[21]
    result = reviewed(notes)
    assert faults(result) == [(Mark.WRONG, 9), (Mark.MISSED, 21), (Mark.EXTRA, 33.5)]
    assert [(DUET.bars[each.bar].number, each.reasons) for each in worth_practising([result])] == [
        ("3", ("1 wrong note",)),
        ("6", ("1 missed note",)),
        ("9", ("1 extra note",)),
    ]


@pytest.mark.parametrize("follow", [Follow.CLOSE, Follow.STRICT])
@pytest.mark.parametrize(("at", "tries", "gap"), [(9, 1, 0.3), (9, 1, 2.5), (9, 3, 0.7), (0, 1, 1.0)])
def test_a_wrong_note_that_is_corrected_is_one_wrong_note(at, tries, gap, follow):
    notes = playing(gaps={at: 0.5 + tries * gap})
    for seconds in (notes[at].seconds - gap * k for k in range(1, tries + 1)):
        notes.append(PlayedNote(seconds, notes[at].pitch + 1, 80, seconds + 0.2))
    result = reviewed(notes, follow=follow)
    assert faults(result) == [(Mark.WRONG, at)]
    assert (result.total.marks[Mark.RIGHT], result.total.due) == (QUARTERS - 1, QUARTERS)


@pytest.mark.parametrize("early", [0.02, 0.3])
def test_a_key_caught_with_the_right_one_or_between_two_is_only_extra(early):
    notes = playing()
    notes.append(PlayedNote(notes[9].seconds - early, notes[9].pitch - 1, 80, notes[9].seconds + 0.1))
    assert [mark for mark, _ in faults(reviewed(notes))] == [Mark.EXTRA]


def test_another_key_and_the_other_hand_are_no_mistakes():
    events = [Placed(0.5 * k, solo_pitch(k) + 2, 80, None) for k in range(3)] + [Transposed(1.5, 2, 2)]
    for k in range(3, 12):
        events += [Placed(0.5 * k, solo_pitch(k) + 2, 80, k), Placed(0.5 * k + 0.01, 42, 80, k, True)]
    result = review(Take(Header.now(DUET, OPTIONS), tuple(events)), "take")
    assert result.total.marks == {Mark.RIGHT: 12}
    assert "played 2 semitones higher" in take_page([result])


def test_advice_leads_to_the_pass_that_went_wrong():
    notes = playing([*range(8, 16)] * 3)
    notes[13] = replace(notes[13], pitch=notes[13].pitch + 1)
    result = reviewed(notes, start_quarter=8.0, end_quarter=16.0, loop=True)
    page = take_page([result])
    assert set(re.findall(r'href="#([^"]+)"', page)) == {"roll-pass-1-bar-3"}
    assert page.count('id="roll-pass-1-bar-3"') == 1


def test_what_was_never_reached_is_not_missed():
    assert faults(reviewed(playing(range(16, 30)))) == []


def test_a_stop_is_found_and_kept_out_of_the_tempo():
    result = reviewed(playing(gaps={18: 3.5}))
    (stop,) = result.stops
    assert (stop.end.quarter, stop.held_seconds) == (18, pytest.approx(3.0, abs=0.05))
    assert result.tallies[4].tempo == pytest.approx(120, abs=2)
    assert worth_practising([result])[0].bar == 4


def test_rests_that_are_not_waited_out_are_kept_out_of_the_tempo():
    quarters = [quarter for quarter in range(QUARTERS) if not 17 <= quarter < 28]
    solo = replace(DUET.solo, notes=tuple(DUET.solo.notes[quarter] for quarter in quarters))
    result = reviewed(playing(quarters), replace(DUET, solo=solo))
    tempos = [tally.tempo for tally in result.tallies.values() if tally.seconds]
    assert len(tempos) >= 9 and tempos == pytest.approx([120] * len(tempos), abs=5)
    assert result.total.tempo == pytest.approx(120, abs=2)


def test_a_fermata_is_no_stop():
    duet = replace(DUET, cues=(Cue(CueKind.FERMATA, 17, 18),))
    assert reviewed(playing(gaps={18: 3.5}), duet).stops == []


def test_a_restart_blames_the_bar_that_broke_down_and_no_notes():
    result = reviewed(playing([*range(26), *range(8, QUARTERS)], gaps={26: 3.0}))
    assert [jump.kind for jump in result.jumps] == [JumpKind.RESTART]
    assert faults(result) == []
    assert [result.tallies[index].passes for index in (1, 2, 5, 7)] == [1, 2, 2, 1]
    assert worth_practising([result])[0].bar == 6


@pytest.mark.parametrize("gap", [0.4, 0.5, 0.65])
def test_a_loop_is_no_fault_whoever_turns_first(gap):
    notes = playing([*range(8, 16)] * 3, gaps={8: gap, 16: gap})
    result = reviewed(notes, start_quarter=8.0, end_quarter=16.0, loop=True)
    assert {jump.kind for jump in result.jumps} == {JumpKind.LOOP}
    assert [len(each.notes) for each in result.passes] == [8, 8, 8]
    assert worth_practising([result]) == []


def test_moves_and_pauses_by_command_are_no_faults():
    engine = Engine(DUET, OPTIONS)
    events = engine.advance(0.0) + engine.command(0.1, Action.GO_TO, 20.0)
    commands = {5.0: (Action.PAUSE,), 6.0: (Action.PAUSE,), 10.0: (Action.GO_TO, 4.0)}
    for timed in messages_of(playing([*range(20, 32), *range(4, 12)], gaps={7: 3.5, 12: 3.0})):
        for seconds in [seconds for seconds in commands if seconds < timed.seconds]:
            events += engine.command(seconds, *commands.pop(seconds))
        events += engine.hear(timed.seconds, timed.message)
    result = review(Take(Header.now(DUET, OPTIONS), tuple(events)), "take")
    assert [jump.kind for jump in result.jumps] == [JumpKind.ASKED]
    assert (result.stops, faults(result), result.total.restarts) == ([], [], 0)


def test_a_slow_bar_is_worth_practising_but_a_slow_ending_is_not():
    slow = dict.fromkeys([*range(21, 25), *range(41, 48)], 0.8)
    result = reviewed(playing(gaps=slow))
    assert result.tallies[5].tempo == pytest.approx(75, abs=1)
    assert [each.bar for each in worth_practising([result])] == [5]


def test_a_soloist_who_drags_is_late():
    result = reviewed(playing(gaps=dict.fromkeys(range(21, 24), 0.56)), follow=Follow.OFF)
    assert result.tallies[5].asynchrony_ms > 20 > abs(result.tallies[3].asynchrony_ms)


def test_the_roll_shows_timing_length_and_velocity():
    notes = playing()
    notes[6] = replace(notes[6], seconds=notes[6].seconds + 0.1, velocity=33)
    roll = take_roll(reviewed(notes))
    (strip,) = roll.strips
    late = next(block for block in strip.played if block.velocity == 33 and block.voice == 0)
    assert roll.voices == ["You: Solo", "Bass"]
    assert (late.quarter, late.length) == pytest.approx((6.2, 0.4), abs=0.01)
    assert len(strip.written) == 2 * QUARTERS


def test_a_transposed_take_lies_over_the_first():
    higher = [replace(note, pitch=note.pitch + 3) for note in playing()]
    (strip,) = overlay([reviewed(playing()), reviewed(higher, transposed(DUET, 3))]).strips
    first, second = ([block.pitch for block in strip.played if block.voice == voice] for voice in (0, 1))
    assert first == second == [note.pitch for note in DUET.solo.notes]


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.integers(0, QUARTERS - 1), st.integers(1, 7), st.floats(0.01, 4)), max_size=7))
def test_every_note_of_any_playing_is_accounted_for_once(runs):
    quarters, gaps = [], {}
    for start, length, gap in runs:
        gaps[len(quarters)] = gap
        quarters += range(start, start + length)
    result = reviewed(playing(quarters, gaps))
    assert result.total.marks.total() - result.total.marks[Mark.MISSED] == len(quarters)
    assert not re.search(r"\b(nan|inf)\b", take_page([result]))
