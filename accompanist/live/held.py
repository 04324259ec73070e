"""Which keys and pedals a stream of messages has left down."""

from accompanist import midi


class Held:
    def __init__(self) -> None:
        self._keys: set[tuple[int, int]] = set()
        self._pedals: set[tuple[int, int]] = set()

    def __bool__(self) -> bool:
        return bool(self._keys or self._pedals)

    def note(self, message: bytes) -> None:
        if midi.is_strike(message):
            self._keys.add((midi.channel(message), message[1]))
        elif midi.is_release(message):
            self._keys.discard((midi.channel(message), message[1]))
        elif midi.is_pedal(message):
            (self._pedals.add if message[2] else self._pedals.discard)((midi.channel(message), message[1]))

    def releases(self) -> list[bytes]:
        """The messages that would let go of everything."""
        keys = [midi.note_off(channel, pitch) for channel, pitch in sorted(self._keys)]
        return keys + [midi.control_change(channel, pedal, 0) for channel, pedal in sorted(self._pedals)]
