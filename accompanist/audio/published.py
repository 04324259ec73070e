"""The measures of Handa, Muto, Sakai and Tanaka: alpha for a note and beta for a melody."""

import functools
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from accompanist.audio.filterbank import BANDS, FRAME_SECONDS, Floats, band_of
from accompanist.audio.melody import Melody

Doubles = NDArray[np.float64]


@functools.cache
def bands(pitches: tuple[int, ...]) -> tuple[list[int], list[int]]:
    """The signal's bands, at k f for k = 1..6, and the noise's, at k f / m for m = 2..6.

    A band that is signal is never noise. We take a chord's bands to be those of all its notes.
    """
    signal = {band_of(pitch, k) for pitch in pitches for k in range(1, 7)}
    noise = {band_of(pitch, k / m) for pitch in pitches for k in range(1, 7) for m in range(2, 7)} - signal
    inside = set(range(BANDS))
    return sorted(signal & inside), sorted(noise & inside)


def alpha(signal: Doubles, noise: Doubles) -> Doubles:
    """0 where both are 0, and 1 where only the noise is."""
    return np.asarray(np.arctan2(signal, noise) * 2 / np.pi)


def beta(melody: Melody, power: Iterable[Floats]) -> Doubles:
    """For a start in each frame, the product of the notes' alphas at the melody's exact tempo."""
    chords = list({step.pitches for step in melody.steps})
    sums = np.concatenate([_band_sums(block, chords) for block in power], axis=2)
    frames = sums.shape[2]
    product = np.ones(frames)
    for step in melody.steps:
        first = round(step.seconds / FRAME_SECONDS)
        last = max(first + 1, round((step.seconds + step.held_seconds) / FRAME_SECONDS))
        totals = np.pad(sums[chords.index(step.pitches)], ((0, 0), (1, last))).cumsum(axis=1, dtype=float)
        product *= alpha(*(totals[:, last : last + frames] - totals[:, first : first + frames]))
    return product


def _band_sums(power: Floats, chords: Sequence[tuple[int, ...]]) -> Floats:
    return np.array([[power[rows].sum(axis=0) for rows in bands(chord)] for chord in chords], np.float32)
