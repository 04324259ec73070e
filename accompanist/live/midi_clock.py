"""MIDI clock, start, stop and song position, from the accompanist's beats. Pure, like the engine."""

import math

from accompanist.engine.events import Beat, Event, Moved, State, StateChanged
from accompanist.score.model import Bar
from accompanist.score.performance import TimedMessage

PULSE, START, CONTINUE, STOP = b"\xf8", b"\xfa", b"\xfb", b"\xfc"
PULSES_A_QUARTER = 24
_PULSES_A_SIXTEENTH = 6
_LAST_SIXTEENTH = 0x3FFF


def song_position(sixteenths: int) -> bytes:
    sixteenths = min(sixteenths, _LAST_SIXTEENTH)
    return bytes((0xF2, sixteenths & 0x7F, sixteenths >> 7))


class MidiClock:
    """Spreads each beat's pulses over its predicted length. A beat that comes early first gets the pulses
    still owed, and one that comes late is waited for, so the count never drifts from the score.
    """

    def __init__(self, first_bar: Bar) -> None:
        # A pickup is counted as the end of a whole bar, so that the follower's bar lines fall on ours.
        self._lead_in_quarters = max(0.0, first_bar.meter.bar_quarters - first_bar.length)
        self._running = False
        self._next_pulse = self._end_pulse = 0
        self._next_seconds = self._pulse_seconds = self._last_seconds = 0.0

    @property
    def deadline(self) -> float:
        return self._next_seconds if self._running and self._next_pulse < self._end_pulse else math.inf

    def advance(self, seconds: float) -> list[TimedMessage]:
        due = []
        while self.deadline <= seconds:
            due += self._at(self._next_seconds, PULSE)
            self._next_pulse += 1
            self._next_seconds += self._pulse_seconds
        return due

    def follow(self, event: Event) -> list[TimedMessage]:
        if isinstance(event, Beat):
            return self.advance(event.seconds) + self._begin_beat(event) + self.advance(event.seconds)
        if isinstance(event, Moved) or (isinstance(event, StateChanged) and event.state != State.PLAYING):
            return self.advance(event.seconds) + self.stop(event.seconds)
        return []

    def stop(self, seconds: float) -> list[TimedMessage]:
        was_running, self._running = self._running, False
        return self._at(seconds, STOP) if was_running else []

    def _begin_beat(self, beat: Beat) -> list[TimedMessage]:
        pulse = self._pulse_at(beat.quarter)
        if self._running and pulse == self._end_pulse:
            messages = []
        else:
            sixteenths = pulse // _PULSES_A_SIXTEENTH
            cue = (song_position(sixteenths), CONTINUE) if pulse else (START,)
            messages = self.stop(beat.seconds) + self._at(beat.seconds, *cue)
            self._running, self._next_pulse = True, sixteenths * _PULSES_A_SIXTEENTH
        owed = [PULSE] * (pulse - self._next_pulse)
        self._next_pulse, self._end_pulse = pulse, self._pulse_at(beat.quarter + beat.length)
        self._next_seconds, self._pulse_seconds = beat.seconds, 60 / beat.tempo / PULSES_A_QUARTER
        return messages + self._at(beat.seconds, *owed)

    def _pulse_at(self, quarter: float) -> int:
        return max(0, round((quarter + self._lead_in_quarters) * PULSES_A_QUARTER))

    def _at(self, seconds: float, *messages: bytes) -> list[TimedMessage]:
        self._last_seconds = max(self._last_seconds, seconds)  # times keep the messages in order
        return [TimedMessage(self._last_seconds, message) for message in messages]
