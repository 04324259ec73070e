"""A tempo condition: what the player is told, and what a simulated player does about it."""

import random
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from accompanist.score.model import Bar

_HELD_BARS = (4, 5)  # that a simulated player stays at a tempo
_LAST_QUIET_BARS = 3  # in which to hear the last change out
_FREE_RATIO = 132 / 116


@dataclass(frozen=True, slots=True)
class Condition:
    name: str
    instruction: str = ""
    from_tempo: float | None = None  # None for the opening tempo
    to_tempo: float | None = None  # None for no set change
    over_bars: float = 0.0  # 0 for a sudden change
    free: bool = False  # the player changes as they please

    def direction(self, opening_tempo: float) -> int:
        """1 for faster, -1 for slower, and 0 where none is set."""
        return int(np.sign(self.to_tempo - (self.from_tempo or opening_tempo))) if self.to_tempo else 0


def simulated_pace(
    condition: Condition, bars: tuple[Bar, ...], opening_tempo: float, chance: random.Random
) -> Callable[[float], float]:
    """The tempo over the opening one, by position: away at a bar line, back again, and so on."""
    home = (condition.from_tempo or opening_tempo) / opening_tempo
    quarters, paces = [0.0], [1.0]
    index = chance.choice(_HELD_BARS)
    while index < len(bars) - _LAST_QUIET_BARS:
        target, over_bars = home, condition.over_bars
        if condition.free:
            over_bars = chance.choice((0.0, 1.0))
        if paces[-1] == home and condition.free:
            target = home * _FREE_RATIO ** chance.choice((1, -1))
        elif paces[-1] == home and condition.to_tempo:
            target = condition.to_tempo / opening_tempo
        # A beat is played at the tempo of its start, so a ramp begins a beat before the bar line.
        bar = bars[index]
        before = bar.quarter - bar.meter.beat_quarters
        quarters += [before, before + max(over_bars * bar.meter.bar_quarters, bar.meter.beat_quarters)]
        paces += [paces[-1], target]
        index += chance.choice(_HELD_BARS) + int(over_bars)
    return lambda quarter: float(np.interp(quarter, quarters, paces))
