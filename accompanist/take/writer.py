"""Record a take: the journal as it happens, and the other files at the end."""

import gc
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from accompanist.engine.events import Event
from accompanist.files import write_whole
from accompanist.take.exports import exports
from accompanist.take.folder import JOURNAL, occupied
from accompanist.take.journal import Header, Take, header_line, read_take
from accompanist.take.lines import Closed, Entry, line_of
from accompanist.take.quantizing import TakeQuantizer

MOST_BACKLOG_BYTES = 32_000_000  # kept in memory while the disk is full: hours of playing


class TakeWriter:
    """It touches the disk, so it does not belong in the real-time process."""

    def __init__(self, folder: Path, header: Header) -> None:
        self._folder = folder
        self._quantizer = TakeQuantizer(header)
        self._backlog = bytearray(header_line(header).encode())
        self._seconds = 0.0
        folder.mkdir(parents=True, exist_ok=True)
        try:
            self._file = (folder / JOURNAL).open("xb", buffering=0)
        except FileExistsError:
            raise occupied(folder) from None
        with suppress(OSError):  # the first write reports it
            self._flush()

    def write(self, events: Iterable[Event]) -> list[Entry]:
        """Returns what it added to the journal. After an OSError, the next call tries those lines again."""
        entries: list[Entry] = []
        for event in events:
            entries.append(event)
            entries += self._quantizer.add(event)
            self._seconds = event.seconds
        self._append(entries)
        return entries

    def close(self) -> Take:
        self.seal()
        take = read_take(self._folder)
        write_exports(self._folder, take)
        return take

    def seal(self) -> list[Entry]:
        """End the journal, without making the other files."""
        entries: list[Entry] = [*self._quantizer.finish(), Closed(self._seconds)]
        with self._file:
            self._append(entries)
        return entries

    def _append(self, entries: list[Entry]) -> None:
        if len(self._backlog) < MOST_BACKLOG_BYTES:
            self._backlog += "".join(map(line_of, entries)).encode()
        self._flush()

    def _flush(self) -> None:
        while self._backlog:
            del self._backlog[: os.write(self._file.fileno(), self._backlog)]


def save_take(folder: Path, header: Header, events: Iterable[Event]) -> Take:
    """A whole take at once, which saves reading the journal back."""
    with _no_collection():
        events = list(events)  # before anything is written, since running the engine may fail
        writer = TakeWriter(folder, header)
        take = Take.of(header, writer.write(events) + writer.seal())
        write_exports(folder, take)
    return take


@contextmanager
def _no_collection() -> Iterator[None]:
    """Every event is kept to the end, so the garbage collector would only go over them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def write_exports(folder: Path, take: Take) -> None:
    for name, content in exports(take).items():
        write_whole(folder / name, content)
