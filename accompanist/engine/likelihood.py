"""How people play, as natural logs of chances and of densities in time.

Each written note is played with some chance, at a time drawn around its due time, and notes that are not
written arrive at some rate for each key. A reading of the performance scores the sum of these.
"""

from math import exp, log

# Chances.
DROPPED = -3.3  # a written note is left out
DROPPED_TOO = -2.0  # and so is another of the same chord
WRONG_KEY = -4.8  # a given key within a tone is struck in its place
OTHER_ENDING = -1.5  # a repeat goes the way that the unfolded score does not
OUT_OF_ORDER = -1.5  # a note comes after the chord that should follow it
PAUSE = -5.0

# Rates of unwritten notes, for one key and one second.
STRAY = -5.5
NEIGHBOUR = -3.5  # within a tone of a written note: a brushed key or a grace note
FLOURISH = -1.0  # a quick step on from another unwritten note
TRILL = 1.0  # a quick return to the note before last
ORNAMENT = 0.8  # one that the score asks for
DOODLE = -2.0  # any key, once the player has left the score
LEAVE_SCORE = -9.0
LEAVE_SCORE_AFTER_PAUSE = -3.0
REJOIN_SCORE = -3.0

ENTRY = -0.5  # the density of a note that may come at any time, as after a pause
QUICK_SECONDS = 0.22  # the slowest notes of an ornament
MOTOR_SECONDS = 0.1  # added to intervals before comparing them, since short ones vary more in proportion
LEAST_SPREAD, FIRST_SPREAD = 0.1, 0.35  # of the log of a played interval over the expected one


def dropped(count: int) -> float:
    return DROPPED + DROPPED_TOO * (count - 1) if count else 0.0


def within_chord(seconds: float) -> float:
    """A note this long after its chord's first: mostly at once, sometimes rolled or after an ornament."""
    return log(45 * exp(-seconds / 0.02) + 0.9 / (1 + seconds / 0.2) ** 3)


def interval(seconds: float, expected_seconds: float, spread: float) -> float:
    """Student's t on the log of the interval: its long tails let a player linger or rush."""
    padded = seconds + MOTOR_SECONDS
    surprise = log(padded / (expected_seconds + MOTOR_SECONDS)) / spread
    return -1.0 - log(spread * padded) - 2 * log(1 + surprise * surprise / 3)


def still_to_come(seconds: float, expected_seconds: float, spread: float) -> float:
    """The chance that a chord has not been played yet, this long after the one before."""
    surprise = log((seconds + MOTOR_SECONDS) / (expected_seconds + MOTOR_SECONDS)) / spread + 1
    return max(PAUSE, -1.5 * log(1 + surprise * surprise / 3)) if surprise > 0 else 0.0


def is_pause(silence_seconds: float, expected_seconds: float) -> bool:
    return silence_seconds > max(expected_seconds + 0.7, 1.4 * expected_seconds)


def within_a_tone(pitch: int) -> int:
    """The mask of the four keys around a pitch."""
    return (0b11011 << pitch) >> 2
