"""Accompany a recorded solo in real time."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from accompanist.engine.options import Options
from accompanist.errors import UserError
from accompanist.live.session import Session
from accompanist.live.terminal import Terminal
from accompanist.live.updates import Outcome
from accompanist.score.model import Duet
from accompanist.score.performance import TimedMessage
from accompanist.settings.model import Settings


def play_recording(
    duet: Duet,
    options: Options,
    settings: Settings,
    messages: Sequence[TimedMessage],
    folder: Path,
    simulated: bool = False,
) -> Outcome:
    """The take keeps the recording's time axis. It returns at the end, or on Ctrl-C."""
    try:
        with Terminal(duet.bars) as terminal, Session(settings, terminal, keyboard=False) as session:
            for line in session.route.lines():
                terminal.say(line)
            return session.play(duet, options, folder, messages, simulated)
    except UserError:
        if folder != settings.out:
            with suppress(OSError):
                folder.rmdir()  # a dated folder that never got its take
        raise
