"""Make new music from a piece, so that a network gains nothing by learning the piece by heart."""

from dataclasses import replace

import numpy as np

from accompanist.rhythm.bars import covering, whole_bar
from accompanist.score.model import EPSILON, Meter
from tools.rhythm.cases import PITCH, SECONDS, Case

# For a bar of so many beats, those that make up a bar in another meter.
_BEATS_KEPT = {2: ((0, 1, 1),), 3: ((0, 2), (0, 1), (0, 1, 1, 2)), 4: ((0, 1, 3), (0, 2, 3), (0, 1, 2))}


def in_another_meter(whole: Case, rng: np.random.Generator) -> Case:
    """With a beat of each bar cut out or played twice."""
    case = max(whole.stretches(), key=len, default=whole)
    meter, quarters = case.meter, case.from_a_bar_line()
    beat, count = meter.beat_quarters, round(meter.bar_quarters / meter.beat_quarters)
    if case is whole or count not in _BEATS_KEPT or np.ptp(case.bar_of) < 5:
        return whole
    kept = _BEATS_KEPT[count][rng.integers(len(_BEATS_KEPT[count]))]
    beat_of = ((quarters + EPSILON) // beat).astype(int)
    places, first = np.unique(quarters, return_index=True)
    edges = np.arange((beat_of.max() // count + 1) * count + 1) * beat
    times = np.interp(edges, places, np.maximum.accumulate(case.played[first, SECONDS]))
    sources = (np.arange(0, len(edges) - 1, count)[:, None] + kept).ravel()
    spans = np.diff(times)[sources]
    beats, notes = np.nonzero(sources[:, None] == beat_of)
    new_meter = Meter(len(kept) * meter.count // count, meter.unit)
    cut = replace(
        case.subset(notes),
        quarters=(quarters[notes] + (beats - sources[beats]) * beat).round(9),
        bars=covering([whole_bar(new_meter)], 0.0, len(sources) * beat),
    )
    delays = (times[0] + np.cumsum(spans) - spans - times[sources])[beats]
    return cut.played_as(cut.played + np.outer(delays, (1, 1, 0, 0))) if len(cut) > 20 else whole


def thinned(case: Case, rng: np.random.Generator) -> Case:
    """As an easier arrangement has it: fewer notes in its chords, and fewer off the beat in one hand."""
    order = np.lexsort((case.played[:, PITCH], case.quarters))
    is_inner = np.zeros(len(case), bool)
    is_inner[order[1:-1]] = case.quarters[order[:-2]] == case.quarters[order[2:]]
    lines = np.array([bar.end for bar in case.bars])[case.bar_of]
    grid = case.meter.beat_quarters / rng.choice((1, 3 if case.meter.beat_quarters % 0.75 == 0 else 2))
    is_off = ((lines - case.quarters + EPSILON) % grid > 0.01) & (case.hands == rng.integers(2))
    kept = np.flatnonzero(~(is_off | (is_inner & (rng.random(len(case)) < rng.random()))))
    return case.subset(kept) if len(np.unique(case.quarters[kept])) > 20 else case
