"""Find the performances in a copy of the public corpora."""

from pathlib import Path

import numpy as np

from accompanist.score.match_file import AlignedNote, Performance, read_performance

__all__ = ["AlignedNote", "Performance", "match_files", "read_performance"]


def match_files(folder: Path, each: int | None = None) -> list[Path]:
    """The match files under a folder that has a subfolder for each corpus; at most `each` from each."""
    found: list[Path] = []
    for corpus in sorted(child for child in folder.iterdir() if child.is_dir()):
        paths = sorted(corpus.rglob("*.match"))
        picks = np.linspace(0, len(paths), min(each or len(paths), len(paths)), endpoint=False)
        found += [paths[int(pick)] for pick in picks]
    return found
