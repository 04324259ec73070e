"""The steps of the fit. Each is done once, and its result kept in a folder."""

import argparse
import pickle
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from pathlib import Path

import numpy as np

from accompanist.recurrent import Network
from accompanist.rhythm.quantizers.evidence import Weights
from accompanist.rhythm.quantizers.fitted import Fitted
from accompanist.rhythm.quantizers.model import Counts, RhythmModel
from accompanist.rhythm.quantizers.network import Layers
from accompanist.rhythm.quantizers.values import ValueCounts, ValueModel
from tools.rhythm import bars, correction, counts, cues, hands, meter, search
from tools.rhythm.anthology import Anthology, read_anthology
from tools.rhythm.cases import Case
from tools.rhythm.corpora import FOLDS, MEASURING, TUNING, Song, read_performances, read_songs
from tools.rhythm.learning import Stream
from tools.rhythm.material import Material, simple_music
from tools.rhythm.players import excerpt
from tools.rhythm.synthetic import POLYRHYTHMS, polyrhythm

# The folds that are left out at each stage. A recurrent network carries on from the stage before.
STAGES = {"tuning": (MEASURING, TUNING), "measuring": (MEASURING,), "shipped": ()}
# Each round of a network's training: its steps, and the share of features that each passage goes without.
_ROUNDS = {
    "meter": {"tuning": (5000, 0.15), "measuring": (1200, 0.15), "shipped": (1200, 0.15)},
    "bars": {"tuning": (11000, 0.1), "measuring": (3000, 0.1), "shipped": (3000, 0.1)},
    "hands": {"measuring": (900, 0.04)},
}
_EXAMPLES = {"meter": meter, "bars": bars, "hands": hands}


