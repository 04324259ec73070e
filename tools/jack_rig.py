"""A private JACK server with a keyboard and a synthesizer on it: real ports, with no hardware."""

import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, Self, TypeVar

from accompanist import midi
from accompanist.live.devices.apis import JACK
from accompanist.live.devices.binding import Input, Output
from accompanist.live.devices.errors import DriverError
from accompanist.quiet import quiet_libraries
from accompanist.score.performance import TimedMessage
from accompanist.system.priority import real_time_priority

Found = TypeVar("Found")


def wait_for(condition: Callable[[], Found], seconds: float = 30.0, what: object = "") -> Found:
    """The condition's first true value. `what` describes it, and may be a function that does."""
    limit = time.monotonic() + seconds
    while not (found := condition()):
        if time.monotonic() > limit:
            raise TimeoutError(f"waited {seconds:g} s for {what() if callable(what) else what or condition}")
        time.sleep(0.01)
    return found


class JackServer:
    """Clients find it through `environment`. It is synchronous, so a busy machine loses no messages."""

    api = JACK.name

    def __init__(self, name: str, period_frames: int = 128) -> None:
        self.name = name
        self.environment = {
            "ACCOMPANIST_MIDI": JACK.name,
            "JACK_DEFAULT_SERVER": name,
            "JACK_NO_AUDIO_RESERVATION": "1",
            "JACK_NO_START_SERVER": "1",
        }
        self._period_frames = period_frames
        self.start()

    def start(self) -> None:
        self.process = subprocess.Popen(
            ["jackd", "-n", self.name, "-S", "-d", "dummy", "-r", "48000", "-p", str(self._period_frames)],
            env=os.environ | self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )

    def wait_until_ready(self) -> None:
        """Call this once `environment` is in force."""
        wait_for(self._answers, what="jackd to start")

    def _answers(self) -> bool:
        if self.process.poll() is not None:
            raise RuntimeError(f"jackd ended with status {self.process.returncode}")
        try:
            with quiet_libraries():
                Input(JACK, "probe").close()
        except DriverError:
            return False
        return True

    def keyboard(self, name: str = "Keyboard") -> "Keyboard":
        return Keyboard(name)

    def synth(self, name: str = "Synth") -> "Synth":
        return Synth(name)

    def close(self) -> None:
        self._stop()
        if self.process.returncode < 0:
            # A server that was killed keeps one of the machine's eight places until its name is used again.
            self.start()
            self.wait_until_ready()
            self._stop()
        for leftover in Path("/dev/shm").glob(f"jack_sem.*_{self.name}_*"):
            leftover.unlink(missing_ok=True)

    def _stop(self) -> None:
        self.process.send_signal(signal.SIGCONT)
        self.process.terminate()
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()

    def __enter__(self) -> Self:
        os.environ.update(self.environment)
        self.wait_until_ready()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Keyboard:
    def __init__(self, name: str = "Keyboard") -> None:
        self.name, self.label = name, f"{name}:out"  # the label is what the program calls it
        self._port: Any = None
        self.plug()

    def plug(self) -> None:
        self._port = Output(JACK, self.name)
        self._port.open_virtual("out")

    def unplug(self) -> None:
        port, self._port = self._port, None
        if port is not None:
            port.close()

    def send(self, message: bytes) -> None:
        self._port.send([message])

    def play(self, messages: Iterable[TimedMessage]) -> float:
        """Send in real time. Returns the `time.perf_counter()` of the recording's time zero."""
        origin = time.perf_counter()
        with real_time_priority():
            for timed in messages:
                if (early_seconds := origin + timed.seconds - time.perf_counter()) > 0:
                    time.sleep(early_seconds)
                self.send(timed.message)
        return origin


class Synth:
    """Keeps what it is sent, stamped with `time.perf_counter()`, and passes it to `on_message`."""

    def __init__(self, name: str = "Synth", poll_seconds: float = 0.001) -> None:
        self.name, self.label = name, f"{name}:in"
        self.received: list[TimedMessage] = []
        self.on_message: Callable[[bytes], None] = lambda message: None
        self._poll_seconds = poll_seconds
        self.plug()

    def plug(self) -> None:
        self._port = Input(JACK, self.name, hears_clock=True)
        self._port.open_virtual("in")
        self._plugged = True
        self._thread = threading.Thread(target=self._listen, daemon=True)
        self._thread.start()

    def unplug(self) -> None:
        if self._plugged:
            self._plugged = False
            self._thread.join()
            self._port.close()

    @real_time_priority()
    def _listen(self) -> None:
        while self._plugged:
            while event := self._port.receive():
                self.received.append(TimedMessage(time.perf_counter(), bytes(event[0])))
                self.on_message(bytes(event[0]))
            time.sleep(self._poll_seconds)

    def messages(self) -> list[bytes]:
        return [timed.message for timed in self.received[:]]

    def strikes(self) -> list[TimedMessage]:
        return [timed for timed in self.received[:] if midi.is_strike(timed.message)]

    def sounding(self) -> set[tuple[int, int | str]]:
        """The keys and pedals that are down. Like some instruments, it ignores All Notes Off."""
        down: set[tuple[int, int | str]] = set()
        for message in self.messages():
            if midi.is_strike(message) or midi.is_release(message):
                (down.add if midi.is_strike(message) else down.discard)((midi.channel(message), message[1]))
            elif midi.is_pedal(message):
                (down.add if message[2] else down.discard)((midi.channel(message), f"pedal {message[1]}"))
        return down
