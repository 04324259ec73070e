"""The solo as the online quantizer heard it: on the grid, in bars, at the take's median tempo."""

import io
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from statistics import median

import mido

from accompanist.engine.events import Beat, Moved
from accompanist.score.model import EPSILON, Bar, tempo_at
from accompanist.take.journal import Take
from accompanist.take.notes import SOLO_TRACK, SoloNote
from accompanist.take.passages import Passages

TICKS_A_QUARTER = 480
_SIXTEENTH, _TRIPLET = TICKS_A_QUARTER // 4, TICKS_A_QUARTER // 3


def quantized_midi(take: Take, notes: Sequence[SoloNote]) -> bytes:
    beats = [event for event in take.events if isinstance(event, Beat)]
    beats = beats or [Beat(0.0, 0.0, 1.0, take.header.options.tempo or tempo_at(take.header.duet.tempos, 0))]
    passages = Passages(take.header.duet.bars)
    for event in take.events:
        if isinstance(event, Moved):
            passages.move(event)
    last = max((note.elapsed or 0.0 for note in notes), default=0.0)
    tempo = mido.MetaMessage(
        "set_tempo", tempo=mido.bpm2tempo(max(4.0, median(beat.tempo for beat in beats)))
    )
    timed = [(0, tempo), *_signatures(passages.bars(last + 2 * EPSILON)), *_note_messages(notes, beats)]
    file = mido.MidiFile(type=1, ticks_per_beat=TICKS_A_QUARTER)
    track, previous = file.add_track(SOLO_TRACK), 0
    for tick, message in sorted(timed, key=lambda pair: (pair[0], pair[1].type == "note_on")):
        message.time, previous = tick - previous, tick
        track.append(message)
    stream = io.BytesIO()
    file.save(file=stream)
    return stream.getvalue()


def _signatures(bars: Iterator[Bar]) -> Iterator[tuple[int, mido.MetaMessage]]:
    """A pickup or other short bar gets a meter of its own, which keeps the bar lines in place."""
    previous = None
    for bar in bars:
        count = Fraction(bar.length * bar.meter.unit / 4).limit_denominator(16)
        signature = count.numerator, bar.meter.unit * count.denominator
        is_writable = 0 < signature[0] < 256 and signature[1].bit_count() == 1
        if signature != previous and is_writable:
            previous = signature
            message = mido.MetaMessage("time_signature", numerator=signature[0], denominator=signature[1])
            yield max(0, round(bar.quarter * TICKS_A_QUARTER)), message


def _note_messages(notes: Sequence[SoloNote], beats: list[Beat]) -> Iterator[tuple[int, mido.Message]]:
    times = [beat.seconds for beat in beats]
    placed = [
        (max(0, round(note.elapsed * TICKS_A_QUARTER)), note) for note in notes if note.elapsed is not None
    ]
    next_strike: dict[int, int] = {}
    for start, note in sorted(placed, key=lambda pair: pair[0], reverse=True):
        tempo = beats[max(0, bisect_right(times, note.seconds) - 1)].tempo
        held = (note.release_seconds - note.seconds) * tempo / 60 * TICKS_A_QUARTER
        grid = _TRIPLET if start % _SIXTEENTH else _SIXTEENTH
        end = start + grid * max(1, round(held / grid))
        if start < next_strike.get(note.pitch, end) < end:
            end = next_strike[note.pitch]
        next_strike[note.pitch] = start
        yield (
            start,
            mido.Message("note_on", skip_checks=True, note=note.pitch, velocity=max(1, note.velocity)),
        )
        yield end, mido.Message("note_off", skip_checks=True, note=note.pitch, velocity=0)
