"""What a user may say of the meter, the tempo and the pickup, and how well a reading agrees with it."""

import math
from dataclasses import dataclass

from accompanist.rhythm.quantizers.meters import usual
from accompanist.score.model import Meter

# The other ways of writing the same bars, which a tempo may call for, and how much rarer each is.
_RESPELLINGS = {
    Meter(2, 4): ((Meter(4, 4), 0.01),),
    Meter(3, 4): ((Meter(3, 8), 0.01), (Meter(3, 2), 3.0)),
    Meter(4, 4): ((Meter(2, 4), 0.01),),
    Meter(6, 8): ((Meter(6, 4), 3.0),),
}
_ROUGH, _STEEP = (
    0.2,
    0.04,
)  # a tempo may be off by the first log ratio; beyond it, the cost rises by the second
_SLOWEST_TWO_SECONDS = 2.0  # a longer bar of two reads better in four: 4/4 at 100, and not 2/4 at 50
_LONG_PICKUP_COST = 6.0  # of one that fills a bar
_OTHER_PICKUP_COST = 1.0  # small, since the bar lines are then moved to suit


@dataclass(frozen=True)
class Hints:
    meter: Meter | None = None
    tempo: float | None = None  # quarters a minute, roughly
    pickup: float | None = None  # quarters from the first note to the first bar line

    def flags(self) -> str:
        meter = self.meter and f"--meter {self.meter.count}/{self.meter.unit}"
        tempo = self.tempo and f"--tempo {self.tempo:.0f}"
        pickup = self.pickup is not None and f"--pickup {round(self.pickup, 3):g}"
        return " ".join(flag for flag in (meter, tempo, pickup) if flag)

    def spelling(
        self, meter: Meter, bar_seconds: float, first_share: float | None = None
    ) -> tuple[float, Meter]:
        """The cost of bars in a usual meter, 0 if they agree with the hints, and their written meter.

        `first_share` is how far into its bar the first note lies.
        """
        ways = [(meter, 0.0), *_RESPELLINGS.get(meter, ())]
        if meter == Meter(2, 4) and bar_seconds > _SLOWEST_TWO_SECONDS:
            ways = [(Meter(4, 4), 0.0), (meter, 0.01)]
        if self.meter:
            is_cut_time = self.meter == Meter(2, 2) and meter == Meter(2, 4)
            agrees = usual(self.meter)[0] == meter or is_cut_time or self.meter == ways[0][0]
            ways = [(self.meter, 0.0 if agrees else math.inf)]
        costs = [(cost + self._tempo_cost(60 * way.bar_quarters / bar_seconds), way) for way, cost in ways]
        cost, written = min(costs, key=lambda pair: pair[0])
        if self.pickup is not None and first_share is not None:
            off = (first_share + self.pickup / written.bar_quarters + 0.5) % 1 - 0.5
            cost += (
                _LONG_PICKUP_COST
                if self.pickup >= written.bar_quarters
                else _OTHER_PICKUP_COST * (abs(off) > 0.01)
            )
        return cost, written

    def _tempo_cost(self, tempo: float) -> float:
        return (max(0.0, abs(math.log(tempo / self.tempo)) - _ROUGH) / _STEEP) ** 2 if self.tempo else 0.0


NO_HINTS = Hints()
