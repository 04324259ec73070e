"""Where the soloist is, and when they will reach a later place.

The forecast is their running tempo, corrected by a regression on clues. Every clue is zero for a player
who keeps strict time, so such a player gets strict time back.
"""

from math import exp, log

import numpy as np

from accompanist.engine import weights
from accompanist.engine.average import Average
from accompanist.engine.chart import TOGETHER, Chart
from accompanist.engine.habits import LIKENESSES, TRAITS, Habits
from accompanist.engine.likelihood import MOTOR_SECONDS
from accompanist.engine.options import Rehearsal
from accompanist.engine.rehearsed import Rehearsed
from accompanist.engine.timeline import LEAST_STRETCH, MOST_STRETCH, clamp

MEMORY_SECONDS = (2.0, 0.3, 0.9, 8.0)  # the first is the running tempo
REACH_SECONDS = 1.5  # into a long note or rest, after which only the running tempo counts
# A free player's melody leads its accompaniment, so an early note is met a little after it sounds.
LEAD_SECONDS, MOST_LEAD_SECONDS = 0.35, 0.03  # the first is for an unevenness of 1
CLUES = (
    *("pulse", "quick tempo", "recent tempo", "lasting tempo", "last lateness", "lateness before"),
    *("unevenness", "lag", *LIKENESSES, *TRAITS),
    *("rehearsed quick", "rehearsed recent", "rehearsed lasting", "last lateness on rehearsed"),
)
_PLAIN, _REHEARSED = np.array(weights.PLAIN).T, np.array(weights.REHEARSED).T
_NOT_REHEARSED = [0.0] * 4


