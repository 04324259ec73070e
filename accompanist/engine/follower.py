"""The score follower: a beam search over readings of the performance, one note at a time."""

from dataclasses import dataclass, replace
from math import inf
from operator import attrgetter

from accompanist.engine import likelihood
from accompanist.engine.accounts import DEPTH, Accounts
from accompanist.engine.chart import Chart
from accompanist.engine.homing import Homing
from accompanist.engine.reading import Reading
from accompanist.engine.routes import Routes
from accompanist.engine.scout import Scout
from accompanist.engine.stroke import Stroke, Strokes

BEAM_SIZE = 8
# By how much a leap must beat staying, to be acted on.
LEAP_MARGIN, LEAP_MARGIN_AFTER_PAUSE = 3.0, 1.0
IN_TIME_SHARE = 0.25  # of the time to a later chord
DOUBT = -2.5  # a note that scores less than this sends out the scout
DOUBT_NOTES = 4  # for this many notes
_RANK = attrgetter("rank")


@dataclass(slots=True)
class Verdict:
    """What the follower makes of a note."""

    placed: int  # the chord that it belongs to; 0 for an unwritten note
    chord: int  # where the soloist now is
    onset: float  # when they got there
    is_new: bool = True  # this note brought them there
    leapt: bool = False  # by a restart or a skip
    turned: bool = False  # round a repeat or a loop
    astray: bool = False


