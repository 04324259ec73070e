"""The pitches that best fit a rhythm and a contour that a listener gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from accompanist.audio import alignment
from accompanist.audio.alignment import IMPOSSIBLE, Freedom, Gap
from accompanist.audio.detector import PITCHES, detect
from accompanist.audio.filterbank import FRAME_SECONDS, Floats
from accompanist.audio.lead import Excerpt, Voice
from accompanist.audio.listener import Listener
from accompanist.audio.notation import Move, clock
from accompanist.audio.recording import Recording
from accompanist.errors import UserError
from accompanist.score.model import DEFAULT_TEMPO

MOST_NOTES = 100
LONGEST_SECONDS = 120
PLACE_SECONDS = 0.6  # how far the first note may be from the given place
_LEAD_IN_SECONDS = 3.0
_FEWEST_CHOICES = 40
_PLACE_COST = 25.0  # in log score, for a second squared
_LEAP_COST = 0.12  # for each semitone past a tone


@dataclass(frozen=True)
class Sketch:
    """What the listener knows."""

    seconds: float
    rhythm: Sequence[tuple[float, float]]  # each note's position and length, in quarters
    contour: Sequence[Move]
    quarters_a_minute: float | None = None
    voice: Voice = Voice.TOP
    pitches: range = PITCHES

    @property
    def quarter_seconds(self) -> float:
        return 60 / (self.quarters_a_minute or DEFAULT_TEMPO)

    @property
    def freedom(self) -> Freedom:
        """Stiffer than a search's: with the pitches open, a loose rhythm would skip notes."""
        octaves = 0.33 if self.quarters_a_minute else 2.0
        return Freedom(octaves, change_cost=7.0, most_change_cost=6.0, beam=12.0)


@dataclass(frozen=True)
class Guess:
    pitches: tuple[int, ...]
    score: float  # from 0 to 1


@dataclass(frozen=True)
class Transcription:
    guesses: tuple[Guess, ...]  # best first
    onsets_seconds: tuple[float, ...]
    quarters_a_minute: float


def transcribe(
    recording: Recording, sketch: Sketch, count: int = 3, expected_cents: float = 0.0
) -> Transcription:
    """Finds when the notes fall, with their pitches open, and then ranks pitches for those times."""
    _check(recording, sketch)
    start = max(0.0, sketch.seconds - _LEAD_IN_SECONDS)
    slowest = sum(sketch.rhythm[-1]) * sketch.quarter_seconds * 2 ** (sketch.freedom.octaves + 0.5)
    end = sketch.seconds + slowest + 2 * PLACE_SECONDS
    power = np.concatenate(list(Listener(recording, expected_cents).power(start, end)), axis=1)
    excerpt = Excerpt(power, detect([power], sketch.pitches))

    lead = excerpt.lead_scores(sketch.voice)
    leaps = [_leap_scores(move, len(sketch.pitches)) for move in sketch.contour]
    frames = _onset_frames(lead, leaps, sketch, sketch.seconds - start)
    span = (frames[-1] - frames[0]) * FRAME_SECONDS
    quarter_seconds = span / sketch.rhythm[-1][0] if span else sketch.quarter_seconds

    notes = _note_frames(frames, [length * quarter_seconds for _, length in sketch.rhythm])
    scores = np.array([lead[:, note.start] + excerpt.holding_scores(note) for note in notes])
    scores += excerpt.timbre_scores(notes, best_paths(scores, leaps, 1)[0][1])
    guesses = tuple(
        Guess(tuple(sketch.pitches[choice] for choice in path), float(np.exp(total / len(path))))
        for total, path in best_paths(scores, leaps, count)
    )
    onsets = tuple(start + (frame + 0.5) * FRAME_SECONDS for frame in frames)
    return Transcription(guesses, onsets, 60 / quarter_seconds)


