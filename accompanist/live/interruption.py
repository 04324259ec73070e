"""Turn Ctrl-C and its kin into a flag, so that a take ends between two steps and never inside one."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from accompanist.live.link import STOP_SIGNALS


class Interruption:
    def __init__(self) -> None:
        self.happened = False
        self._depth = 0

    @contextmanager
    def caught(self) -> Iterator[None]:
        """May be nested. The outermost use clears the flag."""
        before = {}
        if not self._depth:
            self.happened = False
            if threading.current_thread() is threading.main_thread():
                before = {number: signal.signal(number, self._note) for number in _catchable()}
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1
            for number, handler in before.items():
                signal.signal(number, handler)

    def _note(self, *_: object) -> None:
        self.happened = True


def _catchable() -> list[int]:
    """Under nohup, a hang-up stays ignored."""
    hang_up = getattr(signal, "SIGHUP", None)
    return [
        number for number in STOP_SIGNALS if number != hang_up or signal.getsignal(number) != signal.SIG_IGN
    ]
