"""Compare a pass with the score: the right, wrong, missed and extra notes."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from accompanist.report.pace import Arrival, quarter_at
from accompanist.score.model import Duet, Note, tempo_at
from accompanist.take.notes import SoloNote

_NEAR_SECONDS = 0.25  # at the written tempo: a stray note this near to an unplayed one stands for it
_NEAR_SEMITONES = 12
_ORNAMENT_QUARTERS, _ORNAMENT_SEMITONES = 0.5, 2  # how far a free ornament may stray from the written one


class Mark(StrEnum):
    RIGHT = "right"
    WRONG = "wrong"
    MISSED = "missed"
    EXTRA = "extra"


@dataclass(frozen=True, slots=True)
class MarkedNote:
    mark: Mark
    quarter: float
    written: Note | None  # None for an extra note, and for a free note of an ornament
    played: SoloNote | None  # None for a missed note


_Stray = tuple[float, SoloNote]  # a note with no written one of its own, and about where it was played


def mark(notes: Sequence[SoloNote], times: Sequence[Arrival], duet: Duet) -> list[MarkedNote]:
    """Only what lies between the first and the last note that were placed can be missed."""
    placed = [note.quarter for note in notes if note.quarter is not None]
    first, last = min(placed, default=times[0].quarter), max(placed, default=times[0].quarter)
    around = _between(duet.solo.notes, min(first, times[0].quarter) - 4, max(last, times[-1].quarter) + 4)
    unplayed = {(note.quarter, note.pitch): note for note in sorted(around, key=lambda n: not n.ornament)}
    marked: list[MarkedNote] = []
    strays: list[_Stray] = []
    for note in notes:
        if note.quarter is not None and (written := unplayed.pop((note.quarter, note.pitch), None)):
            marked.append(MarkedNote(Mark.RIGHT, written.quarter, written, note))
        else:
            strays.append((quarter_at(times, note.seconds, duet), note))
    open_notes = [note for note in around if unplayed.get((note.quarter, note.pitch)) is note]
    open_notes = [note for note in open_notes if not note.ornament]
    marked += _explain(strays, open_notes, [note for note in around if note.ornament], duet)
    stood_for = {each.written for each in marked}
    missed = (note for note in open_notes if first <= note.quarter <= last and note not in stood_for)
    marked += (MarkedNote(Mark.MISSED, note.quarter, note, None) for note in missed)
    return sorted(marked, key=lambda each: each.quarter)


def _explain(
    strays: Sequence[_Stray], open_notes: Sequence[Note], ornaments: Sequence[Note], duet: Duet
) -> Iterator[MarkedNote]:
    """Pair strays with unplayed notes, the nearest in pitch first."""
    offers = []
    for index, (quarter, note) in enumerate(strays):
        reach = _NEAR_SECONDS * tempo_at(duet.tempos, quarter) / 60
        for written in _between(open_notes, quarter - 2 * reach, quarter + 2 * reach):
            interval, distance = abs(written.pitch - note.pitch), abs(written.quarter - quarter)
            if interval == 0 or (interval <= _NEAR_SEMITONES and distance <= reach):
                offers.append((interval, distance, index, written))
    pairs: dict[int, Note] = {}
    taken: set[Note] = set()
    for _, _, index, written in sorted(offers, key=lambda offer: offer[:3]):
        if index not in pairs and written not in taken:
            pairs[index] = written
            taken.add(written)
    for index, (quarter, note) in enumerate(strays):
        if partner := pairs.get(index):
            verdict = Mark.RIGHT if partner.pitch == note.pitch else Mark.WRONG
            yield MarkedNote(verdict, partner.quarter, partner, note)
        else:
            near = _between(ornaments, quarter - _ORNAMENT_QUARTERS, quarter + _ORNAMENT_QUARTERS)
            decorates = any(abs(each.pitch - note.pitch) <= _ORNAMENT_SEMITONES for each in near)
            yield MarkedNote(Mark.RIGHT if decorates else Mark.EXTRA, quarter, None, note)


def _between(notes: Sequence[Note], first: float, last: float) -> Sequence[Note]:
    start = bisect_left(notes, first, key=lambda note: note.quarter)
    return notes[start : bisect_right(notes, last, key=lambda note: note.quarter)]
