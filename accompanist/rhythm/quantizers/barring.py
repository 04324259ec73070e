"""The ways of putting bar lines to a rhythm, and the merit of each."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from accompanist.arrays import Floats, Ints, steady_choice
from accompanist.rhythm.quantizers.bar_cues import DOUBLE, HALF, RIGHT, BarCues, bar_cues_of
from accompanist.rhythm.quantizers.bar_features import SLOTS, Onsets
from accompanist.rhythm.quantizers.fitted import Fitted
from accompanist.rhythm.quantizers.meter_cues import MeterCues, seconds_class
from accompanist.rhythm.quantizers.meters import (
    BAR_PHASES,
    BEAT_PHASES,
    USUAL,
    bar_places,
    bar_ticks,
    beat_ticks,
    phase_class,
)
from accompanist.rhythm.quantizers.values import kind_of
from accompanist.score.model import Meter

OPENING_NOTES = 2000  # that choose the meter of a longer take
SLIP_COST = 8.0  # of moving the bar line, beside each bar's log probability
_USUAL_LOG_SECONDS = 0.75  # of a bar
_RULED_OUT = -1e3
_HEARD = 0.45  # the weight of the playing's cues to the bar line, beside those of the rhythm


@dataclass(frozen=True, eq=False)
class Rhythm:
    ticks: Ints  # of each note; none is negative, and tick 0 is on a beat
    onsets: Onsets
    fit: float = 0.0  # the tracker's score for each onset, less that of the best rhythm

    @cached_property
    def paces(self) -> Floats:
        return np.interp(self.ticks, self.onsets.ticks, self.onsets.paces)


@dataclass(frozen=True, eq=False)
class Barring:
    rhythm: Rhythm
    length: int  # of a bar, in the rhythm's ticks
    meter: Meter  # one of the usual, whose bar may have more ticks or fewer
    slots: Ints  # for each such length from tick 0, the twelfth of it at which the bar line falls
    signs: Mapping[str, float]  # what speaks for it, mostly as mean log probabilities

    def merit(self, weights: Mapping[str, float]) -> float:
        return sum(weights[name] * value for name, value in self.signs.items())

    @property
    def scale(self) -> float:
        """From the rhythm's ticks to the meter's."""
        return bar_ticks(self.meter) / self.length

    @cached_property
    def shares(self) -> Floats:
        """How far into its bar each note lies."""
        return _shares(self.rhythm.ticks, self.length, self.slots)

    @cached_property
    def bar_seconds(self) -> float:
        return float(np.exp(np.median(self.rhythm.onsets.paces)) * self.length)


def _shares(ticks: Ints, length: int, slots: Ints) -> Floats:
    return np.asarray((ticks * SLOTS - slots[ticks // length] * length) % (length * SLOTS) / (length * SLOTS))


def barrings(
    questions: Sequence[tuple[Rhythm, int]],
    heard: MeterCues,
    fitted: Fitted,
    slip_cost: float = SLIP_COST,
    line_step: int = 1,
) -> list[Barring]:
    """For each rhythm and length of bar: every usual meter, with the best few places for the bar lines.

    The best comes first. `line_step` is a beat in ticks, where bar lines are to fall on beats.
    """
    answers = bar_cues_of([(rhythm.onsets, length) for rhythm, length in questions], fitted.bars)
    return [
        barring
        for (rhythm, _), counted in zip(questions, answers, strict=True)
        for barring in _of_one_length(rhythm, counted, heard, fitted, slip_cost, line_step)
    ]


def _line_merits(ticks: Ints, counted: BarCues, heard: MeterCues) -> tuple[Floats, Floats]:
    """[bar, slot]: the log probability of a bar line there, by the rhythm and by the playing."""
    length, at = counted.bar_ticks, ticks[heard.first]
    classes = phase_class(np.arange(length)[:, None] / length - np.arange(SLOTS) / SLOTS, BAR_PHASES)
    sums, bars = np.zeros(counted.first_slots.shape), at // length
    np.add.at(sums, bars, np.take_along_axis(heard.bar_phase, classes[at % length], axis=1))
    return counted.first_slots, sums / np.bincount(bars, minlength=len(sums)).clip(1)[:, None]


def _paths(merits: Floats, slip_cost: float) -> list[Ints]:
    """The best slot for each bar; the best shift of those; and the best one slot for all."""
    best = np.array(steady_choice(merits, slip_cost)[0])
    shifted = (best + np.arange(1, SLOTS)[:, None]) % SLOTS
    others = merits[np.arange(len(best)), shifted].mean(axis=1)
    paths = [best, shifted[others.argmax()]] if others.max() > _RULED_OUT else [best]
    return [*paths, np.full_like(best, merits.sum(axis=0).argmax())] if np.ptp(best) else paths


def _of_one_length(
    rhythm: Rhythm, counted: BarCues, heard: MeterCues, fitted: Fitted, slip_cost: float, line_step: int
) -> Iterator[Barring]:
    length, at = counted.bar_ticks, rhythm.ticks[heard.first]
    by_rhythm, by_playing = _line_merits(rhythm.ticks, counted, heard)
    merits, bars, rows = by_rhythm + _HEARD * by_playing, np.arange(len(by_rhythm)), np.arange(len(at))
    if line_step > 1:
        merits[:, np.arange(SLOTS) * length % (SLOTS * math.gcd(line_step, length)) > 0] = _RULED_OUT
    paths = _paths(merits, slip_cost)
    log_seconds = rhythm.paces[heard.first] + np.log(length)
    common = {
        "tracker": rhythm.fit,
        "length": counted.length[RIGHT],
        "bar seconds": heard.bar_seconds[rows, seconds_class(log_seconds)].mean(),
        "related length": np.logaddexp.reduce(counted.length[[RIGHT, HALF, DOUBLE]]),
        "clear lines": by_rhythm.max(axis=1).mean(),
        "unsteadiness": rhythm.onsets.unsteadiness,
        "long bars": log_seconds.mean(),
        "odd bar seconds": (log_seconds.mean() - _USUAL_LOG_SECONDS) ** 2,
    }
    meters_heard = heard.meter.mean(axis=0)
    for slots in paths:
        shares = _shares(rhythm.onsets.ticks, length, slots)
        lines = {"lines": by_rhythm[bars, slots].mean(), "lines heard": by_playing[bars, slots].mean()}
        lines["slips"] = np.sqrt(10 * np.count_nonzero(np.diff(slots)) / len(bars))
        for index, meter in enumerate(USUAL):
            whole, beats = bar_ticks(meter), bar_ticks(meter) // beat_ticks(meter)
            kinds = kind_of(np.rint(np.diff(rhythm.onsets.ticks) * whole / length).astype(np.int64))
            places = bar_places(meter).beat_row.take(
                np.rint(shares[1:-1] * whole).astype(np.int64), mode="wrap"
            )
            phases = phase_class(_shares(at, length, slots) * beats, BEAT_PHASES)
            signs = {
                "meter": counted.meter[index],
                "meter heard": meters_heard[index],
                "beat seconds": heard.beat_seconds[rows, seconds_class(log_seconds - np.log(beats))].mean(),
                "beats heard": heard.beat_phase[rows, phases].mean(),
                "values": fitted.values.merged[places, kinds[:-1], kinds[1:]].sum() / max(1, len(places)),
                f"{meter.count}/{meter.unit}": 1.0,
            }
            yield Barring(rhythm, length, meter, slots, common | lines | signs)
