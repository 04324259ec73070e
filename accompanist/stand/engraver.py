"""Engrave a score with Verovio. It is native code that can crash or hang, so this runs only as a job."""

from dataclasses import dataclass
from pathlib import Path

from accompanist.errors import UserError
from accompanist.score.engraving import engraving
from accompanist.score.load import open_duet, read_score
from accompanist.score.model import Duet, Score
from accompanist.score.parts import staves
from accompanist.stand.lines import UNITS_A_SPACE, Engraving, read_line
from accompanist.stand.notation import OTHERS_SUFFIX, Notation, Staff, label

_OTHERS_INK = "#7d7a74"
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
    "svgAdditionalAttribute": ["staff@n", "slur@startid", "tie@startid", "dynam@staff", "hairpin@staff"],
}


@dataclass(frozen=True, slots=True)
class Request:
    path: Path
    solo: tuple[str, ...]
    accompaniment: str | None
    transpose: int
    width_spaces: int
    all_parts: bool | None  # None leaves it to the number of staves


def engrave(request: Request) -> Engraving:
    import verovio

    notation = _notation(request)
    verovio.enableLog(verovio.LOG_OFF)
    toolkit = verovio.toolkit()
    layout = {"pageWidth": request.width_spaces * UNITS_A_SPACE // 10, "svgCss": _greying(notation.others)}
    toolkit.setOptions(_OPTIONS | layout | {"transpose": str(request.transpose or "")})
    toolkit.setInputFrom("musicxml")
    pages = range(1, toolkit.getPageCount() + 1) if toolkit.loadData(notation.musicxml) else ()
    lines = [line for page in pages if (line := read_line(toolkit.renderToSVG(page)))]
    if not lines:
        raise UserError("Engraving failed on this file; save it again from its editor")
    return Engraving(lines, notation.hides_parts)


def _notation(request: Request) -> Notation:
    duet = open_duet(request.path, request.solo, request.accompaniment)
    if musicxml := engraving(request.path):
        return label(musicxml, _solo_staves(read_score(request.path), duet), request.all_parts)
    from accompanist.rhythm.musicxml import score_to_musicxml  # slow to import, and only MIDI needs it

    score = Score(duet.title, (duet.solo, *duet.accompaniment), duet.bars, duet.tempos)
    return label(score_to_musicxml(score), [(0, 1), (0, 2)], request.all_parts)


def _solo_staves(score: Score, duet: Duet) -> list[Staff]:
    solo = set(duet.solo.notes)
    return [
        (index, staff)
        for index, part in enumerate(score.parts)
        for staff in staves(part)
        if all(note in solo for note in part.notes if note.staff == staff)
    ]


def _greying(others: list[int]) -> str:
    selectors = [f"g[data-{name}='{number}']" for number in others for name in ("n", "staff")]
    selectors.append(f"g[data-startid$='{OTHERS_SUFFIX}']")
    return "".join(f"{selector} {{fill:{_OTHERS_INK};color:{_OTHERS_INK};}}" for selector in selectors)
