"""The stand's one state, which every page shares. While a piece is open, a take is always listening."""

import asyncio
import shutil
import time
from collections.abc import AsyncIterator, Coroutine, Mapping
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from accompanist.engine.events import Action, Commanded, Placed, State, Status
from accompanist.engine.options import Introduction, Options
from accompanist.errors import UserError
from accompanist.live.updates import Closed, Command, Ending, Notice, Outcome, Progress, Started, Update
from accompanist.score.model import bar_index
from accompanist.score.performance import TimedMessage
from accompanist.stand import choices as chosen
from accompanist.stand import demo, jobs
from accompanist.stand.choices import Choices
from accompanist.stand.cursor import Cursor
from accompanist.stand.library import Library
from accompanist.stand.news import News, Topic
from accompanist.stand.piece import Piece, open_piece
from accompanist.stand.player import Player
from accompanist.take.folder import new_take_folder

Span = tuple[float, float]


@dataclass(slots=True)
class Attempt:
    """The take in hand."""

    folder: Path
    options: Options
    cursor: Cursor
    is_demo: bool
    status: Status | None = None  # once the real-time process has begun it
    has_begun: bool = False
    has_notes: bool = False
    made_seconds: float = field(default_factory=time.monotonic)


class Stand:
    def __init__(self, library: Library, choices: Choices) -> None:
        self.library, self.choices = library, choices
        self.settings = choices.settings(None)
        self.news = News()
        self.player = Player(self._on_update)
        self.piece: Piece | None = None
        self.piece_name = ""
        self.attempt: Attempt | None = None
        self.loop: Span | None = None
        self.last_take: Outcome | None = None
        self.notice = ""
        self._lock = asyncio.Lock()
        self._chores: set[asyncio.Task[None]] = set()

    @property
    def is_untouched(self) -> bool:
        """Nothing would be lost or cut short by starting the take afresh."""
        attempt = self.attempt
        if self._lock.locked() or attempt is None:
            return not self._lock.locked()
        is_listening = attempt.status is not None and attempt.status.state is State.LISTENING
        return is_listening and not (attempt.has_notes or attempt.is_demo)

    def require_piece(self) -> Piece:
        if self.piece is None:
            raise UserError("no piece is open; open one first")
        return self.piece

    async def open(self, name: str) -> None:
        async with self._changing():
            await self._read(self.library.find(name), self.choices)
            options = self.require_piece().options
            self.piece_name, self.last_take, self.notice = name, None, ""
            end = options.end_quarter or self.require_piece().duet.bars[-1].end
            self.loop = (options.start_quarter, end) if options.loop else None
            await self._listen()

    async def change(self, written: Mapping[str, object]) -> None:
        """A change that is refused leaves everything as it was."""
        async with self._changing():
            path, bar = self.piece.path if self.piece else None, self._bar_in_hand()
            choices = self.choices.changed(written, path)
            if path and set(written) - {*chosen.AT_ONCE, *chosen.PORTS}:
                await self._read(path, choices)
            else:
                self.choices, self.settings = choices, choices.settings(path)
            if set(written) - set(chosen.AT_ONCE):
                self.notice = ""
                await self._listen(bar)
            elif self.attempt:
                before, now = self.attempt.options, self._options()
                self.attempt.options = replace(before, balance=now.balance, follow=now.follow)
                if now.balance != before.balance:
                    self.player.send(Command(Action.BALANCE, (now.balance,)))
                if now.follow != before.follow:
                    self.player.send(Command(Action(f"follow-{now.follow}")))

    async def obey(self, command: Command) -> None:
        """A demo cannot follow the player about, so any command ends it."""
        async with self._changing():
            self.require_piece()
            if self.attempt is None or self.attempt.is_demo:
                self.notice = ""
                await self._listen()
                if command.action in (Action.STOP, Action.PAUSE, Action.START):
                    return
            self.player.send(command)

    async def demonstrate(self) -> None:
        """From the bar in hand, or once through the loop."""
        async with self._changing():
            piece = self.require_piece()
            start, end = self.loop or (self._bar_in_hand() or 0.0, piece.options.end_quarter)
            passage = replace(self._options(), start_quarter=start, end_quarter=end, loop=False)
            options = replace(passage, one_key=False, introduction=Introduction.PLAY)
            recording = await jobs.run("The demo", demo.recording, piece.duet, options)
            self.attempt = None
            await self.player.connect(self.settings, keyboard=False)
            self._begin(options, recording)

    async def refresh(self, reconnect: bool = False) -> None:
        """Stand ready again in the same place, unless the player has begun."""
        if self.is_untouched:
            async with self._changing():
                bar, self.attempt = self._bar_in_hand(), None
                if reconnect:
                    self.notice = ""
                    await self.player.close()
                await self._listen(bar)

    def tap(self, message: bytes) -> None:
        if self.attempt and self.attempt.options.one_key:
            self.player.send(message)

    async def close(self) -> None:
        for chore in self._chores:
            chore.cancel()
        async with self._lock:
            self.attempt = None
            await self.player.close()

    def start_chore(self, work: Coroutine[None, None, None]) -> None:
        """Work that no request waits for. Its problem goes to the pages."""

        async def reporting() -> None:
            try:
                await work
            except UserError as error:
                self._notify(str(error))

        chore = asyncio.create_task(reporting())
        self._chores.add(chore)
        chore.add_done_callback(self._chores.discard)

    @asynccontextmanager
    async def _changing(self) -> AsyncIterator[None]:
        async with self._lock:
            try:
                yield
            finally:
                self.news.post(Topic.STATE, Topic.POSITION)

    async def _read(self, path: Path, choices: Choices) -> None:
        settings = choices.settings(path)
        self.piece = await jobs.run("Reading the score", open_piece, path, settings, choices.learn)
        self.choices, self.settings = choices, settings

    def _bar_in_hand(self) -> float | None:
        if not (self.piece and self.attempt):
            return None
        bars = self.piece.duet.bars
        return bars[bar_index(bars, self.attempt.cursor.quarter)].quarter

    def _options(self) -> Options:
        options, settings = self.require_piece().options, self.settings
        has_keyboard = bool(self.player.route and self.player.route.keyboard)
        return replace(
            options,
            follow=settings.follow,
            balance=settings.balance or chosen.DEFAULT_BALANCE,
            one_key=settings.one_key or not has_keyboard,
        )

    async def _listen(self, quarter: float | None = None) -> None:
        """Begin a take at a place, or at the start. Trouble with the ports is a notice, not a refusal."""
        self.attempt = None
        try:
            await self.player.connect(self.settings, self.choices.keyboard)
            if self.piece:
                options = self._options()
                options = replace(options, loop=False, end_quarter=None) if options.loop else options
                self._begin(options)
                if self.loop:
                    self.player.send(Command(Action.LOOP, self.loop))
                if quarter is not None and quarter != (self.loop or (options.start_quarter,))[0]:
                    self.player.send(Command(Action.GO_TO, (quarter,)))
        except UserError as error:
            await self.player.close()
            self._notify(str(error))

    def _begin(self, options: Options, recording: list[TimedMessage] | None = None) -> None:
        duet, is_demo = self.require_piece().duet, recording is not None
        if self.player.process:
            folder = new_take_folder(None, self.settings.takes, ("demo " if is_demo else "") + duet.title)
            self.attempt = Attempt(folder, options, Cursor(duet, options.start_quarter), is_demo)
            self.player.process.play(duet, options, folder, recording, simulated=is_demo)

    def _on_update(self, update: Update) -> None:
        attempt = self.attempt
        match update:
            case Started(folder) if attempt and folder == attempt.folder:
                attempt.has_begun = True
            case Progress() if attempt and attempt.has_begun:
                self._on_progress(update, attempt)
            case Outcome():
                self._on_outcome(update)
            case Notice(text):
                self._notify(text)
            case Closed(problem):
                self.attempt = None
                self._notify(problem)

    def _on_progress(self, progress: Progress, attempt: Attempt) -> None:
        attempt.cursor.follow(progress)
        attempt.status, loop = progress.status, self.loop
        for event in progress.events:
            match event:
                case Placed():
                    attempt.has_notes = True
                case Commanded(action=Action.LOOP, values=span):
                    self.loop = (span[0], span[1]) if span else None
                case Commanded(action=Action.GO_TO, values=(to,)) if self.loop:
                    self.loop = self.loop if self.loop[0] <= to < self.loop[1] else None
        self.news.post(Topic.POSITION, *([Topic.STATE] if loop != self.loop else []))

    def _on_outcome(self, outcome: Outcome) -> None:
        if outcome.solo_notes and outcome.saved:
            self.last_take = outcome
        elif not outcome.solo_notes and not outcome.problem:
            shutil.rmtree(outcome.folder, ignore_errors=True)  # ours, for a take that never began
        if self.attempt and self.attempt.folder == outcome.folder:
            self.attempt = None
            if outcome.ending != Ending.FAILED:
                self.start_chore(self._go_again())
        self._notify(outcome.problem or self.notice)

    async def _go_again(self) -> None:
        async with self._changing():
            if self.attempt is None:
                if self.choices.learn:
                    with suppress(UserError):  # the file has gone; what was read before still serves
                        await self._read(self.require_piece().path, self.choices)
                await self._listen()

    def _notify(self, text: str) -> None:
        self.notice = text
        self.news.post(Topic.STATE, Topic.POSITION)