def best_paths(scores: Floats, leaps: Sequence[Floats], count: int) -> list[tuple[float, list[int]]]:
    """The `count` best ways to choose a column in each row of `scores`, with their totals (list Viterbi)."""
    totals = np.full((scores.shape[1], count), IMPOSSIBLE)  # by choice, then by rank among the paths to it
    totals[:, 0] = scores[0]
    origins = []
    for row, leap in zip(scores[1:], leaps, strict=True):
        options = (totals[None] + leap.T[:, :, None]).reshape(len(row), -1)
        origins.append(np.argsort(-options, axis=1)[:, :count])
        totals = np.take_along_axis(options, origins[-1], axis=1) + row[:, None]
    paths = []
    for last in np.argsort(-totals, axis=None)[:count]:
        cells = [int(last)]
        for origin in reversed(origins):
            cells.append(int(origin.flat[cells[-1]]))
        paths.append((float(totals.flat[last]), [cell // count for cell in reversed(cells)]))
    return [(total, path) for total, path in paths if total > IMPOSSIBLE / 2]


def _onset_frames(lead: Floats, leaps: Sequence[Floats], sketch: Sketch, place_seconds: float) -> list[int]:
    distances = np.abs((np.arange(lead.shape[1], dtype=np.float32) + 0.5) * FRAME_SECONDS - place_seconds)
    near = np.flatnonzero(distances <= PLACE_SECONDS)
    gaps = [
        Gap((after - before) * sketch.quarter_seconds, is_repeat=move is Move.SAME)
        for ((before, _), (after, _)), move in zip(pairwise(sketch.rhythm), sketch.contour, strict=True)
    ]

    # Pitches that are never struck here cannot tell the time, but a long scale must find enough others.
    ranked = np.argsort(-lead.max(axis=1))
    heard = ranked[: max(_FEWEST_CHOICES, 2 * len(sketch.rhythm))]
    lead, leaps = lead[heard], [leap[np.ix_(heard, heard)] for leap in leaps]

    def scores(number: int, frames: slice) -> Floats:
        return lead[:, frames] - (0 if number else _PLACE_COST * distances[frames] ** 2)

    starts = range(near[0], near[-1] + 1) if len(near) else None
    if not starts or not (frames := alignment.trace(scores, gaps, sketch.freedom, starts, leaps)):
        raise UserError("this rhythm and contour do not fit there; check --at, --tempo and --range")
    return frames


def _note_frames(onsets: list[int], held_seconds: list[float]) -> list[slice]:
    ends = [
        onset + max(2, round(held / FRAME_SECONDS)) for onset, held in zip(onsets, held_seconds, strict=True)
    ]
    return list(map(slice, onsets, map(min, ends, [*onsets[1:], ends[-1]])))


def _leap_scores(move: Move, choices: int) -> Floats:
    """Melodies move mostly by step. That tells against a stray octave, and a dip into another part."""
    semitones = np.arange(choices) - np.arange(choices)[:, None]
    allowed = {Move.UP: semitones > 0, Move.DOWN: semitones < 0, Move.SAME: semitones == 0}.get(move, True)
    scores = -_LEAP_COST * np.maximum(0, np.abs(semitones) - 2)
    return np.where(allowed, scores, IMPOSSIBLE).astype(np.float32)


def _check(recording: Recording, sketch: Sketch) -> None:
    seconds = sketch.rhythm[-1][0] * sketch.quarter_seconds
    if len(sketch.rhythm) > MOST_NOTES or seconds > LONGEST_SECONDS:
        raise UserError(
            f"the rhythm is over {MOST_NOTES} notes or {LONGEST_SECONDS} s; take a phrase at a time"
        )
    if sketch.seconds >= recording.seconds:
        raise UserError(f"the recording ends at {clock(recording.seconds)}; give an earlier --at")
    if sketch.seconds - PLACE_SECONDS + seconds / 2**sketch.freedom.octaves > recording.seconds:
        raise UserError(
            "the melody is longer than the rest of the recording; give fewer notes or an earlier --at"
        )
