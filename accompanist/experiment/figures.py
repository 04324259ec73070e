"""Plots of tempo and asynchrony: around the changes, and through a whole trial."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

import numpy as np

from accompanist.experiment.beats import Beats, Numbers
from accompanist.experiment.estimates import Estimate, mean_of, pooled
from accompanist.experiment.measures import TOGETHER_MS, Analysis, Phase
from accompanist.experiment.results import Cell
from accompanist.report.html import Html, element
from accompanist.report.plot import COLOURS, INK, Axis, Series, plot

_AROUND = range(-4, 15)  # beats from the start of a change
_SHADES = {Phase.CHANGE: COLOURS[2], Phase.RETURN: INK}
_ASYNCHRONY = Axis("Accompanist ahead (ms)", (-TOGETHER_MS, TOGETHER_MS), (0.0,))
Curve = Callable[[Beats], Numbers]


def change_figures(cells: Sequence[Cell], colours: dict[str, str]) -> Iterator[Html]:
    """The models of one condition side by side: the mean of their changes, with its interval."""
    x_axis = Axis("Beats from the start of the change", rules=(0.0,))
    for direction, name in ((1, "speeding up"), (-1, "slowing down")):
        tempos, asynchronies = [], []
        for cell in cells:
            if any(response.change.direction == direction for response in cell.changes):
                colour = colours[cell.model]
                solo = _mean_curve(cell, direction, lambda beats: beats.solo_tempo)
                tempos.append(
                    Series(f"soloist with {cell.model}", _AROUND, _values(solo), colour, dashed=True)
                )
                tempos.append(_banded(cell, direction, lambda beats: beats.accompanist_tempo, colour))
                asynchronies.append(_banded(cell, direction, lambda beats: beats.asynchrony_ms, colour))
        if tempos:
            yield element(
                "div",
                plot(f"Tempo, {name}", tempos, x_axis, Axis("Quarters a minute")),
                plot(f"Asynchrony, {name}", asynchronies, x_axis, _ASYNCHRONY),
                class_="figures",
            )


def trial_figures(analysis: Analysis, colour: str) -> Html:
    """Every change that was found, so that the reader can check them."""
    beats, x_axis = analysis.beats, Axis("Beat")
    x = range(len(beats))
    shaded = []
    for phase, run in groupby(x, key=lambda beat: analysis.phases[beat]):
        if phase in _SHADES:
            numbers = list(run)
            shaded.append((numbers[0] - 0.5, numbers[-1] + 0.5, _SHADES[phase]))
    tempos = (
        Series("soloist", x, beats.solo_tempo.tolist(), INK, dots=True),
        Series("accompanist", x, beats.accompanist_tempo.tolist(), colour),
    )
    asynchrony = [Series("", x, beats.asynchrony_ms.tolist(), colour)]
    return element(
        "div",
        plot("Tempo", tempos, x_axis, Axis("Quarters a minute"), shaded),
        plot("Asynchrony", asynchrony, x_axis, _ASYNCHRONY, shaded),
        class_="figures",
    )


def _banded(cell: Cell, direction: int, curve: Curve, colour: str) -> Series:
    mean = _mean_curve(cell, direction, curve)
    return Series(cell.model, _AROUND, _values(mean), colour, [each.margin for each in mean])


def _values(estimates: list[Estimate]) -> list[float]:
    return [each.value for each in estimates]


def _mean_curve(cell: Cell, direction: int, curve: Curve) -> list[Estimate]:
    windows = [[_windows(analysis, direction, curve) for analysis in trials] for trials in cell.participants]
    return [
        pooled([mean_of(changes[:, index]) for changes in trials] for trials in windows)
        for index in range(len(_AROUND))
    ]


def _windows(analysis: Analysis, direction: int, curve: Curve) -> Numbers:
    """A row for each change, which stops short of the return after it."""
    values = curve(analysis.beats)
    rows = [
        [
            values[beat] if 0 <= (beat := each.change.beat + step) < each.end_beat else math.nan
            for step in _AROUND
        ]
        for each in analysis.judged
        if each.change.direction == direction
    ]
    return np.array(rows).reshape(-1, len(_AROUND))
