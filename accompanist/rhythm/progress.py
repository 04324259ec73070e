"""Show how far a long job has got."""

import sys
import time
from collections.abc import Callable

Progress = Callable[[int], None]  # is told how many more steps are done

_QUIET_SECONDS = 2.0  # a shorter job shows nothing


def unwatched(steps: int) -> None:
    pass


class ProgressLine:
    """On a terminal, a percentage that counts up in place; in a log, a line at each tenth."""

    def __init__(self, label: str) -> None:
        self._label, self._steps, self._done, self._shown = label, 1, 0, 0
        self._started = time.monotonic()
        self._in_place = sys.stderr.isatty()

    def expect(self, steps: int) -> None:
        self._steps = max(1, steps)

    def __call__(self, steps: int) -> None:
        self._done += steps
        percent = min(100, 100 * self._done // self._steps)
        if (
            percent >= self._shown + (1 if self._in_place else 10)
            and time.monotonic() > self._started + _QUIET_SECONDS
        ):
            self._shown = percent
            print(
                f"{self._label}: {percent}%",
                end="\r" if self._in_place else "\n",
                file=sys.stderr,
                flush=True,
            )

    def close(self) -> None:
        if self._shown and self._in_place:
            print(" " * (len(self._label) + 6), end="\r", file=sys.stderr, flush=True)
