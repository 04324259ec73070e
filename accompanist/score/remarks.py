"""Collect what a reader had to leave out or mend, so that nothing is dropped in silence."""

_BARS_NAMED = 5


class Remarks:
    def __init__(self) -> None:
        self._bars: dict[str, list[str]] = {}

    def add(self, text: str, bar: str = "") -> None:
        self._bars.setdefault(text, []).append(bar)

    def lines(self) -> tuple[str, ...]:
        return tuple(text + _where(bars) for text, bars in self._bars.items())


def _where(occurrences: list[str]) -> str:
    bars = list(dict.fromkeys(filter(None, occurrences)))
    if not bars:
        return f" ({len(occurrences)} times)" if len(occurrences) > 1 else ""
    more = f" and {len(bars) - _BARS_NAMED} more" if len(bars) > _BARS_NAMED else ""
    return f" ({'bars' if len(bars) > 1 else 'bar'} {', '.join(bars[:_BARS_NAMED])}{more})"
