"""Every place where a melody is played."""

import math
from dataclasses import dataclass, replace

import numpy as np

from accompanist.audio import alignment, published
from accompanist.audio.alignment import Freedom, Gap
from accompanist.audio.detector import Evidence, detect
from accompanist.audio.filterbank import FRAME_SECONDS, Floats
from accompanist.audio.listener import Listener, Progress
from accompanist.audio.melody import Melody
from accompanist.audio.recording import Recording
from accompanist.errors import UserError

# Steps in a melody, and the score that a match needs: what 2% of absent phrases reach in the fitting works
# (`tools.audio_search --calibrate`), rounded up. The last is raised to about one wrong note in five.
THRESHOLDS = {5: 0.7, 10: 0.4, 20: 0.3}
_WORTH_WITHOUT_RHYTHM = 2 / 3  # of a note, as evidence
_AMBIGUOUS_CENTS = 40


@dataclass(frozen=True)
class Match:
    seconds: float
    end_seconds: float
    quarters_a_minute: float | None  # a lone note or chord has no tempo
    score: float  # from 0 to 1


@dataclass(frozen=True)
class Finding:
    matches: tuple[Match, ...]  # best first
    scores: Floats  # of a start in each frame
    threshold: float
    cents: float = 0.0  # the tuning that was heard


def find(
    melody: Melody,
    recording: Recording,
    threshold: float | None = None,
    expected_cents: float = 0.0,
    progress: Progress | None = None,
) -> Finding:
    _check_fits(melody, recording, stretch=2 ** -_freedom_of(melody).octaves)
    pitches = sorted({pitch for version in _octaves(melody) for pitch in version.pitches})

    def listen(cents: float) -> Finding:
        listener = Listener(recording, cents, progress)
        finding = search(melody, detect(listener.power(), pitches), threshold)
        return replace(finding, cents=listener.tuner.overall_cents)

    first = listen(expected_cents)
    if abs(first.cents - expected_cents) < _AMBIGUOUS_CENTS:
        return first
    # Near a quarter tone, only the melody can tell sharp from flat.
    return max((listen(expected_cents + cents) for cents in (-50, 50)), key=lambda each: each.scores.max())


def find_published(
    melody: Melody,
    recording: Recording,
    threshold: float | None = None,
    expected_cents: float = 0.0,
    progress: Progress | None = None,
) -> Finding:
    """The paper's search: the peaks of beta, at the exact tempo, with no threshold unless one is given."""
    _check_fits(melody, recording, stretch=1.0)
    listener = Listener(recording, expected_cents, progress)
    scores = published.beta(melody, listener.power()).astype(np.float32)
    reach = round(melody.seconds / FRAME_SECONDS)
    taken = np.zeros(len(scores), bool)
    matches = []
    for start in _peaks(scores, threshold or 0.0):
        if not taken[start]:
            taken[max(0, start - reach // 2) : start + reach // 2] = True
            seconds = start * FRAME_SECONDS
            matches.append(
                Match(seconds, seconds + melody.seconds, melody.quarters_a_minute, float(scores[start]))
            )
    return Finding(tuple(matches), scores, threshold or 0.0, listener.tuner.overall_cents)


def _check_fits(melody: Melody, recording: Recording, stretch: float) -> None:
    if melody.steps[-1].seconds * stretch >= recording.seconds:
        raise UserError(
            f"the melody ({melody.seconds:.1f} s) is longer than the recording ({recording.seconds:.1f} s); "
            "choose a passage with --bars, or give the real --tempo"
        )


def search(melody: Melody, evidence: Evidence, threshold: float | None = None) -> Finding:
    if threshold is None:
        threshold = threshold_for(len(melody.steps) * (1 if melody.knows_rhythm else _WORTH_WITHOUT_RHYTHM))
    fits = [_Fit(version, evidence) for version in _octaves(melody)]
    by_octave = np.array([fit.start_scores() for fit in fits])
    scores = by_octave.max(axis=0)
    taken = np.zeros(evidence.frames, bool)
    matches = []
    for start in _peaks(scores, threshold):
        frames = [] if taken[start] else fits[by_octave[:, start].argmax()].frames_from(start)
        if frames and taken[start : frames[-1] + 1].mean() < 0.3:
            taken[max(0, start - 3) : max(start + 4, frames[-1] - 2)] = True
            matches.append(_match(melody, frames, float(scores[start]), evidence.frames))
    return Finding(tuple(matches), scores, threshold)


def threshold_for(steps: float) -> float:
    """A short melody is more easily matched by chance, so it has to be heard more clearly."""
    return float(np.interp(math.log(steps), np.log(list(THRESHOLDS)), list(THRESHOLDS.values())))


def _freedom_of(melody: Melody) -> Freedom:
    if not melody.knows_rhythm:
        return Freedom(octaves=2.33, change_cost=0.3, most_change_cost=0.6)
    return Freedom(octaves=1.0 if melody.knows_tempo else 2.0)


class _Fit:
    """One melody against one recording."""

    def __init__(self, melody: Melody, evidence: Evidence) -> None:
        self._steps = melody.steps
        self._evidence = evidence
        self._freedom = _freedom_of(melody)
        self._gaps = [
            Gap(after.seconds - before.seconds, is_repeat=bool({*before.pitches} & {*after.pitches}))
            for before, after in zip(melody.steps, melody.steps[1:], strict=False)
        ]

    def start_scores(self) -> Floats:
        """The geometric mean, over the notes, of how well each is heard and how well it is timed."""
        totals = alignment.scan(self._scores, self._gaps, self._freedom)
        return np.asarray(np.exp(totals / len(self._steps)), np.float32)

    def frames_from(self, start: int) -> list[int]:
        return alignment.trace(self._scores, self._gaps, self._freedom, range(start, start + 1))

    def _scores(self, number: int, frames: slice) -> Floats:
        rows = [self._evidence.pitches.index(pitch) for pitch in self._steps[number].pitches]
        return np.asarray(self._evidence.strikes[rows, frames].mean(axis=0, dtype=np.float32))


def _octaves(melody: Melody) -> list[Melody]:
    if melody.knows_octave:
        return [melody]
    return [moved for octave in range(-3, 4) if (moved := melody.transposed(12 * octave)).is_in_range]


def _peaks(scores: Floats, threshold: float) -> list[int]:
    padded = np.pad(scores, 1)
    peaks = np.flatnonzero((scores >= threshold) & (scores > padded[:-2]) & (scores >= padded[2:]))
    return [int(peak) for peak in peaks[np.argsort(-scores[peaks], kind="stable")]]


def _match(melody: Melody, frames: list[int], score: float, all_frames: int) -> Match:
    first, last = ((frame + 0.5) * FRAME_SECONDS for frame in (frames[0], frames[-1]))
    stretch = (last - first) / melody.steps[-1].seconds if len(frames) > 1 else 1.0
    end = min(last + melody.steps[-1].held_seconds * stretch, all_frames * FRAME_SECONDS)
    return Match(first, end, melody.quarters_a_minute / stretch if len(frames) > 1 else None, score)
