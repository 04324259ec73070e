"""What is searched for: notes or chords in a row."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from accompanist import midi
from accompanist.audio.detector import PITCHES
from accompanist.errors import UserError
from accompanist.score.model import DEFAULT_TEMPO, EPSILON, Note, Tempo, tempo_at

MOST_STEPS = 5000
_TOGETHER_SECONDS = 0.035  # notes closer than this, as in a recorded MIDI file, are one chord


@dataclass(frozen=True)
class Step:
    """A note or a chord, timed from the melody's start at its own tempo."""

    seconds: float
    held_seconds: float
    pitches: tuple[int, ...]


@dataclass(frozen=True)
class Melody:
    steps: tuple[Step, ...]
    quarters_a_minute: float = DEFAULT_TEMPO
    knows_tempo: bool = True
    knows_rhythm: bool = True
    knows_octave: bool = True

    @property
    def seconds(self) -> float:
        return self.steps[-1].seconds + self.steps[-1].held_seconds

    @property
    def pitches(self) -> list[int]:
        return sorted({pitch for step in self.steps for pitch in step.pitches})

    @property
    def gaps_seconds(self) -> list[float]:
        return [after.seconds - before.seconds for before, after in pairwise(self.steps)]

    def transposed(self, semitones: int) -> "Melody":
        steps = (replace(s, pitches=tuple(pitch + semitones for pitch in s.pitches)) for s in self.steps)
        return replace(self, steps=tuple(steps))

    def at_tempo(self, quarters_a_minute: float) -> "Melody":
        stretch = self.quarters_a_minute / quarters_a_minute
        steps = tuple(Step(s.seconds * stretch, s.held_seconds * stretch, s.pitches) for s in self.steps)
        return replace(self, steps=steps, quarters_a_minute=quarters_a_minute, knows_tempo=True)

    @property
    def is_in_range(self) -> bool:
        return all(pitch in PITCHES for pitch in self.pitches)


def melody_of(notes: Iterable[Note], tempos: Sequence[Tempo] = ()) -> Melody:
    """Leaves out ornaments, which players vary, and drums and notes past a piano's keys."""
    kept = [n for n in notes if not n.ornament and n.channel != midi.DRUM_CHANNEL and n.pitch in PITCHES]
    if not kept:
        raise UserError("the melody has no notes between A0 and C8 there; choose other bars or another part")
    kept.sort(key=lambda note: note.quarter)
    steps: list[Step] = []
    seconds, quarter = 0.0, kept[0].quarter
    for note in kept:
        seconds += _seconds_between(tuple(tempos), quarter, note.quarter)
        quarter = note.quarter
        step = Step(seconds, note.length * 60 / tempo_at(tuple(tempos), quarter), (note.pitch,))
        if steps and seconds - steps[-1].seconds < _TOGETHER_SECONDS:
            chord = steps.pop()
            pitches = tuple(sorted({*chord.pitches, note.pitch}))
            step = Step(chord.seconds, max(chord.held_seconds, step.held_seconds), pitches)
        steps.append(step)
        if len(steps) > MOST_STEPS:
            raise UserError(f"the melody has more than {MOST_STEPS} notes; choose a passage with --bars")
    tempo = 60 * (quarter - kept[0].quarter) / seconds if seconds else tempo_at(tuple(tempos), quarter)
    return Melody(tuple(steps), tempo, knows_tempo=bool(tempos))


def _seconds_between(tempos: tuple[Tempo, ...], start: float, end: float) -> float:
    if end - start < EPSILON:
        return 0.0
    edges = [start, *(tempo.quarter for tempo in tempos if start < tempo.quarter < end), end]
    return sum((last - first) * 60 / tempo_at(tempos, first) for first, last in pairwise(edges))
