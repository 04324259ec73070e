"""Small recordings for the audio tests, played by the built-in piano."""

import numpy as np

from accompanist.score.performance import PlayedNote, messages_of
from accompanist.sound.instrument import RATE
from accompanist.sound.piano import Piano

PITCHES = (64, 67, 72, 71, 69, 69, 74, 76)
LENGTHS = (1, 0.5, 0.5, 1, 0.5, 0.5, 1, 1)
TYPED = "E4:1 G4:.5 C5 B4:1 A4:.5 A4 D5:1 E5"


def tune(start, quarter_seconds, pitches=PITCHES, lengths=LENGTHS, velocity=85):
    times = start + quarter_seconds * np.cumsum((0, *lengths))
    return [PlayedNote(times[n], pitch, velocity, times[n + 1] - 0.02) for n, pitch in enumerate(pitches)]


def chords(start, end):
    """A left hand that goes on regardless."""
    times = np.arange(start, end, 0.7)
    return [
        PlayedNote(time, pitch, 60, time + 0.6)
        for number, time in enumerate(times)
        for pitch in ((48, 55), (45, 52), (43, 59))[number % 3]
    ]


def played(notes, seconds):
    """Mono samples."""
    piano, blocks, frame = Piano(), [], 0
    for timed in messages_of(notes):
        due = min(round(timed.seconds * RATE), round(seconds * RATE))
        blocks.append(piano.render(due - frame))
        frame = due
        piano.send(timed.message)
    blocks.append(piano.render(round(seconds * RATE) - frame))
    return np.concatenate(blocks)[:, 0]
