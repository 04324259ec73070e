"""Choose among the barrings of a passage, and name another that is nearly as good."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from accompanist.rhythm.hints import Hints
from accompanist.rhythm.quantizers.barring import Barring
from accompanist.score.model import Meter

_CLOSE = 0.25  # a rival's probability, as a share of the winner's
_SAME_LINES = 0.8  # the share of their first beats that two barrings have in common, if they are one reading
_CONSIDERED = 40
_USUAL_TEMPO, _ODD_TEMPO_COST = 90.0, 3.0  # beats a minute, and the cost of a log ratio's square


@dataclass(frozen=True)
class Reading:
    barring: Barring
    meter: Meter  # as written
    merit: float

    @property
    def hints(self) -> Hints:
        """Those that describe it."""
        quarters = self.meter.bar_quarters
        return Hints(
            self.meter, 60 * quarters / self.barring.bar_seconds, -self.barring.shares[0] % 1 * quarters
        )


def choose(readings: Sequence[Reading]) -> tuple[Reading, Reading | None]:
    """Readings with the same bar lines and kind of meter pool their odds, however they divide the beat.

    Of those, one at an ordinary tempo reads best: 4/4 at 100, and not 2/4 at 50.
    """
    ranked = sorted(readings, key=lambda reading: -reading.merit)[:_CONSIDERED]
    odds = np.exp([reading.merit - ranked[0].merit for reading in ranked])
    firsts = np.array([reading.barring.shares == 0 for reading in ranked], np.float32)
    sizes = firsts.sum(axis=1) + 0.01
    common = (2 * firsts @ firsts.T + 0.02) / (sizes + sizes[:, None])
    counts = np.array([4 if reading.meter.count == 2 else reading.meter.count for reading in ranked])
    are_same = (common > _SAME_LINES) & (counts == counts[:, None])
    support = are_same @ odds
    tempos = [60 * r.meter.bar_quarters / r.meter.beat_quarters / r.barring.bar_seconds for r in ranked]
    likings = np.log(odds + 1e-30) - _ODD_TEMPO_COST * np.log(np.divide(tempos, _USUAL_TEMPO)) ** 2
    best = int(np.where(are_same[support.argmax()], likings, -np.inf).argmax())
    rivals = np.where(are_same[best], 0.0, ~are_same[best] * are_same @ odds)
    rival = int((are_same[rivals.argmax()] & ~are_same[best]).argmax())
    return ranked[best], ranked[rival] if rivals.max() > _CLOSE * support[best] else None


def hints_for(rival: Reading | None, chosen: Reading) -> Hints | None:
    """With a pickup only if the meter and the tempo do not tell the two apart; None if nothing does."""
    if rival is None:
        return None
    hints, barring = rival.hints, chosen.barring
    if (brief := Hints(hints.meter, hints.tempo)).spelling(barring.meter, barring.bar_seconds)[0] > 1:
        return brief
    return hints if abs(rival.barring.shares[0] - barring.shares[0]) > 0.01 else None
