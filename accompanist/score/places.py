"""Places as musicians name them: "17", "17:3" for the third beat of that bar, or a rehearsal mark."""

import re

from accompanist.errors import UserError
from accompanist.score.model import EPSILON, Bar
from accompanist.score.names import folded

_WITH_BEAT = re.compile(r"(.+?)\s*(?::|,? beat )\s*([0-9]{1,3}(?:[.,][0-9]+)?)", re.IGNORECASE)
_PREFIX = re.compile(r"(?:(mark|letter)|bar|measure|m) (.+)")


def find_place(bars: tuple[Bar, ...], place: str) -> Bar:
    """The first pass through a bar. A number is a bar's before it is a mark's; "mark 3" is the mark."""
    words = folded(place)
    prefixed = _PREFIX.fullmatch(words)
    bare = prefixed[2] if prefixed else words
    by_number = [] if prefixed and prefixed[1] else [bar for bar in bars if folded(bar.number) == bare]
    by_mark = [bar for bar in bars if bar.mark and folded(bar.mark) in (words, bare)]
    if found := by_number or [bar for bar in by_mark if bar.mark == place] or by_mark:
        return found[0]
    last = max(bars, key=lambda bar: bar.written)
    marks = ", ".join(dict.fromkeys(bar.mark for bar in bars if bar.mark))
    choices = f"a bar from {bars[0].number} to {last.number}" + (f", or a mark: {marks}" if marks else "")
    raise UserError(f"there is no bar or mark '{place}'; choose {choices}")


def find_spans(bars: tuple[Bar, ...], place: str) -> list[tuple[float, float]]:
    """The first and last quarter of a bar, or of one beat of it, on every pass in playing order."""
    match = None if any(bar.mark == place for bar in bars) else _WITH_BEAT.fullmatch(place.strip())
    first = find_place(bars, match[1] if match else place)
    passes = [_whole_bar(bars, index) for index, bar in enumerate(bars) if bar.written == first.written]
    if not match:
        return passes
    meter = first.meter
    offset = (float(match[2].replace(",", ".")) - 1) * meter.beat_quarters
    if first.written == 0 and len(bars) > 1:  # a pickup holds the last beats of its bar
        offset -= max(0.0, meter.bar_quarters - first.length)
    beats = [(start + offset, end) for start, end in passes if -EPSILON < offset < end - start - EPSILON]
    if not beats:
        raise UserError(f"bar {first.number} has no beat {match[2]}; it is in {meter.count}/{meter.unit}")
    return [(start, min(end, start + meter.beat_quarters)) for start, end in beats]


def _whole_bar(bars: tuple[Bar, ...], index: int) -> tuple[float, float]:
    """A bar that a repeat sign or a double line divides has one number for both halves."""
    bar = bars[index]
    rest = [
        each
        for each in bars[index + 1 : index + 2]
        if (each.number, each.written) == (bar.number, bar.written + 1)
    ]
    return bar.quarter, (rest[0] if rest else bar).end
