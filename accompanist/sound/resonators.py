"""A bank of decaying sinusoids, summed by one matrix product a block.

A mode is a complex amplitude and a complex rate, and sounds as Im(amplitude * exp(rate * frame)).
Writing frame = STRIDE * i + j splits the exponential into two small tables. A mode starts at zero
and damping changes only its rate, so the waveform never jumps.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from accompanist.sound.instrument import RATE, Samples

_STRIDE = 32
LONGEST_BLOCK = _STRIDE * _STRIDE
_INAUDIBLE = 2e-5


@dataclass(frozen=True)
class Modes:
    hertz: NDArray[np.float64]
    amplitudes: NDArray[np.float64]
    decay_seconds: NDArray[np.float64]  # to fall by a factor of e


class Resonators:
    def __init__(self) -> None:
        self._keys = np.zeros(0, np.int64)
        self._amplitudes = np.zeros(0, np.complex128)
        self._rates = np.zeros(0, np.complex128)
        self._tables = _tables(self._rates)

    def __len__(self) -> int:
        return len(self._keys)

    def excite(self, key: int, modes: Modes) -> None:
        rates = np.asarray((2j * np.pi * modes.hertz - 1 / modes.decay_seconds) / RATE, np.complex128)
        self._keys = np.append(self._keys, np.full(len(rates), key))
        self._amplitudes = np.append(self._amplitudes, modes.amplitudes)
        self._rates = np.append(self._rates, rates)
        self._tables = np.concatenate((self._tables, _tables(rates)), axis=2)

    def damp(self, key: int, decay_seconds: float) -> None:
        decay = -1 / (decay_seconds * RATE)
        slower = (self._keys == key) & (self._rates.real > decay)
        if slower.any():
            self._rates.real[slower] = decay
            self._tables[:, :, slower] = _tables(self._rates[slower])

    def thin(self, most: int) -> None:
        """Drop the modes that have died away, and then the quietest, until at most `most` are left."""
        levels = np.abs(self._amplitudes)
        kept = np.flatnonzero(levels > _INAUDIBLE)
        if len(kept) > most:
            kept = np.argpartition(levels, -most)[-most:]
        if len(kept) < len(self):
            self._keys = self._keys[kept]
            self._amplitudes = self._amplitudes[kept]
            self._rates = self._rates[kept]
            self._tables = self._tables.take(kept, axis=2)

    def render(self, frames: int) -> Samples:
        """The next frames, at most LONGEST_BLOCK of them, in mono."""
        coarse, fine = self._tables
        starts = coarse[: -(-frames // _STRIDE)] * self._amplitudes.astype(np.complex64)
        self._amplitudes *= np.exp(self._rates * frames)
        sound: Samples = starts.view(np.float32) @ fine.view(np.float32).T
        return sound.ravel()[:frames]


def _tables(rates: NDArray[np.complex128]) -> NDArray[np.complex64]:
    """The fine table has its parts swapped, so that a real dot product gives a product's imaginary part."""
    coarse, fine = _powers(np.exp(rates * _STRIDE)), _powers(np.exp(rates))
    return np.array((coarse, 1j * fine.conj()), np.complex64, order="C")


def _powers(bases: NDArray[np.complex128]) -> NDArray[np.complex128]:
    return np.vander(bases, _STRIDE, increasing=True).T
