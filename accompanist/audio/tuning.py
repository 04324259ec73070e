"""How far the playing is from A = 440 Hz, judged from what has been heard so far."""

import cmath
import math

import numpy as np

from accompanist.audio.filterbank import Floats

_WINDOW_SECONDS = 0.3
_LOW_HERTZ, _HIGH_HERTZ = 130, 2000
_MEMORY_SECONDS = 30.0


class Tuner:
    """Averages the spectral peaks' places within the semitone, as angles, so noise and talk cancel out.

    The sound cannot tell 60 cents sharp from 40 flat: the answer is the one nearer `expected_cents`.
    """

    def __init__(self, rate: int, expected_cents: float = 0.0) -> None:
        self._rate = rate
        self._expected_cents = expected_cents
        self._window = np.hanning(2 ** round(math.log2(rate * _WINDOW_SECONDS))).astype(np.float32)
        self._recent = self._overall = 0j

    @property
    def cents(self) -> float:
        return self._cents_of(self._recent)

    @property
    def overall_cents(self) -> float:
        return self._cents_of(self._overall)

    def hear(self, samples: Floats) -> None:
        """Listens to the start of each piece, which is plenty for pieces of about a second."""
        if len(samples) < len(self._window):
            return
        hertz, amplitudes = self._peaks(samples[: len(self._window)])
        if len(hertz):
            turns = 12 * np.log2(hertz / 440) - self._expected_cents / 100
            vote = complex(np.average(np.exp(2j * np.pi * turns), weights=amplitudes))
            vote *= abs(vote)  # a moment whose peaks agree counts for more
            self._recent = self._recent * math.exp(-len(samples) / self._rate / _MEMORY_SECONDS) + vote
            self._overall += vote

    def _cents_of(self, votes: complex) -> float:
        return self._expected_cents + 100 * cmath.phase(votes) / math.tau

    def _peaks(self, samples: Floats) -> tuple[Floats, Floats]:
        bin_hertz = self._rate / len(samples)
        low, high = round(_LOW_HERTZ / bin_hertz), round(_HIGH_HERTZ / bin_hertz)
        levels = np.log(np.abs(np.fft.rfft(samples * self._window)[low:high]) + 1e-9)
        below, level, above = levels[:-2], levels[1:-1], levels[2:]
        prominent = level > max(np.median(levels) + 2, levels.max() - 4)
        peaks = np.flatnonzero(prominent & (level > below) & (level >= above))
        rise, fall = (level - below)[peaks], (level - above)[peaks]
        between = 0.5 * (rise - fall) / (rise + fall)  # the top of a parabola through three bins
        return (low + 1 + peaks + between) * bin_hertz, np.exp(level[peaks] / 2)
