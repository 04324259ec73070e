"""Everything that a report says about one take."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import nan
from statistics import fmean

from accompanist.engine.events import Action, Commanded
from accompanist.report import mistakes, pace, passes
from accompanist.report.mistakes import Mark, MarkedNote
from accompanist.report.pace import Arrival, Step
from accompanist.report.passes import AccompanimentNote
from accompanist.score.model import EPSILON, Bar, Duet, bar_index
from accompanist.take.journal import Take
from accompanist.take.jumps import Jump, JumpKind


@dataclass(slots=True)
class Tally:
    """What happened in a bar, over all the passes through it."""

    passes: int = 0
    marks: Counter[Mark] = field(default_factory=Counter)
    stops: int = 0
    restarts: int = 0
    asynchronies_ms: list[float] = field(default_factory=list)
    quarters: float = 0.0  # played in time, and how long those took
    seconds: float = 0.0

    @property
    def tempo(self) -> float:
        return 60 * self.quarters / self.seconds if self.seconds else nan

    @property
    def due(self) -> int:
        """The written notes that were to be played."""
        return self.marks[Mark.RIGHT] + self.marks[Mark.WRONG] + self.marks[Mark.MISSED]

    @property
    def asynchrony_ms(self) -> float:
        return fmean(self.asynchronies_ms) if self.asynchronies_ms else nan

    @property
    def apart_ms(self) -> float:
        return fmean(map(abs, self.asynchronies_ms)) if self.asynchronies_ms else nan

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.passes + other.passes,
            self.marks + other.marks,
            self.stops + other.stops,
            self.restarts + other.restarts,
            self.asynchronies_ms + other.asynchronies_ms,
            self.quarters + other.quarters,
            self.seconds + other.seconds,
        )


@dataclass(frozen=True, slots=True)
class MarkedPass:
    notes: list[MarkedNote]
    accompaniment: list[AccompanimentNote]
    steps: list[Step]
    landmarks: list[Arrival]
    tallies: dict[int, Tally]  # by index into the duet's bars


@dataclass(frozen=True, slots=True)
class Review:
    name: str
    take: Take
    passes: list[MarkedPass]
    jumps: list[Jump]
    tallies: dict[int, Tally]  # by index into the duet's bars, for those that were played

    @property
    def duet(self) -> Duet:
        return self.take.header.duet

    @property
    def total(self) -> Tally:
        return sum(self.tallies.values(), Tally())

    @property
    def stops(self) -> list[Step]:
        return [step for each in self.passes for step in each.steps if step.is_stop]

    @property
    def span_seconds(self) -> tuple[float, float]:
        """From the first solo note to the last."""
        times = [note.played.seconds for each in self.passes for note in each.notes if note.played]
        return min(times, default=0.0), max(times, default=0.0)


def review(take: Take, name: str) -> Review:
    duet = take.header.duet
    pauses = [e.seconds for e in take.events if isinstance(e, Commanded) and e.action == Action.PAUSE]
    played, jumps = passes.divide(take)
    marked = []
    for each in played:
        times = pace.arrivals(each, duet) or [
            Arrival(_likeliest_place(take, each, jumps), each.solo[0].seconds)
        ]
        steps = list(pace.steps(times, duet, pauses))
        notes = [_inside(note, times) for note in mistakes.mark(each.solo, times, duet)]
        landmarks, tallies = pace.landmarks(steps, duet) or times, _tallies(notes, steps, duet.bars)
        marked.append(MarkedPass(notes, each.accompaniment, steps, landmarks, tallies))
    _count_restarts(marked, jumps, duet.bars)
    return Review(name, take, marked, jumps, _summed(marked))


def _likeliest_place(take: Take, played: passes.Pass, jumps: Sequence[Jump]) -> float:
    """Of a pass in which nothing fitted: where the accompanist stood listening."""
    earlier = [jump.quarter for jump in jumps if jump.seconds <= played.solo[0].seconds]
    return earlier[-1] if earlier else take.header.options.start_quarter


def _inside(note: MarkedNote, times: Sequence[Arrival]) -> MarkedNote:
    """Extra notes before or after a pass count at its ends."""
    if note.written:
        return note
    return replace(note, quarter=min(max(note.quarter, times[0].quarter), times[-1].quarter))


def _tallies(notes: Sequence[MarkedNote], steps: Sequence[Step], bars: tuple[Bar, ...]) -> dict[int, Tally]:
    tallies: dict[int, Tally] = defaultdict(Tally)
    for note in notes:
        tally = tallies[bar_index(bars, note.quarter)]
        tally.passes = 1
        tally.marks[note.mark] += 1
        if note.written and note.played and note.played.asynchrony_seconds is not None:
            tally.asynchronies_ms.append(1000 * note.played.asynchrony_seconds)
    own = [note.quarter for note in notes if note.written and note.played]
    for step in steps:
        if step.is_stop:
            tallies[bar_index(bars, step.end.quarter)].stops += 1
        # Before the soloist's first note and after their last, the tempo is the accompanist's.
        is_timed = own and own[0] <= step.start.quarter < own[-1] and step.shows_the_tempo
        for index, quarters, seconds in _shares(step, bars) if is_timed else ():
            tallies[index].quarters += quarters
            tallies[index].seconds += seconds
    return dict(tallies)


def _count_restarts(marked: Sequence[MarkedPass], jumps: Sequence[Jump], bars: tuple[Bar, ...]) -> None:
    """Each counts against the pass that it ended, in the bar that was left or else in that pass's last."""
    ends = [max(note.played.seconds for note in each.notes if note.played) for each in marked]
    for jump in (jump for jump in jumps if jump.kind is JumpKind.RESTART and marked):
        tallies = marked[max(0, bisect_right(ends, jump.seconds) - 1)].tallies
        tallies[min(max(bar_index(bars, jump.from_quarter), min(tallies)), max(tallies))].restarts += 1


def _summed(marked: Sequence[MarkedPass]) -> dict[int, Tally]:
    tallies: dict[int, Tally] = defaultdict(Tally)
    for each in marked:
        for index, tally in each.tallies.items():
            tallies[index] += tally
    return dict(sorted(tallies.items()))


def _shares(step: Step, bars: tuple[Bar, ...]) -> Iterator[tuple[int, float, float]]:
    """The quarters and the seconds of a step that fall in each bar."""
    start, end = step.start, step.end
    for index in range(bar_index(bars, start.quarter), bar_index(bars, end.quarter) + 1):
        quarters = min(end.quarter, bars[index].end) - max(start.quarter, bars[index].quarter)
        if quarters > EPSILON:
            yield index, quarters, quarters * (end.seconds - start.seconds) / (end.quarter - start.quarter)
