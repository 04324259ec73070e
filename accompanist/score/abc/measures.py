"""Write the bars of ABC voices as the measures of one MusicXML part."""

from collections.abc import Iterator
from fractions import Fraction
from statistics import fmean
from xml.etree.ElementTree import Element

from accompanist.score.abc.fields import CLEFS, Style, shape_of
from accompanist.score.abc.voice import Event, Head, VoiceBar
from accompanist.score.musicxml.build import node
from accompanist.score.musicxml.document import numbers_in
from accompanist.score.musicxml.pitches import STEPS

_DIVISIONS = 2**5 * 3**2 * 5 * 7
_MIDDLE_C = 28  # as a degree
_ACCIDENTALS = {-2: "flat-flat", -1: "flat", 0: "natural", 1: "sharp", 2: "double-sharp"}
_BAR_STYLES = {"||": "light-light", "|]": "light-heavy", "[|": "heavy-light"}

Staff = list[list[VoiceBar]]  # its voices


def measures(staves: list[Staff], numbers: list[str]) -> Iterator[Element]:
    """The first voice gives the part its bar lines."""
    shown = _Shown(staves)
    lead = staves[0][0]
    for index, number in enumerate(numbers):
        is_unnumbered = number == "0" or (index > 0 and number == numbers[index - 1])
        measure = node("measure", number=number, implicit="yes" if is_unnumbered else "no")
        measure.extend(_opening(lead[index]) if index < len(lead) else ())
        layers = [
            (staff, bars[index], layer)
            for staff, voices in enumerate(staves, 1)
            for bars in voices
            if index < len(bars)
            for layer in bars[index].layers
        ]
        for voice, (staff, bar, layer) in enumerate(layers, 1):
            for event, beam in zip(layer, _beams(layer), strict=True):
                measure.extend(shown.changes(staff, event.style))
                measure.extend(_on_staff(event.before, staff))
                heads: list[Head | None] = [*event.heads] or [None]
                measure.extend(_note(event, head, voice, staff, beam) for head in heads)
            measure.extend(_on_staff(bar.after if layer is bar.layers[0] else [], staff))
            if voice < len(layers):
                measure.append(node("backup", node("duration", sum(_ticks(e.duration) for e in layer))))
        measure.extend(_closing(lead, index) if index < len(lead) else ())
        yield measure


class _Shown:
    """The key, meter, clefs and transposition on the page so far."""

    def __init__(self, staves: list[Staff]) -> None:
        self._usual_clefs = [_usual_clef(staff) for staff in staves]
        self._opening = [next(_events(staff)).style for staff in staves]
        self._shown: dict[tuple[str, int], object] = {}

    def changes(self, staff: int, style: Style) -> list[Element]:
        is_first = not self._shown
        styles = list(enumerate(self._opening, 1)) if is_first else [(staff, style)]
        found = [node("divisions", _DIVISIONS)] if is_first else []
        if staff == 1 and self._differs("key", 0, style.fifths):
            found.append(node("key", node("fifths", style.fifths)))
        if staff == 1 and style.meter and self._differs("time", 0, style.meter):
            found.append(node("time", node("beats", style.meter.count), node("beat-type", style.meter.unit)))
        if is_first and len(styles) > 1:
            found.append(node("staves", len(styles)))
        for number, each in styles:
            sign, line = CLEFS[each.clef or self._usual_clefs[number - 1]]
            if self._differs("clef", number, (sign, line, each.clef_octaves)):
                octaves = node("clef-octave-change", each.clef_octaves) if each.clef_octaves else None
                found.append(node("clef", node("sign", sign), node("line", line), octaves, number=number))
        if self._differs("transpose", staff, style.transpose or None):
            diatonic = node("diatonic", round(style.transpose * 7 / 12))
            found.append(node("transpose", diatonic, node("chromatic", style.transpose), number=staff))
        return [node("attributes", *found)] if found else []

    def _differs(self, what: str, staff: int, value: object) -> bool:
        before, self._shown[what, staff] = self._shown.get((what, staff)), value
        return before != value


def _events(staff: Staff) -> Iterator[Event]:
    return (event for bars in staff for bar in bars for layer in bar.layers for event in layer)


def _usual_clef(staff: Staff) -> str:
    degrees = [head.degree for event in _events(staff) for head in event.heads]
    return "bass" if degrees and fmean(degrees) < _MIDDLE_C - 1 else "treble"


