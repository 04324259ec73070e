"""What a process and its helpers use, from Linux's /proc."""

import time
from collections.abc import Callable
from pathlib import Path


def family(pid: int) -> list[int]:
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    children = [int(child) for each in lists for child in each.read_text().split()]
    return [pid, *(member for child in children for member in family(child))]


def core_share(pid: int, activity: Callable[[], object]) -> float:
    """The share of one core that the family uses while `activity` runs."""

    def cpu_seconds() -> float:
        threads = [
            each for member in family(pid) for each in Path(f"/proc/{member}/task").glob("*/schedstat")
        ]
        return sum(int(each.read_text().split()[0]) for each in threads) / 1e9

    used, began = cpu_seconds(), time.perf_counter()
    activity()
    return (cpu_seconds() - used) / (time.perf_counter() - began)


def megabytes(pid: int, field: str) -> float:
    """Of one process. `field` is Rss, Pss (which divides shared pages among their users) or Anonymous."""
    lines = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(f"{field}:")) * 1024 / 1e6


def family_megabytes(pid: int, field: str) -> float:
    return sum(megabytes(member, field) for member in family(pid))
