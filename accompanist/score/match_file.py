"""Read match files, versions 1.0.0 and 5.0: performances aligned note by note with their scores."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from accompanist import midi, text
from accompanist.errors import UserError
from accompanist.score import limits
from accompanist.score.model import Bar, Meter
from accompanist.score.performance import PlayedNote, TimedMessage

_SEMITONES = dict(zip("CDEFGAB", (0, 2, 4, 5, 7, 9, 11), strict=True))
_ACCIDENTALS = {"#": 1, "x": 2, "b": -1, "n": 0}
_LONGEST_LINE = 1000
_FIELD = re.compile(r"\[[^\]]*\]|[^,]+")
_TERM = re.compile(r"([a-z_]+)\((.*?)\)(?=-|\.$)")


@dataclass(frozen=True)
class AlignedNote:
    pitch: int
    is_solo: bool  # the upper staff, or the first player of a duet
    quarter: float | None  # None for a grace note, or one that is not in the score
    length: float
    played: PlayedNote | None  # None where the player left it out


@dataclass(frozen=True)
class Performance:
    corpus: str
    name: str
    notes: tuple[AlignedNote, ...]
    bars: tuple[Bar, ...]  # the first is there to hold a pickup, and may be empty
    pedal: tuple[TimedMessage, ...]

    @property
    def piece(self) -> str:
        return re.sub(r"_p\d\d$", "", self.name)


def read_performance(path: Path) -> Performance:
    """A `.secondo` file beside the match file holds the second player of a duet."""
    first = _read_match(path)
    if not (partner := path.with_suffix(".secondo")).exists():
        return first
    second = _read_match(partner)
    notes = [replace(note, is_solo=player is first) for player in (first, second) for note in player.notes]
    return replace(first, notes=tuple(notes), bars=max(first.bars, second.bars, key=len))


def _terms(path: Path) -> Iterator[dict[str, list[str]]]:
    """Each line's terms, such as snote(...) and note(...), with their fields."""
    for line in text.read_text(path).splitlines():
        yield {name: _FIELD.findall(fields) for name, fields in _TERM.findall(line.strip()[:_LONGEST_LINE])}


def _pitch(spelling: str, octave: str) -> int:
    step, accidentals = spelling.strip("[]").split(",")
    return 12 * int(octave) + 12 + _SEMITONES[step.upper()] + sum(_ACCIDENTALS[sign] for sign in accidentals)


def _played(fields: list[str], tick_seconds: float) -> PlayedNote:
    if fields[1].startswith("["):  # version 5.0 spells the pitch out
        pitch, on, off, velocity = _pitch(fields[1], fields[2]), fields[3], fields[4], fields[6]
    else:
        pitch, on, off, velocity = int(fields[1]), *fields[2:5]
    return PlayedNote(float(on) * tick_seconds, pitch, max(1, int(velocity)), float(off) * tick_seconds)


class _Axis:
    """Turns a match file's positions, which count the meter's unit from bar 1, into quarters."""

    def __init__(self, lines: list[dict[str, list[str]]]) -> None:
        signatures = {
            max(0.0, float(fields[-1])): Meter(*map(int, fields[1].split("/")))
            for line in lines
            if (fields := line.get("scoreprop") or line.get("meta")) and fields[0] == "timeSignature"
        }
        self.sections: list[tuple[float, float, Meter]] = []  # units, quarters, meter
        for units, meter in sorted(signatures.items()):
            start = (units, self.quarter(units)) if self.sections else (0.0, meter.bar_quarters)
            self.sections.append((*start, meter))

    def quarter(self, units: float) -> float:
        first, quarter, meter = next((s for s in self.sections[::-1] if s[0] <= units), self.sections[0])
        return round((quarter + (units - first) * 4 / meter.unit) * 480) / 480

    def bars(self, last_quarter: float) -> tuple[Bar, ...]:
        bars: list[Bar] = []
        ends = [quarter for _, quarter, _ in self.sections[1:]] + [last_quarter]
        for (_, _, meter), end in zip(self.sections, ends, strict=True):
            while (start := bars[-1].end if bars else 0.0) < end - 1e-6:
                length = meter.bar_quarters if end == last_quarter else min(meter.bar_quarters, end - start)
                bars.append(Bar(start, length, meter, str(len(bars)), len(bars)))
                limits.check(len(bars), limits.BARS, "bars")
        return tuple(bars)


def _read_match(path: Path) -> Performance:
    try:
        with limits.blaming(path):
            return _parse(path)
    except (ArithmeticError, LookupError, TypeError, ValueError):
        raise UserError(f"{path} is damaged, or is not a match file of version 1.0.0 or 5.0") from None


def _parse(path: Path) -> Performance:
    lines = list(_terms(path))
    info = {line["info"][0]: line["info"][-1] for line in lines if "info" in line}
    tick_seconds = float(info["midiClockRate"]) / float(info["midiClockUnits"]) / 1e6
    axis = _Axis(lines)
    notes, extras, pedal = [], [], []
    for line in lines:
        played = _played(line["note"], tick_seconds) if "note" in line else None
        if (written := line.get("snote")) and written[1][1].upper() in _SEMITONES:
            start, end = axis.quarter(float(written[-3])), axis.quarter(float(written[-2]))
            pitch = played.pitch if played else _pitch(written[1], written[2])
            if end > start or played:
                quarter = start if end > start else None
                notes.append(AlignedNote(pitch, "staff1" in written[-1], quarter, end - start, played))
        elif played:
            extras.append(played)
        elif fields := line.get("sustain"):
            message = midi.control_change(0, midi.SUSTAIN, int(fields[1]))
            pedal.append(TimedMessage(float(fields[0]) * tick_seconds, message))
    bars = axis.bars(max(note.quarter + note.length for note in notes if note.quarter is not None))
    return Performance(path.parent.name, path.stem, (*notes, *_with_hands(extras, notes)), bars, tuple(pedal))


def _with_hands(extras: list[PlayedNote], notes: list[AlignedNote]) -> Iterator[AlignedNote]:
    """The files give no hand for an extra note: take its nearest neighbour's, 50 ms being a semitone."""
    sounded = [(note.played.seconds, note.pitch, note.is_solo) for note in notes if note.played]
    seconds, pitches, hands = map(np.array, zip(*sounded, strict=True))
    for extra in extras:
        nearest = np.argmin(np.abs(seconds - extra.seconds) / 0.05 + np.abs(pitches - extra.pitch))
        yield AlignedNote(extra.pitch, bool(hands[nearest]), None, 0.0, extra)
