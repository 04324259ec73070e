"""Bar lines: laid out from a meter, or found from the accents."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from accompanist.errors import UserError
from accompanist.rhythm.arrays import Floats, steady_choice
from accompanist.score import limits
from accompanist.score.model import EPSILON, Bar, Meter
from accompanist.score.performance import PlayedNote

# How strong each eighth of the bar is expected to be.
_STRESSES = {
    Meter(4, 4): (3, 0, 1, 0, 2.2, 0, 1, 0),
    Meter(3, 4): (3, 0, 1, 0, 1, 0),
    Meter(2, 4): (2.6, 0, 1, 0),
    Meter(6, 8): (3, 0, 0, 1.8, 0, 0),
    Meter(9, 8): (3, 0, 0, 1.2, 0, 0, 1.2, 0, 0),
}
SIMPLE = tuple(meter for meter in _STRESSES if meter.unit == 4)
COMPOUND = tuple(meter for meter in _STRESSES if meter.unit == 8)
_ODD_BAR_COST = 9.0


def read_meter(words: str, where: str) -> Meter:
    found = re.fullmatch(r"\s*([0-9]{1,2})\s*/\s*(1|2|4|8|16|32)\s*", words)
    if not found or not int(found[1]):
        raise UserError(f"{where}: '{words[:20]}' is not a meter; write one such as 3/4 or 6/8")
    return Meter(int(found[1]), int(found[2]))


def numbered(bars: Iterable[Bar]) -> tuple[Bar, ...]:
    """A pickup is bar 0."""
    bars = list(bars)
    first = int(bars[0].length > bars[0].meter.bar_quarters - EPSILON)
    return tuple(replace(bar, number=str(first + index), written=index) for index, bar in enumerate(bars))


def check_length(quarters: float) -> None:
    if quarters > limits.QUARTERS:
        raise UserError(f"that makes over {limits.QUARTERS:,} quarter notes; check the tempo, or take less")


def whole_bar(meter: Meter, quarter: float = 0.0) -> Bar:
    return Bar(quarter, meter.bar_quarters, meter, "1", 0)


def covering(bars: Sequence[Bar], first_quarter: float, end_quarter: float) -> tuple[Bar, ...]:
    """The bars up to a position, with more at either end where they fall short."""
    head, tail = bars[0], bars[-1]
    before = math.ceil((head.quarter - first_quarter) / head.meter.bar_quarters - EPSILON)
    after = math.ceil((end_quarter - tail.end) / tail.meter.bar_quarters - EPSILON)
    check_length(4 * max(before, after))
    found = [whole_bar(head.meter, head.quarter + k * head.meter.bar_quarters) for k in range(-before, 0)]
    found += [head, *(bar for bar in bars[1:] if bar.quarter < end_quarter - EPSILON)]
    found += [whole_bar(tail.meter, tail.end + k * tail.meter.bar_quarters) for k in range(after)]
    return numbered(found) if before > 0 or after > 0 else tuple(found)


def accents(notes: Sequence[PlayedNote], quarters: Floats, on_beat_odds: Floats) -> Floats:
    """For each eighth from quarter 0: long notes, a low bass and a new harmony all suggest a strong beat."""
    eighths = np.maximum(2 * quarters, 0)
    slot, size = (eighths + EPSILON).astype(np.int64), int(eighths.max()) + 2
    pitch = np.array([note.pitch for note in notes])
    held = np.minimum([note.release_seconds - note.seconds for note in notes], 2.0)
    struck = eighths - slot < EPSILON
    weight, depth, odds = np.zeros((3, size))
    np.maximum.at(weight, slot[struck], held[struck])
    np.maximum.at(depth, slot[struck], np.percentile(pitch, 60) - pitch[struck])
    np.maximum.at(odds, slot[struck], 1 + np.tanh(on_beat_odds[struck] / 2))
    classes = np.zeros((size + 7, 12))
    np.add.at(classes, (slot + 4, pitch % 12), np.sqrt(held + 0.01))
    sums = np.cumsum(classes, axis=0)
    past, coming = sums[3:-4] - sums[:-7], sums[6:-1] - sums[3:-4]
    norms = np.linalg.norm(past, axis=1) * np.linalg.norm(coming, axis=1)
    novelty = np.where(norms > 0, 1 - (past * coming).sum(axis=1) / (norms + 1e-9), 0.5)
    signs = np.array([weight, depth**2, odds, novelty])
    return np.asarray(((signs.T - signs.mean(axis=1)) / (signs.std(axis=1) + 1e-9)).mean(axis=1))


def find_bars(strengths: Floats, meters: Sequence[Meter], step: int, may_slip: bool) -> tuple[Bar, ...]:
    """The bars whose stresses best fit the accents.

    Bar lines fall on multiples of `step` eighths. With `may_slip`, an odd bar makes up for a misjudged pause.
    """
    fits = [
        (_fit(strengths, meter, step, _ODD_BAR_COST if may_slip else math.inf), meter) for meter in meters
    ]
    (lines, _), meter = max(fits, key=lambda fit: fit[0][1])
    lines = sorted({0.0, *lines})
    lengths = [*np.diff(lines).tolist(), meter.bar_quarters]
    bars = []
    for quarter, length in zip(lines, lengths, strict=True):
        is_odd = length != meter.bar_quarters and (quarter > 0 or length > meter.bar_quarters)
        odd = Meter(int(length), 4) if length % 1 == 0 else Meter(int(2 * length), 8)
        bars.append(Bar(quarter, length, odd if is_odd else meter, "", 0))
    return numbered(bars)


def _fit(strengths: Floats, meter: Meter, step: int, slip_cost: float) -> tuple[list[float], float]:
    period = 2 * meter.bar_quarters
    if period % 1 or period < 2:
        return [0.0], 0.0
    eighths = np.arange(int(period))
    stress = np.array(
        _STRESSES.get(meter) or 2.0 * (eighths == 0) + (eighths % (2 * meter.beat_quarters) == 0)
    )
    stress = (stress - stress.mean()) / stress.std()
    within = (np.arange(len(strengths))[:, None] - eighths[::step]) % len(eighths)
    merits = strengths[:, None] * stress[within]
    merits[0, 0] += 1.0  # other things being equal, music starts on the first beat
    path, merit = steady_choice(merits, slip_cost)
    return (np.flatnonzero(within[np.arange(len(path)), path] == 0) / 2).tolist(), merit
