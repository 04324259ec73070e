"""Turn the spare keys, pedals and buttons of the settings into commands."""

from collections.abc import Iterable

from accompanist import midi
from accompanist.engine.events import Action
from accompanist.settings.remote import Trigger

_PRESSED, _LIFTED = 64, 32  # apart, so that a half-pedal trembling near one of them fires once
_BUTTON_SECONDS = 0.25


class Remote:
    def __init__(self, triggers: Iterable[Trigger]) -> None:
        self._actions = {(each.kind, each.number, each.channel): each.action for each in triggers}
        self._down: dict[tuple[int, int], tuple[float, int]] = {}  # a controller's last time and value

    def job(self, message: bytes) -> Action | None:
        """What this message's key or controller is set aside for, whether it is going down or up."""
        if not self._actions or len(message) < 2:
            return None
        kind = midi.NOTE_ON if midi.is_release(message) else midi.kind(message)
        on_this_channel = self._actions.get((kind, message[1], midi.channel(message)))
        return on_this_channel or self._actions.get((kind, message[1], None))

    def is_press(self, seconds: float, message: bytes) -> bool:
        if midi.kind(message) != midi.CONTROL_CHANGE:
            return not midi.is_release(message)
        controller, value = (midi.channel(message), message[1]), message[2]
        before = self._down.get(controller)
        if value < _LIFTED:
            self._down.pop(controller, None)
        elif value >= _PRESSED or before:
            self._down[controller] = seconds, value
        if before is None:
            return value >= _PRESSED
        # Some buttons send 127 at every press, and never 0.
        return value == before[1] == 127 and seconds - before[0] > _BUTTON_SECONDS
