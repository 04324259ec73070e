"""The score follower: a beam search over readings of the performance, one note at a time."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from accompanist.engine import likelihood
from accompanist.engine.chart import Chart
from accompanist.engine.reading import Reading
from accompanist.engine.routes import Routes
from accompanist.engine.scout import Scout

BEAM_SIZE = 8
BEAM_DEPTH = 11.0  # readings this much less likely, in natural logs, are given up
LEAP = -9.0  # the soloist goes elsewhere without a pause
LEAP_AFTER_SILENCE = -4.0  # or during a long note or rest
LEAP_AFTER_PAUSE = -0.5
LEAP_MARGIN = 1.0  # by which a leap must beat staying, to be acted on
DOUBT = -2.5  # a note that scores less than this sends out the scout
DOUBT_NOTES = 5  # for this many notes
SILENCE_SECONDS = 1.0


@dataclass(frozen=True, slots=True)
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
        self._scout = Scout(chart)
        self._recent: deque[tuple[float, int]] = deque([(-inf, -9)] * 2, maxlen=12)
        self._leaps = 0
        self.expect(1, 1.0)

    def expect(self, chord: int, stretch: float, previous_onset: float | None = None) -> None:
        """Listen for a chord: in time after the one before it, or else whenever it comes."""
        onset, untimed = (-inf, True) if previous_onset is None else (previous_onset, False)
        self._trusted = Reading(0.0, chord - 1, onset, stretch, likelihood.FIRST_SPREAD, untimed=untimed)
        self._beam = [self._trusted]
        self._reported = chord - 1, onset
        self._doubt = 0

    def hear(self, seconds: float, pitch: int) -> Verdict:
        silence = seconds - self._recent[-1][0]
        if silence > 0.7:
            self._notice_pause(seconds, silence)
        readings = [after for before in self._beam for after in self._extended(before, seconds, pitch)]
        self._recent.append((seconds, pitch))
        if self._trusted.untimed or max(reading.score + reading.debt for reading in readings) < DOUBT:
            if not self._doubt:
                self._scout.forget()
            self._doubt = DOUBT_NOTES
        if self._doubt:
            self._doubt -= 1
            readings += self._elsewhere(readings, seconds, pitch, silence)
        return self._settle(readings)

    def _notice_pause(self, seconds: float, silence: float) -> None:
        for reading in self._beam:
            routes = self._routes.onward(reading.chord)
            due = reading.onset + (routes[0].gap * reading.stretch if routes else 0.0)
            if not reading.untimed and likelihood.is_pause(seconds - reading.onset, due - reading.onset):
                reading.untimed = True
            elif not reading.untimed:
                reading.score -= likelihood.PAUSE / 2
        best = max(reading.score for reading in self._beam)
        for reading in self._beam:
            reading.score -= best

    def _extended(self, reading: Reading, seconds: float, pitch: int) -> Iterator[Reading]:
        """Every account of the new note, given one account of those before it."""
        key, neighbours = 1 << pitch, likelihood.within_a_tone(pitch)
        score, since = reading.score, seconds - reading.onset
        routes = self._routes.onward(reading.chord)
        leaving = score + reading.dropped() + (likelihood.REJOIN_SCORE if reading.astray else 0.0)
        for route in routes:
            if route.pitches & key:
                chance = route.log_chance
            elif route is routes[0] and route.pitches & neighbours:
                chance = likelihood.WRONG_KEY
            else:
                continue
            to = self._chords[route.chord]
            if reading.untimed:
                chance += likelihood.ENTRY + (0.0 if route is routes[0] else route.log_chance / 2)
            else:
                spread = likelihood.FIRST_SPREAD * 2 if to.free else reading.spread
                chance += likelihood.interval(since, route.gap * reading.stretch, spread)
            if leaving + chance > -BEAM_DEPTH - 6:
                yield reading.moving(leaving + chance, route, to, seconds, key)
        if reading.astray:
            yield reading.staying(score + likelihood.DOODLE, 0.0)
            return

        debt = reading.dropped() * min(1.0, since / 0.3) if reading.unheard else 0.0
        if routes and not reading.untimed:
            debt += likelihood.still_to_come(since, routes[0].gap * reading.stretch, reading.spread)
        if reading.unheard & key:
            late = likelihood.within_chord(since)
            if reading.excused and since < 0.6:  # the wrong key was a grace note
                late = max(late, 1.0)
            after = reading.staying(score + late, 0.0, reading.chord)
            after.unheard &= ~key
            yield after
            return
        if reading.owed & key:
            late = likelihood.OUT_OF_ORDER - likelihood.DROPPED + likelihood.within_chord(since) - 2
            after = reading.staying(score + late, debt, reading.chord - 1)
            after.owed &= ~key
            yield after
        if reading.unheard & neighbours and reading.unheard.bit_count() > reading.excused and since < 0.06:
            after = reading.staying(score + likelihood.WRONG_KEY + likelihood.within_chord(since), 0.0)
            after.excused += 1
            yield after
        else:
            following = routes[0].pitches if routes else 0
            yield reading.staying(score + self._unwritten(reading, following, seconds, pitch), debt)

    def _unwritten(self, reading: Reading, following: int, seconds: float, pitch: int) -> float:
        """The rate at which a player adds this note here."""
        chord, key = self._chords[reading.chord], 1 << pitch
        (last_seconds, last), (_, before_last) = self._recent[-1], self._recent[-2]
        is_near = (chord.pitches | following) & (likelihood.within_a_tone(pitch) | key)
        if chord.ornaments & key:
            return likelihood.ORNAMENT
        if seconds - last_seconds < likelihood.QUICK_SECONDS and 0 < abs(pitch - last) <= 2:
            if pitch == before_last and is_near:
                return likelihood.TRILL
            if not reading.placed and is_near:
                return likelihood.FLOURISH
        return likelihood.NEIGHBOUR if is_near else likelihood.STRAY

    def _elsewhere(self, known: list[Reading], seconds: float, pitch: int, silence: float) -> list[Reading]:
        """Readings in which the soloist has left the place: for another, or for no place at all."""
        home = self._trusted
        has_paused = home.untimed and silence > 0.7
        if home.astray:
            leap = LEAP_AFTER_PAUSE + likelihood.REJOIN_SCORE
        else:
            leap = (
                LEAP_AFTER_PAUSE if has_paused else LEAP_AFTER_SILENCE if silence > SILENCE_SECONDS else LEAP
            )
        leave = likelihood.LEAVE_SCORE_AFTER_PAUSE if has_paused else likelihood.LEAVE_SCORE
        doodling = home.staying(home.score + leave + likelihood.DOODLE, 0.0)
        doodling.astray = doodling.untimed = True
        doodling.unheard = doodling.owed = 0
        found = [doodling]
        occupied = {reading.chord for reading in known if reading.placed}
        bar = self._chords[min(home.chord + 1, len(self._chords) - 1)].bar
        places = self._scout.hear(seconds, pitch, home.stretch, bar, home.score + leap + likelihood.ENTRY)
        for score, chord, onset in places:
            if chord not in occupied and self._routes.first <= chord < self._routes.end:
                heard = sum({1 << struck for at, struck in self._recent if at >= onset})
                self._leaps += 1
                reading = Reading(score, chord, onset, home.stretch, max(home.spread, 0.2))
                reading.unheard = self._chords[chord].pitches & ~heard
                reading.placed, reading.leap = chord, self._leaps
                found.append(reading)
        return found

    def _settle(self, readings: list[Reading]) -> Verdict:
        """Keep the best readings, and choose the one to act on."""
        readings.sort(key=_rank, reverse=True)
        before, best = self._trusted, readings[0]
        loyal = next(reading for reading in readings if reading.leap == before.leap)
        self._trusted = trusted = best if _rank(best) > _rank(loyal) + LEAP_MARGIN else loyal
        kept = {(trusted.chord, trusted.unheard, trusted.astray): trusted}
        for reading in readings:
            if len(kept) == BEAM_SIZE or _rank(reading) < _rank(best) - BEAM_DEPTH:
                break
            kept.setdefault((reading.chord, reading.unheard, reading.astray), reading)
        self._beam = list(kept.values())
        base = best.score
        for reading in self._beam:
            reading.score -= base
        if self._doubt:
            self._scout.rebase(base)
        place = trusted.chord, trusted.onset
        if trusted.astray or place == self._reported:
            return Verdict(trusted.placed, *place, is_new=False, astray=trusted.astray)
        self._reported = place
        return Verdict(trusted.placed, *place, leapt=trusted.leap != before.leap, turned=trusted.turned)


def _rank(reading: Reading) -> float:
    return reading.score + reading.debt
