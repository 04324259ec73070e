"""Recordings of real performances in several sounds, and phrases that are or are not in them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from accompanist.audio.melody import Melody, melody_of
from accompanist.audio.notation import Move
from accompanist.audio.transcription import Sketch
from accompanist.score.model import Note, Tempo
from accompanist.score.performance import TimedMessage, messages_of
from accompanist.sound.instrument import RATE
from tools import audio_material as material
from tools.corpus import AlignedNote, Performance

LEAD_IN_SECONDS = 0.5


@dataclass(frozen=True)
class Sound:
    lead: int | None = None  # a General MIDI program for the top line; None leaves all to the piano
    soundfont: str | None = None  # None for the benchmark's own
    noise_decibels: float | None = None  # below the music
    room_seconds: float | None = None
    cents: float = 0.0


SOUNDS = {
    "piano": Sound(),
    "sharp": Sound(cents=35),
    "noisy": Sound(noise_decibels=10),
    "hall": Sound(room_seconds=1.8),
    "builtin": Sound(soundfont="builtin"),
    "oboe": Sound(material.OBOE),
    "violin": Sound(material.VIOLIN),
    "flute": Sound(material.FLUTE),
    "voice": Sound(material.VOICE),
}


def opening(performance: Performance, seconds: float) -> Performance:
    """The first so many seconds, moved to begin just after time 0."""
    shift = LEAD_IN_SECONDS - min(note.played.seconds for note in performance.notes if note.played)
    notes = [
        replace(
            note,
            played=replace(old, seconds=old.seconds + shift, release_seconds=old.release_seconds + shift),
        )
        for note in performance.notes
        if (old := note.played) and old.seconds + shift < seconds
    ]
    last = max(note.quarter or 0 for note in notes)
    notes += [note for note in performance.notes if not note.played and note.quarter < last]
    pedal = (TimedMessage(timed.seconds + shift, timed.message) for timed in performance.pedal)
    return replace(performance, notes=tuple(notes), pedal=tuple(t for t in pedal if t.seconds < seconds))


def record(performance: Performance, sound: Sound, soundfont: str, path: Path) -> None:
    """With a lead instrument, the piano keeps everything but the top line."""
    line = set(material.top_line(performance)) if sound.lead is not None else set()
    notes = [note.played for note in performance.notes if note.played and note not in line]
    notes += material.one_at_a_time(replace(note.played, channel=1) for note in line if note.played)
    messages = [material.program(1, sound.lead or 0), *performance.pedal, *messages_of(notes)]
    samples = material.rendered(messages, sound.soundfont or soundfont)
    random = np.random.default_rng(0)
    if sound.room_seconds:
        samples = material.in_room(samples, sound.room_seconds, 1.0, random)
    if sound.noise_decibels is not None:
        samples = material.with_noise(samples, sound.noise_decibels, random)
    material.write_wav(path, samples, round(RATE * speed(sound)))


def speed(sound: Sound) -> float:
    """A recording is put out of tune by playing it faster."""
    return 2 ** (sound.cents / 1200)


def phrases(performance: Performance, length: int, count: int, random) -> list[list[AlignedNote]]:
    """Stretches of the top line whose first and last notes were played. Others may have been missed."""
    line = material.top_line(performance)
    whole = [line[first : first + length] for first in range(len(line) - length + 1)]
    whole = [phrase for phrase in whole if phrase[0].played and phrase[-1].played]
    return [whole[index] for index in random.permutation(len(whole))[:count]]


def played_tempo(notes: Sequence[AlignedNote]) -> float:
    first, *_, last = (note for note in notes if note.played)
    return 60 * (last.quarter - first.quarter) / (last.played.seconds - first.played.seconds)


def written(phrase: Sequence[AlignedNote], quarters_a_minute: float) -> Melody:
    notes = [Note(note.quarter, note.pitch, note.length) for note in phrase]
    return melody_of(notes, [Tempo(0.0, quarters_a_minute)])


def true_starts(phrase: Sequence[AlignedNote], performance: Performance) -> list[float]:
    """Where the score has these pitches: in this rhythm in any voice, or in any rhythm in the top line."""
    in_score = [note for note in performance.notes if note.quarter is not None]
    places = {(round(note.quarter, 2), note.pitch) for note in in_score}
    shape = [(note.quarter - phrase[0].quarter, note.pitch) for note in phrase]
    starts = [
        first.played.seconds
        for first in in_score
        if first.played
        and first.pitch == phrase[0].pitch
        and all((round(first.quarter + offset, 2), pitch) in places for offset, pitch in shape)
    ]
    line, pitches = material.top_line(performance), [note.pitch for note in phrase]
    for index, first in enumerate(line):
        if first.played and [note.pitch for note in line[index : index + len(phrase)]] == pitches:
            starts.append(first.played.seconds)
    return starts


def sketch_of(phrase: Sequence[AlignedNote | Note], seconds: float) -> Sketch:
    """The listener gives the written rhythm and the contour, but no tempo and no range."""
    moves = {1: Move.UP, -1: Move.DOWN, 0: Move.SAME}
    lengths = [after.quarter - before.quarter for before, after in pairwise(phrase)] + [phrase[-1].length]
    rhythm = [
        (n.quarter - phrase[0].quarter, min(n.length, most)) for n, most in zip(phrase, lengths, strict=True)
    ]
    return Sketch(seconds, rhythm, [moves[np.sign(b.pitch - a.pitch)] for a, b in pairwise(phrase)])
