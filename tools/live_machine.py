"""The machine under a timing benchmark: how much its host takes away, and keeping its cores awake."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

# It runs only when nothing else wants the core, and ends with the benchmark even if that is killed.
_IDLE_LOOP = """
import os, sys
os.sched_setaffinity(0, [int(sys.argv[1])])
os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
while os.getppid() == int(sys.argv[2]):
    pass
"""


@contextmanager
def watched(awake: bool) -> Iterator[None]:
    """A virtual core that goes idle can take milliseconds to come back. `awake` is like Linux's idle=poll."""
    with ExitStack() as stack:
        for core in os.sched_getaffinity(0) if awake else ():
            loop = subprocess.Popen([sys.executable, "-c", _IDLE_LOOP, str(core), str(os.getpid())])
            stack.enter_context(loop)
            stack.callback(loop.kill)
        before = _ticks()
        yield
        ticks = [now - then for now, then in zip(_ticks(), before, strict=True)]
    print(f"\nThe host took {ticks[-1] / sum(ticks):.1%} of the time; past 1%, the tails are its noise.")


def _ticks() -> list[int]:
    """By kind of use, over all cores. The last is steal."""
    return [int(word) for word in Path("/proc/stat").read_text().split()[1:9]]
