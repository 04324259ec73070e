"""The accompaniment's own line: the gaps between its notes."""

import random
from dataclasses import replace

import numpy as np
import pytest

from accompanist import midi
from accompanist.engine.engine import Engine
from accompanist.engine.following.follower import Follower
from accompanist.engine.options import Follow
from accompanist.score.model import Cue, CueKind, Note
from accompanist.score.performance import messages_of
from accompanist.simulation.soloist import Traits, simulate
from tests.support.engine import Result, bass, duet_of, options_of, play, run, steady, tune

SIXTEENTH = 0.125
DUET = duet_of(tune(64), bass(63.25, 0.25))


def gaps(result, first=0, end=64):
    return np.diff([seconds for quarter, seconds in result.times.items() if first <= quarter <= end])


def bent(change):
    """The beat grows by this share over quarters 24 to 32."""

    def when(quarter):
        inside = min(max(quarter - 24, 0), 8)
        return steady(quarter) + change / 2 * (inside * inside / 16 + max(quarter - 32, 0))

    return when


@pytest.mark.parametrize("held", [0.6, 1.0])
@pytest.mark.parametrize("seconds", [None, -0.2, -0.1, 0.1, 0.22])
def test_one_dropped_early_or_late_note_heaps_nothing_up(seconds, held):
    played = play(DUET.solo.notes, lambda q: steady(q) + (seconds or 0) * (q == 33), held=held)
    if seconds is None:
        del played[33]
    result = run(DUET, played)
    assert gaps(result).min() > SIXTEENTH / 2
    assert len(DUET.accompaniment[0].notes) - len(result.strikes) <= 4
    assert result.worst(first=36) < 0.04


def test_catching_up_leaves_out_weak_notes_and_keeps_the_bass():
    low = [Note(quarter, 24, 1) for quarter in range(63)]
    duet = duet_of(tune(64), [*low, *(note for note in bass(63, 0.25) if note.quarter % 1)])
    result = run(duet, play(duet.solo.notes, lambda quarter: steady(quarter) - 0.3 * (quarter >= 33)))
    assert [strike.quarter for strike in result.strikes if strike.message[1] == 24] == list(range(63))
    assert len(result.strikes) < len(duet.accompaniment[0].notes)
    assert gaps(result).min() > SIXTEENTH / 2


@pytest.mark.parametrize("change", [0.8, 0.4, -0.15, -0.3])
def test_the_notes_within_a_beat_broaden_or_quicken_together(change):
    result = run(DUET, play(DUET.solo.notes, bent(change)))
    for beat in gaps(result, 27, 38).reshape(-1, 4):
        assert beat.max() / beat.min() < 1.4


@pytest.mark.parametrize(("kind", "change"), [(CueKind.SLOWER, 0.5), (CueKind.FASTER, -0.25)])
def test_a_marked_change_of_tempo_is_foreseen_better_than_an_unmarked_one(kind, change):
    solo, when = tune(36, step=4.0), bent(change)
    plain = duet_of(solo, bass(32, 0.25))
    marked, unmarked = (
        np.mean([abs(seconds - when(q)) for q, seconds in run(duet, play(solo, when)).times.items()])
        for duet in (replace(plain, cues=(Cue(kind, 24, 32),)), plain)
    )
    assert marked < 0.8 * unmarked


@pytest.mark.parametrize("latency", [0.0, 0.06])
@pytest.mark.parametrize("follow", [Follow.CLOSE, Follow.LOOSE])
def test_it_is_neither_ahead_of_an_uneven_soloist_nor_behind(follow, latency):
    luck, duet = random.Random(3), duet_of(tune(400), bass(400))
    played = play(duet.solo.notes, lambda quarter: steady(quarter) + luck.gauss(0, 0.025))
    result = run(duet, played, follow=follow, latency_seconds=latency)
    assert abs(np.mean([result.times[q] - played[q].seconds for q in range(16, 400)])) < 0.004


