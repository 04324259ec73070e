"""A take in a few figures, and how the takes of one part compare over the days."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import isfinite
from statistics import fmean

from accompanist.report.likeness import solo_fingerprint
from accompanist.report.mistakes import Mark
from accompanist.report.review import Review, Tally
from accompanist.score.model import tempo_at

_LATELY = 3  # takes of a bar, at each end of its history
_NOTABLE = 0.1  # a change in the share of notes right


@dataclass(frozen=True, slots=True)
class BarFigures:
    written: int
    number: str
    right: int
    due: int


@dataclass(frozen=True, slots=True)
class Figures:
    title: str
    part: str
    started: str
    simulated: bool
    fingerprint: str  # the same for takes that can be laid over each other
    seconds: float
    tempo: float | None  # quarters a minute
    tempo_unit: float
    speed: float | None  # as a percentage of the written tempo
    accuracy: float | None  # the share of notes right; None in one-key mode, where all are
    bars: tuple[BarFigures, ...]  # those that were played, in the order of the page
    is_waiting: bool  # for its first note: another program has it in hand, or was killed while it had


@dataclass(frozen=True, slots=True)
class Day:
    date: str
    takes: int
    minutes: float
    accuracy: float | None
    speed: float | None


@dataclass(frozen=True, slots=True)
class BarTrend:
    written: int
    number: str
    takes: int
    at_first: float  # the share of notes right
    lately: float

    @property
    def is_better(self) -> bool:
        return self.lately - self.at_first >= _NOTABLE - 1e-9

    @property
    def is_weak(self) -> bool:
        return self.lately <= 1 - _NOTABLE + 1e-9


def figures(review: Review) -> Figures:
    header, duet, total = review.take.header, review.duet, review.total
    tallies: dict[int, Tally] = defaultdict(Tally)
    written_seconds = 0.0
    for index, tally in review.tallies.items():
        tallies[duet.bars[index].written] += tally
        written_seconds += 60 * tally.quarters / tempo_at(duet.tempos, duet.bars[index].quarter)
    numbers = {bar.written: bar.number for bar in duet.bars}
    bars = (
        BarFigures(k, numbers[k], each.marks[Mark.RIGHT], each.due) for k, each in sorted(tallies.items())
    )
    is_timed, (first, last) = isfinite(total.tempo), review.span_seconds
    return Figures(
        duet.title,
        duet.solo.name,
        header.started,
        header.simulated,
        solo_fingerprint(duet),
        round(last - first, 1),
        round(total.tempo, 1) if is_timed else None,
        duet.tempo_unit,
        round(100 * written_seconds / total.seconds, 1) if is_timed else None,
        total.marks[Mark.RIGHT] / total.due if total.due and not header.options.one_key else None,
        tuple(bar for bar in bars if bar.due),
        not (review.passes or review.take.complete),
    )


def days(takes: Sequence[Figures]) -> list[Day]:
    """By the player's own calendar. A take counts by its number of notes."""
    found = []
    for date, group in groupby(_in_order(takes), lambda take: take.started[:10]):
        alike = list(group)
        accuracy = _mean([(take.accuracy, take) for take in alike])
        speed = _mean([(take.speed, take) for take in alike])
        found.append(
            Day(date, len(alike), round(sum(take.seconds for take in alike) / 60, 1), accuracy, speed)
        )
    return found


def bar_trends(takes: Sequence[Figures]) -> Iterator[BarTrend]:
    """A bar's first takes against its latest, which are never the same ones unless there is only one."""
    histories: dict[int, list[BarFigures]] = defaultdict(list)
    for take in _in_order(takes):
        for bar in take.bars if take.accuracy is not None else ():
            histories[bar.written].append(bar)
    for written, history in sorted(histories.items()):
        count = max(1, min(_LATELY, len(history) // 2))
        ends = (history[:count], history[-count:])
        at_first, lately = (sum(bar.right for bar in end) / sum(bar.due for bar in end) for end in ends)
        yield BarTrend(written, history[0].number, len(history), at_first, lately)


def _in_order(takes: Sequence[Figures]) -> list[Figures]:
    return sorted((take for take in takes if not take.simulated), key=lambda take: take.started)


def _mean(values: Sequence[tuple[float | None, Figures]]) -> float | None:
    known = [(value, sum(bar.due for bar in take.bars) or 1) for value, take in values if value is not None]
    return round(fmean([value for value, _ in known], [notes for _, notes in known]), 3) if known else None
