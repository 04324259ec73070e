"""The staves of a part: which of them sound, and which hand plays each."""

from collections.abc import Iterable
from dataclasses import replace

from accompanist import midi
from accompanist.score.model import Bar, Note, Part, Score, bar_index

_HELPER_SHARE = 0.5  # of the bars that the second fullest staff plays in


def staves(part: Part) -> list[int]:
    return sorted({note.staff for note in part.notes})


def channels(part: Part) -> list[int]:
    """Counted from 1, as instruments show them."""
    return sorted({note.channel + 1 for note in part.notes})


def is_drums(part: Part) -> bool:
    return all(note.channel == midi.DRUM_CHANNEL for note in part.notes)


def on_staff(part: Part, staff: int) -> list[Note]:
    return [note for note in part.notes if note.staff == staff]


def mean_pitch(notes: Iterable[Note]) -> float:
    pitches = [note.pitch for note in notes]
    return sum(pitches) / len(pitches)  # importing `statistics` would slow every start


def bars_played(notes: Iterable[Note], bars: tuple[Bar, ...]) -> set[int]:
    """Indexes of the bars in which a note starts or is still held."""
    spans = {(note.quarter, note.quarter + 0.9 * note.length) for note in notes}
    return {bar_index(bars, quarter) for quarter in {quarter for span in spans for quarter in span}}


def sounding_parts(score: Score) -> list[Part]:
    """Every part in its place, without its ossias and tablature. That leaves some with no notes."""
    parts = list(score.parts)
    for silent in score.silent:
        part = parts[silent.part]
        parts[silent.part] = replace(part, notes=tuple(n for n in part.notes if n.staff != silent.staff))
    return parts


def as_sounded(score: Score) -> Score:
    """For playing a whole score, with no soloist."""
    return replace(score, parts=tuple(part for part in sounding_parts(score) if part.notes), silent=())


def hand_staves(part: Part, bars: tuple[Bar, ...]) -> tuple[set[int], set[int]]:
    """The right hand's and the left's, of a part with several staves.

    A helper staff, which is used only here and there, goes with the hand beside it. A third full staff,
    such as an organ's pedals, is neither hand's.
    """
    numbers = staves(part)
    if len(numbers) == 2:
        return {numbers[0]}, {numbers[1]}
    played = {staff: len(bars_played(on_staff(part, staff), bars)) for staff in numbers}
    least = _HELPER_SHARE * sorted(played.values())[-2]
    upper, lower, *others = [staff for staff in numbers if played[staff] >= least]
    between = (mean_pitch(on_staff(part, upper)) + mean_pitch(on_staff(part, lower))) / 2
    right, left = {upper}, {lower}
    for helper in (staff for staff in numbers if played[staff] < least):
        if helper < upper or (helper < lower and mean_pitch(on_staff(part, helper)) >= between):
            right.add(helper)
        elif not others or helper < others[0]:
            left.add(helper)
    return right, left
