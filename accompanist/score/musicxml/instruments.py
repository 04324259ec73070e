"""Give each part of a MusicXML score its MIDI channel and sound."""

from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from accompanist import midi
from accompanist.score.instruments import program_named
from accompanist.score.musicxml.document import number
from accompanist.score.remarks import Remarks

_VOLUME, _PAN = 7, 10
_MELODIC_CHANNELS = [channel for channel in range(16) if channel != midi.DRUM_CHANNEL]


@dataclass(frozen=True, slots=True)
class Instrument:
    channel: int
    setup: tuple[bytes, ...] = ()
    drum_keys: dict[str, int] = field(default_factory=dict)  # by the id that unpitched notes name


def program_of(instrument: Element) -> int | None:
    program = int(number(instrument.findtext("midi-program")))
    return program - 1 if 1 <= program <= 128 else None


class Channels:
    """Hands out the 16 channels. A part gets the one that it asks for, unless another sound has it."""

    def __init__(self, remarks: Remarks) -> None:
        self._remarks = remarks
        self._programs: dict[int, int | None] = {}

    def instrument(self, name: str, listing: Element) -> Instrument:
        listed = listing.findall("midi-instrument")
        keys = {each.get("id", ""): int(number(each.findtext("midi-unpitched"))) - 1 for each in listed}
        drum_keys = {name: key for name, key in keys.items() if 0 <= key <= 127}
        first = listed[0] if listed else Element("midi-instrument")
        wanted = int(number(first.findtext("midi-channel"))) - 1
        if wanted == midi.DRUM_CHANNEL or (drum_keys and len(drum_keys) == len(listed)):
            return Instrument(midi.DRUM_CHANNEL, drum_keys=drum_keys)
        program = program_of(first)
        program = program_named(name) if program is None else program
        channel = self._channel(name, wanted, program)
        setup = (
            _setup(first, channel, program) if self._programs.setdefault(channel, program) == program else ()
        )
        return Instrument(channel, setup, drum_keys)

    def _channel(self, name: str, wanted: int, program: int | None) -> int:
        free = [channel for channel in _MELODIC_CHANNELS if channel not in self._programs]
        if free:
            return wanted if wanted in free else free[0]
        nearest = min(
            self._programs, key=lambda channel: abs((self._programs[channel] or 0) - (program or 0))
        )
        if self._programs[nearest] != program:
            self._remarks.add_example("parts that share another's sound, for want of MIDI channels", name)
        return nearest


def _setup(instrument: Element, channel: int, program: int | None) -> tuple[bytes, ...]:
    messages = [] if program is None else [bytes((midi.PROGRAM_CHANGE | channel, program))]
    if (percent := number(instrument.findtext("volume"), -1)) >= 0:
        messages.append(midi.control_change(channel, _VOLUME, round(min(percent, 100) * 1.27)))
    if degrees := number(instrument.findtext("pan")):
        messages.append(midi.control_change(channel, _PAN, round(64 + max(-90, min(degrees, 90)) * 0.7)))
    return tuple(messages)
