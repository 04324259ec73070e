"""Power by pitch and time, from filters whose centres are geometrically spaced.

Each filter is a Gaussian on the spectrum of one block, so the cost hardly depends on the sample rate.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Floats = NDArray[np.float32]

FRAME_SECONDS = 1024 / 44100
BANDS_A_SEMITONE = 3
LOWEST_PITCH = 21  # the centre of band 0
BANDS = 97 * BANDS_A_SEMITONE  # up to 7 kHz
MARGIN_FRAMES = 12  # how far the narrowest filter hears to either side
# With its margins this is 10.24 s, a length that transforms quickly at every common rate.
_BLOCK_FRAMES = 441 - 2 * MARGIN_FRAMES
# A filter's standard deviation. The constant part keeps low filters quick enough for short notes.
_WIDTH_RATIO, _WIDTH_HERTZ = 0.011, 2.2
_RETUNE_CENTS = 3.0
_MOST_POINTS_A_FRAME = 4


def band_of(pitch: int, multiple: float = 1.0) -> int:
    """The band nearest to a multiple of a pitch's frequency. It may lie outside the bank."""
    return round((pitch - LOWEST_PITCH + 12 * math.log2(multiple)) * BANDS_A_SEMITONE)


@dataclass(frozen=True)
class _Filters:
    """Neighbours that are cut to one width, so that they are transformed together."""

    first_bins: NDArray[np.int64]
    weights: Floats  # a row for each

    def power(self, spectrum: NDArray[np.complex64], frames: int) -> Floats:
        count, width = self.weights.shape
        passed = sliding_window_view(spectrum, width)[self.first_bins]
        passed *= self.weights
        # Folding a spectrum samples its signal more thinly.
        folded = passed.reshape(count, -1, min(width, _MOST_POINTS_A_FRAME * frames)).sum(axis=1)
        envelopes = np.fft.ifft(folded).astype(np.complex64, copy=False)
        parts = np.square(envelopes.view(np.float32)).reshape(count * frames, -1)
        scale = folded.shape[1] ** 2 / (folded.shape[1] // frames)  # undoes the transform's, and takes a mean
        return (parts @ np.full(parts.shape[1], scale, np.float32)).reshape(count, frames)


class FilterBank:
    """Takes mono samples in pieces of any size. Gives power with a row a band and a column a frame.

    A sinusoid of amplitude 1 at a band's centre has power 1. Frames come `block_frames` at a time,
    MARGIN_FRAMES after their sound. `cents` moves every centre, and may be changed on the way.
    """

    def __init__(self, rate: int, cents: float = 0.0, block_frames: int = _BLOCK_FRAMES) -> None:
        self._frame_samples = rate * FRAME_SECONDS
        self._block_frames = block_frames
        self._window_frames = block_frames + 2 * MARGIN_FRAMES
        self._window_samples = round(self._window_frames * self._frame_samples)
        self._rate = rate
        self.cents = cents
        self._filters: list[_Filters] = []
        self._filters_cents = math.inf
        self._pending = np.zeros(round(MARGIN_FRAMES * self._frame_samples), np.float32)
        self._samples_heard = 0
        self._frames_given = 0

    def push(self, samples: Floats) -> Iterator[Floats]:
        self._samples_heard += len(samples)
        self._pending = np.concatenate((self._pending, samples))
        while len(self._pending) >= self._window_samples:
            yield self._next_block()

    def finish(self) -> Iterator[Floats]:
        while (left := math.ceil(self._samples_heard / self._frame_samples) - self._frames_given) > 0:
            yield self._next_block()[:, :left]

    def analyse(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        for samples in blocks:
            yield from self.push(samples)
        yield from self.finish()

    def _design(self) -> Iterator[_Filters]:
        pitches = LOWEST_PITCH + np.arange(BANDS) / BANDS_A_SEMITONE + self.cents / 100
        window_seconds = self._window_samples / self._rate
        centres = 440 * 2 ** ((pitches - 69) / 12) * window_seconds  # in bins, as are the deviations
        deviations = _WIDTH_RATIO * centres + _WIDTH_HERTZ * window_seconds
        doublings = np.ceil(np.log2(7 * deviations / self._window_frames)).clip(1).astype(int)
        for doubling in np.unique(doublings):
            width, chosen = self._window_frames << doubling, doublings == doubling
            firsts = (centres[chosen] - width / 2).clip(0).astype(np.int64)
            distances = (np.arange(width) + (firsts - centres[chosen])[:, None]) / deviations[chosen, None]
            weights = np.exp(-0.5 * distances**2) * (np.abs(distances) < 4) * 2
            yield _Filters(firsts, weights.astype(np.float32))

    def _next_block(self) -> Floats:
        if abs(self.cents - self._filters_cents) > _RETUNE_CENTS:
            self._filters, self._filters_cents = list(self._design()), self.cents
        # Bins above half the sample rate stay empty.
        spectrum = np.zeros(
            self._filters[-1].first_bins[-1] + self._filters[-1].weights.shape[1], np.complex64
        )
        # numpy keeps to single precision, which is twice as fast, only in a transform that it scales.
        heard = np.fft.rfft(self._pending, self._window_samples, norm="forward")[: len(spectrum)]
        spectrum[: len(heard)] = heard
        power = np.concatenate([filters.power(spectrum, self._window_frames) for filters in self._filters])
        # Rounding each position, not each step, keeps an hour's blocks from drifting.
        before = round(self._frames_given * self._frame_samples)
        self._frames_given += self._block_frames
        self._pending = self._pending[round(self._frames_given * self._frame_samples) - before :]
        return power[:, MARGIN_FRAMES:-MARGIN_FRAMES]
