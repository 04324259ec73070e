"""ABC's decorations and chord symbols, as MusicXML."""

import re
from xml.etree.ElementTree import Element

from accompanist.score.musicxml.build import direction, node
from accompanist.score.notation import words

SHORTHANDS = {
    ".": "staccato", "~": "roll", "H": "fermata", "L": "accent", "M": "mordent", "O": "coda",
    "P": "uppermordent", "S": "segno", "T": "trill", "u": "upbow", "v": "downbow",
}  # fmt: skip
_ON_NOTES = {
    "articulations": {
        "staccato": "staccato", "wedge": "staccatissimo", "tenuto": "tenuto", "accent": "accent",
        ">": "accent", "emphasis": "accent", "^": "strong-accent", "marcato": "strong-accent",
        "breath": "breath-mark",
    },
    "ornaments": {
        "trill": "trill-mark", "trill(": "trill-mark", "mordent": "mordent", "lowermordent": "mordent",
        "uppermordent": "inverted-mordent", "pralltriller": "inverted-mordent", "turn": "turn",
        "roll": "turn", "invertedturn": "inverted-turn",
    },
    "technical": {"upbow": "up-bow", "downbow": "down-bow"},
}  # fmt: skip
_WEDGES = {"<(": "crescendo", "crescendo(": "crescendo", ">(": "diminuendo", "diminuendo(": "diminuendo"}
_WEDGES |= {name.replace("(", ")"): "stop" for name in _WEDGES}
_WORDS = {
    "d.c.": "D.C.", "dacapo": "Da Capo", "d.s.": "D.S.", "fine": "Fine", "dacoda": "To Coda",
    "d.c.alfine": "D.C. al Fine", "d.c.alcoda": "D.C. al Coda",
    "d.s.alfine": "D.S. al Fine", "d.s.alcoda": "D.S. al Coda",
}  # fmt: skip
_CHORD_KINDS = {
    "": "major", "maj": "major", "M": "major", "m": "minor", "min": "minor", "-": "minor", "7": "dominant",
    "m7": "minor-seventh", "min7": "minor-seventh", "maj7": "major-seventh", "M7": "major-seventh",
    "6": "major-sixth", "m6": "minor-sixth", "9": "dominant-ninth", "m9": "minor-ninth", "5": "power",
    "maj9": "major-ninth", "dim": "diminished", "o": "diminished", "dim7": "diminished-seventh",
    "m7b5": "half-diminished", "aug": "augmented", "+": "augmented", "sus": "suspended-fourth",
    "sus4": "suspended-fourth", "7sus4": "suspended-fourth", "sus2": "suspended-second", "add9": "major",
    "11": "dominant", "13": "dominant", "7b9": "dominant", "7#9": "dominant", "7#5": "augmented-seventh",
}  # fmt: skip
_CHORD = re.compile(r"([A-G])([#b]?)([^/(]*)(?:/([A-Ga-g])([#b]?))?(?:\(.*\))?")
_ALTERS = {"": 0, "#": 1, "b": -1}


def decoration(name: str) -> Element | None:
    """A <direction>, or else a child of <notations>. None for one that is not known."""
    name = name.lower()
    for group, signs in _ON_NOTES.items():
        if name in signs:
            return node(group, node(signs[name]))
    if name in ("fermata", "invertedfermata"):
        return node("fermata")
    if name in ("0", "1", "2", "3", "4", "5"):
        return node("technical", node("fingering", name))
    if name in ("/", "//", "///"):
        return node("ornaments", node("tremolo", len(name), type="single"))
    if name == "arpeggio":
        return node("arpeggiate")
    return _direction(name)


def _direction(name: str) -> Element | None:
    if words.dynamic(name):
        return direction(node("dynamics", node(name)), placement="below")
    if name in _WEDGES:
        return direction(node("wedge", type=_WEDGES[name]), placement="below")
    if name in ("ped", "ped-up"):
        return direction(node("pedal", type="start" if name == "ped" else "stop"), placement="below")
    if name in ("segno", "coda"):
        return direction(node(name))
    return direction(node("words", _WORDS[name])) if name in _WORDS else None


def quoted(text: str) -> Element:
    """A chord symbol, or else words."""
    chord = _CHORD.fullmatch(text.strip().replace("\u266f", "#").replace("\u266d", "b"))
    if chord and chord[3] in _CHORD_KINDS:
        kind = node("kind", _CHORD_KINDS[chord[3]], text=chord[3])
        bass = _chord_note("bass", chord[4], chord[5]) if chord[4] else None
        return node("harmony", _chord_note("root", chord[1], chord[2]), kind, bass)
    if text.strip() in ("N.C.", "NC"):
        return node("harmony", _chord_note("root", "C", ""), node("kind", "none", text="N.C."))
    placement = "below" if text.startswith("_") else "above"
    return direction(node("words", text.lstrip("^_<>@")), placement=placement)


def _chord_note(role: str, step: str, sign: str) -> Element:
    alter = node(f"{role}-alter", _ALTERS[sign]) if sign else None
    return node(role, node(f"{role}-step", step.upper()), alter)
