"""Give two staves to a keyboard part that has one, as in a MIDI file with both hands on one track."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from accompanist.score.model import Note, Part, in_order

_MIDDLE_C = 60
_REACH = 12  # semitones that one hand spans in comfort
_FINGERS = 5
_CHORD_QUARTERS = 0.06
_LEGATO_QUARTERS = 0.15  # a note that ends this soon no longer holds its hand
# Costs, a semitone: a hand's leap counts 1.
_STRETCH_COST = 6.0
_WRONG_SIDE_COST = 0.3
_FURTHER_NOTE_COST = 6.0  # for each note that a hand adds to one that it holds, or the right to its tune
_PATHS_KEPT = 8


class _Hand(NamedTuple):
    place: float  # the pitch around which it lies
    held: tuple[Note, ...] = ()


_Splits = tuple[int, "_Splits"] | None  # how many notes of each chord the left hand takes, newest first
_Path = tuple[float, _Hand, _Hand, _Splits]  # its cost, the left hand and the right


def needs_two_hands(part: Part) -> bool:
    """Whether notes often sound together, beyond the overlaps of a legato line."""
    overlaps = sum(after.quarter < note.quarter + note.length / 2 for note, after in pairwise(part.notes))
    return overlaps > len(part.notes) / 10


def with_hands(part: Part) -> Part:
    """Staff 1 is the right hand. A beam search keeps each hand's leaps and stretches small."""
    chords = _chords(part.notes)
    paths: list[_Path] = [(0.0, _Hand(_MIDDLE_C - 8), _Hand(_MIDDLE_C + 8), None)]
    for chord in chords:
        longer = [_extended(path, chord, split) for path in paths for split in range(len(chord) + 1)]
        longer.sort(key=lambda path: path[0], reverse=True)
        distinct = {(round(path[1].place), round(path[2].place)): path for path in longer}
        paths = sorted(distinct.values(), key=lambda path: path[0])[:_PATHS_KEPT]
    notes: list[Note] = []
    splits = paths[0][3]
    while splits:
        split, splits = splits
        notes += (replace(note, staff=2 if rank < split else 1) for rank, note in enumerate(chords.pop()))
    return replace(part, notes=in_order(notes))


def _chords(notes: tuple[Note, ...]) -> list[list[Note]]:
    chords: list[list[Note]] = []
    for note in notes:
        is_full = not chords or len(chords[-1]) == 2 * _FINGERS
        if is_full or note.quarter - chords[-1][0].quarter > _CHORD_QUARTERS:
            chords.append([])
        chords[-1].append(note)
    return [sorted(chord, key=lambda note: note.pitch) for chord in chords]


def _extended(path: _Path, chord: list[Note], split: int) -> _Path:
    cost, left, right, splits = path
    if low := chord[:split]:
        effort, left = _move(left, low)
        cost += effort + _WRONG_SIDE_COST * max(0, low[-1].pitch - _MIDDLE_C)
    if high := chord[split:]:
        effort, right = _move(right, high)
        cost += effort + _WRONG_SIDE_COST * max(0, _MIDDLE_C - high[0].pitch)
        cost += _FURTHER_NOTE_COST * (len(high) - 1)
    return cost + max(0.0, left.place - right.place), left, right, (split, splits)


def _move(hand: _Hand, notes: list[Note]) -> tuple[float, _Hand]:
    """The effort for a hand to play some notes, and the hand afterwards."""
    now = notes[0].quarter + _LEGATO_QUARTERS
    held = [note for note in hand.held if note.quarter + note.length > now]
    pitches = [note.pitch for note in held + notes]
    centre = (notes[0].pitch + notes[-1].pitch) / 2
    stretch = max(0, max(pitches) - min(pitches) - _REACH)
    effort = abs(centre - hand.place) + _STRETCH_COST * stretch + _FURTHER_NOTE_COST * bool(held)
    return effort, _Hand((hand.place + centre) / 2, tuple(held + notes)[-_FINGERS:])
