"""One part's notes as they sound: ties joined, ornaments spelled out, staccato shortened."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from accompanist.score import limits
from accompanist.score.model import EPSILON, Bar, Note, Tempo, in_order, rounded, tempo_at
from accompanist.score.notation import ornaments
from accompanist.score.notation.page import Measure, Ornament, WrittenNote

_TIE_SLACK = 0.02  # quarters: files round the lengths of tuplets
_LONGEST_TIE_GAP = 4.0  # a broken chord is often tied over to the full one without the notes between
_HIDDEN_ORNAMENT_QUARTERS = 0.5  # quicker invisible notes spell out an ornament
_GRACE_ROOM = 2.0  # quarters, where a voice has no earlier note


@dataclass(slots=True)
class _Struck:
    written: WrittenNote
    quarter: float
    end: float
    velocity: int
    ornament: Ornament | None
    silence: float  # quarters taken off its end


def sounding_notes(
    measures: list[Measure], velocities: list[list[int]], bars: tuple[Bar, ...], tempos: tuple[Tempo, ...]
) -> tuple[Note, ...]:
    """`velocities` has one for each note of each measure."""
    struck = list(_tied(measures, velocities, bars))
    grace_ranks: dict[tuple[str, float], int] = {}
    for each in struck:
        place = each.written.voice, each.quarter
        grace_ranks[place] = max(grace_ranks.get(place, 0), each.written.grace_rank)
    notes: list[Note] = []
    last_onsets: dict[str, float] = {}
    for each in struck:
        written, length = each.written, each.end - each.quarter - each.silence
        is_decoration = written.is_hidden and length < _HIDDEN_ORNAMENT_QUARTERS
        note = Note(
            each.quarter,
            written.pitch,
            length,
            each.velocity,
            written.channel,
            written.staff,
            is_decoration,
        )
        if written.grace_rank:
            room = each.quarter - last_onsets.get(written.voice, max(0.0, each.quarter - _GRACE_ROOM))
            ranks = grace_ranks[written.voice, each.quarter]
            notes.append(
                ornaments.as_grace(note, written.grace_rank, ranks, room, tempo_at(tempos, each.quarter))
            )
            continue
        last_onsets[written.voice] = each.quarter
        if each.ornament:
            notes += ornaments.spelled_out(note, each.ornament, tempo_at(tempos, each.quarter))
            limits.check(len(notes), limits.NOTES, "notes when unfolded")
        else:
            notes.append(note)
    end = bars[-1].end  # which a tremolo without its partner can overrun
    return _one_finger_a_key([note for note in notes if note.quarter <= end])


def _tied(measures: list[Measure], velocities: list[list[int]], bars: tuple[Bar, ...]) -> Iterator[_Struck]:
    """In playing order, so that a tie carries into either ending. A tie lengthens a note already yielded."""
    open_ties: dict[int, list[_Struck]] = {}
    passes: Counter[int] = Counter()
    for bar in bars:
        passes[bar.written] += 1
        main_notes = {(n.offset, n.pitch) for n in measures[bar.written].notes if not n.grace_rank}
        for note, velocity in zip(measures[bar.written].notes, velocities[bar.written], strict=True):
            if note.passes and passes[bar.written] not in note.passes:
                continue
            quarter = rounded(bar.quarter + note.offset)
            if note.grace_rank and note.starts_tie and (note.offset, note.pitch) in main_notes:
                continue  # the key is struck once
            silence = note.length * (1 - note.held_share)
            held = _take_tie(open_ties, note, quarter) if open_ties.get(note.pitch) else None
            if held:
                held.end, held.silence = quarter + note.length, silence
                held.ornament = held.ornament or note.ornament
            else:
                yield (
                    held := _Struck(note, quarter, quarter + note.length, velocity, note.ornament, silence)
                )
            if note.starts_tie and not note.grace_rank:
                open_ties.setdefault(note.pitch, []).append(held)


def _take_tie(open_ties: dict[int, list[_Struck]], note: WrittenNote, quarter: float) -> _Struck | None:
    """Ties cross voices and staves, but then both notes must say so."""
    if note.grace_rank:
        return None
    waiting = open_ties[note.pitch] = [
        held for held in open_ties[note.pitch][-8:] if held.end > quarter - _LONGEST_TIE_GAP
    ]
    fitting = []
    for held in waiting:
        is_same_voice = (held.written.voice, held.written.staff) == (note.voice, note.staff)
        gap = quarter - held.end
        if (
            held.quarter < quarter
            and gap > -_TIE_SLACK
            and (note.ends_tie or (is_same_voice and gap < _TIE_SLACK))
        ):
            fitting.append((gap > _TIE_SLACK, not is_same_voice, held))
    if not fitting:
        return None
    chosen = min(fitting, key=lambda option: option[:2])[2]
    open_ties[note.pitch] = [held for held in waiting if held is not chosen]
    return chosen


def _one_finger_a_key(notes: list[Note]) -> tuple[Note, ...]:
    """Voices of one staff that meet in unison strike the key once; a new strike ends the note before."""
    kept: list[Note] = []
    latest: dict[tuple[int, int, int], int] = {}
    for note in in_order(notes):
        key = note.staff, note.channel, note.pitch
        before = kept[latest[key]] if key in latest else None
        if before and note.quarter - before.quarter < EPSILON:
            length, is_ornament = max(before.length, note.length), before.ornament and note.ornament
            kept[latest[key]] = replace(before, length=length, ornament=is_ornament)
            continue
        if before and before.quarter + before.length > note.quarter + EPSILON:
            kept[latest[key]] = replace(before, length=note.quarter - before.quarter)
        latest[key] = len(kept)
        kept.append(note)
    return tuple(kept)
