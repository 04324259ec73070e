"""A transcribed melody as a MIDI file, in the rhythm as it was given."""

from collections.abc import Sequence

from accompanist import midi
from accompanist.score.smf_writing import file_bytes, tempo_event

_TICKS_A_QUARTER = 480
_VELOCITY = 80


def melody_midi(
    pitches: Sequence[int], rhythm: Sequence[tuple[float, float]], quarters_a_minute: float
) -> bytes:
    events = [(0, tempo_event(quarters_a_minute))]
    for pitch, (quarter, length) in zip(pitches, rhythm, strict=True):
        events.append((round(quarter * _TICKS_A_QUARTER), midi.note_on(0, pitch, _VELOCITY)))
        events.append((round((quarter + length) * _TICKS_A_QUARTER), midi.note_off(0, pitch)))
    return file_bytes({"Solo": events}, _TICKS_A_QUARTER)
