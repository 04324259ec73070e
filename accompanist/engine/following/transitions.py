"""Where the soloist can go from each chord without stopping: on, over a few notes, or round a repeat."""

from bisect import bisect_left
from collections import defaultdict
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from accompanist.engine.chart import Chart
from accompanist.engine.chords import Chord
from accompanist.engine.following import likelihood
from accompanist.score.model import EPSILON

MOST_SKIPPED = 4  # chords; the leap search finds longer leaps
HOPELESS = -14.0
MOST_KEPT = 2000  # chords; they are found on the way, to keep the start quick and memory flat


class Transition(NamedTuple):
    chord: int
    pitches: int
    gap: float  # in position
    log_chance: float
    turns: bool  # leaves the unfolded order, at a repeat or a loop
    skipped: int  # the pitches of the chords passed over


class Transitions:
    def __init__(self, chart: Chart, chords: list[Chord] | None = None) -> None:
        """Among the solo's chords, unless others are given."""
        self._chart, self.chords = chart, chords or chart.chords
        self.is_both_hands = self.chords is not chart.chords
        self._quarters = [chord.quarter for chord in self.chords]
        self._turns = self._turns_at_repeats()
        self._known: dict[int, tuple[Transition, ...]] = {}
        self._loop: tuple[int, float] | None = None
        self.first, self.end = 1, len(self.chords)

    def chord_from(self, quarter: float) -> int:
        """The first chord at or after a place; `len(chords)` if there is none."""
        return max(1, bisect_left(self._quarters, quarter - EPSILON))

    def confine(self, start_quarter: float, end_quarter: float | None, loop: bool) -> None:
        """Stay within a passage, and with `loop` lead from its end to its start. No end frees them."""
        position = self._chart.timeline.position
        before = self.first, self.end, self._loop
        self.first, self.end, self._loop = 1, len(self.chords), None
        if end_quarter is not None:
            self.first, self.end = self.chord_from(start_quarter), self.chord_from(end_quarter)
            if loop and self.first < self.end:
                self._loop = self.first, position(end_quarter) - position(start_quarter)
        if (self.first, self.end, self._loop) != before:
            self._known.clear()

    def onward(self, chord: int) -> tuple[Transition, ...]:
        """The likeliest transition comes first."""
        if (transitions := self._known.get(chord)) is None:
            if len(self._known) == MOST_KEPT:
                del self._known[next(iter(self._known))]
            transitions = self._known[chord] = self._explore(chord)
        return transitions

    def _explore(self, origin: int) -> tuple[Transition, ...]:
        ahead = range(origin, origin + MOST_SKIPPED + 1)
        if ahead.stop < self.end and self._turns.keys().isdisjoint(ahead):
            return self._straight_on(origin)
        chords, transitions = self.chords, []
        ways = [(origin, -chords[origin].position, 0.0, False, 0)]
        for _ in range(MOST_SKIPPED + 1):
            ways, passed = [], ways
            for at, offset, log_chance, turns, skipped in passed:
                for to, shift, chance in self._exits(at, turns):
                    pitches, gap = chords[to].pitches, chords[to].position + offset + shift
                    transition = Transition(
                        to, pitches, gap, log_chance + chance, turns or shift != 0, skipped
                    )
                    transitions.append(transition)
                    passing = transition.log_chance + likelihood.dropped(pitches.bit_count())
                    if passing > HOPELESS:
                        ways.append((to, offset + shift, passing, transition.turns, skipped | pitches))
        return tuple(sorted(transitions, key=attrgetter("log_chance"), reverse=True))

    def _straight_on(self, origin: int) -> tuple[Transition, ...]:
        """What `_explore` would find where no repeat or end is near, but sooner."""
        transitions, start, log_chance, skipped = [], self.chords[origin].position, 0.0, 0
        for to, chord in enumerate(self.chords[origin + 1 : origin + MOST_SKIPPED + 2], origin + 1):
            transitions.append(
                Transition(to, chord.pitches, chord.position - start, log_chance, False, skipped)
            )
            log_chance += likelihood.dropped(chord.pitches.bit_count())
            skipped |= chord.pitches
            if log_chance <= HOPELESS:
                break
        return tuple(transitions)

    def _exits(self, chord: int, has_turned: bool) -> list[tuple[int, float, float]]:
        """Each is a chord, the position to add to reach it in time, and the log of its chance."""
        if chord + 1 >= self.end:
            return [(*self._loop, 0.0)] if self._loop else []
        turns = [] if has_turned else self._turns.get(chord, [])
        inside = [(to, shift, likelihood.OTHER_ENDING) for to, shift in turns if self.first <= to < self.end]
        return [(chord + 1, 0.0, 0.0), *inside]

    def _turns_at_repeats(self) -> dict[int, list[tuple[int, float]]]:
        """Wherever one written bar goes on in several ways, each pass of it may take any of them."""
        position = self._chart.timeline.position
        sequels: dict[int, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
        for bar, following in pairwise(self._chart.duet.bars):
            sequels[bar.written][following.written].append(following.quarter)
        turns: dict[int, list[tuple[int, float]]] = defaultdict(list)
        for ways in sequels.values():
            for taken, bar_lines in ways.items():
                for others in (starts for written, starts in ways.items() if written != taken):
                    for bar_line in bar_lines:
                        start = next((start for start in others if start > bar_line), others[-1])
                        shift = position(bar_line) - position(start)
                        turns[self.chord_from(bar_line) - 1].append((self.chord_from(start), shift))
        return turns
