"""Lay the passages of a take end to end, so that a loop or a restart does not land on earlier notes."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace

from accompanist.engine.events import Moved
from accompanist.score.model import EPSILON, Bar, bar_index


class Passages:
    """Converts between score positions and elapsed quarters, which are the same until the first move."""

    def __init__(self, bars: tuple[Bar, ...]) -> None:
        self._bars = bars
        self._starts = [0.0]  # elapsed
        self._shifts = [0.0]  # elapsed minus the score position

    def move(self, moved: Moved) -> None:
        """The bar that was left is filled out, and the new passage starts on a bar line."""
        left = self._bars[bar_index(self._bars, moved.from_quarter - 2 * EPSILON)]
        start = max(self.elapsed(left.end), self._starts[-1])
        self._starts.append(start)
        self._shifts.append(start - self._bars[bar_index(self._bars, moved.quarter)].quarter)

    def elapsed(self, quarter: float) -> float:
        """Of a position in the latest passage."""
        return quarter + self._shifts[-1]

    def quarter(self, elapsed: float) -> float:
        return elapsed - self._shifts[max(0, bisect_right(self._starts, elapsed + EPSILON) - 1)]

    def bars(self, until_elapsed: float) -> Iterator[Bar]:
        for start, end, shift in zip(
            self._starts, [*self._starts[1:], until_elapsed], self._shifts, strict=True
        ):
            for bar in self._bars[bar_index(self._bars, start - shift) :]:
                if bar.quarter + shift > end - EPSILON:
                    break
                yield replace(bar, quarter=bar.quarter + shift)
