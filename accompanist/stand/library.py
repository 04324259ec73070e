"""The pieces on offer. A request names one of these, and never a path."""

import os
import re
import tempfile
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from accompanist.errors import UserError
from accompanist.files import write_whole
from accompanist.score.load import SUFFIXES, bundled_pieces, open_duet, read_score

MOST_UPLOAD_BYTES = 20_000_000
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)\b", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Library:
    folder: Path  # the player's own scores, and where uploads go
    given: Path | None = None  # a file named on the command line

    def pieces(self) -> dict[str, Path]:
        found = {f"bundled/{name}": path for name, path in bundled_pieces().items()}
        found |= {f"own/{path.name}": path for path in self._own()}
        if self.given and self.given.resolve() not in (path.resolve() for path in found.values()):
            found[f"given/{self.given.name}"] = self.given
        return found

    def find(self, piece: str) -> Path:
        if (path := self.pieces().get(piece)) is None:
            raise UserError(f"there is no piece '{piece[:80]}'; choose one from the list")
        return path

    def name_of(self, path: Path) -> str:
        return next(piece for piece, each in self.pieces().items() if each.resolve() == path.resolve())

    def _own(self) -> list[Path]:
        paths = sorted(self.folder.glob("[!.]*"), key=lambda path: path.name.casefold())
        return [path for path in paths if path.suffix.lower() in SUFFIXES and is_inside(path, self.folder)]


def is_inside(file: Path, folder: Path) -> bool:
    """A link that leads out of the folder is not."""
    return os.path.isfile(file) and file.resolve().is_relative_to(folder.resolve())  # noqa: PTH113


def default_folder() -> Path:
    home = os.environ.get("XDG_DATA_HOME") or (os.environ.get("APPDATA") if os.name == "nt" else None)
    return Path(home or Path.home() / ".local" / "share") / "accompanist" / "scores"


def bundled_titles() -> dict[str, str]:
    return {f"bundled/{name}": read_score(path).title for name, path in bundled_pieces().items()}


def safe_name(name: str) -> str:
    """A plain file name on every system, whatever was sent."""
    stem, dot, extension = re.split(r"[/\\]", name)[-1].rpartition(".")
    if (suffix := dot + extension.lower()) not in SUFFIXES:
        raise UserError(f"'{name[:80]}' is not a score; choose a MusicXML, ABC or MIDI file")
    plain = re.sub(r"[^\w ()&',.#+-]", "_", stem).encode()[:160].decode(errors="ignore").strip(" .")
    return ("_" if _WINDOWS_DEVICE.match(plain) else "") + (plain or "score") + suffix


def keep(folder: Path, name: str, content: bytes) -> Path:
    """Store an upload if it can be played. It replaces nothing, and is not stored twice."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=folder) as scratch:
        trial = Path(scratch, name)
        trial.write_bytes(content)
        try:
            open_duet(trial)
        except UserError as error:
            raise UserError(str(error).replace(str(trial), name)) from None
    numbers = count(2)
    path = folder / name
    while os.path.lexists(path):
        if is_inside(path, folder) and path.read_bytes() == content:
            return path
        path = folder / f"{trial.stem} ({next(numbers)}){trial.suffix}"
    write_whole(path, content)
    return path
