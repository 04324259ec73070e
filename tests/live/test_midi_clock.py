import pytest

from accompanist.engine.events import Beat, Moved, State, StateChanged
from accompanist.live.midi_clock import CONTINUE, PULSE, START, STOP, MidiClock, song_position
from accompanist.score.model import Bar, Meter


def run(*events, first_bar_quarters=4):
    clock = MidiClock(Bar(0, first_bar_quarters, Meter(), "1", 0))
    return [timed for event in events for timed in clock.follow(event)]


@pytest.mark.parametrize("second_beat_seconds", [0.3, 0.5, 2.0])
def test_a_beat_has_24_pulses_whenever_the_next_one_comes(second_beat_seconds):
    sent = run(Beat(0, 0, 1, 120), Beat(second_beat_seconds, 1, 1, 120))
    assert [timed.message for timed in sent] == [START] + [PULSE] * 25
    assert sent[13].seconds == pytest.approx(0.25)
    assert sent[-1].seconds == second_beat_seconds


def test_a_dotted_beat_has_36_pulses():
    assert len(run(Beat(0, 0, 1.5, 120), Beat(0.75, 1.5, 1.5, 120))) == 1 + 37


@pytest.mark.parametrize("event", [Moved(0.01, 0, 40), StateChanged(0.01, State.WAITING, 0), None])
def test_a_jump_is_a_stop_then_a_song_position(event):
    sent = run(Beat(0, 0, 1, 120), event or Beat(0.01, 40, 1, 120), *[Beat(0.01, 40, 1, 120)] * bool(event))
    assert [timed.message for timed in sent] == [START, PULSE, STOP, b"\xf2\x20\x01", CONTINUE, PULSE]


def test_a_pickup_ends_a_whole_bar():
    sent = run(Beat(0, 0, 1, 120), first_bar_quarters=1)
    assert [timed.message for timed in sent] == [song_position(12), CONTINUE, PULSE]


def test_a_position_past_the_last_that_midi_has_is_still_a_valid_message():
    assert song_position(20_000) == b"\xf2\x7f\x7f"
