"""Find the tempo changes in a soloist's playing, from its timing alone, and tell them from the returns."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from accompanist.experiment.beats import Beats, Numbers
from accompanist.experiment.conditions import Condition

SMALLEST_CHANGE = 0.05  # as the logarithm of a ratio: about 5%
_SHORTEST_PLATEAU = 4  # beats
_NEAR = 8  # beats: the longest ramp, and how far either side a change's tempos are measured
_RAMPS = (1, 2, 3, 4, 6, 8)
_LEAST_NOISE = 0.01


@dataclass(frozen=True, slots=True)
class Change:
    beat: int  # the first that is not at the old tempo
    ramp: int  # beats that it takes; 1 for a sudden change
    from_tempo: float
    to_tempo: float
    is_return: bool = False

    @property
    def direction(self) -> int:
        return 1 if self.to_tempo > self.from_tempo else -1


def find_changes(beats: Beats, condition: Condition, opening_tempo: float) -> list[Change]:
    tempo = np.log(beats.solo_tempo)
    known = np.flatnonzero(np.isfinite(tempo))
    if len(known) < 2 * _SHORTEST_PLATEAU:
        return []
    tempo = np.interp(np.arange(known[-1] + 1), known, tempo[known])
    noise = max(float(np.median(np.abs(np.diff(tempo)))) / (0.6745 * math.sqrt(2)), _LEAST_NOISE)
    # A single hesitation gives way to the running median, which keeps a step sharp.
    smooth = np.median(np.lib.stride_tricks.sliding_window_view(np.pad(tempo, 1, "reflect"), 3), axis=1)
    tempo = np.where(np.abs(tempo - smooth) > 4 * noise, smooth, tempo)
    edges = _plateau_edges(tempo, _partition(tempo, noise**2 * math.log(len(tempo))))
    changes: list[Change] = []
    for before, edge, after in zip(edges, edges[1:], edges[2:], strict=False):
        change = _fitted(tempo, (before, edge, after), beats, condition, noise)
        is_next = not changes or change.beat >= changes[-1].beat + changes[-1].ramp
        if is_next and abs(math.log(change.to_tempo / change.from_tempo)) >= SMALLEST_CHANGE:
            changes.append(change)
    return _with_returns(changes, condition.direction(opening_tempo))


def _partition(values: Numbers, penalty: float) -> list[int]:
    """The edges of the steps that fit best, each step costing `penalty` (optimal partitioning)."""
    sums = np.concatenate([[0.0], np.cumsum(values - values.mean())])
    cost, came_from = np.full(len(sums), np.inf), np.zeros(len(sums), dtype=int)
    cost[0] = 0.0
    for end in range(_SHORTEST_PLATEAU, len(sums)):
        starts = np.arange(end - _SHORTEST_PLATEAU + 1)
        options = cost[starts] + penalty - (sums[end] - sums[starts]) ** 2 / (end - starts)
        came_from[end] = np.argmin(options)
        cost[end] = options[came_from[end]]
    edges = [len(values)]
    while edges[-1]:
        edges.append(int(came_from[edges[-1]]))
    return edges[::-1]


def _plateau_edges(values: Numbers, edges: list[int]) -> list[int]:
    """A short step on the way between two others is a ramp, and a small step is no change."""
    while len(edges) > 2:
        steps = np.diff([np.median(values[start:end]) for start, end in pairwise(edges)])
        ramps = (
            k for k in range(1, len(steps)) if steps[k - 1] * steps[k] > 0 and edges[k + 1] - edges[k] < _NEAR
        )
        if (ramp := next(ramps, None)) is not None:
            edges[ramp : ramp + 2] = [
                round(np.average(edges[ramp : ramp + 2], weights=steps[ramp - 1 : ramp + 1]))
            ]
        elif np.abs(steps).min() < SMALLEST_CHANGE:
            del edges[int(np.abs(steps).argmin()) + 1]
        else:
            break
    return edges


def _fitted(
    tempo: Numbers, edges: tuple[int, int, int], beats: Beats, condition: Condition, noise: float
) -> Change:
    """The ramp that fits best. Where the timing leaves doubt, the bar line and the instruction settle it."""
    before, edge, after = edges
    span = np.arange(
        max((before + edge) // 2 - 2, before, edge - 2 * _NEAR),
        min((edge + after) // 2 + 2, after, edge + 2 * _NEAR),
    )
    meter = beats.bars[edge].meter
    instructed = max(1, round(condition.over_bars * meter.bar_quarters / meter.beat_quarters))
    starts, ramps = np.array(
        [
            (start, ramp)
            for ramp in sorted({*_RAMPS, instructed})
            for start in range(max(span[0] + 2, edge - ramp - 2), min(span[-1] - ramp + 1, edge + 3))
        ]
    ).T
    shapes = np.clip((span - starts[:, None] + 1) / ramps[:, None], 0, 1)
    centred = shapes - shapes.mean(axis=1, keepdims=True)
    sizes = centred @ tempo[span] / (centred**2).sum(axis=1)
    rests = tempo[span] - sizes[:, None] * shapes
    is_off_the_bar_line = beats.quarters[starts] != [beats.bars[start].quarter for start in starts]
    doubts = 5 * is_off_the_bar_line + 3 * (ramps != instructed) * (not condition.free)
    best = np.argmin(rests.var(axis=1) * len(span) / noise**2 + doubts)
    old = rests[best].mean()
    return Change(int(starts[best]), int(ramps[best]), math.exp(old), math.exp(old + sizes[best]))


def _with_returns(changes: list[Change], direction: int) -> list[Change]:
    """Against a set direction every move is a return. Without one, a move back to the first tempo is."""
    if direction:
        return [replace(change, is_return=change.direction != direction) for change in changes]

    def away(tempo: float) -> float:
        return abs(math.log(tempo / changes[0].from_tempo))

    return [
        replace(change, is_return=away(change.to_tempo) < min(SMALLEST_CHANGE, away(change.from_tempo)))
        for change in changes
    ]
