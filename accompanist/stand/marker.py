"""Mark notes as they are played. It has no hindsight; the report's marks replace these after the take."""

from bisect import bisect_left
from collections import defaultdict
from math import inf

from accompanist.engine.events import Commanded, Event, Moved, Placed, State, StateChanged, Status, Transposed
from accompanist.report.mistakes import NEAR_SEMITONES, TOGETHER_SECONDS, Mark, decorates
from accompanist.score.model import EPSILON, Duet, bar_index
from accompanist.stand.marks import Marks, NoteMark

Span = tuple[float, float]
_Key = tuple[int, int]  # index of a chord, and a pitch in it
_Try = tuple[float, int]  # seconds and pitch

_CHORD_SECONDS = 0.25  # for which a stray key may belong to the chord just begun
_DUE_SHARE = 0.5  # of the time to the next chord, before which a stray key is only extra
_MOST_PASSED = 8  # chords; to pass over more is to skip, and not to miss them
_LATE_CHORDS = 2  # by which one hand may lag
_SEARCH_CHORDS, _SEARCH_SECONDS = 4, 3.0  # that the follower may need to find a new place


class Marker:
    def __init__(self, duet: Duet, quarter: float) -> None:
        chords: dict[float, set[int]] = defaultdict(set)
        for note in (note for note in duet.solo.notes if not note.ornament):
            chords[note.quarter].add(note.pitch)
        self._bars, self._quarters, self._chords = duet.bars, list(chords), list(chords.values())
        self._ornaments = [note for note in duet.solo.notes if note.ornament]
        self.marks = Marks()
        self.loop: Span | None = None
        self.clean_passes = 0  # through the loop
        self._lap = self._shift = 0
        self._struck: dict[_Key, Mark] = {}  # in this pass
        self._tried: dict[_Key, _Try] = {}  # wrong keys, by the note still to come that each stood for
        self._at: int | None = None  # the chord last struck
        self._at_seconds = self._commanded_seconds = -inf
        self._next = self._chord_from(quarter)
        self._has_moved = False

    @property
    def awaited(self) -> list[int]:
        """The keys to strike next."""
        return sorted(pitch + self._shift for _, pitch in self._unstruck() or self._keys(self._upcoming()))

    def follow(self, event: Event, status: Status) -> None:
        match event:
            case Transposed():
                self._shift = event.solo
            case Commanded():
                self._commanded_seconds = event.seconds
            case Moved() if event.seconds == self._commanded_seconds:
                self._stand_at(event.quarter)
            case Moved() if event.seconds != self._at_seconds:  # or else the soloist is there already
                self._has_moved = True
            case StateChanged(state=State.LISTENING | State.COUNTING):
                self._stand_at(event.quarter)
            case Placed(other_hand=True, quarter=float() | int() as quarter):
                self.marks.notes.append(NoteMark(quarter, event.pitch - self._shift, Mark.RIGHT, self._lap))
            case Placed(quarter=float() | int() as quarter):
                self._place(event.seconds, quarter, event.pitch - self._shift)
            case Placed(quarter=None) if status.state not in (State.SEARCHING, State.PAUSED):
                self._stray(event.seconds, event.pitch - self._shift, status.tempo)

    def _stand_at(self, quarter: float) -> None:
        self._at, self._next, self._tried = None, self._chord_from(quarter), {}

    def _place(self, seconds: float, quarter: float, pitch: int) -> None:
        chord = self._chord_from(quarter)
        if (key := (chord, pitch)) not in self._keys(chord) or self._quarters[chord] > quarter + EPSILON:
            return  # an ornament
        if chord != self._upcoming() and not -_LATE_CHORDS <= chord - self._next < _MOST_PASSED:
            self._excuse(seconds, chord)
        if self._begins_a_pass(key):
            self._lap += bool(self.marks.notes)
            self._struck = {}
        elif key in self._struck:
            return
        elif self._at is not None and chord > self._at:
            self._pass_over(self._at, chord)
        is_wrong = seconds - self._tried.pop(key, (inf,))[0] > TOGETHER_SECONDS
        self._struck[key] = Mark.WRONG if is_wrong else Mark.RIGHT
        self._mark(key, self._struck[key])
        if self._at is None or chord > self._at or len(self._struck) == 1:
            self._at, self._at_seconds, self._next = chord, seconds, chord + 1
            self._tried = {each: tried for each, tried in self._tried.items() if each[0] == chord}
        self._has_moved = False
        self.clean_passes += self._is_clean_pass()

    def _excuse(self, seconds: float, chord: int) -> None:
        """Keys that led the follower to a new place were no wrong notes at the old one."""
        leading = set[int]().union(*self._chords[max(0, chord - _SEARCH_CHORDS) : chord])
        for key, (when, pitch) in list(self._tried.items()):
            if key[0] != chord and pitch in leading and seconds - when < _SEARCH_SECONDS:
                del self._tried[key]
                self._mark(key, None)

    def _begins_a_pass(self, key: _Key) -> bool:
        if self._at is None:
            return True
        if key[0] == self._at:
            return key in self._struck and self._has_moved
        is_late = key not in self._struck and not self._has_moved and self._at - key[0] <= _LATE_CHORDS
        return key[0] < self._at and not is_late

    def _pass_over(self, left: int, reached: int) -> None:
        if not self._has_moved and reached - left <= _MOST_PASSED:
            for key in (key for chord in range(left, reached) for key in self._keys(chord)):
                if key not in self._struck:
                    self._mark(key, Mark.WRONG if key in self._tried else Mark.MISSED)
        bars = (self._bars[bar_index(self._bars, self._quarters[chord])] for chord in (left, reached))
        self._lap += next(bars).written > next(bars).written  # a repeat

    def _stray(self, seconds: float, pitch: int, tempo: float) -> None:
        keys, since = self._unstruck(), seconds - self._at_seconds
        if self._at is None:
            keys = self._keys(self._next)
        else:
            is_mending = bool(keys) and pitch in self._chords[self._at]  # the chord is struck again
            if is_mending or decorates(self._ornaments, self._quarters[self._at], pitch):
                return
            gap = self._quarters[self._next] - self._quarters[self._at] if self._keys(self._next) else 1.0
            if since > max(_CHORD_SECONDS * bool(keys), _DUE_SHARE * min(gap, 2.0) * 60 / tempo):
                keys = self._keys(self._upcoming())
        key = min(keys, key=lambda key: abs(key[1] - pitch), default=None)
        if key and 0 < abs(key[1] - pitch) <= NEAR_SEMITONES and key not in self._tried:
            self._tried[key] = seconds, pitch
            self._mark(key, Mark.WRONG)

    def _is_clean_pass(self) -> bool:
        chords = range(*map(self._chord_from, self.loop)) if self.loop else range(0)
        is_at_the_end = bool(chords) and self._at == chords[-1]
        return is_at_the_end and all(
            self._struck.get(key) is Mark.RIGHT for chord in chords for key in self._keys(chord)
        )

    def _upcoming(self) -> int:
        turns = self.loop and self._next >= self._chord_from(self.loop[1])
        return self._chord_from(self.loop[0]) if self.loop and turns else self._next

    def _unstruck(self) -> list[_Key]:
        return [] if self._at is None else [key for key in self._keys(self._at) if key not in self._struck]

    def _keys(self, chord: int) -> list[_Key]:
        return [(chord, pitch) for pitch in self._chords[chord]] if chord < len(self._chords) else []

    def _chord_from(self, quarter: float) -> int:
        return bisect_left(self._quarters, quarter - EPSILON)

    def _mark(self, key: _Key, mark: Mark | None) -> None:
        self.marks.notes.append(NoteMark(self._quarters[key[0]], key[1], mark, self._lap))
