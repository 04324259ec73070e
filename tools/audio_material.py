"""Synthesized recordings of the corpora, for training and measuring the audio search."""

import argparse
import hashlib
import itertools
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import soundfile

from accompanist import midi
from accompanist.score.performance import PlayedNote, TimedMessage, messages_of
from accompanist.sound.choice import choose_soundfont
from accompanist.sound.instrument import RATE
from accompanist.sound.render import render_wav
from tools.corpus import AlignedNote, Performance, match_files, read_performance

# The detector and the thresholds are fitted on these works. Every figure is reported on the others.
FITTING_WORKS = ("kv279", "kv283", "Chopin_op10", "Schubert", "Bach_Fugue_bwv_848", "Bach_Prelude_bwv_863")
FITTING_WORKS += ("Haydn_Keyboard_Sonatas_31", "Liszt")
CACHE = Path(tempfile.gettempdir()) / "accompanist-renders"
PIANO, BASS, VIOLIN, VOICE, TRUMPET, OBOE, CLARINET, FLUTE = 0, 32, 40, 53, 56, 68, 71, 73


def performances(corpora: Path, fitting: bool, each: int) -> list[Performance]:
    """At most `each` performances of every piece on one side of the split."""
    paths = [path for path in match_files(corpora) if path.stem.startswith(FITTING_WORKS) == fitting]
    pieces = itertools.groupby(paths, key=lambda path: path.stem.rsplit("_p", 1)[0])
    return [read_performance(path) for _, group in pieces for path in list(group)[:each]]


def top_line(performance: Performance) -> list[AlignedNote]:
    """The soloist's highest written note at each position, leaving out inner notes under a held one."""
    written = [note for note in performance.notes if note.is_solo and note.quarter is not None]
    line: list[AlignedNote] = []
    for note in sorted(written, key=lambda note: (note.quarter, -note.pitch)):
        covered = line and note.quarter < line[-1].quarter + line[-1].length - 0.01
        if not line or (note.quarter > line[-1].quarter and (not covered or note.pitch > line[-1].pitch)):
            line.append(note)
    return line


def one_at_a_time(notes: Iterable[PlayedNote]) -> list[PlayedNote]:
    """As a wind player or a singer would: each note ends by the time that the next begins."""
    ordered = sorted(notes, key=lambda note: note.seconds)
    ends = [note.seconds for note in ordered[1:]] + [np.inf]
    return [
        replace(note, release_seconds=min(end, note.release_seconds + 0.08))
        for note, end in zip(ordered, ends, strict=False)
    ]


def program(channel: int, number: int) -> TimedMessage:
    return TimedMessage(0.0, bytes((midi.PROGRAM_CHANGE | channel, number)))


def drum_beat(seconds: float, eighth_seconds: float, velocity: int = 80) -> list[TimedMessage]:
    bar = ((36, 42), (42,), (38, 42), (42,), (36, 42), (36, 42), (38, 42), (46,))
    times = np.arange(0, seconds, eighth_seconds)
    return messages_of(
        PlayedNote(time, key, velocity, time + 0.05, midi.DRUM_CHANNEL)
        for time, keys in zip(times, itertools.cycle(bar))
        for key in keys
    )


def rendered(messages: Sequence[TimedMessage], soundfont: str, cache: Path = CACHE) -> np.ndarray:
    """Mono samples. Rendering is the slow step, so each is kept."""
    described = repr((Path(soundfont).name, [(round(float(t.seconds), 4), t.message) for t in messages]))
    path = cache / f"{hashlib.sha256(described.encode()).hexdigest()[:20]}.flac"
    if not path.exists():
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache) as folder:
            wav, flac = Path(folder) / "sound.wav", Path(folder) / "sound.flac"
            render_wav(messages, wav, soundfont)
            soundfile.write(flac, soundfile.read(wav)[0].mean(axis=1), RATE)
            flac.replace(path)
    return soundfile.read(path, dtype="float32")[0]


def _shaped(samples: np.ndarray, response) -> np.ndarray:
    size = 1 << (len(samples) + 2 * RATE).bit_length()
    return np.fft.irfft(np.fft.rfft(samples, size) * response(size), size)[: len(samples)].astype(np.float32)


def with_noise(samples: np.ndarray, decibels_down: float, random: np.random.Generator) -> np.ndarray:
    """Add pink noise."""
    white = random.standard_normal(len(samples), np.float32)
    noise = _shaped(white, lambda size: np.float32(np.fft.rfftfreq(size, 1 / RATE) + 40) ** -0.5)
    return samples + noise * np.float32(samples.std() / noise.std() * 10 ** (-decibels_down / 20))


def in_room(samples: np.ndarray, seconds: float, wet: float, random: np.random.Generator) -> np.ndarray:
    """Add reverberation that falls 60 dB in `seconds`, at `wet` times the direct sound's amplitude."""
    times = np.arange(round(seconds * RATE)) / RATE
    echoes = random.standard_normal(len(times)) * 10 ** (-3 * times / seconds) * (times > 0.005)
    echoes *= wet / np.linalg.norm(echoes)
    echoes[0] = 1
    return _shaped(samples, lambda size: np.fft.rfft(np.float32(echoes), size)) / np.float32(np.hypot(1, wet))


def write_wav(path: Path, samples: np.ndarray, rate: int = RATE) -> None:
    soundfile.write(path, samples / max(1.0, np.abs(samples).max()), rate)


def add_soundfont(parser: argparse.ArgumentParser) -> None:
    found = choose_soundfont()
    parser.add_argument("--soundfont", default=found and str(found), required=found is None)
