"""MIDI files as recordings: messages in seconds."""

import io
from collections.abc import Mapping, Sequence
from pathlib import Path

from accompanist.score import limits, smf
from accompanist.score.performance import TimedMessage
from accompanist.score.remarks import Remarks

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
    path = Path(path)
    partial = path.with_name(f".{path.name}.partial")
    try:
        partial.write_bytes(recording_bytes(tracks))
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def recording_bytes(tracks: Mapping[str, Sequence[TimedMessage]]) -> bytes:
    """Times before 0 become 0. Messages that a file cannot hold, such as MIDI clock, are left out."""
    import mido

    file = mido.MidiFile(type=1, ticks_per_beat=_TICKS_A_QUARTER, charset="utf-8")
    for name, messages in tracks.items():
        track = file.add_track(name)
        if len(file.tracks) == 1:
            track.append(mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(120)))
        previous = 0
        for timed in sorted(messages, key=lambda timed: timed.seconds):
            try:
                message = mido.Message.from_bytes(timed.message)
            except (ValueError, IndexError):
                continue
            if timed.message[0] <= smf.SYSEX:
                tick = max(0, round(timed.seconds * _TICKS_A_SECOND))
                message.time, previous = tick - previous, tick
                track.append(message)
    stream = io.BytesIO()
    file.save(file=stream)
    return stream.getvalue()