class Follower:
    def __init__(self, chart: Chart, routes: Routes) -> None:
        self._chords, self._routes = chart.chords, routes
        self._scout, self._strokes, self._homing = Scout(chart), Strokes(), Homing(chart.chords)
        self._leaps = 0
        self.expect(1, 1.0)

    def expect(self, chord: int, stretch: float, previous_onset: float = -inf) -> None:
        """Listen for a chord: in time after the one before it, or else whenever it comes."""
        self._trusted = Reading(0.0, 0.0, chord - 1, previous_onset, stretch, likelihood.FIRST_SPREAD)
        self._trusted.untimed = previous_onset == -inf
        self._beam = [self._trusted]
        self._reported = chord - 1, previous_onset
        self._reported_leap = self._doubt = 0
        self._margin, self._last_sure = LEAP_MARGIN, self._reported
        self._homing.forget()

    def hear(self, seconds: float, pitch: int) -> Verdict:
        stroke = self._strokes.add(seconds, pitch)
        if stroke.silence > likelihood.BREAK_SECONDS:
            self._notice_pause(seconds)
        accounts = Accounts(self._chords, self._routes, stroke, self._trusted)
        for reading in self._beam[1:]:
            accounts.extend(reading)
        readings = accounts.readings
        if self._trusted.untimed or accounts.best_rank < DOUBT:
            self._start_doubting(stroke)
        if self._doubt:
            self._doubt -= 1
            readings += [self._doodling(stroke), *self._leaping(stroke, readings)]
        self._settle(readings, inf if self._has_paused(stroke) else self._margin)  # one note proves nothing
        return self._verdict()

    def release(self, seconds: float, pitch: int) -> None:
        self._strokes.release(seconds, pitch)

    def _notice_pause(self, seconds: float) -> None:
        """Free the readings that expected a chord long ago. The others have foreseen the silence."""
        for reading in [reading for reading in self._beam if not reading.untimed]:
            since, routes = seconds - reading.onset, self._routes.onward(reading.chord)
            expected = [route.gap * reading.stretch for route in routes] or [0.0]
            if not likelihood.is_pause(since, expected[0]):
                continue
            if any(abs(since - due) < IN_TIME_SHARE * due for due in expected):
                # They may only have dropped a few notes, and now be entering in time.
                if self._chords[routes[0].chord].chords_to_rest:
                    continue
                self._beam.append(replace(reading))
            reading.untimed = True
        if not all(reading.untimed for reading in self._beam):
            for reading in self._beam:
                reading.score += likelihood.PAUSE if reading.untimed else 0.0

    def _start_doubting(self, stroke: Stroke) -> None:
        home = self._trusted
        if not self._doubt:
            self._scout.forget()
            self._margin, self._last_sure = LEAP_MARGIN, (home.chord, home.onset)
        if self._has_paused(stroke):
            following = min(home.chord + 1, len(self._chords) - 1)
            self._margin, self._last_sure = LEAP_MARGIN_AFTER_PAUSE, (following, stroke.seconds)
        self._doubt = DOUBT_NOTES

    def _doodling(self, stroke: Stroke) -> Reading:
        home = self._trusted
        leaving = likelihood.LEAVE_SCORE_AFTER_PAUSE if self._has_paused(stroke) else likelihood.LEAVE_SCORE
        reading = home.staying(home.score + leaving + likelihood.doodle(stroke.silence), 0.0)
        reading.astray = reading.untimed = True
        reading.unheard = reading.owed = 0
        return reading

    def _leaping(self, stroke: Stroke, known: list[Reading]) -> list[Reading]:
        """Readings in which the soloist has gone elsewhere, on this note or on one of the last few."""
        home = self._trusted
        if home.astray:
            leap = likelihood.LEAP_AFTER_PAUSE + likelihood.rejoining(stroke.silence)
        elif self._has_paused(stroke):
            leap = likelihood.LEAP_AFTER_PAUSE if stroke.follows_break else likelihood.LEAP_AFTER_LINGERING
        else:
            leap = likelihood.LEAP_IN_SILENCE if stroke.follows_break else likelihood.LEAP
        occupied = {reading.chord for reading in known if reading.placed}
        found = []
        places = self._scout.hear(stroke, self._last_sure[0], home.stretch, home.score + leap, home.astray)
        for score, chord, onset, stretch in places:
            if chord not in occupied and self._routes.first <= chord < self._routes.end:
                self._leaps += 1
                written = self._chords[chord]
                reading = Reading(score, score, chord, onset, stretch, likelihood.FIRST_SPREAD)
                reading.unheard = written.pitches & ~self._strokes.struck_since(onset, list(written.notes))
                reading.placed, reading.leap = chord, self._leaps
                found.append(reading)
        return found

    def _has_paused(self, stroke: Stroke) -> bool:
        return self._trusted.untimed and stroke.silence > likelihood.BREAK_SECONDS

    def _settle(self, readings: list[Reading], margin: float) -> None:
        """Keep the best readings, with the one to act on first."""
        readings.sort(key=_RANK, reverse=True)
        trusted = best = readings[0]
        if best.leap != self._trusted.leap:
            loyal = next(reading for reading in readings if reading.leap == self._trusted.leap)
            trusted = best if best.rank > loyal.rank + margin else loyal
        kept = {(trusted.chord, trusted.unheard, trusted.astray): trusted}
        for reading in readings:
            if len(kept) == BEAM_SIZE or reading.rank < best.rank - DEPTH:
                break
            kept.setdefault((reading.chord, reading.unheard, reading.astray), reading)
        # It takes a few notes to tell doodling from a leap that fits by chance.
        if self._doubt and (doodling := next((reading for reading in readings if reading.astray), None)):
            kept.setdefault((doodling.chord, doodling.unheard, True), doodling)
        self._trusted, self._beam, base = trusted, list(kept.values()), best.score
        for reading in self._beam:
            reading.score -= base
        if self._doubt:
            self._scout.rebase(base)

    def _verdict(self) -> Verdict:
        trusted = self._trusted
        place = trusted.chord, trusted.onset
        if trusted.astray or place == self._reported:
            return Verdict(trusted.placed, *place, is_new=False, astray=trusted.astray)
        leapt = trusted.leap != self._reported_leap
        if leapt and (self._margin == LEAP_MARGIN or self._last_sure[0] == 1):
            self._homing.left(*self._last_sure)
        elif leapt:  # after a pause, a leap is no surprise
            self._homing.forget()
        twin = self._homing.twin(*place, trusted.stretch) if trusted.placed == trusted.chord else None
        if twin is not None and self._routes.first <= twin < self._routes.end:
            trusted.chord = trusted.placed = twin
            self._beam, self._doubt, leapt = [trusted], 0, True
        self._reported, self._reported_leap = (trusted.chord, trusted.onset), trusted.leap
        return Verdict(trusted.placed, *self._reported, leapt=leapt, turned=trusted.turned)
