"""Open a score, whatever its format."""

import difflib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from accompanist import bundled
from accompanist.errors import UserError
from accompanist.score import limits, names, parts
from accompanist.score.limits import ScoreError
from accompanist.score.midi_score import read_midi_score
from accompanist.score.model import Duet, Score

MIDI_SUFFIXES = (".mid", ".midi", ".kar", ".rmi", ".smf")
SUFFIXES = (".musicxml", ".xml", ".mxl", ".abc", *MIDI_SUFFIXES)


def bundled_pieces() -> dict[str, Path]:
    paths = (path for path in bundled.SCORES.iterdir() if path.suffix in SUFFIXES)
    return {path.stem: path for path in sorted(paths, key=lambda path: path.stem)}


def locate(source: str | Path) -> Path:
    """A file, else the bundled piece of that name."""
    path = Path(source).expanduser()
    if path.is_file():
        return path
    pieces = bundled_pieces()
    name = names.folded(str(source)).replace(" ", "-")
    if name in pieces:
        return pieces[name]
    if path.exists():
        return path
    close = difflib.get_close_matches(name, pieces, n=1)
    cure = f"did you mean '{close[0]}'?" if close else "check the path, or see 'accompanist scores'"
    raise UserError(f"there is no file or bundled piece '{source}'; {cure}")


def read_score(source: str | Path) -> Score:
    path = locate(source)
    with limits.blaming(path):
        score = read_midi_score(limits.read_bytes(path))
        if not score.parts:
            raise ScoreError("has no notes; choose a file with music in it")
    return replace(score, title=score.title or names.tidy(path.stem))


def open_duet(source: str | Path, solo: Sequence[str] = (), accompaniment: str | Path | None = None) -> Duet:
    return parts.divide(read_score(source), solo)
