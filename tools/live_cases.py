"""A study to play live, and stand-ins for the clock and the ports, for the live benchmarks and tests."""

from collections import deque
from collections.abc import Iterable
from pathlib import Path

from accompanist import midi
from accompanist.live.clock import Clock
from accompanist.score.performance import PlayedNote, TimedMessage, messages_of
from accompanist.score.recording import write_recording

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
    """Eighths in both parts. The accompaniment holds the pedal throughout, so there is always more to lift."""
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
    """Time passes only in waiting. A rest lasts at least `least_rest_seconds`."""

    def __init__(self, least_rest_seconds: float = 1e-6) -> None:
        self.seconds = 0.0
        self._least_rest_seconds = least_rest_seconds

    def now(self) -> float:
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
        self.due: deque[TimedMessage] = deque()
        self.sent: deque[TimedMessage] = deque(maxlen=memory)
        self._clock = clock

    def poll(self, seconds: float) -> list[TimedMessage]:
        arrived = []
        while self.due and self.due[0].seconds <= seconds:
            arrived.append(self.due.popleft())
        return arrived

    def send(self, message: bytes) -> None:
        if self.connected:
            self.sent.append(TimedMessage(self._clock.now(), message))

    def check(self) -> None:
        self.connected = self.plugged
