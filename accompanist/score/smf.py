"""Parse Standard MIDI Files as they are found, mending what strict readers such as mido refuse."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass

from accompanist.score import limits, names
from accompanist.score.limits import ScoreError
from accompanist.score.remarks import Remarks

META = 0xFF
SYSEX = 0xF0
TEXT = b"\xff\x01"
LYRIC = b"\xff\x05"
TRACK_NAME = b"\xff\x03"
INSTRUMENT_NAME = b"\xff\x04"
MARKER = b"\xff\x06"
END_OF_TRACK = b"\xff\x2f"
TEMPO = b"\xff\x51"
TIME_SIGNATURE = b"\xff\x58"
KEY_SIGNATURE = b"\xff\x59"

_SYSEX_END = 0xF7
_SYSTEM_DATA_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}
_HEADER_WITHIN = 4096  # RIFF and MacBinary wrappers come before it
_DEFAULT_QUARTER_SECONDS = 0.5
_CHUNK_NAME = re.compile(rb"[ -~]{4}")

# A tick and a raw message. A meta event is 0xFF, its type and its data, without the length.
Track = list[tuple[int, bytes]]


class Timebase:
    """Turns ticks into seconds and quarters, whether the file counts in quarters or in SMPTE frames."""

    def __init__(self, division: int, tempos: list[tuple[int, float]]) -> None:
        """`tempos` holds ticks and the seconds that a quarter lasts from there on."""
        frames = 256 - (division >> 8)
        self._is_smpte = division >= 0x8000
        self._ticks_a_unit = (
            (30 / 1.001 if frames == 29 else frames) * (division & 0xFF) if self._is_smpte else division
        )
        if not self._ticks_a_unit:
            raise ScoreError("is a MIDI file with a time division of 0; export it again")
        self._ticks = [0]
        self._segments = [(0.0, self._slope(_DEFAULT_QUARTER_SECONDS))]
        for tick, quarter_seconds in tempos:
            self._segments.append((self._by_tempo(tick), self._slope(quarter_seconds)))
            self._ticks.append(tick)

    def seconds(self, tick: int) -> float:
        return tick / self._ticks_a_unit if self._is_smpte else self._by_tempo(tick)

    def quarter(self, tick: int) -> float:
        return self._by_tempo(tick) if self._is_smpte else tick / self._ticks_a_unit

    def _slope(self, quarter_seconds: float) -> float:
        return 1 / quarter_seconds if self._is_smpte else quarter_seconds

    def _by_tempo(self, tick: int) -> float:
        index = bisect_right(self._ticks, tick) - 1
        start, slope = self._segments[index]
        return start + (tick - self._ticks[index]) / self._ticks_a_unit * slope


@dataclass(frozen=True, slots=True)
class MidiFile:
    tracks: list[Track]  # on one axis: the tracks of a type 2 file follow one another
    timebase: Timebase
    tempos: list[tuple[int, float]]  # tick, seconds a quarter


def is_midi(data: bytes) -> bool:
    return b"MThd\x00\x00\x00" in data[:_HEADER_WITHIN]


def parse(data: bytes, remarks: Remarks) -> MidiFile:
    limits.check_size(len(data), limits.MIDI_BYTES)
    if not is_midi(data):
        raise ScoreError("is not a MIDI file; export it as a Standard MIDI File (.mid)")
    data = data[data.index(b"MThd\x00\x00\x00") :]
    if len(data) < 14:
        raise ScoreError("is cut short; save or download it again")
    kind, declared, division = (int.from_bytes(data[at : at + 2]) for at in (8, 10, 12))
    tracks: list[Track] = []
    for chunk in _track_chunks(data, remarks):
        start = tracks[-1][-1][0] if kind == 2 and tracks else 0
        tracks.append(_track(chunk, start, remarks))
        limits.check(len(tracks), limits.TRACKS, "tracks")
    if len(tracks) != declared:
        remarks.add(f"the header counts {declared} tracks, but there are {len(tracks)}")
    if kind == 2 and len(tracks) > 1:
        remarks.add("a type 2 file: its tracks are played one after another")
    tempos = _tempos(tracks, remarks)
    return MidiFile(tracks, Timebase(division, tempos), tempos)


def metas(tracks: list[Track], kind: bytes) -> list[tuple[int, bytes]]:
    """The ticks and data of one kind of meta event, in time order."""
    found = [(tick, message[2:]) for track in tracks for tick, message in track if message[:2] == kind]
    return sorted(found, key=lambda event: event[0])


def text_of(track: Track, kind: bytes) -> str:
    """The first text of a kind in a track."""
    data = next((message[2:] for _, message in track if message[:2] == kind), b"")
    return names.tidy(names.decoded(data))


def _tempos(tracks: list[Track], remarks: Remarks) -> list[tuple[int, float]]:
    tempos = []
    for tick, data in metas(tracks, TEMPO):
        if len(data) >= 3 and (microseconds := int.from_bytes(data[:3])):
            tempos.append((tick, microseconds / 1e6))
        else:
            remarks.add("a broken tempo event was skipped")
    return tempos


def _track_chunks(data: bytes, remarks: Remarks) -> Iterator[bytes]:
    at = 14
    while at + 8 <= len(data):
        name, end = data[at : at + 4], at + 8 + int.from_bytes(data[at + 4 : at + 8])
        if name == b"MTrk":
            if data[end - 3 : end - 1] != END_OF_TRACK and data[end : end + 4] != b"MTrk":
                declared_end, end = end, _next_track(data, at + 8)
                if end != declared_end:
                    remarks.add("a track's stated length was wrong")
            yield data[at + 8 : end]
        elif _CHUNK_NAME.fullmatch(name) and end <= len(data):
            remarks.add("a chunk that is not a track was skipped")
        else:
            remarks.add("stray bytes outside the tracks were skipped")
        is_whole = name == b"MTrk" or data[end : end + 4] == b"MTrk"
        at = end if is_whole else _next_track(data, at + 1)


def _next_track(data: bytes, start: int) -> int:
    found = data.find(b"MTrk", start)
    return found if found >= 0 else len(data)


def _number(data: bytes, at: int) -> tuple[int, int]:
    """A variable-length quantity, and where it ends."""
    value = 0
    for index in range(at, at + 4):
        value = value << 7 | data[index] & 0x7F
        if data[index] < 0x80:
            break
    return value, index + 1


def _track(data: bytes, tick: int, remarks: Remarks) -> Track:
    """Always ends with an end-of-track event."""
    events: Track = []
    at = status = 0
    try:
        while at < len(data):
            delta, at = (data[at], at + 1) if data[at] < 0x80 else _number(data, at)
            tick += delta
            if data[at] >= SYSEX:
                message, at = _system_event(data, at, remarks)
                if message == END_OF_TRACK:
                    break
            elif 0x80 <= data[at] < 0xC0 and (data[at + 1] | data[at + 2]) < 0x80:  # nearly every event
                status, message, at = data[at], data[at : at + 3], at + 3
            else:
                if data[at] >= 0x80:
                    status, at = data[at], at + 1
                message, at = _channel_event(data, at, status, remarks)
            if message:
                events.append((tick, message))
    except IndexError:
        remarks.add("a track is cut short")
    return [*events, (tick, END_OF_TRACK)]


def _channel_event(data: bytes, at: int, status: int, remarks: Remarks) -> tuple[bytes, int]:
    if not status:
        remarks.add("data without a status byte was skipped")
        return b"", at + 1
    values = (data[at],) if 0xC0 <= status < 0xE0 else (data[at], data[at + 1])
    if max(values) > 127:
        remarks.add("a data byte over 127 was read as 127")
        return bytes((status, *(min(value, 127) for value in values))), at + len(values)
    return bytes((status, *values)), at + len(values)


def _system_event(data: bytes, at: int, remarks: Remarks) -> tuple[bytes, int]:
    status = data[at]
    if status not in (META, SYSEX, _SYSEX_END):
        remarks.add("a system message that has no place in a file was skipped")
        return b"", at + 1 + _SYSTEM_DATA_BYTES.get(status, 0)
    head = data[at : at + (2 if status == META else 1)]
    if head == END_OF_TRACK:
        return head, len(data)
    length, at = _number(data, at + len(head))
    if at + length > len(data):
        raise IndexError
    body = data[at : at + length]
    if status == META or (status == SYSEX and body.endswith(b"\xf7") and body[:-1].isascii()):
        return head + body, at + length
    remarks.add("a divided or broken system exclusive message was skipped")
    return b"", at + length
