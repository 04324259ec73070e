"""The HMM quantizer for known beats, after Hamanaka, Goto, Asoh and Otsu.

The hidden state is the position meant, within one way of dividing the beat; the output is the time played.
"""

from collections.abc import Sequence

import numpy as np

from accompanist.rhythm.beat_counts import (
    BINS,
    GAP_EDGES_SECONDS,
    LEAPS,
    BeatCounts,
    Floats,
    Ints,
    States,
    states_of,
    timing_bins,
)
from accompanist.rhythm.pulse import Onset

CANDIDATES = 24  # the states nearest to a note; no others are tried
_KERNEL_BEATS = 5 / 480
_POOLED_NOTES = 30  # a state's timing leans on that of all states, as if this many notes were theirs
_OUT_OF_ORDER = 2e-4  # the chance that a note is played after one that is written later
_BATCH = 256


def _shares(counts: Floats) -> Floats:
    return np.asarray(counts / counts.sum(axis=-1, keepdims=True))


def _log_transitions(counts: BeatCounts, states: States) -> Floats:
    """[beat lines crossed + 1, state, next state], for -1, 0, 1 and more lines."""
    same_branch = states.branch[:, None] == states.branch
    ahead = np.arange(states.size) - np.arange(states.size)[:, None]
    may_move = same_branch * np.where(ahead >= 0, 0.5 ** np.abs(ahead - 1), 0.0)
    may_end = 0.5 ** (may_move > 0).sum(axis=1)
    moves = _shares(counts.moves + np.column_stack([may_move, may_end]))
    starts = counts.starts + 0.3
    starts /= np.bincount(states.branch, starts)[states.branch]
    follows = _shares(counts.follows + 0.2 + np.eye(states.silent + 1))
    ends = moves[:, -1:]
    backward = _OUT_OF_ORDER / states.divisions[states.branch]
    table = (
        backward * np.ones_like(ends) * _shares(follows.sum(axis=0))[states.branch] * (states.phase > 0),
        moves[:, :-1] + same_branch * backward,
        ends * follows[states.branch][:, states.branch] * starts,
        ends * follows[states.branch, -1:] * follows[-1, states.branch] * starts,
    )
    return np.log(np.array(table) + 1e-30)


def timing_densities(counts: BeatCounts) -> Floats:
    """[state, bin]: a sum of Gaussians, one for each note counted, as a density over the beat."""
    centres = (np.arange(BINS) + 0.5) / BINS - 0.5
    smooth = counts.timing @ _shares(np.exp(-0.5 * ((centres[:, None] - centres) / _KERNEL_BEATS) ** 2))
    tails = _shares((1 + (centres / 0.05) ** 2) ** -2)
    pooled = _shares(smooth.sum(axis=0) + (10 + 0.02 * smooth.sum()) * tails)
    return _shares(smooth + _POOLED_NOTES * pooled) * BINS


class BeatHmm:
    def __init__(self, method: str, counts: BeatCounts) -> None:
        self.states = states_of(method)
        self.transitions = _log_transitions(counts, self.states)
        self.timing = np.log(timing_densities(counts))
        self.carried = counts.carried
        self.opening = np.log(_shares(counts.starts + 0.3))
        widths = np.diff(GAP_EDGES_SECONDS, prepend=0.0, append=10.0)
        self.chord_gaps = np.log(_shares(counts.gaps[1] + 0.05) / widths)
        leaps = np.log(_shares(counts.leaps + 0.5))
        self.chord_leaps = leaps[1] - leaps[0]
        self.candidates = min(CANDIDATES, int(np.bincount(self.states.is_compound).min()))


