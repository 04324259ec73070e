"""A piece made ready for the stand. Reading takes seconds, so `open_piece` runs as a job."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from accompanist.engine.options import Introduction, Options
from accompanist.score import hands
from accompanist.score.load import read_score
from accompanist.score.model import Duet, Score
from accompanist.score.parts import staves
from accompanist.settings.model import Settings
from accompanist.settings.prepare import prepare
from accompanist.stand import shelf


@dataclass(frozen=True, slots=True)
class Piece:
    path: Path
    modified: float  # the file's time
    duet: Duet
    options: Options
    parts: dict[str, str]  # a value for the `solo` setting, and its name
    remarks: tuple[str, ...]
    learned: int  # takes


def open_piece(path: Path, settings: Settings, learn: bool) -> Piece:
    score = read_score(path)
    remarks = list(score.ignored)
    duet, options = prepare(path, settings, Introduction.CUE, remarks.append)
    if options.introduction == Introduction.PLAY:  # the stand is always ready, so it must not start by itself
        options = replace(options, introduction=Introduction.CUE)
    learned = shelf.rehearsals(settings.takes, duet) if learn else []
    options = replace(options, rehearsals=(*options.rehearsals, *learned))
    parts = {} if settings.accompaniment else dict(_parts(score))
    return Piece(path, path.stat().st_mtime, duet, options, parts, tuple(remarks), len(learned))


def _parts(score: Score) -> Iterator[tuple[str, str]]:
    for number, part in enumerate(score.parts, 1):
        if len(score.parts) > 1:
            yield f"part {number}", part.name
        if len(staves(part)) == 2 or (len(score.parts) == 1 and hands.needs_two_hands(part)):
            for hand in ("right hand", "left hand"):
                yield f"part {number} {hand}", f"{part.name}, {hand}"
