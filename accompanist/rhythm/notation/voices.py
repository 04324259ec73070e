"""Put one staff's notes on a grid that can be written, and deal them out to voices. Times are in ticks."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from statistics import fmean

from accompanist.score.model import Bar, Note, beat_positions

QUARTER = 20160  # ticks: divisible by 64, 9, 5 and 7
_SHORTEST = QUARTER // 32
_SIMPLE_GRIDS = (1, 2, 4, 3, 8, 6, 5, 7, 9, 16, 12, 10, 24, 32, 48)
_DOTTED_GRIDS = (1, 3, 6, 2, 12, 9, 18, 24, 36)
_EXACT = QUARTER // 200  # a MIDI file's own rounding
_LOOSE = QUARTER // 12  # a note that was played in, and never quantized


def ticks_of(quarter: float) -> int:
    return round(quarter * QUARTER)


def is_dotted(ticks: int) -> bool:
    return (ticks // (_SHORTEST * 3)).bit_count() == 1 and ticks % (_SHORTEST * 3) == 0


@dataclass(frozen=True, slots=True)
class Chord:
    start: int
    end: int
    notes: tuple[int, ...]  # indexes into the part, lowest first


class Grid:
    """Each beat is divided in the plainest way that holds its onsets."""

    def __init__(self, bars: tuple[Bar, ...], onsets: Sequence[int]) -> None:
        lines = [*beat_positions(bars), *(bar.quarter for bar in bars)]
        self.beats = sorted({line_ticks(quarter) for quarter in lines})
        offsets = defaultdict(set)
        for onset in onsets:
            beat = self._beat(onset)
            offsets[beat].add(onset - self.beats[beat])
        self._steps = {beat: _step(self._length(beat), found) for beat, found in offsets.items()}

    def snap(self, ticks: int) -> int:
        beat = self._beat(ticks)
        step = self._step(beat)
        return min(self.beats[beat] + round((ticks - self.beats[beat]) / step) * step, self.beats[-1])

    def next(self, ticks: int) -> int:
        return ticks + self._step(self._beat(ticks))

    def between(self, first: int, last: int) -> list[int]:
        return self.beats[bisect_left(self.beats, first) : bisect_right(self.beats, last)]

    def _beat(self, ticks: int) -> int:
        return min(max(bisect_right(self.beats, ticks) - 1, 0), len(self.beats) - 2)

    def _step(self, beat: int) -> int:
        return self._steps.get(beat) or _step(self._length(beat), set())

    def _length(self, beat: int) -> int:
        return self.beats[beat + 1] - self.beats[beat]


def line_ticks(quarter: float) -> int:
    """Bar lines and beats are kept to lengths that plain notes can fill."""
    return round(quarter * QUARTER / _SHORTEST) * _SHORTEST


def _step(length: int, offsets: set[int]) -> int:
    is_plain = (length // _SHORTEST).bit_count() == 1
    grids = _DOTTED_GRIDS if is_dotted(length) else _SIMPLE_GRIDS if is_plain else (length // _SHORTEST,)
    steps = [length // parts for parts in grids if length % parts == 0 and length // parts >= _SHORTEST]
    errors = {step: max((abs(at - round(at / step) * step) for at in offsets), default=0) for step in steps}
    fitting = [step for step in steps if errors[step] <= _EXACT]
    fitting += [step for step in steps[:6] if errors[step] <= _LOOSE] or [
        min(steps[:6], key=errors.__getitem__)
    ]
    step = fitting[0]
    if is_dotted(step):
        step //= 3
    while step > QUARTER // 2:  # a note may end on any eighth
        step //= 2
    return step


def voices_of(notes: Sequence[Note], chosen: Sequence[int], bars: tuple[Bar, ...]) -> list[list[Chord]]:
    """Two voices. Notes that a third would need are cut short, or join a chord."""
    grid = Grid(bars, [ticks_of(notes[index].quarter) for index in chosen])
    last = grid.beats[-1]
    spans = []
    for index in chosen:
        note = notes[index]
        start = grid.snap(ticks_of(note.quarter))
        start = start if start < last else grid.beats[-2]
        end = max(grid.snap(ticks_of(note.quarter + note.length)), grid.next(start))
        spans.append((start, end, note.pitch, index))
    voices: list[list[Chord]] = [[], []]
    for start, together in groupby(sorted(spans), key=lambda span: span[0]):
        ends = [
            (end, [span[3] for span in same]) for end, same in groupby(together, key=lambda span: span[1])
        ]
        held = [index for _, indexes in ends[1:] for index in indexes]
        for end, indexes in [ends[0], *([(ends[1][0], held)] if held else [])]:
            _add(voices, Chord(start, end, tuple(sorted(indexes, key=lambda index: notes[index].pitch))))
    return _higher_first(voices, notes)


def _add(voices: list[list[Chord]], chord: Chord) -> None:
    def busy_until(voice: list[Chord]) -> tuple[bool, int]:
        return bool(voice) and voice[-1].start == chord.start, max(voice[-1].end if voice else 0, chord.start)

    free = [voice for voice in voices if not voice or voice[-1].end <= chord.start]
    voice = free[0] if free else min(voices, key=busy_until)
    if not free:
        voice[-1] = replace(voice[-1], end=chord.start)
    voice.append(chord)


def _higher_first(voices: list[list[Chord]], notes: Sequence[Note]) -> list[list[Chord]]:
    """In each stretch where the two overlap, the first voice becomes the higher. Elsewhere it has all."""
    stretches: list[list[list[Chord]]] = []
    end = 0
    for chord, rank in sorted(((c, k) for k in (0, 1) for c in voices[k]), key=lambda pair: pair[0].start):
        if not stretches or chord.start >= end:
            stretches.append([[], []])
        stretches[-1][rank].append(chord)
        end = max(end, chord.end)

    def height(chords: list[Chord]) -> float:
        return fmean([notes[index].pitch for chord in chords for index in chord.notes] or [-1])

    ordered = [sorted(stretch, key=height, reverse=True) for stretch in stretches]
    return [[chord for stretch in ordered for chord in stretch[rank]] for rank in (0, 1)]
