"""The modes that a struck string and a drum ring with. The figures are ours, not a measured piano's."""

from dataclasses import dataclass

import numpy as np

from accompanist.sound.resonators import Modes

_HIGHEST_HERTZ = 9000.0
_MOST_PARTIALS = 18
_HAMMER_PLACE = 0.12  # along the string; partials with a node there are weak
_DETUNING = 1.0006  # between the strings of one key, which makes them beat slowly
_ATTACK_SECONDS = 0.0015


def string(pitch: int, velocity: int) -> Modes:
    """A stiff string: a prompt sound, a long aftersound, and more high partials for a harder blow."""
    fundamental = 440 * 2 ** ((pitch - 69) / 12)
    force = velocity / 127
    numbers = np.arange(1.0, 1 + np.clip(_HIGHEST_HERTZ // fundamental, 1, _MOST_PARTIALS))
    stiffness = 3e-4 * 2 ** (max(pitch - 60, -15) / 10)
    hertz = fundamental * numbers * np.sqrt((1 + stiffness * numbers**2) / (1 + stiffness))
    brightness_hertz = 500 + 2200 * force**2 + fundamental
    levels = np.abs(np.sin(np.pi * _HAMMER_PLACE * numbers)) / numbers**1.4
    levels /= (1 + (hertz / brightness_hertz) ** 2) * (1 + (70 / hertz) ** 2)
    levels *= 0.3 * force**1.7 / np.linalg.norm(levels)
    seconds = min(4.0, 2.4 * (262 / fundamental) ** 0.6) / (1 + (hertz - fundamental) / 1500)
    # The third set cancels the other two at first, which softens the attack.
    return Modes(
        np.concatenate((hertz, hertz * _DETUNING, hertz)),
        np.concatenate((0.7 * levels, 0.3 * levels, -levels)),
        np.concatenate((seconds / 4, seconds, np.full_like(seconds, _ATTACK_SECONDS))),
    )


@dataclass(frozen=True)
class _Band:
    """Modes scattered between two frequencies: a few make a thud, and many a hiss."""

    low_hertz: float
    high_hertz: float
    count: int
    level: float
    decay_seconds: float


_KICK = (_Band(55, 75, 2, 0.4, 0.08), _Band(120, 900, 8, 0.08, 0.012))
_SNARE = (_Band(180, 330, 2, 0.18, 0.04), _Band(900, 9000, 90, 0.13, 0.055))
_CLOSED_HAT = (_Band(5500, 13000, 50, 0.07, 0.025),)
_OPEN_HAT = (_Band(5000, 13000, 70, 0.06, 0.17),)
_CYMBAL = (_Band(2500, 12000, 90, 0.07, 0.45),)
_KIT = {  # by General MIDI key
    **dict.fromkeys((35, 36), _KICK),
    **dict.fromkeys((38, 39, 40), _SNARE),
    **dict.fromkeys((42, 44, 54, 69, 70), _CLOSED_HAT),
    46: _OPEN_HAT,
    **dict.fromkeys((49, 51, 52, 53, 55, 57, 59), _CYMBAL),
}
_TOMS = (41, 43, 45, 47, 48, 50)


def drum(key: int, velocity: int) -> Modes:
    bands = _KIT.get(key) or (_tom(key) if key in _TOMS else _wood_block(key))
    random = np.random.default_rng(key)
    counts = [band.count for band in bands]
    hertz = np.concatenate([random.uniform(band.low_hertz, band.high_hertz, band.count) for band in bands])
    levels = np.repeat([band.level / band.count**0.5 for band in bands], counts)
    signs = random.choice((-1, 1), len(hertz))  # all in phase, they would begin with a spike
    seconds = np.repeat([band.decay_seconds for band in bands], counts)
    return Modes(hertz, levels * signs * (velocity / 127) ** 1.7, seconds)


def _tom(key: int) -> tuple[_Band, ...]:
    hertz = 85 * 2 ** ((key - 41) / 9)
    return _Band(hertz, hertz, 1, 0.3, 0.14), _Band(1.5 * hertz, 5 * hertz, 6, 0.1, 0.04)


def _wood_block(key: int) -> tuple[_Band, ...]:
    hertz = 1100 - 150 * (key % 4)
    return _Band(hertz, hertz, 1, 0.25, 0.025), _Band(2 * hertz, 4 * hertz, 4, 0.08, 0.008)
