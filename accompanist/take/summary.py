"""A take in a line or two."""

from statistics import median

from accompanist.engine.events import Beat, Moved
from accompanist.take.journal import Take
from accompanist.take.notes import solo_notes

_TOGETHER_MS = 50


def describe(take: Take) -> str:
    notes = solo_notes(take)
    if not notes:
        return "No solo notes were heard."
    placed = sum(note.quarter is not None for note in notes)
    first = f"{counted(len(notes), 'solo note')}, {placed} found in the score"
    if tempos := sorted(event.tempo for event in take.events if isinstance(event, Beat)):
        slow, fast = round(tempos[len(tempos) // 20]), round(tempos[-1 - len(tempos) // 20])
        first += f"; tempo {slow}" + (f" to {fast}" if fast > slow else "")
    if moves := sum(isinstance(event, Moved) for event in take.events):
        first += f"; {counted(moves, 'jump')}"
    lines = [first + "."]
    if gaps_ms := [
        1000 * abs(note.asynchrony_seconds) for note in notes if note.asynchrony_seconds is not None
    ]:
        share = sum(gap <= _TOGETHER_MS for gap in gaps_ms) / len(gaps_ms)
        lines.append(
            f"Where both had a note: {share:.0%} within {_TOGETHER_MS} ms; "
            f"apart by {median(gaps_ms):.0f} ms (median), {sum(gaps_ms) / len(gaps_ms):.0f} ms (mean)."
        )
    if placed < len(notes) / 2:
        lines.append("Most notes did not fit: check the score, --solo and --transpose.")
    return "\n".join(lines)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
