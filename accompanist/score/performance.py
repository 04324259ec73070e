"""What somebody played, in seconds."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from accompanist import midi


@dataclass(frozen=True, slots=True)
class TimedMessage:
    seconds: float
    message: bytes


@dataclass(frozen=True, slots=True)
class PlayedNote:
    seconds: float
    pitch: int
    velocity: int
    release_seconds: float
    channel: int = 0


def played_notes(messages: Iterable[TimedMessage]) -> list[PlayedNote]:
    """Pair strikes with releases. A key that is never released lasts until the last message."""
    notes: list[PlayedNote] = []
    held: dict[tuple[int, int], int] = {}
    now = 0.0
    for timed in messages:
        now, message = timed.seconds, timed.message
        if not (midi.is_strike(message) or midi.is_release(message)):
            continue
        key = midi.channel(message), message[1]
        if (index := held.pop(key, None)) is not None:
            notes[index] = replace(notes[index], release_seconds=now)
        if midi.is_strike(message):
            held[key] = len(notes)
            notes.append(PlayedNote(now, message[1], message[2], now, key[0]))
    for index in held.values():
        notes[index] = replace(notes[index], release_seconds=now)
    return notes


def messages_of(notes: Iterable[PlayedNote]) -> list[TimedMessage]:
    """Strikes and releases in time order; at one instant, releases come first."""
    messages = []
    for note in notes:
        release = max(note.release_seconds, note.seconds + 0.001)
        messages.append(TimedMessage(note.seconds, midi.note_on(note.channel, note.pitch, note.velocity)))
        messages.append(TimedMessage(release, midi.note_off(note.channel, note.pitch)))
    return sorted(messages, key=lambda timed: (timed.seconds, midi.is_strike(timed.message)))
