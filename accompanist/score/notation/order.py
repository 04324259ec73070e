"""The order of play: repeats, endings, D.C., D.S., Coda and Fine."""

from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass, field
from itertools import takewhile

from accompanist.score import limits
from accompanist.score.limits import ScoreError
from accompanist.score.notation.page import Jump, WrittenBar
from accompanist.score.remarks import Remarks


@dataclass(frozen=True, slots=True)
class _Ending:
    first: int
    last: int
    passes: frozenset[int]


@dataclass(eq=False, slots=True)
class _Repeat:
    first: int
    last: int  # including its endings
    passes: int
    endings: list[_Ending] = field(default_factory=list)


def playing_order(bars: list[WrittenBar], remarks: Remarks) -> list[int]:
    """Indexes of the written bars. Every repeat is taken, except on the way through after D.C. or D.S."""
    order = _Walk(bars, remarks).order()
    for index in sorted(set(range(len(bars))) - set(order)):
        remarks.add("the repeats and jumps never reach some music", bars[index].number)
    return order


def _endings(bars: list[WrittenBar]) -> list[list[_Ending]]:
    """The brackets, in groups that are alternatives to one another."""
    starts = [index for index, bar in enumerate(bars) if bar.opens_ending is not None]
    groups: list[list[_Ending]] = []
    for first, following in zip(starts, [*starts[1:], len(bars)], strict=False):
        group = groups[-1] if groups and groups[-1][-1].last + 1 == first else []
        taken = max((max(ending.passes) for ending in group), default=0)
        passes = bars[first].opens_ending or frozenset({taken + 1})
        limits.check(len(group), limits.ENDINGS, "endings to one repeat")
        if not group or 1 in passes:
            groups.append(group := [])
        group.append(_Ending(first, _last_of_ending(bars, first, following, is_first=not group), passes))
    return groups


def _last_of_ending(bars: list[WrittenBar], first: int, following: int, is_first: bool) -> int:
    """A bracket may be drawn shorter than its ending, which runs on to the repeat sign."""
    drawn = next((index for index in range(first, following) if bars[index].closes_ending), first)
    leads_to_another = following < len(bars) and 1 not in (bars[following].opens_ending or ())
    for index in range(first, following if is_first or leads_to_another else drawn + 1):
        if index > drawn and bars[index].opens_repeat:
            break
        if bars[index].closes_repeat:
            return index
    return drawn


def _repeats(bars: list[WrittenBar], remarks: Remarks) -> list[_Repeat]:
    """Pair the signs like parentheses. An end without a start goes back to where the last repeat ended."""
    groups = {group[0].first: group for group in _endings(bars)}
    repeats: list[_Repeat] = []
    open_starts: list[int] = []
    index = section = 0
    while index < len(bars):
        if bars[index].coda is not None or (index and bars[index - 1].jump):
            section = index
        if bars[index].opens_repeat:
            open_starts.append(index)
        endings = groups.get(index, [])
        last = endings[-1].last if endings else index
        if endings or bars[index].closes_repeat:
            passes = _passes(bars, index, endings)
            repeats.append(_Repeat(open_starts.pop() if open_starts else section, last, passes, endings))
            section = last + 1
        open_starts += (inside for inside in range(index + 1, last + 1) if bars[inside].opens_repeat)
        index = last + 1
    for index in open_starts:
        remarks.add("a repeat that never ends is played once", bars[index].number)
    return repeats


def _passes(bars: list[WrittenBar], index: int, endings: list[_Ending]) -> int:
    stated = bars[endings[0].last if endings else index].passes
    if not endings:
        passes = 2 if stated is None else stated
    else:
        passes = max(max(ending.passes) + bars[ending.last].closes_repeat for ending in endings)
        passes = max(passes, stated or 0)
    if passes > limits.PASSES:
        raise ScoreError(f"repeats bar {bars[index].number} over {limits.PASSES:,} times; lower the count")
    return passes


