"""A plain accompaniment from a lead sheet's chord symbols."""

from itertools import pairwise

from accompanist import midi
from accompanist.score.model import EPSILON, Bar, Control, Note, Part, beat_positions, in_order, rounded
from accompanist.score.notation.page import ChordSymbol, Measure

_LOWEST_BASS = 40  # E2
_LOWEST_TONE = 52  # E3
_VELOCITY = 56


def chord_part(measures: list[Measure], bars: tuple[Bar, ...], channel: int) -> Part | None:
    """The bass at each bar line and change of chord, held; the chord above it on every beat."""
    changes = {
        rounded(bar.quarter + symbol.offset): symbol
        for bar in bars
        for symbol in measures[bar.written].chords
    }
    if not changes:
        return None
    downbeats = {bar.quarter for bar in bars}
    places = sorted({*map(rounded, beat_positions(bars)), *changes, *downbeats})
    strong = [place for place in places if place in changes or place in downbeats] + [places[-1]]
    bass_ends = dict(pairwise(strong))
    notes: list[Note] = []
    symbol = ChordSymbol(0.0, 0, ())
    for start, end in pairwise(places):
        symbol = changes.get(start, symbol)
        if end - start > EPSILON and symbol.tones:
            notes += (_note(start, end, _LOWEST_TONE, tone, channel) for tone in set(symbol.tones))
            if start in bass_ends:
                notes.append(_note(start, bass_ends[start], _LOWEST_BASS, symbol.bass, channel))
    piano = Control(0.0, bytes((midi.PROGRAM_CHANGE | channel, 0)))
    return Part("Chord symbols", in_order(notes), (piano,)) if notes else None


def _note(start: float, end: float, lowest: int, pitch_class: int, channel: int) -> Note:
    return Note(start, lowest + (pitch_class - lowest) % 12, end - start, _VELOCITY, channel)
