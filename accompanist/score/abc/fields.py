"""The values of ABC's fields: meter, unit length, tempo, key and voice."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from xml.etree.ElementTree import Element

from accompanist.score.model import Meter
from accompanist.score.musicxml.build import direction, node
from accompanist.score.musicxml.notations import NOTE_QUARTERS, dotted
from accompanist.score.musicxml.pitches import key_alters

ACCIDENTALS = {"^^": 2, "^": 1, "=": 0, "_": -1, "__": -2}
CLEFS = {"treble": ("G", 2), "bass": ("F", 4), "alto": ("C", 3), "tenor": ("C", 4)}

_MODES = {
    "": 0,
    "maj": 0,
    "ion": 0,
    "lyd": 1,
    "mix": -1,
    "dor": -2,
    "m": -3,
    "min": -3,
    "aeo": -3,
    "phr": -4,
    "loc": -5,
}
_TONIC = re.compile(
    rf"([A-G])([#b]?) *(?:(?=[a-z]{{3}})({'|'.join(m for m in _MODES if len(m) == 3)})[a-z]*|(m))?(?=\s|$)",
    re.I,
)
_PROPERTY = re.compile(r'(\w+) *= *(?:"([^"]*)"|(\S+))')
_FRACTION = r"([0-9]{1,3}) */ *([1-9][0-9]{0,2})"


class AbcError(Exception):
    """A mistake on the line being read: the cause, then the cure."""


@dataclass(frozen=True, slots=True)
class Style:
    """What the fields have set so far, for the tune or for one voice."""

    meter: Meter | None = None
    unit: Fraction | None = None  # in quarters
    fifths: int = 0
    alters: tuple[tuple[str, int], ...] = ()
    clef: str = ""  # chosen by the notes' range, unless stated
    clef_octaves: int = 0  # a clef with an 8 on it
    octaves: int = 0
    transpose: int = 0
    name: str = ""

    @property
    def unit_quarters(self) -> Fraction:
        is_short = self.meter is not None and self.meter.bar_quarters < 3
        return self.unit or Fraction(1, 4 if is_short else 2)


def with_field(style: Style, letter: str, value: str) -> Style:
    match letter:
        case "M":
            return replace(style, meter=_meter(value))
        case "L":
            return replace(style, unit=_unit(value))
        case "K":
            return _with_key(style, value)
    return _with_properties(style, value)


def tempo_direction(value: str, meter: Meter | None) -> Element:
    """From `1/4=100`, `"Allegro" 3/8=60`, `"Slowly"`, or a bare count of beats."""
    quoted = re.findall(r'"([^"]*)"', value)
    rest = re.sub(r'"[^"]*"', "", value).strip()
    words = [node("words", " ".join(quoted) + "\xa0", font_weight="bold")] if quoted else []
    if not (count := re.fullmatch(r"(?:([^=]*)=)? *([0-9]{1,4}(?:[.,][0-9]+)?)", rest)):
        if re.search("[0-9]", rest):
            raise AbcError(f"'Q:{value}' is not a tempo; write such as Q:1/4=100")
        return direction(*words or [node("words", rest)])
    beat = sum(4 * int(top) / int(bottom) for top, bottom in re.findall(_FRACTION, count[1] or ""))
    beat, per_minute = beat or (meter or Meter()).beat_quarters, count[2].replace(",", ".")
    shape, dots = shape_of(beat)
    beat_unit = (node("beat-unit", shape), *(node("beat-unit-dot") for _ in range(dots)))
    element = direction(*words, node("metronome", *beat_unit, node("per-minute", per_minute)))
    element.append(node("sound", tempo=f"{beat * float(per_minute):g}"))
    return element


def shape_of(quarters: float) -> tuple[str, int]:
    """The note type and number of dots that come nearest to a length without passing it."""
    name = next((name for name, plain in NOTE_QUARTERS.items() if plain <= quarters), "1024th")
    return name, sum(dotted(NOTE_QUARTERS[name], dots) <= quarters for dots in (1, 2, 3))


def _meter(value: str) -> Meter | None:
    common = {"C": Meter(4, 4), "C|": Meter(2, 2), "NONE": None, "": None}
    if value.upper() in common:
        return common[value.upper()]
    match = re.fullmatch(r"\(?([0-9]{1,3}(?: *\+ *[0-9]{1,3})*)\)? */ *([1-9][0-9]?)", value)
    if not match or not (count := sum(map(int, match[1].split("+")))):
        raise AbcError(f"'M:{value}' is not a meter; write such as M:3/4")
    return Meter(count, int(match[2]))


def _unit(value: str) -> Fraction:
    match = re.fullmatch(_FRACTION, "1/1" if value == "1" else value)
    if not match or not int(match[1]):
        raise AbcError(f"'L:{value}' is not a note length; write such as L:1/8")
    return Fraction(4 * int(match[1]), int(match[2]))


def _with_key(style: Style, value: str) -> Style:
    style = _with_properties(style, value)
    words = [word for word in _PROPERTY.sub("", value).split() if word.lower().rstrip("+-8") not in CLEFS]
    rest = " ".join(words).replace("\u266f", "#").replace("\u266d", "b")
    fifths = 0
    if tonic := _TONIC.match(rest):
        fifths = "FCGDAEB".index(tonic[1].upper()) - 1 + {"#": 7, "b": -7, "": 0}[tonic[2].lower()]
        fifths, rest = fifths + _MODES[(tonic[3] or tonic[4] or "").lower()], rest[tonic.end() :]
    elif rest.lower() in ("none", "hp"):
        fifths, rest = 2 * (rest.lower() == "hp"), ""
    elif not rest:
        return style
    if not re.fullmatch(r"(?: *(?:exp|(?:\^\^?|__?|=)[A-Ga-g]))*", rest):
        raise AbcError(f"'K:{value}' is not a key; write such as K:G, K:F#m or K:D dorian")
    fifths = 0 if "exp" in rest else fifths
    stated = {step.upper(): ACCIDENTALS[sign] for sign, step in re.findall(r"([_^=]+)([A-Ga-g])", rest)}
    return replace(style, fifths=fifths, alters=tuple((key_alters(fifths) | stated).items()))


def _with_properties(style: Style, value: str) -> Style:
    given = {name.lower(): quoted or plain for name, quoted, plain in _PROPERTY.findall(value)}
    words = [given.get("clef", ""), *_PROPERTY.sub("", value).split()]
    for word in words:
        if clef := re.fullmatch(rf"({'|'.join(CLEFS)})([+-]8)?", word.lower()):
            style = replace(style, clef=clef[1], clef_octaves=int(clef[2] or 0) // 8)
    return replace(
        style,
        name=given.get("name", given.get("nm", style.name)).replace("\\n", " "),
        octaves=_small_number(given, "octave", style.octaves),
        transpose=_small_number(given, "transpose", style.transpose),
    )


def _small_number(given: dict[str, str], name: str, default: int) -> int:
    if name in given and not re.fullmatch(r"[+-]?[0-9]{1,2}", given[name]):
        raise AbcError(f"'{name}={given[name]}' is not a whole number; write such as {name}=-2")
    return int(given.get(name, default))
