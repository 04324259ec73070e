"""The paper's experiments, on a generated minute for oboe, piano, bass and drums.

python -m tools.audio_band [--soundfont FILE]
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from accompanist.audio import published, search
from accompanist.audio.detector import PITCHES, detect
from accompanist.audio.filterbank import FRAME_SECONDS
from accompanist.audio.listener import Listener
from accompanist.audio.melody import Melody, melody_of
from accompanist.audio.recording import open_recording
from accompanist.audio.transcription import transcribe
from accompanist.score.model import Note, Tempo
from accompanist.score.performance import PlayedNote, TimedMessage, messages_of
from tools import audio_material as material
from tools.audio_trials import sketch_of

QUARTER_SECONDS = 0.55
BARS = 28
CHORDS = ((48, 55, 60, 64), (45, 57, 60, 64), (41, 57, 60, 65), (43, 55, 59, 62))  # the bass note first
RHYTHMS = ((1, 1, 1, 1), (1.5, 0.5, 1, 1), (1, 0.5, 0.5, 2), (0.5, 0.5, 1, 1, 1), (2, 1, 1))
SCALE = (64, 65, 67, 69, 71, 72, 74, 76, 77, 79, 81)
CHANGES = (-12, -7, -4, -1, 1, 2, 5, 12)  # semitones; for each of ten notes, which makes 80


def tune(seed: int) -> list[Note]:
    random = np.random.default_rng(seed)
    notes, quarter, degree = [], 0.0, 5
    for length in (length for _ in range(BARS) for length in RHYTHMS[random.integers(len(RHYTHMS))]):
        moves = [move for move in (-3, -2, -1, -1, 0, 1, 1, 2, 3) if 0 <= degree + move < len(SCALE)]
        degree += random.choice(moves)
        notes.append(Note(quarter, SCALE[degree], length, 90, channel=1))
        quarter += length
    return notes


def backing() -> list[Note]:
    notes = []
    for quarter in range(4 * BARS):
        bass, *chord = CHORDS[quarter // 4 % len(CHORDS)]
        notes.append(Note(quarter, bass - 12 + 7 * (quarter % 2), 1, 90, channel=2))
        notes += [Note(quarter, pitch, 2, 80) for pitch in chord if quarter % 2 == 0]
    return notes


def band(lead: list[Note], instrument: int = material.OBOE) -> list[TimedMessage]:
    played = (
        PlayedNote(
            note.quarter * QUARTER_SECONDS,
            note.pitch,
            note.velocity,
            (note.quarter + 0.95 * note.length) * QUARTER_SECONDS,
            note.channel,
        )
        for note in (*lead, *backing())
    )
    drums = material.drum_beat(4 * BARS * QUARTER_SECONDS, QUARTER_SECONDS / 2)
    return [material.program(1, instrument), material.program(2, material.BASS), *messages_of(played), *drums]


def power_of(messages: list[TimedMessage], soundfont: str) -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        material.write_wav(Path(folder) / "band.wav", material.rendered(messages, soundfont))
        return np.concatenate(list(Listener(open_recording(Path(folder) / "band.wav")).power()), axis=1)


def changed(melody: Melody, number: int, semitones: int) -> Melody:
    steps = list(melody.steps)
    steps[number] = replace(steps[number], pitches=(steps[number].pitches[0] + semitones,))
    return replace(melody, steps=tuple(steps))


def measures(power: np.ndarray) -> dict:
    evidence = detect([power], PITCHES)
    return {
        "beta": lambda melody: published.beta(melody, [power]),
        "score": lambda melody: search.search(melody, evidence, threshold=1.0).scores,
    }


def report_transcription(lead: list[Note], soundfont: str) -> None:
    """The whole oboe line, ten notes at a time."""
    right = []
    with tempfile.TemporaryDirectory() as folder:
        material.write_wav(path := Path(folder) / "band.wav", material.rendered(band(lead), soundfont))
        for first in range(0, len(lead) - 9, 10):
            phrase = lead[first : first + 10]
            sketch = sketch_of(phrase, phrase[0].quarter * QUARTER_SECONDS)
            heard = transcribe(open_recording(path), sketch).guesses[0].pitches
            right += [pitch == note.pitch for pitch, note in zip(heard, phrase, strict=True)]
    print(f"transcription: {sum(right)} of {len(right)} pitches right")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    material.add_soundfont(parser)
    soundfont = parser.parse_args().soundfont
    lead = tune(0)
    phrase = lead[40:50]
    melody = melody_of(phrase, [Tempo(0, 60 / QUARTER_SECONDS)])
    start = round(phrase[0].quarter * QUARTER_SECONDS / FRAME_SECONDS)
    near = slice(start - 13, start + 14)  # 0.3 s either way
    full, removed = (measures(power_of(band(part), soundfont)) for part in (lead, []))
    print(
        f"The melody starts at {start * FRAME_SECONDS:.2f} s; the score needs {search.threshold_for(10):.2f}"
    )
    for name, measure in full.items():
        curve = measure(melody)
        peak, elsewhere = curve[near].max(), np.delete(curve, np.s_[start - 43 : start + 44]).max()
        print(f"{name}: peak {peak:.3g} at {curve.argmax() * FRAME_SECONDS:.2f} s", end="; ")
        print(f"over 1 s away {elsewhere:.3g}; with the oboe removed {removed[name](melody).max():.3g}")
        ratios = np.array(
            [[measure(changed(melody, n, s))[near].max() / peak for s in CHANGES] for n in range(10)]
        )
        higher = [f"note {n + 1} by {CHANGES[s]:+}" for n, s in np.argwhere(ratios >= 1)]
        print(f"  of 80 one-note changes {(ratios < 1).sum()} rank lower; not: {', '.join(higher) or 'none'}")
        medians = ", ".join(
            f"{s:+}: {m:.2f}" for s, m in zip(CHANGES, np.median(ratios, axis=0), strict=True)
        )
        print(f"  median ratio to the true melody, by semitones: {medians}")
    report_transcription(lead, soundfont)


if __name__ == "__main__":
    main()