class _Walk:
    """Reads through the bars as a player does."""

    def __init__(self, bars: list[WrittenBar], remarks: Remarks) -> None:
        self._bars, self._remarks = bars, remarks
        self._brackets: dict[int, tuple[_Repeat, _Ending]] = {}  # by first bar
        self._returns: dict[int, _Repeat] = {}  # by the bar with the closing sign
        for repeat in _repeats(bars, remarks):
            self._brackets |= {ending.first: (repeat, ending) for ending in repeat.endings}
            self._returns |= dict.fromkeys([each.last for each in repeat.endings] or [repeat.last], repeat)
        self._segnos = [index for index, bar in enumerate(bars) if bar.segno is not None]
        self._codas = [index for index, bar in enumerate(bars) if bar.coda is not None]
        limits.check(len(self._segnos) + len(self._codas), limits.JUMP_SIGNS, "segno and coda signs")
        self._turns: Counter[_Repeat] = Counter()  # how often each has gone back so far
        self._jumped_from: set[int] = set()
        self._jump: Jump | None = None  # in force until the music is past its bar again
        self._jump_bar = -1

    def order(self) -> list[int]:
        order: list[int] = []
        index = 0
        for _ in range(4 * limits.BARS):  # skipped endings count too
            if index >= len(self._bars) or len(order) > limits.BARS:
                break
            if index > self._jump_bar:
                self._jump = None
            if index in self._brackets and not self._takes(*self._brackets[index]):
                index = self._brackets[index][1].last + 1
            else:
                order.append(index)
                index = self._after(index)
        if index < len(self._bars):
            raise ScoreError(f"unfolds to more than {limits.BARS:,} bars; check its repeats")
        return order

    def _is_repeated(self, repeat: _Repeat) -> bool:
        closing = self._bars[repeat.endings[0].last if repeat.endings else repeat.last]
        if self._jump is None:
            return True
        return closing.closes_repeat and (self._jump.takes_repeats or closing.repeats_after_jump)

    def _takes(self, repeat: _Repeat, ending: _Ending) -> bool:
        last = repeat.endings[-1]
        way_out = None if self._bars[last.last].closes_repeat else last
        if not self._is_repeated(repeat):
            self._turns[repeat] = repeat.passes  # the later brackets may lie beyond the jump
            return ending is next(filter(self._has_fine, reversed(repeat.endings)), way_out)
        this_pass = self._turns[repeat] + 1
        if this_pass >= repeat.passes and way_out:
            return ending is way_out
        numbered = (each for each in repeat.endings if this_pass in each.passes and each is not way_out)
        # Where the count is higher than the brackets' numbers, the first serves until the last pass.
        return ending is next(numbered, repeat.endings[0] if this_pass < repeat.passes else None)

    def _has_fine(self, ending: _Ending) -> bool:
        return any(bar.fine for bar in self._bars[ending.first : ending.last + 1])

    def _after(self, index: int) -> int:
        bar, repeat = self._bars[index], self._returns.get(index)
        if repeat and bar.closes_repeat and self._is_repeated(repeat):
            self._turns[repeat] += 1
            if self._turns[repeat] < repeat.passes:
                return self._back_to(repeat.first, index, keeping=repeat)
        if self._jump and bar.fine and self._jump.heeds_fine:
            return len(self._bars)
        if self._jump and bar.to_coda is not None and self._jump.heeds_coda:
            coda = self._coda(index, bar.to_coda)
            self._jump = None
            return coda
        if bar.jump and index not in self._jumped_from:
            self._jumped_from.add(index)
            if (target := self._target(index, bar.jump)) is not None:
                self._jump, self._jump_bar = bar.jump, index
                return self._back_to(target, index)
        return index + 1

    def _back_to(self, target: int, index: int, keeping: _Repeat | None = None) -> int:
        """Repeats that the music will pass through again start afresh."""
        passed = takewhile(lambda repeat: repeat.last >= target, reversed(self._turns))
        for repeat in list(passed):
            if keeping is None or (repeat is not keeping and target <= repeat.first <= repeat.last <= index):
                del self._turns[repeat]
        return target

    def _target(self, index: int, jump: Jump) -> int | None:
        if jump.segno is None:
            return 0
        signs = self._segnos[: bisect_right(self._segnos, index)][::-1]
        if not signs:
            self._remarks.add("a D.S. without a segno before it is passed over", self._bars[index].number)
            return None
        return next((sign for sign in signs if self._bars[sign].segno == jump.segno), signs[0])

    def _coda(self, index: int, name: str) -> int:
        """The coda of that name, else the first after the jump, else the bar after the jump."""
        signs = self._codas[bisect_right(self._codas, index) :]
        beyond = [sign for sign in signs if sign > self._jump_bar]
        named = [sign for sign in beyond or signs if name and self._bars[sign].coda == name]
        return (named or beyond or [self._jump_bar + 1])[0]
