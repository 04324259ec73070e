"""What an instrument is, and the level control that every instrument plays through."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

RATE = 44100
SILENCE = 3e-5  # one step of a 16-bit sample
Samples = NDArray[np.float32]

_KNEE = 0.8
_RECOVERY_SECONDS = 1.0


class Instrument(Protocol):
    def send(self, message: bytes) -> None:
        """Act on a playable message."""

    def render(self, frames: int) -> Samples:
        """The next stretch of sound, with a row for each frame and a column for each side."""

    def close(self) -> None: ...


def is_playable(message: bytes) -> bool:
    """Whether this is a whole channel message. Clock, active sensing and SysEx make no sound."""
    if not message or not 0x80 <= message[0] < 0xF0:
        return False
    length = 2 if 0xC0 <= message[0] < 0xE0 else 3
    return len(message) == length and max(message[1:]) < 0x80


class Limiter:
    """Turns loud passages down, and rounds off what gets past before it has done so."""

    def __init__(self) -> None:
        self._gain = 1.0

    def apply(self, block: Samples) -> Samples:
        peak = float(np.abs(block).max(initial=0.0))
        if peak <= _KNEE and self._gain == 1.0:
            return block
        gain = min(1.0, self._gain + len(block) / RATE / _RECOVERY_SECONDS, _KNEE / max(peak, _KNEE))
        block = block * np.linspace(self._gain, gain, len(block), dtype=np.float32)[:, None]
        self._gain = gain
        below = np.clip(block, -_KNEE, _KNEE)
        room = 0.99 - _KNEE
        return np.asarray(below + room * np.tanh((block - below) / room), np.float32)
