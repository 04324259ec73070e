"""The order of play: repeats, endings, D.C., D.S., Coda and Fine."""

from collections import Counter
from dataclasses import dataclass, field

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
        return self._jump is None or self._jump.takes_repeats or closing.repeats_after_jump

    def _takes(self, repeat: _Repeat, ending: _Ending) -> bool:
        if not self._is_repeated(repeat):
            return ending is self._way_out(repeat)
        this_pass = self._turns[repeat] + 1
        if self._jump and not any(self._bars[each.last].closes_repeat for each in repeat.endings):
            this_pass += 1  # the jump itself is the repeat
        if any(this_pass in each.passes for each in repeat.endings):
            return this_pass in ending.passes
        # The count is higher than the brackets' numbers: the first serves until the last pass.
        return ending is (repeat.endings[0] if this_pass < repeat.passes else self._way_out(repeat))

    def _way_out(self, repeat: _Repeat) -> _Ending | None:
        for ending in reversed(repeat.endings):
            if self._jump and any(bar.fine for bar in self._bars[ending.first : ending.last + 1]):
                return ending
        last = repeat.endings[-1]
        return None if self._bars[last.last].closes_repeat else last

    def _after(self, index: int) -> int:
        bar, repeat = self._bars[index], self._returns.get(index)
        if repeat and bar.closes_repeat and self._is_repeated(repeat):
            self._turns[repeat] += 1
            if self._goes_back(repeat, index):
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

    def _goes_back(self, repeat: _Repeat, index: int) -> bool:
        last_ending_goes_on = len(repeat.endings) > 1 and index < repeat.last
        return self._turns[repeat] < repeat.passes + last_ending_goes_on

    def _back_to(self, target: int, index: int, keeping: _Repeat | None = None) -> int:
        """Repeats that the music will pass through again start afresh."""
        for repeat in list(self._turns):
            is_inner = keeping is None or target <= repeat.first <= repeat.last <= index
            if is_inner and repeat is not keeping:
                del self._turns[repeat]
        return target

    def _target(self, index: int, jump: Jump) -> int | None:
        if jump.segno is None:
            return 0
        signs = [earlier for earlier in range(index, -1, -1) if self._bars[earlier].segno is not None]
        if not signs:
            self._remarks.add("a D.S. without a segno before it is passed over", self._bars[index].number)
            return None
        return next((sign for sign in signs if self._bars[sign].segno == jump.segno), signs[0])

    def _coda(self, index: int, name: str) -> int:
        """The coda of that name, else the first after the jump, else the bar after the jump."""
        signs = [later for later in range(index + 1, len(self._bars)) if self._bars[later].coda is not None]
        beyond = [sign for sign in signs if sign > self._jump_bar]
        named = [sign for sign in beyond or signs if name and self._bars[sign].coda == name]
        return (named or beyond or [self._jump_bar + 1])[0]
