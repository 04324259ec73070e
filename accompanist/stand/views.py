"""The stand as the API shows it. These names are documented, and must be kept."""

from accompanist.score.model import EPSILON, bar_index, tempo_at
from accompanist.stand.choices import DEFAULT_BALANCE
from accompanist.stand.engravings import version_of
from accompanist.stand.lines import Line
from accompanist.stand.stand import Stand

Json = dict[str, object]


def state(stand: Stand) -> Json:
    player, attempt, take = stand.player, stand.attempt, stand.last_take
    route = player.route
    return {
        "piece": _piece(stand),
        "settings": _settings(stand),
        "route": route and {"keyboard": route.keyboard, "output": route.output, "sound": route.sound},
        "keyboard_problem": player.keyboard_problem,
        "loop": _loop(stand),
        "demo": bool(attempt and attempt.is_demo),
        "tapping": bool(attempt and attempt.options.one_key),
        "last_take": take and {"name": take.folder.name, "summary": take.summary},
        "notice": stand.notice,
    }


def position(stand: Stand) -> Json:
    piece, attempt = stand.piece, stand.attempt
    if not (piece and attempt and attempt.status):
        return {"state": "idle", "quarter": None, "bar": None, "tempo": None, "awaits_cue": False}
    return {
        "state": attempt.status.state,
        "quarter": attempt.cursor.quarter,
        "bar": bar_index(piece.duet.bars, attempt.cursor.quarter),
        "tempo": round(attempt.status.tempo, 1),
        "awaits_cue": attempt.status.awaits_cue,
    }


def bars(stand: Stand) -> list[Json]:
    return [
        {"quarter": bar.quarter, "length": bar.length, "number": bar.number, "written": bar.written}
        for bar in stand.require_piece().duet.bars
    ]


def engraving(key: str, lines: list[Line]) -> list[Json]:
    return [
        {
            "image": f"/api/engraving/{key}/{number}.svg",
            "width": line.width,
            "height": line.height,
            "top": line.top,
            "bottom": line.bottom,
            "bars": [
                {"written": bar.written, "left": bar.left, "right": bar.right, "onsets": bar.onsets}
                for bar in line.bars
            ],
        }
        for number, line in enumerate(lines)
    ]


def _piece(stand: Stand) -> Json | None:
    if (piece := stand.piece) is None:
        return None
    return {
        "id": stand.piece_name,
        "version": version_of(piece, stand.settings),
        "title": piece.duet.title,
        "part": piece.duet.solo.name,
        "parts": [{"solo": solo, "name": name} for solo, name in piece.parts.items()],
        "written_tempo": round(tempo_at(piece.duet.tempos, 0.0), 1),
        "learned": piece.learned,
        "remarks": piece.remarks,
    }


def _settings(stand: Stand) -> Json:
    settings = stand.settings
    return {
        "solo": settings.solo,
        "transpose": settings.transpose,
        "tempo": settings.tempo,
        "balance": settings.balance or DEFAULT_BALANCE,
        "follow": settings.follow,
        "count-in": settings.count_in,
        "one-key": settings.one_key,
        "learn": stand.choices.learn,
        "keyboard": stand.choices.keyboard,
        "midi-in": settings.midi_in,
        "midi-out": settings.midi_out,
        "sound": settings.sound,
        "thru": settings.thru,
    }


def _loop(stand: Stand) -> Json | None:
    if not (stand.piece and stand.loop):
        return None
    played, (start, end) = stand.piece.duet.bars, stand.loop
    return {"first": bar_index(played, start), "last": bar_index(played, end - 2 * EPSILON)}
