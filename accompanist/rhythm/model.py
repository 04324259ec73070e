"""A rhythm model, the default one or a player's own, and its file."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from accompanist.bundled import CONFIG
from accompanist.rhythm.beat_counts import BeatCounts
from accompanist.rhythm.beat_hmm import BeatHmm


@dataclass(frozen=True)
class RhythmModel:
    beats: dict[str, BeatCounts]

    def beat_hmm(self, method: str = "full") -> BeatHmm:
        return BeatHmm(method, self.beats[method])


def read_model(path: Path) -> RhythmModel:
    found = json.loads(path.read_text())
    return RhythmModel({m: BeatCounts(**{k: np.array(v) for k, v in c.items()}) for m, c in found.items()})


@cache
def default_model() -> RhythmModel:
    return read_model(CONFIG / "rhythm" / "default.json")
