"""Be on time: a precise wait, real-time priority, and garbage collection kept out of the music."""

import ctypes
import gc
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

# A sleep overshoots, so the last stretch is spun. Windows' timers are the coarsest.
SPIN_SECONDS = 0.0012 if sys.platform == "win32" else 0.0005
_FIFO_PRIORITY = 4  # above every ordinary process, and below JACK's threads
_MACOS_USER_INTERACTIVE, _MACOS_DEFAULT = 0x21, 0x15
_WINDOWS_TIME_CRITICAL, _WINDOWS_NORMAL = 15, 0


class Clock:
    """The wall clock. Tests and the endurance benchmark put a simulated one in its place."""

    def now(self) -> float:
        return time.perf_counter()

    def rest(self, seconds: float) -> None:
        if seconds > 0:
            time.sleep(seconds)

    def spin_until(self, seconds: float) -> None:
        while time.perf_counter() < seconds:
            pass


@contextmanager
def real_time_priority() -> Iterator[bool]:
    """Raise this thread's priority, and say whether that was granted."""
    granted = _set_priority(high=True)
    try:
        yield granted
    finally:
        if granted:
            _set_priority(high=False)


def _set_priority(high: bool) -> bool:
    try:
        if sys.platform == "linux":
            policy = (os.SCHED_FIFO if high else os.SCHED_OTHER) | os.SCHED_RESET_ON_FORK
            os.sched_setscheduler(0, policy, os.sched_param(_FIFO_PRIORITY if high else 0))
            return True
        elif sys.platform == "darwin":  # noqa: RET505 - mypy needs the chain to skip other platforms' calls
            quality = _MACOS_USER_INTERACTIVE if high else _MACOS_DEFAULT
            return not ctypes.CDLL(None).pthread_set_qos_class_self_np(quality, 0)
        elif sys.platform == "win32":
            this_thread = ctypes.c_void_p(-2)
            level = _WINDOWS_TIME_CRITICAL if high else _WINDOWS_NORMAL
            return bool(ctypes.windll.kernel32.SetThreadPriority(this_thread, level))
        else:
            return False
    except (OSError, AttributeError):
        return False


@contextmanager
def collection_by_hand() -> Iterator[None]:
    """Stop automatic collection. What exists now is set aside, so `collect_garbage` has little to visit."""
    was_enabled = gc.isenabled()
    gc.disable()
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()
        if was_enabled:
            gc.enable()


def collect_garbage(thoroughly: bool) -> None:
    """Call this in a gap between notes. Only a silence is long enough to be thorough."""
    young, older, oldest = gc.get_count()
    if thoroughly and (older or oldest):
        gc.collect()
    elif young > gc.get_threshold()[0]:
        gc.collect(1 if older > 8 else 0)
