"""Search the whole score for where the soloist may have leapt to.

A plain Viterbi pass over every chord that holds the pitch just played. It runs only while the follower is
in doubt, and hands its best places to the follower, which judges them more finely.
"""

from math import log

import numpy as np
from numpy.typing import NDArray

from accompanist.engine import likelihood
from accompanist.engine.chart import Chart

Floats = NDArray[np.float64]

PLACES = 4  # offered after each note
NEAR_BARS = 6.0  # half of all leaps are shorter
FORWARD_SHARE = 0.6  # leaps ahead, for each one back
MID_BAR_SHARE = 0.03  # leaps to any other chord, for each to the first of a bar
LANDMARK_SHARE = 0.03  # leaps to the start, or to a given rehearsal mark
ANYWHERE_SHARE = 0.1
SPREAD = 0.2


class Scout:
    def __init__(self, chart: Chart) -> None:
        chords, bars = chart.chords, chart.duet.bars
        holders: list[list[int]] = [[] for _ in range(128)]
        for index, chord in enumerate(chords):
            for pitch in chord.notes:
                holders[pitch].append(index)
        self._holders = [np.array(indices, dtype=np.intp) for indices in holders]
        self._bars = np.array([chord.bar for chord in chords], dtype=float)
        self._positions = np.array([chord.position for chord in chords])
        self._sizes = np.array([len(chord.notes) for chord in chords], dtype=float)
        self._appeal = np.array([1.0 if chord.opens_bar else MID_BAR_SHARE for chord in chords])
        landmarks = [i == 1 or (c.opens_bar and bool(bars[c.bar].mark)) for i, c in enumerate(chords)]
        self._from_afar = ANYWHERE_SHARE * self._appeal / self._appeal.sum()
        self._from_afar += LANDMARK_SHARE * np.array(landmarks)
        self._scores = np.full(len(chords), -np.inf)
        self._onsets = np.zeros(len(chords))
        self._unheard = np.zeros(len(chords))

    def forget(self) -> None:
        self._scores.fill(-np.inf)

    def rebase(self, log_chance: float) -> None:
        self._scores -= log_chance

    def hear(
        self, seconds: float, pitch: int, stretch: float, from_bar: int, leap: float
    ) -> list[tuple[float, int, float]]:
        """The best places, as (score, chord, its onset). `leap` scores a leap on this very note."""
        here = self._holders[pitch]
        if not len(here):
            self._scores += likelihood.NEIGHBOUR
            return []
        scores = leap + self._log_appeal(here, from_bar)
        for back in (1, 2):
            np.maximum(scores, self._arriving(here, back, seconds, stretch), out=scores)
        since = seconds - self._onsets[here]
        staying = self._scores[here] + np.maximum(3.8 - since / 0.02, -0.5 - since / 0.1)
        stays = (staying > scores) & (self._unheard[here] > 0)
        scores = np.where(stays, staying, scores)
        self._onsets[here] = np.where(stays, self._onsets[here], seconds)
        self._unheard[here] = np.where(stays, self._unheard[here], self._sizes[here]) - 1
        self._scores += likelihood.NEIGHBOUR
        self._scores[here] = scores
        best = here[np.argsort(-scores, kind="stable")[:PLACES]].tolist()
        return [(float(self._scores[chord]), chord, float(self._onsets[chord])) for chord in best]

    def _log_appeal(self, here: NDArray[np.intp], from_bar: int) -> Floats:
        distance = (self._bars[here] - from_bar) / NEAR_BARS
        near = np.where(distance > 0, FORWARD_SHARE, 1.0) / ((1 + distance * distance) * NEAR_BARS * 3)
        return np.log(near * self._appeal[here] + self._from_afar[here])  # type: ignore[no-any-return]

    def _arriving(self, here: NDArray[np.intp], back: int, seconds: float, stretch: float) -> Floats:
        """`likelihood.interval` and the notes left out, for many chords at once."""
        before = np.maximum(here - back, 0)
        padded = np.abs(seconds - self._onsets[before]) + likelihood.MOTOR_SECONDS
        expected = (self._positions[here] - self._positions[before]) * stretch + likelihood.MOTOR_SECONDS
        surprise = np.log(padded / expected) / SPREAD
        timing = -1.0 - log(SPREAD) - np.log(padded * (1 + surprise * surprise / 3) ** 2)
        left_out = self._unheard[before] + (self._sizes[here - 1] if back > 1 else 0)
        return self._scores[before] + timing + likelihood.DROPPED * left_out  # type: ignore[no-any-return]
