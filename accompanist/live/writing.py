"""The recorder's own process.

If the player's process is killed, this one writes out what it was sent and leaves the rest to `recover`.
"""

from collections.abc import Callable, Sequence
from functools import partial

from accompanist.engine.events import Event
from accompanist.errors import UserError
from accompanist.live.link import Link
from accompanist.live.recorder import Begin, End, Salvage, Saved, Written
from accompanist.live.updates import Notice
from accompanist.take.folder import JOURNAL
from accompanist.take.journal import Take, read_take
from accompanist.take.summary import describe
from accompanist.take.writer import TakeWriter, save_take

_MOST_WAITING_EVENTS = 200_000


class Writing:
    """One take. Its methods return what to tell the player's process."""

    def __init__(self, begin: Begin) -> None:
        self._begin = begin
        self._writer: TakeWriter | None = None
        self._waiting: list[Event] = []  # for a journal that could not even be made
        self._events = 0
        self._is_failing = False

    def write(self, events: Sequence[Event]) -> list[Notice | Written]:
        self._events += len(events)
        written, was_failing = Written(self._events), self._is_failing
        try:
            self._write(events)
        except (OSError, UserError) as error:
            self._is_failing = True
            warning = (
                f"Cannot write the take: {_cause(error)}. Play on; it is kept in memory until there is room."
            )
            return [written] if was_failing else [Notice(warning), written]
        self._is_failing = False
        return [Notice("The take is being written again."), written] if was_failing else [written]

    def _write(self, events: Sequence[Event]) -> TakeWriter:
        if self._writer is None:
            if len(self._waiting) < _MOST_WAITING_EVENTS:
                self._waiting += events
            self._writer = TakeWriter(self._begin.folder, self._begin.header)
            events, self._waiting = self._waiting, []
        self._writer.write(events)
        return self._writer

    def close(self) -> Take:
        return self._write([]).close()


def _salvage(request: Salvage) -> Take:
    folder = request.begin.folder
    journal, earlier = folder / JOURNAL, folder / f"earlier-{JOURNAL}"
    kept = read_take(folder).events[: request.written] if request.written else ()
    if journal.exists():
        journal.replace(earlier)
    try:
        take = save_take(folder, request.begin.header, (*kept, *request.events))
    except OSError:
        if earlier.exists():
            earlier.replace(journal)
        raise
    earlier.unlink(missing_ok=True)
    return take


def _save(finish: Callable[[], Take]) -> Saved:
    try:
        return Saved(summary=describe(finish()))
    except (OSError, UserError) as error:
        return Saved(problem=_cause(error))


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
                replies = [_save(partial(_salvage, request))]
            elif writing:
                replies = [_save(writing.close)] if isinstance(request, End) else writing.write(request)
            for reply in replies:
                link.send(reply)
