"""The past takes. A request names one of these, and never a path."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

from accompanist.engine.options import Rehearsal
from accompanist.errors import UserError
from accompanist.report.likeness import solo_fingerprint
from accompanist.report.progress import Figures, figures
from accompanist.report.review import review
from accompanist.score.model import Duet
from accompanist.stand.stored import versioned
from accompanist.stand.stored.index import File
from accompanist.stand.stored.library import is_inside
from accompanist.system.moving import move
from accompanist.take import plain
from accompanist.take.folder import JOURNAL, SOLO_SOUND
from accompanist.take.journal import Header, read_header, read_take
from accompanist.take.notes import SOLO_TRACK, tracks

MOST_LISTED = 200
LEARNS_FROM = 3  # takes
LABEL, LABEL_VERSION = "label.json", 1
DELETED = ".deleted"  # a folder among the takes
_LEAST_CHORDS = 8  # fewer is a false start


@dataclass(frozen=True, slots=True)
class Label:
    """What the stand adds to a take, in a file beside its journal."""

    caption: str = ""
    starred: bool = False
    piece: str = ""  # as the memory knows it


def take_folders(shelves: Iterable[Path], deleted: bool = False) -> dict[str, Path]:
    """By name, the newest first. Of two with one name, that on the earlier shelf."""
    found: dict[str, tuple[float, Path]] = {}
    for shelf in shelves:
        with suppress(OSError):  # a drive that has gone
            for journal in (shelf / DELETED if deleted else shelf).glob(f"*/{JOURNAL}"):
                with suppress(OSError):  # an empty take may be going as we look
                    if is_inside(journal, shelf):
                        found.setdefault(journal.parent.name, (journal.stat().st_mtime, journal.parent))
    return {folder.name: folder for _, folder in sorted(found.values(), reverse=True)}


def journals(folders: Iterable[Path]) -> dict[Path, File]:
    found = {}
    for folder in folders:
        with suppress(OSError):
            found[folder] = File.of(folder.absolute() / JOURNAL, (folder / JOURNAL).stat())
    return found


def is_recorded(folder: Path) -> bool:
    """Whether it holds a microphone's sound."""
    return (folder / SOLO_SOUND).is_file()


def read_figures(journal: Path) -> Figures:
    return figures(review(read_take(journal), journal.parent.name))


def read_label(folder: Path) -> Label:
    """A take is listed even if its label cannot be read."""
    try:
        return plain.from_plain(Label, versioned.read(folder / LABEL, LABEL_VERSION))
    except (ValueError, TypeError, OSError, UserError):
        return Label()


def relabel(folder: Path, **changes: Any) -> None:
    with suppress(ValueError):
        versioned.read(folder / LABEL, LABEL_VERSION)  # a newer release's is not written over
    versioned.write(folder / LABEL, LABEL_VERSION, asdict(replace(read_label(folder), **changes)))


def delete(folder: Path) -> None:
    _move(folder, folder.parent / DELETED)


def restore(folder: Path) -> None:
    _move(folder, folder.parent.parent)


def _move(folder: Path, into: Path) -> None:
    if (into / folder.name).exists():
        raise UserError(f"{into} already holds a take named {folder.name}; move that one away first")
    into.mkdir(exist_ok=True)
    move(folder, into / folder.name)


def rehearsals(shelves: Iterable[Path], duet: Duet) -> list[Rehearsal]:
    """From a person's last takes of this part, in any key."""
    from accompanist.engine.following.alignment import align

    fingerprint = solo_fingerprint(duet)
    headers = _headers(list(take_folders(shelves).values())[:MOST_LISTED])
    folders = (f for f, h in headers if not h.simulated and solo_fingerprint(h.duet) == fingerprint)
    finished = (take for take in map(read_take, folders) if take.complete)
    aligned = (align(take.header.duet, tracks(take)[SOLO_TRACK]) for take in finished)
    return list(islice((each for each in aligned if len(each.quarters) >= _LEAST_CHORDS), LEARNS_FROM))


def _headers(folders: list[Path]) -> Iterator[tuple[Path, Header]]:
    for folder in folders:
        with suppress(UserError, OSError):
            yield folder, read_header(folder)