@pytest.mark.parametrize("share", [0.4, 0.6, 0.67])
def test_a_soloists_own_swing_is_not_taken_for_tempo(share):
    solo = [note for note in tune(64, step=0.5) if note.quarter % 8 < 6]  # each phrase ends off the beat
    when = lambda quarter: steady(quarter + (share - 0.5) * (quarter % 1 == 0.5))  # noqa: E731
    assert run(duet_of(solo, bass(64, 1.0)), play(solo, when, held=0.6)).worst(first=24) < 0.025


@pytest.mark.parametrize("latency", [0.0, 0.05])
@pytest.mark.parametrize("follow", [Follow.CLOSE, Follow.LOOSE, Follow.STRICT])
def test_the_tempo_holds_with_a_simulated_soloist_who_listens(follow, latency):
    duet, traits = duet_of(tune(240), bass(240)), Traits(tempo_memory=0.03, timekeeper_ms=15, motor_ms=12)
    options = options_of(follow=follow, latency_seconds=latency)
    times = Result(simulate(duet, options, lambda quarter: 1.0, traits, seed=1)).times
    assert (times[239] - times[139]) / 100 == pytest.approx(0.5, rel=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_a_steady_soloists_small_errors_do_not_add_up_over_a_long_rest(seed):
    luck, solo = random.Random(seed), [note for note in tune(56) if not 32 <= note.quarter < 48]
    result = run(duet_of(solo, bass(56)), play(solo, lambda quarter: steady(quarter) + luck.gauss(0, 0.012)))
    assert result.times[47.5] == pytest.approx(steady(47.5), abs=0.07)


def test_a_long_bass_note_that_the_soloist_has_passed_comes_with_the_next_notes():
    duet = duet_of(tune(40), [*bass(40, 0.25), Note(32, 24, 4)])
    played = play(
        [note for note in duet.solo.notes if note.quarter != 32], lambda q: steady(q) - 0.55 * (q > 32)
    )
    result = run(duet, played)
    (low,) = (strike for strike in result.strikes if strike.message[1] == 24)
    assert low.seconds < steady(34) - 0.55
    assert np.diff(sorted({strike.seconds for strike in result.strikes})).min() > SIXTEENTH / 2


@pytest.mark.parametrize("follow", [Follow.CLOSE, Follow.STRICT])
def test_the_awaited_note_is_answered_before_it_is_followed(follow):
    engine = Engine(DUET, options_of(follow=follow))
    for timed in messages_of(play(DUET.solo.notes[:8])):
        engine.hear(timed.seconds, timed.message)
    engine.advance(steady(8))
    answer = Result(engine.hear(steady(8), midi.note_on(0, DUET.solo.notes[8].pitch, 64)))
    assert (answer.quarters, answer.placed, engine.deadline) == ([8], [], steady(8))
    # A live loop runs ahead of the clock, so the next input may bear an earlier time.
    rest = Result(engine.hear(steady(8) - 0.001, midi.control_change(0, midi.SUSTAIN, 127)))
    assert (rest.quarters, rest.placed, [beat.quarter for beat in rest.beats]) == ([], [8], [8])


def test_an_answer_that_the_follower_does_not_bear_out_is_not_played_again(monkeypatch):
    heard = Follower.hear

    def doubting(follower, seconds, pitch):
        return replace(heard(follower, seconds, pitch), is_new=seconds != steady(8))

    monkeypatch.setattr(Follower, "hear", doubting)
    assert run(DUET, play(DUET.solo.notes)).quarters == [note.quarter for note in DUET.accompaniment[0].notes]


def test_a_rest_that_is_cut_short_does_not_hurry_what_follows():
    solo = [note for note in tune(48) if not 16 < note.quarter < 20]
    result = run(duet_of(solo, bass(47.25, 0.25)), play(solo, lambda q: steady(q) - 0.5 * (q >= 20)))
    assert gaps(result, 20.5, 28) == pytest.approx(SIXTEENTH, abs=0.012)
