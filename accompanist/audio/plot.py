"""The score over time, as an SVG picture."""

from html import escape

import numpy as np

from accompanist.audio.filterbank import FRAME_SECONDS
from accompanist.audio.notation import clock
from accompanist.audio.search import Finding
from accompanist.text import printable

_WIDTH, _HEIGHT = 1000, 320
_LEFT, _RIGHT, _TOP, _BOTTOM = 60, 975, 55, 270
_TICK_SECONDS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1200, 1800, 3600)
_MOST_LABELS = 20


def score_plot(finding: Finding, title: str) -> str:
    seconds = len(finding.scores) * FRAME_SECONDS
    highest = max(float(finding.scores.max()), 1e-30) if not finding.threshold else 1.0

    def x(time: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * time / seconds, 1)

    def y(score: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * score / highest, 1)

    shapes = [_text(_LEFT, 22, printable(title), "start")]
    for rank, match in enumerate(finding.matches, 1):
        left, width = x(match.seconds), max(2.0, x(match.end_seconds) - x(match.seconds))
        shapes.append(f'<path d="M{left} {_TOP}h{width:.1f}V{_BOTTOM}H{left}z" fill="#fbe3b0"/>')
        shapes += [_text(left + width / 2, _TOP - 6, str(rank))] if rank <= _MOST_LABELS else []
    for score in (0.0, highest / 2, highest):
        shapes += [_rule(y(score), 'stroke="#ccc"'), _text(_LEFT - 8, y(score) + 4, f"{score:.2g}", "end")]
    tick = next((step for step in _TICK_SECONDS if seconds / step <= 12), _TICK_SECONDS[-1])
    shapes += [_text(x(time), _BOTTOM + 18, clock(time)[:-2]) for time in range(0, int(seconds) + 1, tick)]
    stride = max(1, len(finding.scores) // (_RIGHT - _LEFT))  # the highest in each, so that no peak is lost
    firsts = np.arange(0, len(finding.scores), stride)
    peaks = zip(firsts.tolist(), np.maximum.reduceat(finding.scores, firsts).tolist(), strict=True)
    points = " ".join(f"{x(frame * FRAME_SECONDS)},{y(score)}" for frame, score in peaks)
    shapes.append(f'<polyline points="{points}" fill="none" stroke="#1f5f99" stroke-linejoin="round"/>')
    caption = "Score of a start at each time. Matches are shaded, and numbered from the best."
    if finding.threshold:
        shapes.append(_rule(y(finding.threshold), 'stroke="#b3261e" stroke-dasharray="6 4"'))
        caption += " The dashed line is the threshold."
    shapes.append(_text(_WIDTH / 2, _HEIGHT - 10, caption))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" '
        f'font-family="sans-serif" font-size="13">\n<title>{escape(printable(title))}</title>\n'
        f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="white"/>\n' + "\n".join(shapes) + "\n</svg>\n"
    )


def _text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(words)}</text>'


def _rule(y: float, style: str) -> str:
    return f'<path d="M{_LEFT} {y}H{_RIGHT}" {style}/>'
