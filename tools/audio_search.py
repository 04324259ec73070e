"""How well phrases are found and transcribed in real performances, rendered with FluidSynth.

python -m tools.audio_search CORPORA [--soundfont FILE] [--sounds piano oboe ...] [--notes 10]
python -m tools.audio_search CORPORA --calibrate        the thresholds, from the fitting works
"""

import argparse
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from accompanist.audio import search
from accompanist.audio.detector import PITCHES, Evidence, detect
from accompanist.audio.listener import Listener
from accompanist.audio.recording import Recording, open_recording
from accompanist.audio.transcription import transcribe
from accompanist.errors import UserError
from tools import audio_material as material
from tools import audio_trials as trials
from tools.corpus import AlignedNote, Performance

TOLERANCE_SECONDS = 0.3
FALSE_SHARE = 0.02  # of absent phrases, that calibration lets through


@dataclass(frozen=True)
class Trial:
    performance: Performance
    others: list[Performance]
    recording: Recording
    evidence: Evidence
    speed: float


def each_trial(performances: list[Performance], sound: trials.Sound, soundfont: str) -> Iterator[Trial]:
    with tempfile.TemporaryDirectory() as folder:
        for performance in performances:
            trials.record(performance, sound, soundfont, path := Path(folder) / "trial.wav")
            recording = open_recording(path)
            others = [other for other in performances if other.piece != performance.piece]
            evidence = detect(Listener(recording).power(), PITCHES)
            yield Trial(performance, others, recording, evidence, trials.speed(sound))


def query(phrase: list[AlignedNote], random):
    """The written rhythm, at anything from half to double the tempo that was played."""
    return trials.written(phrase, trials.played_tempo(phrase) * 2 ** random.uniform(-1, 1))


def found(trial: Trial, notes: int, count: int, random) -> Iterator[bool]:
    for phrase in trials.phrases(trial.performance, notes, count, random):
        matches = search.search(query(phrase, random), trial.evidence).matches
        starts = np.array(trials.true_starts(phrase, trial.performance)) / trial.speed
        yield bool(matches) and np.abs(starts - matches[0].seconds).min() <= TOLERANCE_SECONDS


def foreign_phrases(trial: Trial, notes: int, count: int, random) -> Iterator[list[AlignedNote]]:
    for index in random.integers(len(trial.others), size=count):
        yield from trials.phrases(trial.others[index], notes, 1, random)


def shuffled_phrases(trial: Trial, notes: int, count: int, random) -> Iterator[list[AlignedNote]]:
    """Harder: the recording's own rhythms and pitches, with the pitches in another order."""
    for phrase in trials.phrases(trial.performance, notes, count, random):
        pitches = random.permutation([note.pitch for note in phrase]).tolist()
        yield [replace(note, pitch=pitch) for note, pitch in zip(phrase, pitches, strict=True)]


def absent_scores(trial: Trial, phrases, random) -> Iterator[float]:
    for phrase in phrases:
        if not trials.true_starts(phrase, trial.performance):
            yield float(search.search(query(phrase, random), trial.evidence, threshold=1.0).scores.max())


def transcribed(trial: Trial, notes: int, count: int, random) -> Iterator[bool]:
    for phrase in trials.phrases(trial.performance, notes, count, random):
        place = max(0.0, phrase[0].played.seconds / trial.speed + random.uniform(-0.2, 0.2))
        try:
            pitches = transcribe(trial.recording, trials.sketch_of(phrase, place)).guesses[0].pitches
        except UserError:
            pitches = (None,) * notes
        yield from (pitch == note.pitch for pitch, note in zip(pitches, phrase, strict=True))


def report(performances: list[Performance], arguments: argparse.Namespace) -> None:
    notes, count = arguments.notes, arguments.searches
    threshold = search.threshold_for(notes)
    print(f"{'sound':8}{'found':>16}{'false, foreign':>16}{'false, shuffled':>16}{'pitches right':>16}")
    for name in arguments.sounds:
        random = np.random.default_rng(0)
        hits, foreign, shuffled, right = [], [], [], []
        for trial in each_trial(performances, trials.SOUNDS[name], arguments.soundfont):
            hits += found(trial, notes, count, random)
            for falses, phrases in ((foreign, foreign_phrases), (shuffled, shuffled_phrases)):
                scores = absent_scores(trial, phrases(trial, notes, count, random), random)
                falses += (score >= threshold for score in scores)
            right += transcribed(trial, notes, arguments.transcriptions, random)
        cells = (
            f"{np.mean(each or [np.nan]):.1%} of {len(each)}" for each in (hits, foreign, shuffled, right)
        )
        print(f"{name:8}" + "".join(f"{cell:>16}" for cell in cells), flush=True)


def calibrate(performances: list[Performance], arguments: argparse.Namespace) -> None:
    random = np.random.default_rng(0)
    scores = {notes: [] for notes in search.THRESHOLDS}
    for name in arguments.sounds:
        for trial in each_trial(performances, trials.SOUNDS[name], arguments.soundfont):
            for notes, absent in scores.items():
                absent += absent_scores(
                    trial, foreign_phrases(trial, notes, arguments.searches, random), random
                )
    for notes, absent in scores.items():
        print(f"{notes} notes: {np.quantile(absent, 1 - FALSE_SHARE):.2f}, from {len(absent)} absent phrases")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpora", type=Path)
    material.add_soundfont(parser)
    parser.add_argument("--sounds", nargs="+", choices=trials.SOUNDS, default=["piano"])
    parser.add_argument("--notes", type=int, default=10, help="in a phrase")
    parser.add_argument("--searches", type=int, default=15, help="of each kind, in each performance")
    parser.add_argument("--transcriptions", type=int, default=3, help="in each performance")
    parser.add_argument("--seconds", type=float, default=60, help="of each performance")
    parser.add_argument("--every", type=int, default=1, help="take only every Nth piece")
    parser.add_argument("--calibrate", action="store_true")
    arguments = parser.parse_args()
    performances = material.performances(arguments.corpora, fitting=arguments.calibrate, each=1)
    openings = [trials.opening(each, arguments.seconds) for each in performances[:: arguments.every]]
    print(f"{len(openings)} pieces: {', '.join(each.piece for each in openings)}")
    (calibrate if arguments.calibrate else report)(openings, arguments)


if __name__ == "__main__":
    main()