class Soloist:
    def __init__(self, chart: Chart, rehearsals: tuple[Rehearsal, ...]) -> None:
        self._chords, self._habits, self._rehearsed = (
            chart.chords,
            Habits(chart),
            Rehearsed(chart, rehearsals),
        )
        self._log_stretches = [Average(memory, 0.0, 0.1) for memory in MEMORY_SECONDS]
        self._unevenness = Average(20, 0.06, 0.5)
        self._surprise = Average(3, 0.2, 1)  # the recent error of the forecast
        self._lateness = (0.0, 0.0)  # in seconds, of the last two chords against the running tempo
        self._rehearsed_lateness = self._lead = 0.0
        # Three rivals: the plain forecast, the rehearsed one, and the rehearsals exactly as they were.
        self._errors = [Average(40, error, 6) for error in (0.1, 0.07, 0.09)]
        self._rivals: list[float] = []
        self.chord, self.position, self.seconds = 0, 0.0, 0.0
        self.stretch = 1.0
        self.clues: list[float] = []
        self._gap = self._arrival = self._spread = self._slope = self._offset = 0.0

    def place(self, chord: int, position: float, seconds: float) -> None:
        """They are here, and how they came says nothing about their tempo."""
        self.chord, self.position, self.seconds = chord, position, seconds
        self._lateness, self._rehearsed_lateness, self._lead = (0.0, 0.0), 0.0, 0.0
        self._forecast(self.stretch)

    def arrive(self, chord: int, seconds: float, pulse_stretch: float) -> None:
        """They have played on to this chord."""
        to = self._chords[chord]
        earliness = self.expect(to.position) - seconds
        self._lead = clamp(earliness, 0.0, min(MOST_LEAD_SECONDS, LEAD_SECONDS * self._unevenness.value))
        gap, took = to.position - self.position, seconds - self.seconds
        if gap > TOGETHER and took > 0 and not to.free:
            self._learn(gap, took, is_next=chord == self.chord + 1)
        self.chord, self.position, self.seconds = chord, to.position, seconds
        self._forecast(pulse_stretch)

    def expect(self, position: float) -> float:
        """When the accompaniment should sound at a position."""
        way = position - self.position
        if way < TOGETHER:
            return self.seconds + way * self.stretch + self._lead
        if way > self._gap - TOGETHER > 0:
            return self.seconds + self._arrival + (way - self._gap) * self.stretch
        plain = way * self.stretch
        return self.seconds + plain + self._slope * min(plain, REACH_SECONDS) + self._offset

    @property
    def spread_seconds(self) -> float:
        """The likely error of the forecast for their next chord."""
        return self._spread

    def _learn(self, gap: float, took: float, is_next: bool) -> None:
        expected = gap * self.stretch
        padded = expected + MOTOR_SECONDS
        lingering = clamp(log((took + MOTOR_SECONDS) / padded), -0.7, 0.7)
        if is_next:
            self._habits.learn(self.chord, clamp(lingering, -0.5, 0.5))
            self._rehearsed.learn(self.chord, log(took / gap), took)
            self._surprise.add(min(abs(took - self._arrival) / padded, 0.7))
            for error, rival in zip(self._errors, self._rivals, strict=False):
                error.add(min(abs(took - rival) / padded, 0.5))
        self._rehearsed_lateness = took - self._rivals[-1] if is_next and self._rivals else 0.0
        self._lateness = lingering * padded, self._lateness[0]
        # One hesitation is not a new tempo, but several in a row widen the limit.
        limit = 0.05 + 1.5 * (self._unevenness.value + self._surprise.value)
        log_stretch = log(self.stretch) + clamp(lingering, -limit, limit) * padded / max(
            expected, MOTOR_SECONDS
        )
        for average in self._log_stretches:
            average.add(log_stretch, min(expected, 1.0))
        self._unevenness.add(abs(lingering))
        self.stretch = clamp(exp(self._log_stretches[0].value), LEAST_STRETCH, MOST_STRETCH)

    def _forecast(self, pulse_stretch: float) -> None:
        self._rivals, self.clues = [], []
        is_last = self.chord + 1 >= len(self._chords)
        self._gap = 0.0 if is_last else self._chords[self.chord + 1].position - self.position
        plain = self._gap * self.stretch
        padded = plain + MOTOR_SECONDS
        self._arrival, self._spread, self._slope, self._offset = (
            plain,
            self._surprise.value * padded,
            0.0,
            0.0,
        )
        if self._gap < TOGETHER or self.position != self._chords[self.chord].position:
            return  # no solo note to go by, as in an introduction
        rehearsed = self._rehearsed.log_stretches(self.chord)
        self.clues = self._clues(plain, pulse_stretch, rehearsed)
        arrival, slope, offset = (_PLAIN @ self.clues).tolist()
        if rehearsed:
            exact = clamp(exp(rehearsed[1]) / self.stretch - 1, -0.75, 3.0)
            rivals = [
                (arrival, slope, offset),
                (_REHEARSED @ self.clues).tolist(),
                (exact * plain / padded, exact, 0),
            ]
            self._rivals = [plain + padded * rival[0] for rival in rivals]
            trust = np.array([(error.value + 0.005) ** -6 for error in self._errors])
            arrival, slope, offset = (trust @ rivals / trust.sum()).tolist()
        self._arrival = max(plain + padded * arrival, plain / 4)
        self._slope, self._offset = clamp(slope, -0.5, 2.0), offset * MOTOR_SECONDS
        self._spread = padded * (
            0.3 * self._surprise.value + 0.5 * self._unevenness.value + 0.3 * abs(arrival)
        )

    def _clues(self, plain: float, pulse_stretch: float, rehearsed: list[float] | None) -> list[float]:
        """In the order of CLUES, each as a share of the time to the next chord."""
        padded, running, unevenness = plain + MOTOR_SECONDS, log(self.stretch), self._unevenness.value
        share = plain / padded
        tempos = [log(pulse_stretch), *(average.value for average in self._log_stretches[1:])]
        from_takes = _NOT_REHEARSED
        if rehearsed:
            from_takes = [clamp(exp(value - running) - 1, -0.75, 3.0) * share for value in rehearsed]
            from_takes.append(clamp(self._rehearsed_lateness / padded, -0.6, 0.6))
        return [
            *(clamp(value - running, -0.5, 0.5) * share for value in tempos),
            *(clamp(seconds / padded, -0.6, 0.6) for seconds in self._lateness),
            unevenness,
            unevenness * MOTOR_SECONDS / padded,
            *self._habits.recall(self.chord),
            *(unevenness * trait for trait in self._habits.traits[self.chord]),
            *from_takes,
        ]
