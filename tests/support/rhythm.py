"""A small minuet-like piece, played by a simulated player."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from accompanist.score.performance import PlayedNote, TimedMessage, messages_of, played_notes
from accompanist.score.recording import read_recording, write_recording

# Two bars of 3/4 in D major, as (quarter, pitch, length).
TUNE = (
    *(
        (0, 74, 1),
        (1, 76, 0.5),
        (1.5, 78, 0.5),
        (2, 79, 0.25),
        (2.25, 78, 0.25),
        (2.5, 76, 0.25),
        (2.75, 73, 0.25),
    ),
    *((3, 81, 0.75), (3.75, 79, 0.25), (4, 78, 1 / 3), (13 / 3, 76, 1 / 3), (14 / 3, 73, 1 / 3), (5, 69, 1)),
)
BASS = (
    (0, 38, 1),
    (1, 54, 1),
    (1, 57, 1),
    (2, 54, 1),
    (2, 57, 1),
    (3, 33, 1),
    (4, 52, 1),
    (4, 55, 1),
    (5, 52, 1),
)


@dataclass(frozen=True)
class Piece:
    notes: list[PlayedNote]
    quarters: list[float]
    beats: list[float]

    def save(self, folder: Path) -> tuple[Path, Path]:
        pedal = [TimedMessage(self.beats[k], bytes((0xB0, 64, value))) for k, value in ((1, 127), (2, 0))]
        write_recording(folder / "played.mid", {"Piano": [*messages_of(self.notes), *pedal]})
        (folder / "beats.txt").write_text("".join(f"{beat:.4f}\n" for beat in self.beats))
        return folder / "played.mid", folder / "beats.txt"


def minuet(passes: int = 3, jitter: float = 0.008, slowing: float = 0.01) -> Piece:
    rng = np.random.default_rng(passes)
    beats = 1 + np.cumsum([0, *0.6 * (1 + slowing) ** np.arange(6 * passes + 1)])
    rows = []
    for quarter, pitch, length in ((6 * k + q, p, n) for k in range(passes) for q, p, n in TUNE + BASS):
        start, end = np.interp((quarter, quarter + 0.9 * length), np.arange(len(beats)), beats)
        note = PlayedNote(round(start + rng.normal(0, jitter), 4), pitch, int(rng.integers(55, 75)), end)
        rows.append((note, quarter))
    rows.sort(key=lambda row: (row[0].seconds, row[0].pitch))
    return Piece([note for note, _ in rows], [quarter for _, quarter in rows], beats.tolist())


def heard(path: Path) -> list[PlayedNote]:
    return sorted(played_notes(read_recording(path)), key=lambda note: (note.pitch, note.seconds))
