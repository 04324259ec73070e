"""One way to read what has been played so far, and the ways in which a new note can extend it."""

from dataclasses import dataclass
from math import exp, log

from accompanist.engine import likelihood
from accompanist.engine.chart import Chord
from accompanist.engine.routes import Route
from accompanist.engine.timeline import LEAST_STRETCH, MOST_STRETCH, clamp

TEMPO_MEMORY_SECONDS = 1.0
SPREAD_GAIN = 0.12


@dataclass(slots=True)
class Reading:
    score: float
    chord: int  # where the soloist is
    onset: float  # when they got there
    stretch: float
    spread: float  # how uneven they have been
    unheard: int = 0  # this chord's pitches that have not come
    excused: int = 0  # how many of those were replaced by wrong keys
    owed: int = 0  # the previous chord's, which may still come late
    placed: int = 0  # the chord that the latest note belongs to; 0 for an unwritten note
    leap: int = 0  # readings with one number have come the same way, without a leap between them
    turned: bool = False  # came to this chord round a repeat or a loop
    untimed: bool = False  # the next chord may come at any time
    astray: bool = False  # playing something that is not in the score
    debt: float = 0.0  # what it must yet pay for notes that are overdue

    def staying(self, score: float, debt: float, placed: int = 0) -> "Reading":
        """The same place, after one more note."""
        return Reading(
            score,
            self.chord,
            self.onset,
            self.stretch,
            self.spread,
            self.unheard,
            self.excused,
            self.owed,
            placed,
            self.leap,
            self.turned,
            self.untimed,
            self.astray,
            debt,
        )

    def moving(self, score: float, route: Route, to: Chord, seconds: float, key: int) -> "Reading":
        """The next place, reached by a right key or by a wrong one."""
        stretch, spread = self.stretch, self.spread
        if not (self.untimed or to.free):
            expected = route.gap * stretch
            padding = likelihood.MOTOR_SECONDS
            surprise = clamp(log((seconds - self.onset + padding) / (expected + padding)), -0.7, 0.7)
            gain = min(0.6, (expected + padding) / (expected + TEMPO_MEMORY_SECONDS) + spread * spread)
            stretch *= exp(gain * clamp(surprise, -2 * spread, 2 * spread))
            stretch = clamp(stretch, LEAST_STRETCH, MOST_STRETCH)
            spread = max(likelihood.LEAST_SPREAD, spread + SPREAD_GAIN * (1.1 * abs(surprise) - spread))
        is_right = route.pitches & key
        return Reading(
            score,
            route.chord,
            seconds,
            stretch,
            spread,
            route.pitches & ~key,
            0 if is_right else 1,
            0 if route.turns else route.skipped or self.unheard,
            route.chord if is_right else 0,
            self.leap,
            route.turns,
        )

    def dropped(self) -> float:
        """The price of leaving this chord as it is."""
        return likelihood.dropped(max(0, self.unheard.bit_count() - self.excused))
