"""accompanist recover: rebuild a take from its journal."""

import argparse
from pathlib import Path

from accompanist.take.recovery import recover
from accompanist.take.summary import counted, describe


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("take", type=Path, metavar="TAKE", help="a take's folder, or its journal")


def run(arguments: argparse.Namespace) -> int:
    recovery = recover(arguments.take)
    take = recovery.take
    if not take.complete:
        print(f"The take was cut short at {take.events[-1].seconds if take.events else 0:.1f} s.")
    if take.damaged_lines:
        print(f"Left out {counted(take.damaged_lines, 'torn or damaged line')} of the journal.")
    print(describe(take))
    if recovery.kept:
        print(f"Files that differed are kept as {', '.join(recovery.kept)}.")
    if recovery.written:
        print(f"Rebuilt {', '.join(recovery.written)} in {recovery.folder}")
    else:
        print(f"Nothing to rebuild: {recovery.folder} matches its journal.")
    return 0
