"""What outlasts the daemon: the settings chosen on the page, each piece's own, and where takes went."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from accompanist.errors import UserError
from accompanist.stand.stored import versioned
from accompanist.system.moving import move

FORMAT_VERSION = 1
_SHAPE: dict[str, type] = {"settings": dict, "pieces": dict, "takes": list}
_PIECE_SHAPE: dict[str, type] = {"settings": dict, "loop": list, "opened": str}

Content = dict[str, Any]


class Memory:
    """Settings are kept as the API writes them. A piece's key is its file's path, or a bundled one's id."""

    def __init__(self, file: Path) -> None:
        self._file = file
        self._writer = ThreadPoolExecutor(1)  # in order, and never keeping the cursor waiting
        self.on_problem: Callable[[str], object] = lambda _: None  # called on the writer's thread
        self.problem = ""
        try:
            self._content = self._read()
        except ValueError:
            kept = move(file, file.with_suffix(".damaged"))
            self._content, self.problem = self._read(), f"the saved settings were damaged; they are in {kept}"
        except OSError as error:
            self._content, self.problem = _shaped({}, _SHAPE), f"cannot read {file}: {error.strerror}"

    @property
    def settings(self) -> Mapping[str, object]:
        return dict(self._content["settings"])

    @property
    def take_folders(self) -> list[Path]:
        return [Path(each) for each in self._content["takes"]]

    def piece_settings(self, key: str) -> Mapping[str, object]:
        return dict(self._content["pieces"].get(key, {}).get("settings", {}))

    def loop(self, key: str) -> tuple[int, int] | None:
        match self._content["pieces"].get(key):
            case {"loop": [int(first), int(last)]} if 0 <= first <= last:
                return first, last
        return None

    def opened(self, key: str) -> str | None:
        return self._content["pieces"].get(key, {}).get("opened") or None

    def keep_settings(self, written: Mapping[str, object], key: str | None = None) -> None:
        if written:
            self._change(
                lambda content: (_piece(content, key) if key else content)["settings"].update(written)
            )

    def forget_settings(self, key: str) -> None:
        self._change(lambda content: _piece(content, key).update(settings={}, loop=[]))

    def keep_loop(self, key: str, bars: tuple[int, int] | None) -> None:
        if bars != self.loop(key):
            self._change(lambda content: _piece(content, key).update(loop=list(bars or ())))

    def keep_opening(self, key: str) -> None:
        now = datetime.now(UTC).isoformat(timespec="milliseconds")
        self._change(lambda content: _piece(content, key).update(opened=now))

    def keep_take_folder(self, folder: Path) -> None:
        if folder not in self.take_folders:
            self._change(lambda content: content.update(takes=sorted({*content["takes"], str(folder)})))

    def close(self) -> None:
        """Waits for the disk."""
        self._writer.shutdown()

    def _change(self, change: Callable[[Content], None]) -> None:
        change(self._content)
        self._writer.submit(self._write, change)

    def _write(self, change: Callable[[Content], None]) -> None:
        """The file is read afresh, since another stand may have written to it."""
        try:
            change(content := self._read())
            versioned.write(self._file, FORMAT_VERSION, content)
        except (OSError, ValueError, UserError) as error:
            cause = error.strerror if isinstance(error, OSError) else "it is damaged, or of a newer release"
            self.on_problem(f"your settings will not be remembered in {self._file}: {cause}")

    def _read(self) -> Content:
        content = _shaped(versioned.read(self._file, FORMAT_VERSION), _SHAPE)
        content["pieces"] = {key: _shaped(piece, _PIECE_SHAPE) for key, piece in content["pieces"].items()}
        if not all(isinstance(folder, str) and "\0" not in folder for folder in content["takes"]):
            raise ValueError(content["takes"])
        return content


def _piece(content: Content, key: str) -> Content:
    piece: Content = content["pieces"].setdefault(key, _shaped({}, _PIECE_SHAPE))
    return piece


def _shaped(found: object, shape: Mapping[str, type]) -> Content:
    """With every field of the shape. Others are left as they are."""
    if not isinstance(found, dict):
        raise ValueError(found)
    filled = {name: kind() for name, kind in shape.items()} | found
    if not all(isinstance(filled[name], kind) for name, kind in shape.items()):
        raise ValueError(found)
    return filled
