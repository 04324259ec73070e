"""An engraved score, a line of music at a time, and how to read its geometry off Verovio's SVG.

Lengths are in staff spaces, from the top left corner of the line's image.
"""

import gzip
import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element, fromstring

from accompanist.stand.notation import BAR_ID, ONSET_ID, TICKS_A_QUARTER

UNITS_A_SPACE = 180  # in Verovio's drawing
_HALF_A_HEAD = 0.62  # from a note's left edge to its middle
_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")


@dataclass(frozen=True, slots=True)
class EngravedBar:
    written: int
    left: float
    right: float
    onsets: list[tuple[float, float]]  # quarters into the bar, and the middle of the notes there


@dataclass(frozen=True, slots=True)
class Line:
    gzipped_svg: bytes
    width: float
    height: float
    top: float  # of the staves
    bottom: float
    bars: list[EngravedBar]


def read_line(svg: str) -> Line | None:
    """None where it holds no bars."""
    root = fromstring(svg)
    x, y = _numbers(next(_groups(root, "page-margin")), "transform")
    width, height = _numbers(next(_groups(root, "definition-scale")), "viewBox")[2:]
    bars, heights = [], []
    for measure in _groups(root, "measure"):
        paths = (
            child for staff in _groups(measure, "staff") for child in staff if child.tag.endswith("path")
        )
        rules = [_numbers(path, "d") for path in paths]  # the staff lines: x, y, x, y
        if rules and (named := BAR_ID.fullmatch(measure.get("id", ""))):
            left, right = _spaces(x + rules[0][0]), _spaces(x + rules[0][2])
            bars.append(EngravedBar(int(named[1]), left, right, _onsets(measure, x)))
            heights += [_spaces(y + rule[1]) for rule in rules]
    if not bars:
        return None
    return Line(
        gzip.compress(svg.encode(), 3), _spaces(width), _spaces(height), min(heights), max(heights), bars
    )


def _onsets(measure: Element, margin: float) -> list[tuple[float, float]]:
    lefts: dict[int, float] = {}
    for note in (*_groups(measure, "note"), *_groups(measure, "rest")):
        named = ONSET_ID.match(note.get("id", ""))
        head = next(_groups(note, "notehead"), note)
        glyph = next((child for child in head if child.tag.endswith("use")), None)
        if named and glyph is not None:
            left = _numbers(glyph, "transform")[0]
            lefts[int(named[1])] = min(left, lefts.get(int(named[1]), left))
    return [
        (round(tick / TICKS_A_QUARTER, 4), round(_spaces(margin + left) + _HALF_A_HEAD, 2))
        for tick, left in sorted(lefts.items())
    ]


def _groups(parent: Element, kind: str) -> Iterator[Element]:
    return (each for each in parent.iter() if each.get("class", "").partition(" ")[0] == kind)


def _numbers(element: Element, attribute: str) -> list[float]:
    return [float(number) for number in _NUMBER.findall(element.get(attribute, ""))]


def _spaces(units: float) -> float:
    return round(units / UNITS_A_SPACE, 2)
