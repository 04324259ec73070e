"""accompanist report: write a page about a take, or about several takes of one piece."""

import argparse
from pathlib import Path

from accompanist.errors import UserError
from accompanist.files import write_whole
from accompanist.report.take_page import report_on
from accompanist.take.journal import find_journal


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "takes",
        nargs="+",
        type=Path,
        metavar="TAKE",
        help="a take's folder; several are laid over each other",
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="where to write; by default report.html in the take, or comparison.html in the first of several",
    )


def run(arguments: argparse.Namespace) -> int:
    out = _destination(arguments.takes, arguments.out)
    page = report_on(arguments.takes)
    out.parent.mkdir(parents=True, exist_ok=True)
    write_whole(out, page)
    print(f"The report is in {out}")
    return 0


def _destination(takes: list[Path], out: Path | None) -> Path:
    name = "report.html" if len(takes) == 1 else "comparison.html"
    if out is None:
        return find_journal(takes[0]).with_name(name)
    if out.is_dir():
        return out / name
    if out.exists() and out.suffix.lower() not in (".html", ".htm"):
        raise UserError(f"--out: {out} exists and is not a page; give a name that ends in .html")
    return out
