"""The signs on a note: ties, articulations and ornaments."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

from accompanist.score.musicxml.document import number
from accompanist.score.notation.page import Figure, Ornament, WrittenNote

NOTE_QUARTERS = {
    "maxima": 32.0,
    "long": 16.0,
    "breve": 8.0,
    "whole": 4.0,
    "half": 2.0,
    "quarter": 1.0,
    "eighth": 0.5,
}
NOTE_QUARTERS |= {
    name: 0.25 / 2**rank
    for rank, name in enumerate(("16th", "32nd", "64th", "128th", "256th", "512th", "1024th"))
}

_GROUPS = ("articulations", "ornaments", "technical")
_HELD_SHARES = {"staccato": 0.5, "staccatissimo": 0.25, "spiccato": 0.25, "detached-legato": 0.75}
_ACCENTS = {"accent": 16, "strong-accent": 24, "stress": 8}
_FIGURES = {
    "trill-mark": Figure.TRILL,
    "shake": Figure.TRILL,
    "mordent": Figure.MORDENT,
    "inverted-mordent": Figure.UPPER_MORDENT,
    "turn": Figure.TURN,
    "vertical-turn": Figure.TURN,
    "haydn": Figure.TURN,
    "inverted-turn": Figure.INVERTED_TURN,
    "inverted-vertical-turn": Figure.INVERTED_TURN,
    "delayed-turn": Figure.TURN_AFTER,
    "delayed-inverted-turn": Figure.INVERTED_TURN_AFTER,
}
_TRILL_STEPS = {"half": 1, "whole": 2, "unison": 0}
UNDERSTOOD = {
    *_HELD_SHARES,
    *_ACCENTS,
    *_FIGURES,
    "tied",
    "tuplet",
    "fermata",
    "dynamics",
    "tenuto",
    "tremolo",
    "wavy-line",
    "accidental-mark",
}

# From a step up (1) or down (-1), and that neighbour's own accidental, to its distance in semitones.
Neighbour = Callable[[int, str | None], int]


def signs_on(note: Element) -> Iterator[Element]:
    for notations in note.findall("notations"):
        for sign in notations:
            yield from sign if sign.tag in _GROUPS else (sign,)


def dotted(quarters: float, dots: int) -> float:
    return quarters * (2 - 0.5**dots)


def tuplet_ratio(note: Element) -> float:
    actual = number(note.findtext("time-modification/actual-notes"))
    normal = number(note.findtext("time-modification/normal-notes"))
    return normal / actual if actual > 0 and normal > 0 else 1.0


def engraved_quarters(note: Element) -> float:
    """The length by the note's shape, for files that leave out its duration."""
    plain = NOTE_QUARTERS.get((note.findtext("type") or "").strip(), 0.0)
    return dotted(plain, len(note.findall("dot"))) * tuplet_ratio(note)


def articulate(chord: list[WrittenNote], signs: list[Element]) -> None:
    """A dot or an accent stands on one note of a chord, and holds for them all."""
    tags = {sign.tag for sign in signs}
    if {"staccato", "tenuto"} <= tags:
        tags = tags - {"staccato"} | {"detached-legato"}
    for note in chord:
        note.held_share = min(_HELD_SHARES.get(tag, 1.0) for tag in tags)
        note.accent = max(_ACCENTS.get(tag, 0) for tag in tags)


def ornament(signs: list[Element], neighbour: Neighbour, is_under_wavy_line: bool) -> Ornament | None:
    sign = next((sign for sign in signs if sign.tag in _FIGURES), None)
    if sign is None and not is_under_wavy_line:
        return None
    figure = Figure.TRILL if sign is None else _FIGURES[sign.tag]
    accidentals = {}
    for mark in (each for each in signs if each.tag == "accidental-mark"):
        is_one_sided = figure in (Figure.TRILL, Figure.UPPER_MORDENT, Figure.MORDENT)
        is_below = figure is Figure.MORDENT if is_one_sided else mark.get("placement") == "below"
        accidentals[-1 if is_below or (1 in accidentals and not is_one_sided) else 1] = (
            mark.text or ""
        ).strip()
    if sign is not None and (step := _TRILL_STEPS.get(sign.get("trill-step", ""))) is not None:
        return Ornament(figure, step, -step)
    return Ornament(figure, neighbour(1, accidentals.get(1)), neighbour(-1, accidentals.get(-1)))


def add_tremolo(chord: list[WrittenNote], note: Element, tremolo: Element) -> None:
    """Each of two alternating notes is stored with half their time; here both span all of it."""
    kind = tremolo.get("type", "single")
    beams = min(max(int(number(tremolo.text, 3)), 0), 8) if kind != "unmeasured" else 8
    plain = min(1.0, NOTE_QUARTERS.get((note.findtext("type") or "").strip(), 1.0))
    alternates = kind in ("start", "stop")
    stroke = 0.5**beams if alternates else plain * 0.5**beams * tuplet_ratio(note)
    roll = Ornament(Figure.TREMOLO, stroke=max(stroke, 1 / 8))
    for each in chord:
        each.ornament = replace(roll, strikes_in=2) if alternates else roll
        if alternates and each.length > roll.stroke:
            delay = roll.stroke if kind == "stop" else 0.0
            each.offset = max(0.0, each.offset - each.length + delay) if delay else each.offset
            each.length = 2 * each.length - delay
