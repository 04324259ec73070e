"""The built-in instrument: a piano-like voice on every channel, and drums on channel 10."""

import numpy as np

from accompanist import midi
from accompanist.sound import timbres
from accompanist.sound.instrument import Samples
from accompanist.sound.resonators import LONGEST_BLOCK, Resonators

MOST_MODES = 1024  # over all channels; bounds the work for a block, whatever is played
_VOLUME, _PAN, _EXPRESSION, _SOSTENUTO, _SOFT = 7, 10, 11, 66, 67
_SOUND_OFF, _RESET, _NOTES_OFF = 120, 121, 123
_DAMPER_SECONDS = 0.06
_CUT_SECONDS = 0.004


class _Channel:
    def __init__(self, is_drums: bool) -> None:
        self.resonators = Resonators()
        self._is_drums = is_drums
        self._controls = {_VOLUME: 100, _PAN: 64}
        self._held: set[int] = set()
        self._caught: set[int] = set()  # by the sostenuto pedal
        self._undamped: set[int] = set()
        self._gains = self._wanted_gains()

    def strike(self, key: int, velocity: int) -> None:
        if not self.resonators:
            self._gains = self._wanted_gains()
        if self._is_down(_SOFT):
            velocity = max(1, velocity * 4 // 5)
        self.resonators.damp(key, _DAMPER_SECONDS / 2)
        self.resonators.excite(key, (timbres.drum if self._is_drums else timbres.string)(key, velocity))
        self.resonators.thin(MOST_MODES)
        self._held.add(key)
        self._undamped.add(key)

    def release(self, key: int) -> None:
        self._held.discard(key)
        self._lower_dampers()

    def control(self, controller: int, value: int) -> None:
        if controller == _SOSTENUTO and (value >= 64) != self._is_down(_SOSTENUTO):
            self._caught = set(self._held) if value >= 64 else set()
        self._controls[controller] = value
        if controller == _RESET:
            self._controls = {kept: self._controls[kept] for kept in (_VOLUME, _PAN)}
            self._caught.clear()
        if controller == _SOUND_OFF:
            for key in range(128):
                self.resonators.damp(key, _CUT_SECONDS)
        if controller == _SOUND_OFF or controller >= _NOTES_OFF:
            self._held.clear()
        self._lower_dampers()

    def render(self, frames: int) -> Samples:
        """Glides toward a new volume or pan, since a step would click."""
        mono, wanted = self.resonators.render(frames)[:, None], self._wanted_gains()
        if np.abs(wanted - self._gains).max() < 1e-4:
            return mono * wanted
        remaining = np.exp(np.arange(1, frames + 1, dtype=np.float32) / -200)
        gains: Samples = wanted + remaining[:, None] * (self._gains - wanted)
        self._gains = gains[-1]
        return mono * gains

    def _is_down(self, pedal: int) -> bool:
        return self._controls.get(pedal, 0) >= 64

    def _lower_dampers(self) -> None:
        if self._is_drums or self._is_down(midi.SUSTAIN):
            return
        for key in self._undamped - self._held - self._caught:
            self.resonators.damp(key, _DAMPER_SECONDS)
            self._undamped.remove(key)

    def _wanted_gains(self) -> Samples:
        level = (self._controls[_VOLUME] * self._controls.get(_EXPRESSION, 127) / 127**2) ** 2
        right = max(0, self._controls[_PAN] - 1) / 126
        return np.array((level * (2 - 2 * right) ** 0.5, level * (2 * right) ** 0.5), np.float32)


class Piano:
    def __init__(self) -> None:
        self._channels: dict[int, _Channel] = {}

    @property
    def sounding_modes(self) -> int:
        return sum(len(channel.resonators) for channel in self._channels.values())

    def send(self, message: bytes) -> None:
        number = midi.channel(message)
        if number not in self._channels:
            self._channels[number] = _Channel(number == midi.DRUM_CHANNEL)
        channel = self._channels[number]
        if midi.is_strike(message):
            channel.strike(message[1], message[2])
        elif midi.is_release(message):
            channel.release(message[1])
        elif midi.kind(message) == midi.CONTROL_CHANGE:
            channel.control(message[1], message[2])

    def render(self, frames: int) -> Samples:
        sound = np.zeros((frames, 2), np.float32)
        for start in range(0, frames, LONGEST_BLOCK):
            block = sound[start : start + LONGEST_BLOCK]
            share = MOST_MODES / max(MOST_MODES, self.sounding_modes)
            for channel in self._channels.values():
                if channel.resonators:
                    channel.resonators.thin(max(1, int(share * len(channel.resonators))))
                    block += channel.render(len(block))
        return sound

    def close(self) -> None:
        """There is nothing to free."""
