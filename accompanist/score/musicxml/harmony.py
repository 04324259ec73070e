"""Chord symbols."""

from xml.etree.ElementTree import Element

from accompanist.score.musicxml.document import number
from accompanist.score.musicxml.pitches import degree_of, natural_pitch
from accompanist.score.notation.page import ChordSymbol

# Semitones above the root. Elevenths and thirteenths are played as their seventh chords.
_KINDS = {
    "major": (0, 4, 7),
    "minor": (0, 3, 7),
    "augmented": (0, 4, 8),
    "diminished": (0, 3, 6),
    "dominant": (0, 4, 7, 10),
    "major-seventh": (0, 4, 7, 11),
    "minor-seventh": (0, 3, 7, 10),
    "diminished-seventh": (0, 3, 6, 9),
    "augmented-seventh": (0, 4, 8, 10),
    "half-diminished": (0, 3, 6, 10),
    "major-minor": (0, 3, 7, 11),
    "major-sixth": (0, 4, 7, 9),
    "minor-sixth": (0, 3, 7, 9),
    "dominant-ninth": (0, 4, 10, 14),
    "major-ninth": (0, 4, 11, 14),
    "minor-ninth": (0, 3, 10, 14),
    "suspended-second": (0, 2, 7),
    "suspended-fourth": (0, 5, 7),
    "power": (0, 7),
    "none": (),
}
_SEVENTHS = {"dominant": "dominant", "major": "major-seventh", "minor": "minor-seventh"}


def chord_symbol(harmony: Element, offset: float, shift: int) -> ChordSymbol | None:
    """None for analysis, such as a Roman numeral."""
    root = _pitch_class(harmony, "root", shift)
    if root is None:
        return None
    kind = (harmony.findtext("kind") or "major").strip()
    printed = {each.get("text") or "N.C." for each in harmony.findall("kind")}
    if kind == "none" and printed != {"N.C."}:
        return None
    intervals = set(_KINDS.get(kind, _KINDS.get(_SEVENTHS.get(kind.partition("-")[0], ""), (0,))))
    for degree in harmony.findall("degree"):
        plain = natural_pitch(int(number(degree.findtext("degree-value"), 1)) - 1) % 12
        is_seventh = plain == 11  # added degrees count from a dominant chord
        if (degree.findtext("degree-type") or "").strip() != "add":
            intervals -= {plain, plain - 1 if plain in (4, 11) else plain}
        if (degree.findtext("degree-type") or "").strip() != "subtract":
            intervals.add(plain - is_seventh + int(number(degree.findtext("degree-alter"))))
    bass = _pitch_class(harmony, "bass", shift)
    return ChordSymbol(
        offset, root if bass is None else bass, tuple((root + each) % 12 for each in intervals)
    )


def _pitch_class(harmony: Element, role: str, shift: int) -> int | None:
    if not (step := harmony.findtext(f"{role}/{role}-step")):
        return None
    alter = int(number(harmony.findtext(f"{role}/{role}-alter")))
    return (natural_pitch(degree_of(step, None)) + alter + shift) % 12
