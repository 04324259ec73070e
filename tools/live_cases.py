"""A study to play live, and stand-ins for the clock and the ports, for the live benchmarks and tests."""

from collections import deque
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from accompanist import midi
from accompanist.engine.engine import Engine
from accompanist.live.clock import Clock
from accompanist.live.helpers.recorder import Recorder
from accompanist.live.loop import Loop
from accompanist.live.midi_clock import MidiClock
from accompanist.live.rig import Rig
from accompanist.live.updates import Order, Update
from accompanist.live.wiring import Devices
from accompanist.score.performance import PlayedNote, TimedMessage, messages_of
from accompanist.score.recording import write_recording
from accompanist.settings.model import Settings
from accompanist.settings.prepare import prepare
from accompanist.take.journal import Header

STEP_SECONDS = 0.25  # an eighth at the score's tempo, 120
ACCOMPANIMENT_CHANNEL = 1
PROGRAM = bytes((midi.PROGRAM_CHANGE | ACCOMPANIMENT_CHANNEL, 4))


def solo_pitch(step: int) -> int:
    """A line that is slow to repeat itself."""
    return 64 + (step * 7 + step * step // 5) % 23


def bass_pitch(step: int) -> int:
    return 36 + step * 5 % 19


def solo(steps: Iterable[int], step_seconds: float = STEP_SECONDS, channel: int = 0) -> list[TimedMessage]:
    """Those steps of the solo part, from time 0."""
    return messages_of(
        PlayedNote(index * step_seconds, solo_pitch(step), 80, (index + 0.8) * step_seconds, channel)
        for index, step in enumerate(steps)
    )


def write_study(path: Path, steps: int, bass_notes_a_step: int = 1) -> Path:
    """Eighths in both parts. The accompaniment holds the pedal throughout."""
    length = STEP_SECONDS / bass_notes_a_step
    bass = messages_of(
        PlayedNote(index * length, bass_pitch(index), 60, (index + 1) * length, ACCOMPANIMENT_CHANNEL)
        for index in range(steps * bass_notes_a_step)
    )
    pedal = midi.control_change(ACCOMPANIMENT_CHANNEL, midi.SUSTAIN, 127)
    set_up = [TimedMessage(0.0, PROGRAM), TimedMessage(0.0, pedal)]
    write_recording(path, {"Solo": solo(range(steps)), "Accompaniment": set_up + bass})
    return path


class SimulatedClock(Clock):
    """Time passes in waiting, and by a hair at each reading. A rest lasts at least `least_rest_seconds`."""

    def __init__(self, least_rest_seconds: float = 1e-6) -> None:
        self.seconds = 0.0
        self._least_rest_seconds = least_rest_seconds

    def now(self) -> float:
        self.seconds += 1e-7
        return self.seconds

    def rest(self, seconds: float) -> None:
        self.seconds += max(seconds, self._least_rest_seconds)

    def spin_until(self, seconds: float) -> None:
        self.seconds = max(self.seconds, seconds)


class SimulatedPort:
    """An input that delivers `due`, and an output that keeps the last `memory` messages sent to it."""

    def __init__(self, clock: Clock, name: str, memory: int | None = None) -> None:
        self.name = name
        self.connected = self.plugged = True
        self.is_stale = False
        self.due: deque[TimedMessage] = deque()
        self.sent: deque[TimedMessage] = deque(maxlen=memory)
        self._clock = clock

    def has_message(self, seconds: float) -> bool:
        return bool(self.due) and self.due[0].seconds <= seconds

    def poll(self, seconds: float) -> list[TimedMessage]:
        arrived = []
        while self.has_message(seconds):
            arrived.append(self.due.popleft())
        return arrived

    def send(self, message: bytes) -> None:
        self.send_admitted(self.admit([message]))

    def admit(self, messages: list[bytes]) -> list[bytes]:
        return messages if self.connected else []

    def send_admitted(self, messages: list[bytes]) -> None:
        self.sent += (TimedMessage(self._clock.now(), message) for message in messages)

    def check(self) -> None:
        self.connected = self.plugged


class SimulatedConsole:
    def __init__(self, memory: int | None = None) -> None:
        self.shown: deque[Update] = deque(maxlen=memory)
        self.typed: list[Order] = []

    def show(self, update: Update) -> None:
        self.shown.append(update)

    def orders(self) -> list[Order]:
        typed, self.typed = self.typed, []
        return typed


class SimulatedTake:
    """The real run loop on the study, between simulated ports. Without a recorder, it starts a real one."""

    def __init__(
        self,
        scratch: Path,
        settings: Settings,
        steps: int,
        least_rest_seconds: float = 1e-6,
        memory: int | None = None,
        recorder: Any = None,
    ) -> None:
        duet, options = prepare(write_study(scratch / "study.mid", steps), settings)
        self.folder = scratch / "take"
        self.clock, self.console = SimulatedClock(least_rest_seconds), SimulatedConsole(memory)
        ports: list[Any] = [
            SimulatedPort(self.clock, name, memory) for name in ("Keyboard", "Synth", "Drums")
        ]
        self.keyboard, self.synth, self.drums = ports
        self.recorder = recorder or Recorder()
        self.recorder.begin(self.folder, Header.now(duet, options, simulated=True))
        rig = Rig(Devices(*ports), settings, self.console, self.clock)
        rig.prepare(duet, options)
        self.engine = Engine(duet, options)
        midi_clock = MidiClock(duet.bars[0]) if settings.midi_clock else None
        self.loop = Loop(self.engine, rig, self.recorder, self.console, self.clock, midi_clock)
        self.loop.start(options.loop)

    def run_until(self, seconds: float) -> None:
        while self.clock.now() < seconds and not self.loop.is_over:
            self.loop.step()
