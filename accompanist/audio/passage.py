"""The melody that a user means: typed note names, or some bars of a score."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from accompanist.audio.melody import Melody, melody_of
from accompanist.audio.notation import looks_typed, read_melody
from accompanist.errors import UserError
from accompanist.score import parts
from accompanist.score.load import read_score
from accompanist.score.model import EPSILON, Bar
from accompanist.score.places import find_spans
from accompanist.text import read_text

_THROUGH = re.compile(r"\s*(?:[-\u2013\u2014]|\.\.|\bto\b)\s*")


def open_melody(
    source: str, bars: str | None = None, solo: Sequence[str] = (), all_parts: bool = False
) -> Melody:
    is_file = os.path.isfile(source)  # noqa: PTH113 (pathlib's raises for a long line of names)
    if Path(source).suffix.lower() == ".txt" if is_file else looks_typed(source):
        if bars or solo or all_parts:
            raise UserError(
                "--bars, --solo and --all-parts choose from a score; leave them out with note names"
            )
        return read_melody(read_text(Path(source)) if is_file else source)
    score = read_score(source)
    notes = (parts.merged(score.parts) if all_parts else parts.divide(score, solo).solo).notes
    if bars is not None:
        start, end = bar_span(score.bars, bars)
        notes = tuple(note for note in notes if start - EPSILON < note.quarter < end - EPSILON)
    return melody_of(notes, score.tempos)


def bar_span(bars: tuple[Bar, ...], wanted: str) -> tuple[float, float]:
    """The quarters of "17", "17-20", "17:3-20" or "17-". Where bars repeat, the shortest way through."""
    first, *rest = _THROUGH.split(wanted.strip(), maxsplit=1)
    last = rest[0] if rest else first
    starts = [start for start, _ in find_spans(bars, first)] if first else [0.0]
    ends = [end for _, end in find_spans(bars, last)] if last else [bars[-1].end]
    spans = [(start, end) for start in starts for end in ends if end > start + EPSILON]
    if not spans:
        raise UserError(f"--bars {wanted} ends before it begins; give the earlier bar first")
    return min(spans, key=lambda span: span[1] - span[0])
