"""Find the meter and the bar lines of notes that have been placed on known beats."""

import math
from dataclasses import replace

import numpy as np

from accompanist.arrays import Floats
from accompanist.rhythm import bars
from accompanist.rhythm.deviations import Placement
from accompanist.rhythm.hints import Hints
from accompanist.rhythm.quantizers.accents import strongest_line
from accompanist.rhythm.quantizers.bar_features import SLOTS, Onsets
from accompanist.rhythm.quantizers.barring import OPENING_NOTES, Barring, Rhythm, barrings
from accompanist.rhythm.quantizers.choice import Reading, choose, hints_for
from accompanist.rhythm.quantizers.fitted import Fitted
from accompanist.rhythm.quantizers.meter_cues import meter_cues_of
from accompanist.rhythm.quantizers.meters import TICKS, USUAL, bar_ticks, usual
from accompanist.score.model import Bar, Meter

_METERS = (*USUAL, Meter(3, 8), Meter(3, 2))
_OPENING_QUARTERS = 2000
_MOST = 0.7
_FROM_THE_FIRST_BEAT = 1.0  # other things being equal, the beats that are given begin with a bar


def find_bars(
    played: Floats, quarters: Floats, beat_quarters: float, hints: Hints, fitted: Fitted
) -> tuple[tuple[Bar, ...], Hints | None]:
    """The bars, and the hints for another reading if one is close."""
    if hints.meter and hints.pickup is not None:
        return bars.even(hints.meter, quarters[0] + hints.pickup), None
    kept = np.flatnonzero(np.abs(quarters[:OPENING_NOTES] - quarters[0]) < _OPENING_QUARTERS)
    played, quarters = played[kept], quarters[kept]
    heard = meter_cues_of(played, fitted.meter)
    if hints.meter and (usual(hints.meter)[0] not in USUAL or bar_ticks(hints.meter) % SLOTS):
        return bars.even(hints.meter, strongest_line(played, quarters, heard, hints.meter)[0]), None

    origin = quarters.min() // beat_quarters * beat_quarters
    ticks = np.rint((quarters - origin) * TICKS).astype(np.int64)
    rhythm, meters = (
        Rhythm(ticks, Onsets(played, ticks)),
        [hints.meter] if hints.meter else _meters(beat_quarters),
    )
    questions = [(rhythm, length) for length in sorted(set(map(bar_ticks, meters)))]

    def line(barring: Barring) -> float:
        return float(origin + barring.slots[0] * barring.length / SLOTS / TICKS)

    def reading(barring: Barring, meter: Meter) -> Reading:
        cost = Hints(meter, None, hints.pickup).spelling(
            barring.meter, barring.bar_seconds, barring.shares[0]
        )[0]
        bonus = _FROM_THE_FIRST_BEAT * (line(barring) % meter.bar_quarters == 0)
        # A bar of two or four beats is the same bar if its beats turn out to divide in three.
        cost = min(cost, 3.0) if meter.count in (2, 4) else cost
        return Reading(barring, meter, barring.merit(fitted.signs) + bonus - cost)

    options = barrings(questions, heard, fitted, math.inf, round(beat_quarters * TICKS))
    best, rival = choose([reading(b, m) for b in options for m in meters if bar_ticks(m) == b.length])
    found = bars.even(best.meter, line(best.barring) if hints.pickup is None else quarters[0] + hints.pickup)
    other = hints_for(rival, best) if hints.pickup is None else None
    return found, replace(other, tempo=None) if other else None


def carried_over(free: Placement, steady: Placement) -> Placement:
    """A placement on a click takes the bars of the one found without it, if they keep to the click."""
    meter, lines = (
        free.bars[0].meter,
        [bar.quarter for bar in free.bars if bar.length == bar.meter.bar_quarters],
    )
    firsts = steady.quarters[np.isin(free.quarters.round(6), np.round(lines, 6))]
    places, counts = np.unique(firsts.round(6) % meter.bar_quarters, return_counts=True)
    if counts.max(initial=0) <= _MOST * len(firsts):
        return steady
    return replace(steady, bars=bars.even(meter, float(places[counts.argmax()])), rival=free.rival)


def _meters(beat_quarters: float) -> list[Meter]:
    """Those whose bars hold a few whole beats. A dotted beat has a meter of eighths."""
    fitting = [m for m in _METERS if m.bar_quarters / beat_quarters in (1, 2, 3, 4)]
    fitting = [m for m in fitting if m.unit == 8] if beat_quarters == 1.5 else fitting
    return fitting if len(fitting) > 1 else list(USUAL)