def _ticks(quarters: Fraction) -> int:
    return round(quarters * _DIVISIONS)


def _on_staff(elements: list[Element], staff: int) -> list[Element]:
    for element in elements:
        element.insert(len(element) - len(element.findall("sound")), node("staff", staff))
    return elements


def _beams(layer: list[Event]) -> list[str]:
    """Short notes that are typed without spaces share a beam."""
    beams = [""] * len(layer)
    previous = None
    for index, event in enumerate(layer):
        if event.grace:
            continue
        is_short = bool(event.heads) and event.quarters < 1
        if is_short and previous is not None and not event.follows_space:
            beams[previous], beams[index] = "continue" if beams[previous] else "begin", "end"
        previous = index if is_short else None
    return beams


def _note(event: Event, head: Head | None, voice: int, staff: int, beam: str) -> Element:
    is_first = head is None or head is event.heads[0]
    ties = (
        [kind for kind, is_set in (("stop", head.ends_tie), ("start", head.starts_tie)) if is_set]
        if head
        else []
    )
    signs = [*(node("tied", type=kind) for kind in ties), *(event.signs if is_first else ())]
    shape, dots = shape_of(float(event.quarters))
    meter, (actual, normal) = event.style.meter, event.tuplet
    is_bar_rest = head is None and meter is not None and event.duration == meter.bar_quarters
    return node(
        "note",
        node("grace", slash="yes" if "/" in event.grace else "no") if event.grace else None,
        None if is_first else node("chord"),
        _pitch(head) if head else node("rest", measure="yes" if is_bar_rest else "no"),
        None if event.grace else node("duration", _ticks(event.duration)),
        *(node("tie", type=kind) for kind in ties),
        node("voice", voice),
        *(() if is_bar_rest else (node("type", shape), *(node("dot") for _ in range(dots)))),
        node("accidental", _ACCIDENTALS[head.alter]) if head and head.shows_accidental else None,
        node("time-modification", node("actual-notes", actual), node("normal-notes", normal))
        if actual != normal
        else None,
        node("staff", staff),
        node("beam", beam, number=1) if beam and is_first else None,
        node("notations", *signs) if signs else None,
        print_object="yes" if event.is_visible else "no",
    )


def _pitch(head: Head) -> Element:
    alter = node("alter", head.alter) if head.alter else None
    return node("pitch", node("step", STEPS[head.degree % 7]), alter, node("octave", head.degree // 7))


def _bracket(ending: str, kind: str) -> Element:
    return node("ending", number=", ".join(map(str, sorted(numbers_in(ending)))), type=kind)


def _opening(bar: VoiceBar) -> list[Element]:
    ending = _bracket(bar.ending, "start") if bar.ending else None
    repeat = node("repeat", direction="forward") if bar.opens_repeat else None
    return [node("barline", ending, repeat, location="left")] if bar.ending or bar.opens_repeat else []


def _closing(bars: list[VoiceBar], index: int) -> list[Element]:
    """A bracket runs to the repeat sign that leads to the next; the last covers just one bar."""
    sign = bars[index].closing
    barline = node("barline", location="right")
    colons = 1 if sign == "::" else len(sign) - len(sign.lstrip(":"))
    if style := "light-heavy" if colons else _BAR_STYLES.get(sign):
        barline.append(node("bar-style", style))
    if colons and (first := _bracket_before(bars, index)):
        barline.append(_bracket(first, "stop"))
    elif bars[index].ending and not _runs_on(bars, index):
        barline.append(_bracket(bars[index].ending, "discontinue"))
    if colons:
        barline.append(node("repeat", direction="backward", **{"times": colons + 1} if colons > 1 else {}))
    return [barline] if len(barline) else []


def _bracket_before(bars: list[VoiceBar], index: int) -> str:
    for earlier in range(index, -1, -1):
        if earlier < index and bars[earlier].closing != "|":
            break
        if bars[earlier].ending:
            return bars[earlier].ending if earlier == index or _runs_on(bars, earlier) else ""
    return ""


def _runs_on(bars: list[VoiceBar], first: int) -> bool:
    for index in range(first, len(bars)):
        if index > first and bars[index].ending:
            break
        if bars[index].closing != "|":
            has_sequel = index + 1 < len(bars) and bool(bars[index + 1].ending)
            return bars[index].closing.startswith(":") and (has_sequel or 1 in numbers_in(bars[first].ending))
    return False
