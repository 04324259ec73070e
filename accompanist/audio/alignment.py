"""Lay a rhythm over evidence, by dynamic programming on local tempo and time.

A table has a row for each tempo and a column a frame. A cell is the best log score of the notes so far,
with the latest one in that frame, reached at that tempo. Changing row costs, which allows rubato
and still asks for the rhythm.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from accompanist.audio.filterbank import FRAME_SECONDS, Floats

IMPOSSIBLE = -1e9
_ROWS_AN_OCTAVE = 6

Scores = Callable[[int, slice], Floats]  # from a note's number and some frames to its log score in each


@dataclass(frozen=True)
class Gap:
    """From one note to the next."""

    seconds: float
    is_repeat: bool = False  # of a pitch, so that one broad onset must not count for both


@dataclass(frozen=True)
class Freedom:
    """How far the playing may stray from the written times. An octave of tempo is a factor of two."""

    octaves: float = 1.0  # free, either way
    extra_octaves: float = 0.67  # for a hurried or a held note
    outside_cost: float = 3.0  # for each note, an octave beyond the free range
    change_cost: float = 4.0  # for an octave, from one note to the next
    most_change_cost: float = 4.0
    beam: float = 25.0  # a trace forgets cells that are this far behind

    @cached_property
    def stretches(self) -> Floats:
        rows = round((self.octaves + self.extra_octaves) * _ROWS_AN_OCTAVE)
        return np.exp2(np.arange(-rows, rows + 1) / _ROWS_AN_OCTAVE).astype(np.float32)

    def lags(self, gap: Gap) -> list[range]:
        """For each row, the numbers of frames that a gap may take."""
        half_row = 2 ** (0.5 / _ROWS_AN_OCTAVE)
        fewest = 4 if gap.is_repeat else 1
        return [
            range(max(fewest, round(frames / half_row)), max(fewest, round(frames * half_row)) + 1)
            for frames in (self.stretches * gap.seconds / FRAME_SECONDS).tolist()
        ]

    def advance(self, table: Floats, gap: Gap, frames: int) -> Floats:
        """The best score with which the next note can be reached, in a table `frames` wide.

        Axes between the first and the last are carried along.
        """
        reached = np.full((*table.shape[:-1], frames), IMPOSSIBLE, np.float32)
        costs = self.outside_cost * np.maximum(0, np.abs(np.log2(self.stretches)) - self.octaves)
        for row, before, lags, cost in zip(reached, self._spread(table), self.lags(gap), costs, strict=True):
            target = row[..., lags.start : lags.stop - 1 + before.shape[-1]]
            target[...] = _trailing_max(before, len(lags), target.shape[-1])
            target -= cost
        return reached

    def retreat(self, table: Floats, gap: Gap, row: int, frame: int) -> tuple[int, ...]:
        """The cell of a table with three axes from which `advance` reached this row and frame."""
        lags = self.lags(gap)[row]
        first = max(0, frame - lags[-1])
        octaves = np.abs(np.arange(len(table)) - row) / _ROWS_AN_OCTAVE
        costs = np.minimum(self.change_cost * octaves, self.most_change_cost)
        row, choice, column = _best_cell(table[..., first : frame - lags[0] + 1] - costs[:, None, None])
        return row, choice, first + column

    def _spread(self, table: Floats) -> Floats:
        spread: Floats = np.maximum(table, table.max(axis=0) - np.float32(self.most_change_cost))
        cost = np.float32(self.change_cost / _ROWS_AN_OCTAVE)
        for rows in (spread, spread[::-1]):
            for index in range(1, len(rows)):
                np.maximum(rows[index], rows[index - 1] - cost, out=rows[index])
        return spread


def _best_cell(table: Floats) -> tuple[int, ...]:
    return tuple(int(index) for index in np.unravel_index(table.argmax(), table.shape))


def _trailing_max(values: Floats, width: int, frames: int) -> Floats:
    """In each of `frames` frames, the greatest of the last `width` values."""
    greatest = np.full((*values.shape[:-1], frames), IMPOSSIBLE, np.float32)
    greatest[..., : values.shape[-1]] = values[..., :frames]
    covered = 1
    while covered < width:
        shift = min(covered, width - covered)
        greatest[..., shift:] = np.maximum(greatest[..., shift:], greatest[..., :-shift])
        covered += shift
    return greatest


def scan(scores: Scores, gaps: Sequence[Gap], freedom: Freedom) -> Floats:
    """For every frame, the best score of the whole melody if it starts there. Runs backwards in time."""
    table = np.tile(scores(len(gaps), slice(None))[::-1], (len(freedom.stretches), 1))
    for number in reversed(range(len(gaps))):
        table = freedom.advance(table, gaps[number], table.shape[1])
        table += scores(number, slice(None))[::-1].copy()
    return np.asarray(table.max(axis=0)[::-1])


def trace(
    scores: Scores, gaps: Sequence[Gap], freedom: Freedom, starts: range, leaps: Sequence[Floats] = ()
) -> list[int]:
    """The frame of every note on the best path from one of `starts`; none if the recording ends first.

    Where a note's pitch is open too, its scores have a row for each choice, and `leaps` has for each
    gap the log score of going from any choice (row) to any other (column).
    """
    leaps = leaps or [np.zeros((1, 1), np.float32)] * len(gaps)
    opening = np.atleast_2d(scores(0, slice(starts.start, starts.stop)))
    tables, firsts = [np.tile(opening, (len(freedom.stretches), 1, 1))], [starts.start]
    for number, (gap, leap) in enumerate(zip(gaps, leaps, strict=True), 1):
        reach = tables[-1].shape[-1] + freedom.lags(gap)[-1][-1]
        ahead = scores(number, slice(firsts[-1], firsts[-1] + reach))
        table = freedom.advance(_after_leap(tables[-1], leap, freedom.beam), gap, ahead.shape[-1]) + ahead
        best = table.max(axis=(0, 1))
        if best.max() < IMPOSSIBLE / 2:
            return []
        alive = np.flatnonzero(best > best.max() - freedom.beam)
        tables.append(table[..., alive[0] : alive[-1] + 1].copy())
        firsts.append(firsts[-1] + int(alive[0]))
    row, choice, column = _best_cell(tables[-1])
    frames = [firsts[-1] + column]
    for number in reversed(range(len(gaps))):
        table = tables[number] + leaps[number][:, choice, None]
        row, choice, column = freedom.retreat(table, gaps[number], row, frames[-1] - firsts[number])
        frames.append(firsts[number] + column)
    return frames[::-1]


def _after_leap(table: Floats, leap: Floats, beam: float) -> Floats:
    """Works only on the cells within the beam, which are few: those at onsets."""
    least = table.max() - beam
    rows, frames = np.nonzero(table.max(axis=1) >= least)
    before = table[rows, :, frames]
    best = np.full_like(before, IMPOSSIBLE)
    for choice in np.flatnonzero(before.max(axis=0) >= least):
        np.maximum(best, before[:, choice, None] + leap[choice], out=best)
    after = np.full_like(table, IMPOSSIBLE)
    after[rows, :, frames] = best
    return after
