"""The recorder's own process.

If the player's process is killed, this one writes out what it was sent and leaves the rest to `recover`.
"""

import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from accompanist.engine.events import Event
from accompanist.errors import UserError
from accompanist.live.helpers.link import Link
from accompanist.live.helpers.recorder import Begin, End, Salvage, Saved, Written
from accompanist.live.updates import Notice
from accompanist.system.moving import move
from accompanist.take.folder import JOURNAL
from accompanist.take.journal import Header, Take, read_take
from accompanist.take.summary import describe
from accompanist.take.writer import TakeWriter, save_take


class Writing:
    """One take. Its methods return what to tell the player's process, which keeps whatever is not written."""

    def __init__(self, begin: Begin) -> None:
        self._writer: TakeWriter | None = None
        self._problem = ""
        self._received = self._written = 0
        self._has_warned = False
        try:
            self._writer = TakeWriter(begin.folder, begin.header)
        except (OSError, UserError) as error:
            self._problem = _cause(error)

    def write(self, events: Sequence[Event]) -> list[Notice | Written]:
        self._received += len(events)
        if self._writer:
            try:
                self._writer.write(events)
                self._problem, self._written = "", self._received
            except OSError as error:
                self._problem = _cause(error)
        if bool(self._problem) == self._has_warned:
            return [Written(self._written)]
        self._has_warned = not self._has_warned
        warning = f"Cannot write the take: {self._problem}. Play on: it is kept in memory."
        return [
            Notice(
                warning if self._problem else "The take is being written again.", is_over=not self._problem
            ),
            Written(self._written),
        ]

    def close(self) -> Saved:
        try:
            return Saved(describe(self._writer.close())) if self._writer else Saved(problem=self._problem)
        except (OSError, UserError) as error:
            return Saved(problem=_cause(error))


def _salvage(request: Salvage) -> Saved:
    folder, header = request.begin.folder, request.begin.header
    try:
        kept = read_take(folder).events[: request.written] if request.written else ()
        events = (*kept, *request.events)
        try:
            return Saved(describe(_save_over(folder, header, events)))
        except OSError:
            return _save_elsewhere(header, events)
    except (OSError, UserError) as error:
        return Saved(problem=_cause(error))


def _save_over(folder: Path, header: Header, events: Sequence[Event]) -> Take:
    """The unfinished journal is given up only once the new one is whole."""
    journal, earlier = folder / JOURNAL, folder / f"earlier-{JOURNAL}"
    if journal.exists():
        move(journal, earlier)
    try:
        take = save_take(folder, header, events)
    except BaseException:
        if earlier.exists():
            move(earlier, journal)
        raise
    earlier.unlink(missing_ok=True)
    return take


def _save_elsewhere(header: Header, events: Sequence[Event]) -> Saved:
    folder = Path(tempfile.mkdtemp(prefix="accompanist-take-"))
    try:
        return Saved(describe(save_take(folder, header, events)), elsewhere=folder)
    except OSError:
        shutil.rmtree(folder, ignore_errors=True)
        raise


def _cause(error: Exception) -> str:
    return (isinstance(error, OSError) and error.strerror) or str(error)


def serve(link: Link) -> None:
    writing: Writing | None = None
    while link.is_open:
        for request in link.receive(timeout_seconds=60.0):
            replies: Sequence[object] = ()
            if isinstance(request, Begin):
                writing = Writing(request)
                replies = writing.write([])
            elif isinstance(request, Salvage):
                replies = [_salvage(request)]
            elif writing:
                replies = [writing.close()] if isinstance(request, End) else writing.write(request)
            for reply in replies:
                link.send(reply)
