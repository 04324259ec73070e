"""Engrave a score with Verovio. It is native code that can crash or hang, so this runs only as a job."""

from collections.abc import Mapping
from contextlib import chdir
from dataclasses import dataclass, replace
from pathlib import Path

from accompanist.errors import UserError
from accompanist.score.engraving import engraving
from accompanist.score.load import duet_from, read_score
from accompanist.score.model import Duet, Score
from accompanist.score.parts import staves
from accompanist.score.selection import WHOLE, Selection
from accompanist.stand.engraving.lines import UNITS_A_SPACE, Line, read_line
from accompanist.stand.engraving.notation import OTHERS_SUFFIX, Notation, Pitch, Staff, label, shows_all

_OTHERS_INK = "#7d7a74"
_EVERY_STAFF = frozenset(range(1, 9))  # a part may be written on more staves than hold its notes
_OPTIONS = {
    "systemMaxPerPage": 1,
    "adjustPageHeight": True,
    "pageHeight": 60_000,
    "pageMarginTop": 20,
    "pageMarginBottom": 14,
    "pageMarginLeft": 44,
    "pageMarginRight": 16,
    "spacingStaff": 9,
    "header": "none",
    "footer": "none",
    "condense": "none",
    "expandNever": True,
    "minLastJustification": 0.55,
    "staffLineWidth": 0.2,
    "stemWidth": 0.24,
    "svgViewBox": True,
    "svgFormatRaw": True,
    "svgAdditionalAttribute": [
        *("staff@n", "note@pname", "slur@startid", "tie@startid"),
        *("dynam@staff", "hairpin@staff"),
    ],
}


@dataclass(frozen=True, slots=True)
class Request:
    path: Path
    solo: tuple[str, ...]
    accompaniment: str | None
    transpose: int
    width_spaces: int
    all_parts: bool | None  # None leaves it to the number of staves
    instrument: int | None = None  # semitones from the solo's sound up to its notes; None as in the file
    selection: Selection = WHOLE


def engrave(request: Request) -> list[Line]:
    notation, by = _notation(request), request.transpose
    if moved := _rewriting(notation, request.instrument):  # the other parts would be in the wrong key
        notation = _notation(replace(request, all_parts=False))
    layout = {"pageWidth": request.width_spaces * UNITS_A_SPACE // 10, "svgCss": _greying(notation.others)}
    pitches = {
        name: Pitch(each.written + by + moved, each.sounding + by) for name, each in notation.pitches.items()
    }
    pages = draw(notation.musicxml, _OPTIONS | layout | {"transpose": str(by + moved or "")})
    lines = [line for svg in pages if (line := read_line(svg, pitches))]
    if not lines:
        raise UserError("Engraving failed on this file; save it again from its editor")
    return lines


def _rewriting(notation: Notation, instrument: int | None) -> int:
    """The semitones from the solo as the file writes it to the solo as that instrument reads it."""
    own = next((each for name, each in notation.pitches.items() if not name.endswith(OTHERS_SUFFIX)), None)
    return 0 if own is None or instrument is None else own.sounding + instrument - own.written


def draw(musicxml: str, options: Mapping[str, object]) -> list[str]:
    """The pages, as SVG."""
    import verovio

    verovio.enableLog(verovio.LOG_OFF)
    # On Windows it cannot open its fonts by a path that is not ASCII, such as one with a user's name.
    with chdir(Path(verovio.__file__).parent):
        toolkit = verovio.toolkit(False)
        toolkit.setResourcePath("data")
        toolkit.setOptions(options)
        toolkit.setInputFrom("musicxml")
        count = toolkit.getPageCount() if toolkit.loadData(musicxml) else 0
        return [toolkit.renderToSVG(page + 1) for page in range(count)]


def _notation(request: Request) -> Notation:
    score = read_score(request.path, request.selection)
    duet = duet_from(request.path, score, request.solo, request.accompaniment, request.selection)
    if musicxml := engraving(request.path, request.selection):
        return label(musicxml, _solo_staves(score, duet), request.all_parts)
    from accompanist.rhythm.formats.musicxml import (
        score_to_musicxml,  # slow to import, and only MIDI needs it
    )

    score = _with_hands_as_divided(score, duet)
    if not shows_all(len(score.parts), request.all_parts):  # saves writing out what would not be shown
        own = sorted({index for index, _ in _solo_staves(score, duet)})
        score = replace(score, parts=tuple(score.parts[index] for index in own) or score.parts)
    return label(score_to_musicxml(score), _solo_staves(score, duet), request.all_parts)


def _with_hands_as_divided(score: Score, duet: Duet) -> Score:
    """A MIDI track has no staves, unless the duet has split it between two hands."""
    divided = {
        replace(note, staff=1): note for part in (*duet.accompaniment, duet.solo) for note in part.notes
    }
    parts = (
        replace(part, notes=tuple(divided.get(note, note) for note in part.notes)) for part in score.parts
    )
    return replace(score, parts=tuple(parts))


def _solo_staves(score: Score, duet: Duet) -> list[Staff]:
    solo, found = set(duet.solo.notes), []
    for index, part in enumerate(score.parts):
        others = {note.staff for note in part.notes if note not in solo}
        own = set(staves(part)) - others if others else _EVERY_STAFF
        found += [(index, staff) for staff in own]
    return found


def _greying(others: list[int]) -> str:
    selectors = [f"g[data-{name}='{number}']" for number in others for name in ("n", "staff")]
    selectors.append(f"g[data-startid$='{OTHERS_SUFFIX}']")
    return "".join(f"{selector} {{fill:{_OTHERS_INK};color:{_OTHERS_INK};}}" for selector in selectors)
