from dataclasses import replace

import numpy as np
import pytest

from accompanist import midi
from accompanist.engine.events import Sent
from accompanist.engine.offline import accompany
from accompanist.score.model import Control, Note
from accompanist.score.performance import TimedMessage, messages_of
from tests.support.engine import (
    START,
    Result,
    bass,
    duet_of,
    options_of,
    passage,
    play,
    run,
    simple_duet,
    steady,
    tune,
)


def velocities(result):
    return {strike.quarter: strike.message[2] for strike in result.strikes}


def test_loudness_follows_the_soloist_smoothly_and_stays_under():
    duet = simple_duet()
    heard = velocities(
        run(duet, play(duet.solo.notes[:32], velocity=40) + play(duet.solo.notes[32:], velocity=100))
    )
    assert (heard[31], heard[63]) == (34, 85)
    assert np.diff(list(heard.values())).max() <= 16


def test_balance_scales_it_and_expression_can_be_turned_off():
    duet = simple_duet(16)
    played = play(duet.solo.notes, velocity=100)
    assert set(velocities(run(duet, played, balance=0.5)).values()) == {50}
    assert set(velocities(run(duet, played, expression=False)).values()) == {64}


def test_the_scores_own_dynamics_are_kept_below_the_solo():
    lower = [replace(note, velocity=(50, 80, 120)[k % 3]) for k, note in enumerate(bass(16))]
    duet = duet_of(tune(16), lower)
    heard = velocities(run(duet, play(duet.solo.notes, velocity=70)))
    assert heard[12] < heard[12.5] < heard[13] < 70


@pytest.mark.parametrize(("held", "seconds"), [(1.0, 0.25), (0.2, 0.13)])
def test_articulation_follows_the_soloist(held, seconds):
    duet = simple_duet()
    result = run(duet, play(duet.solo.notes, held=held))
    release = midi.note_off(0, result.strikes[100].message[1])
    ended = next(e.seconds for e in result.of(Sent) if e.message == release and e.seconds > steady(50))
    assert ended - steady(50) == pytest.approx(seconds, abs=0.01)


def test_the_soloists_pedal_makes_short_notes_legato_and_moves_nothing():
    duet, pedal = simple_duet(32), TimedMessage(0.5, midi.control_change(0, midi.SUSTAIN, 127))
    result = Result(accompany(duet, options_of(), [pedal, *messages_of(play(duet.solo.notes, held=0.2))]))
    assert result.placed == list(range(32))
    assert len(result.held(steady(30.49))) == 1


def test_programs_and_controllers_are_played_and_caught_up_after_a_leap():
    program, volume = bytes((0xC0, 48)), [midi.control_change(0, 7, value) for value in (90, 60, 30)]
    controls = [Control(0, program), Control(4.25, volume[0]), Control(20, volume[1]), Control(24, volume[2])]
    duet = simple_duet(controls=controls)
    result = run(duet, passage(duet, 0, 12, START) + passage(duet, 32, 48, 10.0))
    sent = [event for event in result.of(Sent) if event.message[0] >= midi.CONTROL_CHANGE]
    assert [event.message for event in sent] == [program, volume[0], volume[2]]
    assert [event.seconds for event in sent[:2]] == pytest.approx([0, steady(4.25)], abs=0.01)


def test_a_key_is_released_before_it_is_struck_again():
    duet = duet_of(tune(8), [Note(0, 40, 6), Note(2, 40, 1), Note(2, 40, 2)])
    messages = [event.message[0] for event in run(duet, play(duet.solo.notes)).of(Sent)]
    assert messages == [midi.NOTE_ON, midi.NOTE_OFF] * 2
