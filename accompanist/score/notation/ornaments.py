"""Spell out ornaments. The decorated note keeps its written place; the added notes are marked."""

from dataclasses import replace
from itertools import cycle, islice

from accompanist.score import limits
from accompanist.score.edit import within_range
from accompanist.score.model import EPSILON, Note
from accompanist.score.notation.page import Figure, Ornament

_FASTEST_NOTES_A_SECOND = 14
_MEASURED_STROKE = 0.25  # a tremolo in sixteenths or slower is shorthand for real notes


def quick_quarters(tempo: float) -> float:
    """The length of one note of an ornament: the shortest plain value that fingers can play."""
    values = (1 / 16, 1 / 12, 1 / 8, 1 / 6, 1 / 4, 1 / 3)
    return next((value for value in values if tempo / 60 / value <= _FASTEST_NOTES_A_SECOND), 1 / 2)


def as_grace(note: Note, rank: int, ranks: int, room: float, tempo: float) -> Note:
    """Grace notes come before the beat, in the `room` that the voice has since its last note began."""
    if room < EPSILON:  # the very start of the piece
        step = quick_quarters(tempo) / 2
        return replace(note, quarter=note.quarter + (ranks - rank) * step, length=step, ornament=True)
    step = min(quick_quarters(tempo), room / (ranks + 1))
    return replace(note, quarter=note.quarter - rank * step, length=step, ornament=True)


def spelled_out(note: Note, ornament: Ornament, tempo: float) -> list[Note]:
    if ornament.figure is Figure.TREMOLO:
        return _tremolo(note, ornament, tempo)
    step, upper, lower = quick_quarters(tempo), ornament.upper, ornament.lower
    if ornament.figure is Figure.TRILL:
        count = max(3, int(note.length / step + EPSILON))
        limits.check(count, limits.NOTES, "notes")
        return _run(note, list(islice(cycle((0, upper)), count - 1 + count % 2)), step)
    intervals = {
        Figure.MORDENT: [0, lower, 0],
        Figure.UPPER_MORDENT: [0, upper, 0],
        Figure.TURN: [0, upper, 0, lower, 0],
        Figure.TURN_AFTER: [0, upper, 0, lower, 0],
        Figure.INVERTED_TURN: [0, lower, 0, upper, 0],
        Figure.INVERTED_TURN_AFTER: [0, lower, 0, upper, 0],
    }[ornament.figure]
    return _run(note, intervals, step, ornament.figure in (Figure.TURN_AFTER, Figure.INVERTED_TURN_AFTER))


def _run(note: Note, intervals: list[int], step: float, is_late: bool = False) -> list[Note]:
    """Quick notes that fill the note. The last takes the time left over, or the first if `is_late`."""
    step = min(step, note.length / len(intervals))
    lengths = [step] * len(intervals)
    lengths[0 if is_late else -1] += note.length - step * len(intervals)
    notes, quarter = [], note.quarter
    for interval, length in zip(intervals, lengths, strict=True):
        pitch = within_range(note.pitch + interval)
        notes.append(
            replace(note, quarter=quarter, pitch=pitch, length=length, ornament=quarter > note.quarter)
        )
        quarter += length
    return notes


def _tremolo(note: Note, ornament: Ornament, tempo: float) -> list[Note]:
    is_measured = ornament.stroke > _MEASURED_STROKE * 0.6  # triplets too
    stroke = min(note.length, ornament.stroke if is_measured else max(ornament.stroke, quick_quarters(tempo)))
    period = stroke * ornament.strikes_in
    count = max(1, int((note.length - stroke) / period + EPSILON) + 1)
    limits.check(count, limits.NOTES, "notes")
    return [
        replace(
            note, quarter=note.quarter + index * period, length=stroke, ornament=index > 0 and not is_measured
        )
        for index in range(count)
    ]
