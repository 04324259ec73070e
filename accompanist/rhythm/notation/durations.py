"""Spell one voice of one bar in note values that show the beat."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from math import gcd

from accompanist.rhythm.notation.voices import QUARTER, Chord, is_dotted

TYPES = ("breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th", "256th", "512th")
_PLAIN = {8 * QUARTER >> index: index for index in range(len(TYPES) - 2)}
_VALUES = {ticks: (index, 0) for ticks, index in _PLAIN.items()}
_VALUES |= {ticks * 3 // 2: (index, 1) for ticks, index in _PLAIN.items()}


@dataclass(frozen=True, slots=True)
class Tuplet:
    start: int
    end: int
    actual: int
    normal: int


@dataclass(frozen=True, slots=True)
class Symbol:
    """One written note, chord or rest."""

    start: int
    end: int
    tuplet: Tuplet | None = None
    chord: Chord | None = None

    @property
    def value(self) -> tuple[int, int] | None:
        """Its index in TYPES, and its dots; None if no one symbol has this length."""
        actual, normal = (self.tuplet.actual, self.tuplet.normal) if self.tuplet else (1, 1)
        ticks, remainder = divmod((self.end - self.start) * actual, normal)
        return None if remainder else _VALUES.get(ticks)

    @property
    def flags(self) -> int:
        return max(0, self.value[0] - TYPES.index("quarter")) if self.chord and self.value else 0


def symbols_of(chords: Sequence[Chord], beats: Sequence[int]) -> list[Symbol]:
    """`beats` runs from the bar line to the next. Rests fill what the chords leave."""
    edges = sorted({edge for chord in chords for edge in (chord.start, chord.end)})
    symbols: list[Symbol] = []
    for slot in _divide_beats(beats, edges):
        chord = next((chord for chord in chords if chord.start <= slot.start < chord.end), None)
        symbols.append(replace(slot, chord=chord))
        while len(symbols) > 1 and (joined := _joined(symbols[-2], symbols[-1], beats)):
            symbols[-2:] = [joined]
    return symbols


def _divide_beats(beats: Sequence[int], edges: list[int]) -> list[Symbol]:
    whole = Symbol(beats[0], beats[-1])
    if len(beats) == 2:
        return _divide(whole, edges)
    inside = [
        3 * (edge - whole.start) % (whole.end - whole.start)
        for edge in edges
        if whole.start < edge < whole.end
    ]
    if whole.value and not inside:
        return [whole]
    if len(beats) == 3 and whole.end - whole.start == 2 * QUARTER and not any(inside):
        return _divide(whole, edges)  # a triplet of quarters
    count = len(beats) - 1
    cuts = range(0, count + 1, count // 3) if count in (3, 9) else (0, (count + 1) // 2, count)
    return [slot for first, last in pairwise(cuts) for slot in _divide_beats(beats[first : last + 1], edges)]


def _divide(span: Symbol, edges: list[int]) -> list[Symbol]:
    length = span.end - span.start
    edges = [edge for edge in edges if span.start < edge < span.end]
    if span.value and not edges:
        return [span]
    if not span.value:  # the odd end of an irregular bar
        cut = span.start + next((plain for plain in _PLAIN if plain < length), length)
        if cut == span.end:
            return [span]
        return _divide(replace(span, end=cut), edges) + _divide(replace(span, start=cut), edges)
    if not span.tuplet and is_dotted(length):
        return _in_parts(span, 3, edges)
    parts = length // gcd(length, *(edge - span.start for edge in edges))
    odd = parts // (parts & -parts)
    if odd == 1:
        return _in_parts(span, 2, edges)
    tuplet = Tuplet(span.start, span.end, odd, 1 << odd.bit_length() - 1)
    ways = [_in_parts(replace(span, tuplet=tuplet), odd, edges)]
    if parts > odd:
        ways.insert(0, _in_parts(span, 2, edges))
    return min(ways, key=len)


def _in_parts(span: Symbol, parts: int, edges: list[int]) -> list[Symbol]:
    cuts = [span.start + (span.end - span.start) * part // parts for part in range(parts + 1)]
    return [slot for start, end in pairwise(cuts) for slot in _divide(Symbol(start, end, span.tuplet), edges)]


def _joined(first: Symbol, second: Symbol, beats: Sequence[int]) -> Symbol | None:
    """One symbol for two, where that does not hide the beat."""
    joined = replace(first, end=second.end)
    if first.chord != second.chord or first.tuplet != second.tuplet or not joined.value:
        return None
    if first.tuplet or not any(joined.start < beat < joined.end for beat in beats):
        return joined if first.chord or first.start in beats else None
    count, on_beats = len(beats) - 1, joined.start in beats and joined.end in beats
    hides_the_middle = (
        count % 2 == 0 and count > 2 and beats[0] < joined.start < beats[count // 2] < joined.end
    )
    is_simple = not is_dotted(beats[-1] - beats[-2])
    is_usual = (
        joined.start in beats or joined.end in beats or joined.end - joined.start == beats[1] - beats[0]
    )
    return joined if first.chord and (on_beats or (is_simple and is_usual and not hides_the_middle)) else None


def beams_of(symbols: Sequence[Symbol], beats: Sequence[int]) -> list[list[str]]:
    """For each symbol, MusicXML's word for each of its beams. A beam stays within a beat."""
    is_short = beats[-1] - beats[0] <= 3 * QUARTER // 2 and len(beats) == 4  # 3/8 is beamed as one
    beams: list[list[str]] = []
    for _, run in groupby(
        symbols, key=lambda s: (is_short or sum(beat <= s.start for beat in beats), s.flags > 0)
    ):
        flags = [0, *(symbol.flags for symbol in run), 0]
        for index, own in enumerate(flags[1:-1]):
            before, after = flags[index], flags[index + 2]
            levels = range(1, own + 1) if len(flags) > 3 else ()
            beams.append([_beam(before >= level, after >= level, index == 0) for level in levels])
    return beams


def _beam(joins_back: bool, joins_on: bool, is_first: bool) -> str:
    if joins_back:
        return "continue" if joins_on else "end"
    if joins_on:
        return "begin"
    return "forward hook" if is_first else "backward hook"
