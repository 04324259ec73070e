"""Give two staves to a keyboard part that has one, as in a MIDI file with both hands on one track."""

from dataclasses import replace
from itertools import pairwise

from accompanist.score.model import Note, Part, in_order

_MIDDLE_C = 60
_REACH = 12  # semitones that one hand spans in comfort
_CHORD_QUARTERS = 0.06
# Costs, a semitone: a hand's leap counts 1.
_STRETCH_COST = 6.0
_WRONG_SIDE_COST = 0.15
_SECOND_NOTE_COST = 1.5  # for each further note in the right hand, which usually has the tune
_PATHS_KEPT = 8

# A way to share out the chords so far: its cost, where each hand lies, and a linked list of its splits.
_Splits = tuple[int, "_Splits"] | None
_Path = tuple[float, float, float, _Splits]


def needs_two_hands(part: Part) -> bool:
    """Whether notes often sound together, beyond the overlaps of a legato line."""
    overlaps = sum(after.quarter < note.quarter + note.length / 2 for note, after in pairwise(part.notes))
    return overlaps > len(part.notes) / 10


def with_hands(part: Part) -> Part:
    """Staff 1 is the right hand. A beam search keeps each hand's leaps and stretches small."""
    chords = _chords(part.notes)
    paths: list[_Path] = [(0.0, _MIDDLE_C - 8.0, _MIDDLE_C + 8.0, None)]
    for chord in chords:
        pitches = [note.pitch for note in chord]
        longer = [_extended(path, pitches, split) for path in paths for split in range(len(chord) + 1)]
        longer.sort(key=lambda path: path[0], reverse=True)
        distinct = {(round(path[1]), round(path[2])): path for path in longer}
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
        if not chords or note.quarter - chords[-1][0].quarter > _CHORD_QUARTERS:
            chords.append([])
        chords[-1].append(note)
    return [sorted(chord, key=lambda note: note.pitch) for chord in chords]


def _extended(path: _Path, pitches: list[int], split: int) -> _Path:
    cost, left, right, splits = path
    if low := pitches[:split]:
        effort, left = _move(left, low)
        cost += effort + _WRONG_SIDE_COST * max(0, low[-1] - _MIDDLE_C)
    if high := pitches[split:]:
        effort, right = _move(right, high)
        cost += effort + _WRONG_SIDE_COST * max(0, _MIDDLE_C - high[0]) + _SECOND_NOTE_COST * (len(high) - 1)
    return cost + max(0.0, left - right), left, right, (split, splits)


def _move(place: float, pitches: list[int]) -> tuple[float, float]:
    """The effort for a hand to play some notes, and where it lies afterwards."""
    centre = (pitches[0] + pitches[-1]) / 2
    stretch = max(0, pitches[-1] - pitches[0] - _REACH)
    return abs(centre - place) + _STRETCH_COST * stretch, (place + centre) / 2
