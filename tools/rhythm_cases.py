"""Turn the corpora's performances into rhythm problems whose answers are known."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from accompanist.rhythm.pulse import BeatMark
from accompanist.score.model import Bar, beat_positions
from accompanist.score.performance import PlayedNote
from tools.corpus import match_files, read_performance


@dataclass(frozen=True)
class Case:
    """Both hands as played, without ornaments and wrong notes."""

    corpus: str
    name: str
    notes: list[PlayedNote]  # in time order
    quarters: np.ndarray
    hands: np.ndarray  # 0 for the upper staff, 1 for the lower
    lengths: np.ndarray
    bars: tuple[Bar, ...]

    @property
    def piece(self) -> str:
        """Two corpora hold the opening of K. 331, which must count as one piece."""
        return re.sub(r"_p\d\d$", "", self.name).replace("Mozart_K331_1st-mov", "kv331_1")

    def excerpt(self, first_bar: int, bars: int) -> "Case":
        chosen = self.bars[first_bar : first_bar + bars]
        inside = np.flatnonzero((self.quarters >= chosen[0].quarter) & (self.quarters <= chosen[-1].end))
        columns = (column[inside] for column in (self.quarters, self.hands, self.lengths))
        return Case(self.corpus, self.name, [self.notes[k] for k in inside], *columns, self.bars)

    def marks(self, in_quarters: bool = True) -> list[BeatMark]:
        """Every quarter, or every beat of the meter, timed by the median of the notes around it."""
        seconds = np.array([note.seconds for note in self.notes])
        places = np.unique(self.quarters)
        times = np.maximum.accumulate([np.median(seconds[self.quarters == place]) for place in places])
        pace = (times[-1] - times[0]) / (places[-1] - places[0])
        beats = np.arange(np.ceil(self.bars[-1].end) + 2) if in_quarters else beat_positions(self.bars)
        places, times = (
            [places[0] - 8, *places, places[-1] + 8],
            [times[0] - 8 * pace, *times, times[-1] + 8 * pace],
        )
        return [
            BeatMark(float(np.interp(beat, places, times)), float(beat), float(length))
            for beat, length in zip(beats, np.diff(beats), strict=False)
            if places[0] <= beat <= places[-1]
        ]


def read_cases(folder: Path, each: int | None = None) -> list[Case]:
    cases = []
    for path in match_files(folder, each):
        performance = read_performance(path)
        notes = [note for note in performance.notes if note.played and note.quarter is not None]
        notes.sort(key=lambda note: (note.played.seconds, note.pitch))
        columns = map(np.array, zip(*((n.quarter, int(not n.is_solo), n.length) for n in notes), strict=True))
        played = [note.played for note in notes]
        cases.append(Case(performance.corpus, performance.name, played, *columns, performance.bars))
    return cases
