"""A transcribed melody as a MIDI file, in the rhythm as it was given."""

import io
from collections.abc import Sequence

import mido

_TICKS_A_QUARTER = 480
_SLOWEST_MICROSECONDS = 0xFFFFFF


def melody_midi(
    pitches: Sequence[int], rhythm: Sequence[tuple[float, float]], quarters_a_minute: float
) -> bytes:
    tempo = min(_SLOWEST_MICROSECONDS, mido.bpm2tempo(quarters_a_minute))
    track = mido.MidiTrack(
        [mido.MetaMessage("track_name", name="Solo"), mido.MetaMessage("set_tempo", tempo=tempo)]
    )
    now = 0
    for pitch, (quarter, length) in zip(pitches, rhythm, strict=True):
        start, end = round(quarter * _TICKS_A_QUARTER), round((quarter + length) * _TICKS_A_QUARTER)
        track.append(mido.Message("note_on", note=pitch, velocity=80, time=start - now))
        track.append(mido.Message("note_off", note=pitch, time=end - start))
        now = end
    content = io.BytesIO()
    mido.MidiFile(ticks_per_beat=_TICKS_A_QUARTER, tracks=[track]).save(file=content)
    return content.getvalue()
