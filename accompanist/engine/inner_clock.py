"""The soloist's time at a beat on which they have no note, or none yet."""

from collections import deque

EXTRAPOLATE_BEATS = 1.75  # further from the last note than this, no solo note is near
INTERPOLATE_BEATS = 4.25  # nor inside a longer note or rest than this
_SAME = 1e-4


class InnerClock:
    def __init__(self, fills_in: bool) -> None:
        self._fills_in = fills_in
        self._notes: deque[tuple[float, float]] = deque(maxlen=80)  # (position, seconds)

    def hear(self, position: float, seconds: float) -> None:
        """A solo note on the half-beat grid. It replaces any that were placed at or after it."""
        while self._notes and self._notes[-1][0] > position - _SAME:
            self._notes.pop()
        self._notes.append((position, seconds))

    def forget(self) -> None:
        self._notes.clear()

    def shift(self, distance: float) -> None:
        self._notes = deque(((at + distance, seconds) for at, seconds in self._notes), self._notes.maxlen)

    def time_at(self, position: float, beat: float) -> float | None:
        """None where no note is near, and the accompanist's own time must serve. `beat` is its length."""
        notes, index = self._notes, len(self._notes) - 1
        while index >= 0 and notes[index][0] > position + _SAME:
            index -= 1
        if index < 0:
            return None
        if notes[index][0] > position - _SAME:
            return notes[index][1]
        if index + 1 < len(notes):
            first, second = notes[index], notes[index + 1]
            is_near = second[0] - first[0] < INTERPOLATE_BEATS * beat
        else:
            first, second = notes[index - 1], notes[index]
            is_near = index > 0 and position - second[0] < EXTRAPOLATE_BEATS * beat
        if not (is_near and self._fills_in):
            return None
        return first[1] + (second[1] - first[1]) * (position - first[0]) / (second[0] - first[0])
