"""When a pass came to each position, and where it stopped."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from accompanist.report.passes import Pass
from accompanist.score.model import EPSILON, CueKind, Duet, bar_index, tempo_at

STOP_SECONDS = 1.0  # a stop is this much longer than its neighbours suggest, and at least twice as long
_CUT_SHORT = 1 / 3  # of what its neighbours suggest
_NEIGHBOURS = 8


@dataclass(frozen=True, slots=True)
class Arrival:
    quarter: float
    seconds: float


@dataclass(frozen=True, slots=True)
class Step:
    """From one arrival to the next."""

    start: Arrival
    end: Arrival
    held_seconds: float = 0.0  # of a stop, a fermata or a pause
    is_stop: bool = False  # held without the score or a command asking for it
    is_cut_short: bool = False  # a rest or a long note that was not waited out

    @property
    def shows_the_tempo(self) -> bool:
        return not (self.held_seconds or self.is_cut_short)


def arrivals(played: Pass, duet: Duet) -> list[Arrival]:
    """The soloist's chords, and the accompanist's where the soloist has none. Both times and places rise."""
    written = {note.quarter for note in duet.solo.notes if not note.ornament}
    solo: dict[float, list[float]] = defaultdict(list)
    for note in played.solo:
        if note.quarter in written:
            solo[note.quarter].append(note.seconds)
    times = {note.quarter: note.seconds for note in reversed(played.accompaniment)}
    times |= {quarter: seconds[0] for quarter, seconds in solo.items()}
    rising: list[Arrival] = []
    for quarter, seconds in sorted(times.items()):
        while quarter in solo and rising and rising[-1].seconds >= seconds and rising[-1].quarter not in solo:
            rising.pop()
        if not rising or (seconds > rising[-1].seconds and quarter > rising[-1].quarter + EPSILON):
            rising.append(Arrival(quarter, seconds))
    return rising


def steps(times: Sequence[Arrival], duet: Duet, pauses_seconds: Sequence[float]) -> Iterator[Step]:
    pairs = list(pairwise(times))
    written = [
        (end.quarter - start.quarter) * 60 / tempo_at(duet.tempos, start.quarter) for start, end in pairs
    ]
    stretches = [
        (end.seconds - start.seconds) / due for (start, end), due in zip(pairs, written, strict=True)
    ]
    free = [cue for cue in duet.cues if cue.kind in (CueKind.WAIT, CueKind.FERMATA)]
    for index, (start, end) in enumerate(pairs):
        expected = written[index] * median(stretches[max(0, index - _NEIGHBOURS) : index + _NEIGHBOURS + 1])
        excess = end.seconds - start.seconds - expected
        is_meant = any(start.seconds <= pause < end.seconds for pause in pauses_seconds) or any(
            cue.quarter < end.quarter + EPSILON and start.quarter < cue.end - EPSILON for cue in free
        )
        is_held = excess > (0.0 if is_meant else max(STOP_SECONDS, expected))
        is_cut_short = end.seconds - start.seconds < _CUT_SHORT * expected
        yield Step(start, end, excess if is_held else 0.0, is_held and not is_meant, is_cut_short)


def landmarks(walk: Sequence[Step], duet: Duet) -> list[Arrival]:
    """The first arrival in each bar, and both sides of every hold: enough to draw the bars as played."""
    kept = [walk[0].start] if walk else []
    for step in walk:
        if step.held_seconds and kept[-1] != step.start:
            kept.append(step.start)
        crosses = bar_index(duet.bars, step.start.quarter) != bar_index(duet.bars, step.end.quarter)
        if crosses or step.held_seconds or step is walk[-1]:
            kept.append(step.end)
    return kept


def quarter_at(times: Sequence[Arrival], seconds: float, duet: Duet) -> float:
    """Between two arrivals, in proportion; beyond them, at the written tempo."""
    index = bisect_left(times, seconds, key=lambda arrival: arrival.seconds)
    if 0 < index < len(times):
        start, end = times[index - 1], times[index]
        share = (seconds - start.seconds) / (end.seconds - start.seconds)
        return start.quarter + share * (end.quarter - start.quarter)
    edge = times[min(index, len(times) - 1)]
    return edge.quarter + (seconds - edge.seconds) * tempo_at(duet.tempos, edge.quarter) / 60
