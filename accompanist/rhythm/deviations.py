"""From notes with positions to a transcription: the tempo, written lengths, and each note's deviations."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import groupby
from statistics import median

import numpy as np

from accompanist import midi
from accompanist.rhythm.arrays import Floats, Ints
from accompanist.rhythm.bars import covering
from accompanist.rhythm.transcription import ExpressiveNote, TempoMap, Transcription
from accompanist.score.model import EPSILON, Bar, Control, Note, beat_positions
from accompanist.score.performance import PlayedNote, TimedMessage

_LONGEST_QUARTERS = 32.0


class TempoUnit(StrEnum):
    BAR = "bar"
    STRONG_BEAT = "strong-beat"
    BEAT = "beat"
    CHORD = "chord"
    GUIDE_NOTE = "guide-note"


@dataclass(frozen=True)
class Placement:
    """What each of the three methods gives."""

    notes: Sequence[PlayedNote]  # in time order
    quarters: Floats
    hands: Ints
    bars: tuple[Bar, ...]
    beats: TempoMap | None = None  # where they were given
    guide_notes: tuple[int, ...] = ()  # which of the notes were matched


def transcribe(
    placement: Placement, title: str, unit: TempoUnit = TempoUnit.BEAT, messages: Sequence[TimedMessage] = ()
) -> Transcription:
    """Of `messages`, the pedals and all else that is not a note are kept."""
    notes, quarters = placement.notes, placement.quarters
    room = covering(placement.bars, quarters.min(), quarters.max() + _LONGEST_QUARTERS)
    tempo_map = _tempo_map(placement, room, unit)
    starts = tempo_map.quarters_at([note.seconds for note in notes])
    ends = tempo_map.quarters_at([note.release_seconds for note in notes])
    lengths, held = np.zeros(len(notes)), np.minimum(ends - starts, _LONGEST_QUARTERS)
    for hand in np.unique(placement.hands):
        own = placement.hands == hand
        lengths[own] = _written_lengths(quarters[own].tolist(), held[own].tolist(), beat_positions(room))
    rows = zip(
        notes,
        *(column.tolist() for column in (quarters, lengths, placement.hands, starts, ends)),
        strict=True,
    )
    expressive = tuple(
        ExpressiveNote.sounding(Note(quarter, n.pitch, length, n.velocity, n.channel, hand + 1), start, end)
        for n, quarter, length, hand, start, end in rows
    )
    others = [timed for timed in messages if midi.CONTROL_CHANGE <= timed.message[0] < 0xF0]
    places = tempo_map.quarters_at([timed.seconds for timed in others]).tolist()
    controls = tuple(Control(place, timed.message) for place, timed in zip(places, others, strict=True))
    bars = covering(placement.bars, quarters.min(), (quarters + lengths).max())
    return Transcription(title, expressive, bars, tempo_map, controls)


def _tempo_map(placement: Placement, bars: tuple[Bar, ...], unit: TempoUnit) -> TempoMap:
    seconds = np.array([note.seconds for note in placement.notes])
    if unit == TempoUnit.GUIDE_NOTE:
        matched = list(placement.guide_notes)
        return TempoMap.through(placement.quarters[matched], seconds[matched])
    if placement.beats and unit == TempoUnit.BEAT:
        return placement.beats
    chords = groupby(
        sorted(zip(placement.quarters.tolist(), seconds.tolist(), strict=True)), lambda row: row[0]
    )
    by_chord = TempoMap.through(*np.array([(at, median(row[1] for row in rows)) for at, rows in chords]).T)
    if unit == TempoUnit.CHORD:
        return by_chord
    if unit == TempoUnit.BEAT:
        lines = beat_positions(bars)
    else:
        lines = [
            line for bar in bars for line in (_strong_beats(bar) if unit != TempoUnit.BAR else [bar.quarter])
        ]
    first, last = by_chord.quarters[0], by_chord.quarters[-1]
    lines = [first, *(line for line in lines if first + EPSILON < line < last - EPSILON), last]
    return TempoMap.through(lines, (placement.beats or by_chord).seconds_at(lines))


def _strong_beats(bar: Bar) -> list[float]:
    """The first beat; and in a bar of four, the third."""
    has_four = abs(bar.length - 4 * bar.meter.beat_quarters) < EPSILON
    return [bar.quarter, bar.quarter + bar.length / 2] if has_four else [bar.quarter]


def _written_lengths(quarters: list[float], held: list[float], beats: list[float]) -> list[float]:
    """For one hand. Notes of a chord that are let go at about the same time get the same length."""
    longest = dict.fromkeys(sorted(quarters), 0.0)
    for quarter, length in zip(quarters, held, strict=True):
        longest[quarter] = max(longest[quarter], length)
    onsets, lengths = [*longest, math.inf], []
    for quarter, length in zip(quarters, held, strict=True):
        shared = longest[quarter] if length > 0.6 * longest[quarter] else length
        lengths.append(_written_end(quarter, shared, onsets, beats) - quarter)
    return lengths


def _written_end(quarter: float, held: float, onsets: list[float], beats: list[float]) -> float:
    """A detached note is written up to the next, and a legato overlap is not written at all."""
    upcoming, release = onsets[bisect_right(onsets, quarter)], quarter + held
    if release < upcoming:
        rest_from = beats[bisect_right(beats, quarter + 0.85 * held + EPSILON)]
        return upcoming if upcoming - quarter <= max(1.0, 1.4 * held) else min(upcoming, rest_from)
    if release - upcoming < 0.35:
        return upcoming
    beat = _nearest(beats, quarter + 1.1 * held)
    end = beat if abs(beat - release) < 0.5 * held else min(_nearest(onsets, release), beat + 1)
    return max(end, upcoming)


def _nearest(places: list[float], quarter: float) -> float:
    after = bisect_left(places, quarter)
    return min(places[max(0, after - 1) : after + 1], key=lambda place: abs(place - quarter))