class BeatDecoder:
    """Viterbi's algorithm, fed notes as they come, and asked for its decisions as late as one likes."""

    def __init__(self, hmm: BeatHmm) -> None:
        self._hmm = hmm
        self._previous: Onset | None = None
        self._scores: Floats = np.zeros(0)
        self._pointers: list[Ints] = []  # for each undecided note: each candidate's best predecessor
        self._quarters: list[Floats] = []  # and each candidate's position

    def add(self, onsets: Sequence[Onset]) -> None:
        for start in range(0, len(onsets), _BATCH):
            self._add_batch(onsets[start : start + _BATCH])

    def decide(self, notes: int) -> list[float]:
        """The positions of the oldest undecided notes, on the best path so far."""
        if not notes:
            return []
        best, path = int(self._scores.argmax()), []
        for pointers, quarters in zip(reversed(self._pointers), reversed(self._quarters), strict=True):
            path.append(float(quarters[best]))
            best = pointers[best]
        del self._pointers[:notes], self._quarters[:notes]
        return path[::-1][:notes]

    def _add_batch(self, onsets: Sequence[Onset]) -> None:
        chain = [self._previous or onsets[0], *onsets]
        rows = [(o.seconds, o.pitch, o.quarter, o.length, o.beat_seconds, o.phase) for o in chain]
        seconds, pitch, quarter, length, beat_seconds, phase = np.array(rows).T
        state, lines, late = self._candidates(phase, np.array([onset.is_compound for onset in chain]))
        beats_on = np.rint(np.diff(quarter) / length[:-1])
        beats_on[beats_on < 0] = 3  # a jump back says no more than a long rest does
        crossed = (beats_on[:, None] + lines[1:])[:, :, None] - lines[:-1, None, :]
        steps = self._steps(state, late, crossed, self._chord_outputs(seconds, pitch, beat_seconds))
        if self._previous is None:
            self._scores = np.zeros(self._hmm.candidates)
            steps[0] = (self._hmm.opening[state[1]] + self._hmm.timing[state[1], timing_bins(late[1])])[
                :, None
            ]
        scores = self._scores
        for step in steps:
            step += scores
            scores = step.max(axis=1)
        self._scores, self._previous = scores - scores.max(), onsets[-1]
        self._pointers.extend(steps.argmax(axis=2))
        self._quarters.extend(
            (quarter[:, None] + (lines + self._hmm.states.phase[state]) * length[:, None])[1:]
        )

    def _candidates(self, phase: Floats, is_compound: Floats) -> tuple[Ints, Floats, Floats]:
        """[note, candidate]: its state, its beat relative to the note's, and how late the note would be."""
        states = self._hmm.states
        offset = phase[:, None] - states.phase
        # Coarse branches have few states, and each deserves a try from further away.
        distance = np.abs(offset - np.rint(offset)) * np.sqrt(states.divisions[states.branch])
        distance += 10 * (states.is_compound != is_compound[:, None])
        state = np.argsort(distance, axis=1, kind="stable")[:, : self._hmm.candidates]
        offset = phase[:, None] - states.phase[state]
        lines = np.rint(offset)  # an early note for the beat falls in the beat before
        return state, lines, offset - lines

    def _chord_outputs(self, seconds: Floats, pitch: Floats, beat_seconds: Floats) -> Floats:
        """A chord's spread is a matter of seconds, whatever the tempo."""
        gaps = self._hmm.chord_gaps[np.searchsorted(GAP_EDGES_SECONDS, np.diff(seconds))]
        leaps = self._hmm.chord_leaps[np.minimum(np.abs(np.diff(pitch)), LEAPS - 1).astype(np.int64)]
        return np.asarray(gaps + leaps + np.log(beat_seconds[1:]))

    def _steps(self, state: Ints, late: Floats, crossed: Floats, chord_outputs: Floats) -> Floats:
        """[note, candidate, candidate of the note before]: the log probability of that move and output."""
        hmm, before, now = self._hmm, state[:-1, None, :], state[1:, :, None]
        size, same_beat = hmm.states.size, crossed == 0
        kind = np.clip(crossed + 1, 0, 3).astype(np.int64)
        carried = np.where(same_beat, hmm.carried[0], hmm.carried[1]) * late[:-1, None, :]
        outputs = hmm.timing.take(now * BINS + timing_bins(late[1:, :, None] - carried))
        outputs = np.where(same_beat & (before == now), chord_outputs[:, None, None], outputs)
        return np.asarray(hmm.transitions.take((kind * size + before) * size + now) + outputs)


def decode(hmm: BeatHmm, onsets: Sequence[Onset]) -> list[float]:
    """The most probable positions of a whole take."""
    decoder = BeatDecoder(hmm)
    decoder.add(onsets)
    return decoder.decide(len(onsets))
