"""A key stroke, and what the strokes just before it suggest, whatever the score says."""

from dataclasses import dataclass
from math import inf

from accompanist.engine.likelihood import QUICK_SECONDS


@dataclass(slots=True)
class Stroke:
    seconds: float
    pitch: int
    key: int  # the pitch, as a mask
    neighbours: int  # the four keys within a tone of it
    silence: float  # seconds since the stroke before
    is_step: bool  # quickly, from a neighbour
    is_trill: bool  # quickly, to a neighbour and back, even with another voice in between


class Strokes:
    def __init__(self) -> None:
        self._struck = [-inf] * 132  # by pitch + 2, so that every key has neighbours
        self._last = -inf

    def add(self, seconds: float, pitch: int) -> Stroke:
        two_below, below, same, above, two_above = self._struck[pitch : pitch + 5]
        beside = max(two_below, below, above, two_above)
        is_step = 0.025 < seconds - beside < QUICK_SECONDS
        is_trill = is_step and 0 < beside - same < QUICK_SECONDS
        silence = seconds - self._last
        self._struck[pitch + 2] = self._last = seconds
        return Stroke(seconds, pitch, 1 << pitch, (0b11011 << pitch) >> 2, silence, is_step, is_trill)

    def struck_since(self, seconds: float, pitches: list[int]) -> int:
        """Which of these pitches have been, as a mask."""
        return sum(1 << pitch for pitch in pitches if self._struck[pitch + 2] >= seconds)
