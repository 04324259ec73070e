"""Sort what arrives from the keyboard into the soloist's playing, commands, and noise."""

from accompanist import midi
from accompanist.live.echo import EchoFilter
from accompanist.live.remote import Remote
from accompanist.live.updates import Command, Order
from accompanist.settings.model import Settings

_AFTERTOUCH = (0xA0, 0xD0)
_SHORT_KINDS = (midi.PROGRAM_CHANGE, 0xD0)
_MOST_CONTROLS_A_SECOND = 400.0  # a wheel or a breath controller sends about a quarter of this
_BURST_CONTROLS = 200.0


def is_playing(message: bytes) -> bool:
    """Is it a whole channel message? Drivers pass on whatever a faulty cable or program sends."""
    return (
        len(message) >= 2
        and 0x80 <= message[0] < 0xF0
        and len(message) == (2 if midi.kind(message) in _SHORT_KINDS else 3)
        and max(message[1:]) < 0x80
    )


def is_aftertouch(message: bytes) -> bool:
    return midi.kind(message) in _AFTERTOUCH


class Inputs:
    def __init__(self, settings: Settings, echo: EchoFilter) -> None:
        self._channels = frozenset(settings.channels or range(16))
        self._remote = Remote(settings.remote)
        self._echo = echo
        self._allowance = _BURST_CONTROLS
        self._allowance_seconds = 0.0

    def sort(self, seconds: float, message: bytes) -> Order | None:
        if not is_playing(message):
            return None
        if not is_aftertouch(message) and self._echo.rejects(seconds, message):
            return None
        if action := self._remote.job(message):
            return Command(action) if self._remote.is_press(seconds, message) else None
        if midi.channel(message) not in self._channels:
            return None
        is_essential = midi.kind(message) in (midi.NOTE_ON, midi.NOTE_OFF) or midi.is_pedal(message)
        return message if is_essential or self._allows(seconds) else None

    def _allows(self, seconds: float) -> bool:
        """Thin out a flood of aftertouch or controllers."""
        earned = (seconds - self._allowance_seconds) * _MOST_CONTROLS_A_SECOND
        self._allowance, self._allowance_seconds = min(_BURST_CONTROLS, self._allowance + earned), seconds
        if self._allowance < 1:
            return False
        self._allowance -= 1
        return True
