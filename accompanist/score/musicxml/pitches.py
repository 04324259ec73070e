"""Pitches: as written, as they sound, and their neighbours in the key."""

from collections import defaultdict
from xml.etree.ElementTree import Element

from accompanist.score.limits import ScoreError
from accompanist.score.musicxml.document import number

STEPS = "CDEFGAB"
SEMITONES = (0, 2, 4, 5, 7, 9, 11)
ALTERS = {"flat-flat": -2, "flat": -1, "natural": 0, "sharp": 1, "double-sharp": 2, "sharp-sharp": 2}
_ALL_STAVES = 0


def key_alters(fifths: int) -> dict[str, int]:
    """The sharps or flats of each step in a key signature."""
    return {step: (fifths + 6 - rank) // 7 for rank, step in enumerate("FCGDAEB")}


def degree_of(step: str | None, octave: str | None) -> int:
    """Lines and spaces above the lowest C."""
    letter = (step or "").strip().upper()
    if len(letter) != 1 or letter not in STEPS:
        raise ScoreError(f"has a note named '{letter[:9]}', not one of A to G; export it again as MusicXML")
    return 7 * int(number(octave, 4)) + STEPS.index(letter)


def natural_pitch(degree: int) -> int:
    return 12 * (degree // 7 + 1) + SEMITONES[degree % 7]


class Spelling:
    """The key signatures, accidentals and transpositions in force in one part."""

    def __init__(self) -> None:
        self._keys: dict[int, dict[str, int]] = {_ALL_STAVES: {}}
        self._transpositions: dict[int, tuple[int, ...]] = {_ALL_STAVES: (0,)}
        self._in_bar: defaultdict[tuple[int, int], list[tuple[float, int]]] = defaultdict(list)

    def start_bar(self) -> None:
        self._in_bar.clear()

    def read(self, attributes: Element) -> None:
        for key in attributes.findall("key"):
            steps = zip(key.findall("key-step"), key.findall("key-alter"), strict=False)
            alters = key_alters(int(number(key.findtext("fifths"))))
            alters |= {(step.text or "").strip(): int(number(alter.text)) for step, alter in steps}
            staff = int(number(key.get("number")))
            self._keys = (self._keys if staff else {}) | {staff: alters}
        for transpose in attributes.findall("transpose"):
            shift = round(
                number(transpose.findtext("chromatic")) + 12 * number(transpose.findtext("octave-change"))
            )
            doubled = [
                shift + (12 if each.get("above") == "yes" else -12) for each in transpose.findall("double")
            ]
            staff = int(number(transpose.get("number")))
            self._transpositions = (self._transpositions if staff else {}) | {staff: (shift, *doubled)}

    def shifts(self, staff: int) -> tuple[int, ...]:
        """Semitones from written to sounding pitch; two of them where the line is doubled at the octave."""
        return self._transpositions.get(staff) or self._transpositions[_ALL_STAVES]

    def note_down(self, staff: int, offset: float, degree: int, alter: int) -> None:
        self._in_bar[staff, degree].append((offset, alter))

    def neighbour(self, staff: int, offset: float, degree: int, accidental: str | None) -> int:
        """The written pitch on a line or space: by its own sign, else the bar's accidentals, else the key."""
        if accidental in ALTERS:
            return natural_pitch(degree) + ALTERS[accidental]
        earlier = [seen for seen in self._in_bar[staff, degree][-50:] if seen[0] <= offset]
        key = self._keys.get(staff, self._keys[_ALL_STAVES])
        return natural_pitch(degree) + (max(earlier)[1] if earlier else key.get(STEPS[degree % 7], 0))
