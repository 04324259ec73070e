"""More music to fit on, from the corpus of music21: dance tunes, chorales and string quartets."""

import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from accompanist.errors import UserError
from accompanist.score.load import read_score
from accompanist.score.model import EPSILON, Part, Score
from accompanist.score.selection import Selection
from accompanist.score.written import read_notation
from tools.rhythm.cases import PITCH, Case, written_case
from tools.rhythm.corpora import FOLDS, Song, song_of
from tools.rhythm.players import stretched

# Its Essen songs are left out, since their terms allow use within music21 only.
_BOOKS = ("airdsAirs", "miscFolk", "oneills1850", "ryansMammoth")
_QUARTETS = ("beethoven", "haydn", "mozart", "schumann_robert")
_MEASURED_ON = re.compile(r"washer ?woman|green ?sleeves", re.IGNORECASE)  # they are bundled pieces too
_STEP_SECONDS = {"air": (0.13, 0.42), "chorale": (0.5, 0.95)}  # the range of a tune's median interval
_OPENING = 8  # notes
_TRIADS = np.array([(root, (root + third) % 12, (root + 7) % 12) for third in (4, 3) for root in range(12)])


@dataclass(frozen=True)
class Anthology:
    airs: list[Song]
    chorales: list[Song]
    quartets: list[Song]


def read_anthology() -> Anthology:
    folder, rng = Path(find_spec("music21").origin).with_name("corpus"), np.random.default_rng(0)
    books = (path for name in _BOOKS for path in sorted((folder / name).glob("*.abc")))
    airs = [_air(score) for book in books for score in _tunes(book)]
    chorales = [_in_parts(score, "chorale") for score in _four_part_scores(folder / "bach")]
    quartets = [_in_parts(s, "quartet") for name in _QUARTETS for s in _four_part_scores(folder / name)]
    return Anthology(
        [_at_any_tempo(song, rng) for song in airs], [_at_any_tempo(song, rng) for song in chorales], quartets
    )


def _tunes(book: Path) -> Iterator[Score]:
    for tune in re.split(rb"(?m)^(?=X:)", book.read_bytes())[1:]:
        with suppress(UserError):
            score = read_notation(tune)
            if (
                len(score.parts) == 1
                and len(score.parts[0].notes) > 30
                and not _MEASURED_ON.search(score.title)
            ):
                yield score


def _four_part_scores(folder: Path) -> Iterator[Score]:
    for path in sorted(folder.rglob("*.mxl")):
        with suppress(UserError):
            if len((whole := read_score(path)).parts) == 4:
                movements = [read_score(path, Selection(movement=str(m.number))) for m in whole.movements]
                yield from (score for score in movements or [whole] if len(score.parts) == 4)


def _dealt(song: Song) -> Song:
    """Into a fold by its opening intervals, since a tune may come in several books or settings."""
    fold = zlib.crc32(np.diff(song.tune.played[:_OPENING, PITCH]).astype(np.int8).tobytes()) % FOLDS
    return Song(replace(song.tune, fold=fold), replace(song.accompaniment, fold=fold))


def _in_parts(score: Score, corpus: str) -> Song:
    """The lowest two parts are the left hand."""
    lower = [
        Part(part.name, tuple(replace(note, staff=2) for note in part.notes)) for part in score.parts[2:]
    ]
    return _dealt(song_of(replace(score, parts=(*score.parts[:2], *lower)), corpus, score.title, -1))


def _air(score: Score) -> Song:
    tune = song_of(score, "air", score.title, -1).tune
    return _dealt(Song(tune, _harmonized(tune)))


def _harmonized(tune: Case) -> Case:
    """A triad for each bar, or each half of an even one: the one that holds most of the tune, in its key."""
    classes = tune.played[:, PITCH].astype(int) % 12
    in_key = np.bincount(classes, tune.lengths / tune.lengths.sum(), 12)[_TRIADS].sum(axis=1)
    rows = []
    for bar in tune.bars:
        span = bar.meter.bar_quarters / (2 - bar.meter.count % 2)
        for start in np.arange(bar.end - span, bar.quarter - EPSILON, -span):
            shares = np.minimum(tune.quarters + tune.lengths, start + span) - np.maximum(tune.quarters, start)
            use = np.bincount(classes, shares.clip(0) / span, 12)
            root, *others = _TRIADS[(use[_TRIADS].sum(axis=1) + in_key).argmax()]
            rows += [(start, span, pitch, 1) for pitch in (36 + root, *np.add(others, 48))]
    return written_case(tune.corpus, tune.name, rows or [(0, 1, 48, 1)], tune.bars, tune.quarter_seconds)


def _at_any_tempo(song: Song, rng: np.random.Generator) -> Song:
    """Few of them have one marked."""
    seconds = np.exp(rng.uniform(*np.log(_STEP_SECONDS[song.tune.corpus])))
    factor = seconds / np.median(np.diff(song.tune.quarters)) / song.tune.quarter_seconds
    return Song(stretched(song.tune, factor), stretched(song.accompaniment, factor))
