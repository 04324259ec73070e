"""MIDI files as recordings: messages in seconds."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from accompanist.files import write_whole
from accompanist.score import limits, smf
from accompanist.score.performance import TimedMessage
from accompanist.score.remarks import Remarks
from accompanist.score.smf_writing import file_bytes, is_storable, tempo_event

_TICKS_A_QUARTER = 4800
_TICKS_A_SECOND = 2 * _TICKS_A_QUARTER  # at the 120 quarters a minute that the file states


def read_recording(path: str | Path) -> list[TimedMessage]:
    """Every channel and system exclusive message of all tracks, in time order."""
    messages = [message for _, track in read_tracks(path) for message in track]
    return sorted(messages, key=lambda timed: timed.seconds)


def read_tracks(path: str | Path) -> list[tuple[str, list[TimedMessage]]]:
    """Each track's name and messages."""
    with limits.blaming(Path(path)):
        file = smf.parse(limits.read_bytes(Path(path)), Remarks())
    seconds = file.timebase.seconds
    return [
        (
            smf.text_of(track, smf.TRACK_NAME),
            [TimedMessage(seconds(tick), message) for tick, message in track if message[0] != smf.META],
        )
        for track in file.tracks
    ]


def write_recording(path: str | Path, tracks: Mapping[str, Sequence[TimedMessage]]) -> None:
    """A type 1 file with a named track for each entry, written whole or not at all."""
    write_whole(Path(path), recording_bytes(tracks))


def recording_bytes(tracks: Mapping[str, Sequence[TimedMessage]]) -> bytes:
    """Times before 0 become 0. Messages that a file cannot hold, such as MIDI clock, are left out."""
    ticked = {name: _ticked(messages) for name, messages in tracks.items()}
    for first in list(ticked.values())[:1]:
        first.insert(0, (0, tempo_event(120)))
    return file_bytes(ticked, _TICKS_A_QUARTER)


def _ticked(messages: Sequence[TimedMessage]) -> smf.Track:
    storable = sorted((timed for timed in messages if is_storable(timed.message)), key=lambda t: t.seconds)
    return [(max(0, round(timed.seconds * _TICKS_A_SECOND)), timed.message) for timed in storable]
