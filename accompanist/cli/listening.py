"""What `find` and `transcribe` share."""

import argparse
import math
from pathlib import Path

from accompanist.errors import UserError
from accompanist.text import number


def add_listening_flags(parser: argparse.ArgumentParser, tempo_help: str) -> None:
    parser.add_argument("--tempo", metavar="QUARTERS_A_MINUTE", help=tempo_help)
    parser.add_argument(
        "--tuning",
        metavar="HERTZ",
        default="440",
        help="the A that was tuned to, such as 415; within a quarter tone of 440 it is found unaided",
    )
    parser.add_argument("--json", action="store_true", help="print a list of objects, best first")


def tempo_from(arguments: argparse.Namespace) -> float | None:
    return None if arguments.tempo is None else number(arguments.tempo, "--tempo", 10, 1000)


def cents_from(arguments: argparse.Namespace) -> float:
    return 1200 * math.log2(number(arguments.tuning, "--tuning", 370, 500) / 440)


def check_output(path: Path | None, flag: str, suffixes: tuple[str, ...], *inputs: Path) -> None:
    """Before the listening, which may take a while."""
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        raise UserError(f"{flag} writes a {suffixes[0]} file; give a name that ends in {suffixes[0]}")
    if not path.parent.is_dir():
        raise UserError(f"{flag}: there is no folder {path.parent}; create it, or choose another")
    if path.exists() and any(path.samefile(each) for each in inputs):
        raise UserError(f"{flag} would overwrite {path}, which is being read; choose another name")