def add_material(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("corpora", type=Path, nargs="+", help="folders that hold folders of match files")
    parser.add_argument(
        "--songs", type=Path, required=True, help="a folder of .mxl songs for voice and piano"
    )
    parser.add_argument("--cache", type=Path, required=True, help="keeps each step; empty it to start afresh")


class Fitting:
    def __init__(self, corpora: Sequence[Path], songs: Path, cache: Path) -> None:
        self._corpora, self._songs, self._cache = corpora, songs, cache
        cache.mkdir(parents=True, exist_ok=True)

    def _kept(self, name: str, make: Callable):
        path = self._cache / f"{name}.pickle"
        if path.exists():
            return pickle.loads(path.read_bytes())
        started, made = time.process_time(), make()
        path.write_bytes(pickle.dumps(made))
        print(f"{name}: {time.process_time() - started:.0f} s", flush=True)
        return made

    @cached_property
    def performances(self) -> list[Case]:
        return self._kept("performances", lambda: read_performances(self._corpora))

    @cached_property
    def songs(self) -> list[Song]:
        return self._kept("songs", lambda: read_songs(self._songs))

    @cached_property
    def anthology(self) -> Anthology:
        return self._kept("anthology", read_anthology)

    def _stream(self, name: str, module) -> Stream:
        seed = sum(name.encode())
        return self._kept(
            f"{name}-examples",
            lambda: module.stream(Material(self.performances, self.songs, self.anthology, seed)),
        )

    def cues(self, stage: str) -> Layers:
        return self._kept(f"cues-{stage}", lambda: cues.train_cues(self._stream("cues", cues), STAGES[stage]))

    def network(self, name: str, stage: str) -> Network:
        """As of its last round up to that stage."""
        stage = [each for each in list(STAGES)[: list(STAGES).index(stage) + 1] if each in _ROUNDS[name]][-1]
        return self._kept(f"{name}-{stage}", lambda: self._model(name, stage).network())

    def _model(self, name: str, stage: str):
        from tools.rhythm.recurrent import Model, trained

        def make() -> Model:
            module, rounds = _EXAMPLES[name], list(_ROUNDS[name])
            examples, rank = self._stream(name, module), rounds.index(stage)
            new = Model(examples.inputs.shape[1], module.HIDDEN, module.HEADS)
            start = self._model(name, rounds[rank - 1]) if rank else new
            return trained(start, examples, STAGES[stage], *_ROUNDS[name][stage])

        return self._kept(f"{name}-{stage}-model", make)

    def _usable(self, stage: str) -> list[Case]:
        return [case for case in self.performances if case.fold not in STAGES[stage]]

    def _by_fold(
        self, name: str, stage: str, count: Callable[[list[Case]], object], cases: list[Case]
    ) -> list:
        def counted(fold: int):
            return self._kept(f"{name}-{fold}", lambda: count([case for case in cases if case.fold == fold]))

        return [counted(fold) for fold in range(FOLDS) if fold not in STAGES[stage]]

    def beat_counts(self, stage: str) -> Counts:
        found = self._by_fold("beats", stage, counts.beat_counts, self.performances)
        return counts.summed([(each, 1.0) for each in (*found, counts.simulated_beat_counts())])

    def value_counts(self, stage: str) -> tuple[ValueCounts, np.ndarray]:
        tunes = [song.tune for song in self.songs if song.tune.fold != MEASURING]
        found = self._by_fold("values", stage, counts.value_counts, self.performances + tunes)
        total = reduce(ValueCounts.plus, [pair[0] for pair in found], counts.simulated_value_counts())
        return total, sum(pair[1] for pair in found)

    def correction(self, stage: str) -> Layers:
        def make() -> Layers:
            hmm, rng = RhythmModel(self.beat_counts(stage)).beat_hmm(), np.random.default_rng(0)
            return correction.train_correction(
                correction.lessons_of(self._usable(stage), hmm, self.cues(stage), rng)
            )

        return self._kept(f"correction-{stage}", make)

    def _unweighed(self, stage: str) -> Fitted:
        networks = (self.network(name, stage) for name in ("meter", "bars"))
        values = ValueModel.of(*self.value_counts(stage))
        cue_layers = self.cues("tuning" if stage == "tuning" else "measuring")
        return Fitted(RhythmModel({}), cue_layers, values, *networks, search.START, search.START, {})

    def _tuning_cases(self, notes: int, each: int) -> list[Case]:
        """So many excerpts of each piece that the models of the first stage have not heard."""
        rng, cases = np.random.default_rng(notes), [case for case in self.performances if case.fold == TUNING]
        pieces = [
            [case for case in cases if case.piece == piece] for piece in sorted({c.piece for c in cases})
        ]
        return [excerpt(takes[k % len(takes)], notes, rng) for takes in pieces for k in range(each)]

    @cached_property
    def _tuning_tunes(self) -> list[Case]:
        return simple_music([song for song in self.songs if song.tune.fold == TUNING])

    def tracker_weights(self, method: str) -> Weights:
        def make() -> Weights:
            fitted, pose = self._unweighed("tuning"), getattr(search, f"{method}_problem")
            rng = np.random.default_rng(0)
            others = [polyrhythm(parts, 44, 0.015, rng) for parts in POLYRHYTHMS * 2]
            groups = {search.NOTES: self._tuning_cases(search.NOTES, 8) + others}
            if method == "free":
                groups[search.TUNE_NOTES] = self._tuning_tunes
            posed = [
                [pose(case.subset(slice(notes)), fitted) for case in cases if len(case) >= notes]
                for notes, cases in groups.items()
            ]
            return search.searched([list(filter(None, problems)) for problems in posed], search.RATES[method])

        return self._kept(f"{method}-weights", make)

    def sign_weights(self) -> dict[str, float]:
        def mark() -> list:
            fitted = replace(self._unweighed("tuning"), free=self.tracker_weights("free"))
            return [
                search.marked_barrings(case, fitted)
                for case in self._tuning_cases(500, 8) + self._tuning_tunes
            ]

        return self._kept("sign-weights", lambda: search.sign_weights(self._kept("barrings", mark)))

    def fitted(self, stage: str) -> Fitted:
        return replace(
            self._unweighed(stage),
            beats=RhythmModel(self.beat_counts(stage), self.correction("measuring")),
            free=self.tracker_weights("free"),
            guided=self.tracker_weights("guided"),
            signs=self.sign_weights(),
        )
