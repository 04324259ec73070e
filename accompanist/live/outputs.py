"""Everything that we sound passes here, so that it can all be released, whatever has gone wrong."""

import math
from collections import deque

from accompanist import midi
from accompanist.live.clock import Clock
from accompanist.live.devices.echo import EchoFilter
from accompanist.live.held import Held
from accompanist.live.instrument import InstrumentSettings
from accompanist.live.wiring import Devices
from accompanist.score.model import Duet
from accompanist.settings.model import Settings

_ALL_NOTES_OFF = 123
RESET_SECONDS = (
    0.1  # for which an instrument is left alone after a reset; their manuals ask for 50 ms or more
)


def _on_channel(message: bytes, channel: int) -> bytes:
    return bytes((midi.kind(message) | channel,)) + message[1:]


class Outputs:
    def __init__(self, devices: Devices, settings: Settings, echo: EchoFilter, clock: Clock) -> None:
        self._clock = clock
        self._devices = devices
        self._echo = echo
        self._channel_map = dict(settings.channel_map)
        self._thru_channels: dict[int, int] = {}
        self._held = Held()
        self._ever_held = Held()
        self.left_seconds = 0.0  # when the port took the last messages
        self.instrument = InstrumentSettings()
        self._resetting_seconds: float | None = None  # until when
        self._postponed: deque[tuple[bytes, bool]] = deque()

    def make_room_for_thru(self, duet: Duet) -> None:
        """On a shared channel, each player would cut off the other's notes and work the other's pedal."""
        taken = {note.channel for part in duet.accompaniment for note in part.notes}
        reserved = {midi.DRUM_CHANNEL, *taken, *self._channel_map, *self._channel_map.values()}
        spare = next((channel for channel in range(16) if channel not in reserved), None)
        self._thru_channels = {} if spare is None else dict.fromkeys(taken, spare)

    def pass_through(self, seconds: float, message: bytes) -> None:
        if (channel := self._thru_channels.get(midi.channel(message))) is not None:
            message = _on_channel(message, channel)
        self.send(seconds, [message], is_thru=True)

    def send(self, seconds: float, messages: list[bytes], is_thru: bool = False) -> None:
        """At that time, which is spun for. Call it a little early, and the checks will be over by then."""
        if self._channel_map:
            messages = [self._mapped(message) for message in messages]
        if self._resetting_seconds is None and max(messages, default=b"") < b"\xf0":
            self._deliver(seconds, messages, is_thru)
        else:
            self._clock.spin_until(seconds)
            self._postponed += ((message, is_thru) for message in messages)
            self.catch_up(seconds)

    def catch_up(self, seconds: float) -> None:
        """Send what has waited for a reset to finish. Call it often."""
        if self._resetting_seconds is not None and seconds >= self._resetting_seconds:
            self._resetting_seconds = None
        while self._postponed and self._resetting_seconds is None:
            message, is_thru = self._postponed.popleft()
            self._deliver(seconds, [message], is_thru)
            if midi.is_reset(message):
                self._resetting_seconds = self.left_seconds + RESET_SECONDS

    def send_clock(self, message: bytes) -> None:
        if self._devices.clock:
            self._devices.clock.send(message)

    def release_all(self) -> None:
        releases = self._held.releases()
        self._held = Held()
        self._postponed = deque(
            each for each in self._postponed if not (midi.is_strike(each[0]) or midi.is_pedal(each[0]))
        )
        self._transmit(releases)

    def put_back(self) -> None:
        """Leave the instrument silent, and with the sounds and volumes that the player had."""
        self._postponed.clear()
        self.release_all()
        self._transmit(self.instrument.put_back())

    def panic(self) -> None:
        """Also stop what we do not know to be sounding, such as the notes of a take that was killed."""
        self.release_all()
        for controller in (midi.SUSTAIN, _ALL_NOTES_OFF):
            self._transmit([midi.control_change(channel, controller, 0) for channel in range(16)])

    def instrument_returned(self) -> None:
        """It may still hold notes, if only its cable was out, or have forgotten its sounds, if it was off."""
        self._held = Held()
        # We cannot know which release was the first that it missed.
        self._transmit(self._ever_held.releases() + self.instrument.current())

    def _mapped(self, message: bytes) -> bytes:
        channel = self._channel_map.get(midi.channel(message))
        return message if channel is None or message[0] >= 0xF0 else _on_channel(message, channel)

    def _transmit(self, messages: list[bytes], due_seconds: float = -math.inf) -> None:
        port = self._devices.output
        admitted = port.admit(messages) if port else []
        self._clock.spin_until(due_seconds)
        if port:
            port.send_admitted(admitted)
        self.left_seconds = self._clock.now()
        if self._devices.speaker and messages:
            self._devices.speaker.send(messages)

    def _deliver(self, seconds: float, messages: list[bytes], is_thru: bool) -> None:
        now = self._clock.now()
        self._transmit(messages, seconds)
        seconds = max(seconds, now)  # an echo is as much later as we are
        for message in messages:
            self._held.note(message)
            self._echo.sent(seconds, message, is_thru)
            if midi.is_strike(message) or (midi.is_pedal(message) and message[2]):
                self._ever_held.note(message)
            elif is_thru:
                self.instrument.note_played(message)
            else:
                self.instrument.note_sent(message)
