"""Collect what a reader had to leave out or mend, so that nothing is dropped in silence."""

from collections.abc import Collection

from accompanist.score.names import tidy

_NAMED = 8  # bars or examples in one line


class Remarks:
    def __init__(self) -> None:
        self._bars: dict[str, list[str]] = {}
        self._examples: dict[str, dict[str, None]] = {}

    def add(self, text: str, bar: str = "") -> None:
        self._bars.setdefault(text, []).append(bar)

    def add_example(self, heading: str, example: str) -> None:
        self._examples.setdefault(heading, {})[example] = None

    def lines(self) -> tuple[str, ...]:
        counted = (text + _where(bars) for text, bars in self._bars.items())
        return (*counted, *(f"{heading}: {_some(found)}" for heading, found in self._examples.items()))


def _where(occurrences: list[str]) -> str:
    bars = dict.fromkeys(filter(None, occurrences))
    if not bars:
        return f" ({len(occurrences)} times)" if len(occurrences) > 1 else ""
    return f" ({'bars' if len(bars) > 1 else 'bar'} {_some(bars)})"


def _some(items: Collection[str]) -> str:
    more = f" and {len(items) - _NAMED} more" if len(items) > _NAMED else ""
    return ", ".join(map(tidy, list(items)[:_NAMED])) + more
