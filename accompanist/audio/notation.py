"""Melodies, rhythms, contours and times as people type them."""

import re
from dataclasses import replace
from enum import StrEnum

from accompanist.audio.detector import PITCHES
from accompanist.audio.melody import Melody, melody_of
from accompanist.errors import UserError
from accompanist.score.model import Note
from accompanist.text import number
from accompanist.text.values import shown

_NAMES = ("C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B")
_ACCIDENTALS = {"#": 1, "\u266f": 1, "b": -1, "\u266d": -1, "x": 2, "\u266e": 0}
_NOTE = re.compile(rf"([a-g])([{''.join(_ACCIDENTALS)}]{{0,2}})([0-9])?")
_RESTS = ("r", "rest")
_LETTERED_LENGTHS = {"w": 4.0, "h": 2.0, "q": 1.0, "e": 0.5, "s": 0.25}
_SHORTEST_QUARTERS, _LONGEST_QUARTERS = 1 / 32, 64


class Move(StrEnum):
    UP = "up"
    DOWN = "down"
    SAME = "same"
    UNKNOWN = "?"


_MOVES = {
    **dict.fromkeys(("up", "u", "+"), Move.UP),
    **dict.fromkeys(("down", "d", "-"), Move.DOWN),
    **dict.fromkeys(("same", "s", "repeat", "r", "="), Move.SAME),
    "?": Move.UNKNOWN,
}


def pitch_name(pitch: int) -> str:
    return f"{_NAMES[pitch % 12]}{pitch // 12 - 1}"


def looks_typed(text: str) -> bool:
    """Whether this has note names in it and no suffix, and so was not meant as the name of a file."""
    words = _words(text) or [""]
    return any(_NOTE.fullmatch(re.split("[:+]", word)[0]) for word in words) and not re.search(
        r"\.[a-z]", words[-1]
    )


def read_melody(text: str) -> Melody:
    """Names such as "E4:1.5 D4:1/2 r C4+E4:2". A length holds until the next one is given."""
    notes: list[Note] = []
    quarter, length = 0.0, 1.0
    for word in _words(text):
        names, colon, spelled_length = word.partition(":")
        length = read_length(spelled_length, word) if colon else length
        for name in names.split("+") if names not in _RESTS else ():
            notes.append(Note(quarter, read_pitch(name, near=notes[-1].pitch if notes else 65), length))
        quarter += length
    if not notes:
        raise UserError("the melody has no notes; type some, such as 'E4 D4 C4'")
    has_octave = any(re.search("[0-9]", word.partition(":")[0]) for word in _words(text))
    return replace(melody_of(notes), knows_rhythm=":" in text, knows_octave=has_octave)


def read_pitch(name: str, near: int = 65) -> int:
    """Without an octave, the one nearest to `near`."""
    if not (match := _NOTE.fullmatch(name.strip().lower())):
        raise UserError(f"{shown(name)} is not a note; write one such as C4, F#5 or Bb3")
    semitone = _NAMES.index(match[1].upper()) + sum(_ACCIDENTALS[sign] for sign in match[2])
    pitch = semitone + 12 * (int(match[3]) + 1) if match[3] else near + (semitone - near + 5) % 12 - 5
    if pitch not in PITCHES:
        raise UserError(f"{pitch_name(pitch)} is out of range; use A0 to C8, where middle C is C4")
    return pitch


def read_range(text: str) -> range:
    """Such as G3-E6."""
    names = re.split(r"[-\u2013\s]+", text.strip())
    if len(names) != 2 or not all(name[-1:].isdigit() for name in names):
        raise UserError(f"--range: {shown(text)} is not two notes with their octaves; write it as G3-E6")
    low, high = sorted(map(read_pitch, names))
    return range(low, high + 1)


def read_length(text: str, where: str) -> float:
    """In quarters: a number, a fraction, or one of w, h, q, e and s with an optional dot."""
    if text.removesuffix(".") in _LETTERED_LENGTHS:
        return _LETTERED_LENGTHS[text[0]] * (1.5 if text.endswith(".") else 1)
    above, slash, below = text.partition("/")
    length = number(above, where) / (number(below, where, least=1) if slash else 1)
    if not _SHORTEST_QUARTERS <= length <= _LONGEST_QUARTERS:
        raise UserError(f"{where}: {shown(text)} is out of range; use 1/32 to {_LONGEST_QUARTERS} quarters")
    return length


def read_rhythm(text: str) -> list[tuple[float, float]]:
    """The position and length of each note of "1 1/2 1/2 r:1 2", in quarters from the first note."""
    notes: list[tuple[float, float]] = []
    quarter = 0.0
    for word in _words(text):
        rest = re.fullmatch(r"(?:rest|r):?(.*)", word)
        length = read_length((rest[1] or "1") if rest else word, "--rhythm")
        if not rest:
            notes.append((quarter, length))
        quarter += length if notes else 0.0
    if not notes:
        raise UserError("--rhythm has no notes; give each note's length in quarters, such as '1 1/2 1/2 2'")
    return notes


def read_contour(text: str, notes: int) -> list[Move]:
    """A move to each note after the first: words, or letters run together as in Parsons code."""
    words = _words(text.replace("*", " "))
    words = [part for word in words for part in ([word] if word in _MOVES else word)]
    if unknown := [word for word in words if word not in _MOVES]:
        raise UserError(f"--contour: {shown(unknown[0])} is not a move; use up, down, same or ?, or u, d, s")
    if len(words) == notes and words[0] == "?":
        del words[0]
    if len(words) != notes - 1:
        raise UserError(f"--contour has {len(words)} moves for {notes} notes; give one between each two")
    return [_MOVES[word] for word in words]


def read_seconds(text: str, where: str) -> float:
    """Such as 83.5, 1:23.5 or 1:01:23."""
    fields = text.strip().removesuffix("s").split(":", 2)
    return sum(number(field, where, 0, 1e6) * 60**place for place, field in enumerate(reversed(fields)))


def clock(seconds: float) -> str:
    minutes, tenths = divmod(round(seconds * 10), 600)
    hours = f"{minutes // 60}:{minutes % 60:02}" if minutes >= 60 else f"{minutes}"
    return f"{hours}:{tenths / 10:04.1f}"


def _words(text: str) -> list[str]:
    """Split at spaces, bar lines and commas. Where spaces do the work, a comma in a number is decimal."""
    comma = r"(?<![0-9]),|,(?![0-9])" if " " in text.strip() else ","
    return [word for word in re.split(rf"[\s|;]+|{comma}", text.lower()) if word]
