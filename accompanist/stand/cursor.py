"""Where the cursor stands: on the soloist's last note, and with the accompanist where the solo has none."""

from bisect import bisect_right
from math import inf

from accompanist.engine.events import Moved, Placed, State, StateChanged
from accompanist.live.updates import Progress
from accompanist.score.model import EPSILON, Duet

_LEFT_BEHIND_QUARTERS = 2.0  # an accompanist this far past an unplayed note is going on alone


class Cursor:
    def __init__(self, duet: Duet, quarter: float) -> None:
        self._onsets = [*sorted({note.quarter for note in duet.solo.notes if not note.ornament}), inf]
        self._stand_at(quarter)

    def follow(self, progress: Progress) -> None:
        for event in progress.events:
            if isinstance(event, Placed) and event.quarter is not None:
                self.quarter = event.quarter
                self._awaited = self._onsets[bisect_right(self._onsets, event.quarter + EPSILON)]
            elif isinstance(event, Moved):
                if abs(event.quarter - self.quarter) > EPSILON:  # else the soloist is there already
                    self._stand_at(event.quarter)
            elif isinstance(event, StateChanged) and event.state in (State.LISTENING, State.COUNTING):
                self._stand_at(event.quarter)
        own = progress.status.quarter
        is_free = own < self._awaited - EPSILON or own > self._awaited + _LEFT_BEHIND_QUARTERS
        if progress.status.state is State.PLAYING and own > self.quarter and is_free:
            self.quarter = own

    def _stand_at(self, quarter: float) -> None:
        self.quarter = quarter
        self._awaited = self._onsets[bisect_right(self._onsets, quarter - EPSILON)]
