"""What tells the line that a listener follows from its octaves and from the other parts."""

from enum import StrEnum

import numpy as np

from accompanist.audio.detector import Evidence
from accompanist.audio.filterbank import BANDS, Floats, band_of

# Costs in log score, chosen on the fitting works.
_COVERED_COST = 1.0  # for being struck together with a note that lies further out
_QUIET_COST = 0.1  # for each decibel below the loudest note
_TIMBRE_COST = 0.1  # for each decibel by which the harmonics differ from the line's usual ones
_HOLDING_WEIGHT = 0.3


class Voice(StrEnum):
    TOP = "top"
    BOTTOM = "bottom"
    ANY = "any"


class Excerpt:
    """A stretch of a recording. Its scores are logarithms, with a row for each pitch."""

    def __init__(self, power: Floats, evidence: Evidence) -> None:
        self._evidence = evidence
        self._power = np.vstack((power, np.zeros_like(power[:1])))  # the last row is out of range
        self._harmonics = np.minimum([[band_of(p, k) for k in range(1, 7)] for p in evidence.pitches], BANDS)

    def lead_scores(self, voice: Voice) -> Floats:
        """How well each frame would do as the start of a note in this voice."""
        strikes = self._evidence.strikes.astype(np.float32)
        loudness = 10 * np.log10(_nearby(self._power, 0, 4)[self._harmonics].sum(axis=1) + 1e-12)
        scores = strikes - _QUIET_COST * np.minimum(loudness.max(axis=0) - loudness, 30)
        if voice is not Voice.ANY:
            inwards = slice(None, None, -1 if voice is Voice.TOP else 1)
            struck = _nearby(np.exp(strikes), -2, 2)[inwards]
            scores[inwards][1:] -= _COVERED_COST * np.maximum.accumulate(struck, axis=0)[:-1]
        return np.asarray(scores, np.float32)

    def holding_scores(self, frames: slice) -> Floats:
        sounding = self._evidence.sounding[:, frames].mean(axis=1, dtype=np.float32)
        return np.asarray(_HOLDING_WEIGHT * np.log(sounding + 0.01))

    def timbre_scores(self, notes: list[slice], choices: list[int]) -> Floats:
        """For each note, how much each pitch sounds like the instrument that plays most of `choices`."""
        means = np.array([self._power[:, frames].mean(axis=1) for frames in notes])
        harmonics = means[:, self._harmonics] + 1e-12
        decibels = 10 * np.log10(harmonics / harmonics.sum(axis=2, keepdims=True) + 1e-3)
        usual = np.median(decibels[np.arange(len(notes)), choices], axis=0)
        return np.asarray(-_TIMBRE_COST * np.abs(decibels - usual).mean(axis=2))


def _nearby(values: Floats, first: int, last: int) -> Floats:
    """The greatest value from `first` to `last` frames after each frame."""
    padded = np.pad(values, ((0, 0), (-first, last)))
    shifted = [padded[:, at : at + values.shape[1]] for at in range(last - first + 1)]
    return np.asarray(np.max(shifted, axis=0))
