"""The accounts that a reading can give of one more key stroke, each of which is a new reading."""

from math import inf

from accompanist.engine import likelihood
from accompanist.engine.chart import Chord
from accompanist.engine.reading import Reading
from accompanist.engine.routes import Route, Routes
from accompanist.engine.stroke import Stroke

DEPTH = 10.0  # readings this much less likely than the best, in natural logs, are given up
SPREAD_CHORD_SECONDS = 0.06  # a wrong key later than this is not an attempt at the same chord
GRACE_SECONDS = 0.6
ORNAMENT_OVERRUN_SECONDS = 0.2


class Accounts:
    """Collects the readings after one stroke, without building those that are already hopeless."""

    def __init__(self, chords: list[Chord], routes: Routes, stroke: Stroke, trusted: Reading) -> None:
        self._chords, self._routes, self._stroke = chords, routes, stroke
        self._floor = -1e9
        self.readings: list[Reading] = []
        self.extend(trusted)  # it always has a successor, since nothing is hopeless yet

    @property
    def best_rank(self) -> float:
        return self._floor + DEPTH

    def extend(self, reading: Reading) -> None:
        if reading.score + likelihood.MOST_FOR_A_NOTE < self._floor:
            return
        stroke, routes = self._stroke, self._routes.onward(reading.chord)
        since = stroke.seconds - reading.onset
        if reading.unheard & stroke.key:
            self._same_chord(reading, since)
        self._later_chord(reading, routes, since)
        if reading.astray:
            self._keep(reading.staying(reading.score + likelihood.doodle(stroke.silence), 0.0))
        elif not reading.unheard & stroke.key:
            self._out_of_place(reading, routes, since)

    def _keep(self, reading: Reading) -> None:
        if reading.rank > self._floor:
            self.readings.append(reading)
            if reading.rank - DEPTH > self._floor:
                self._floor = reading.rank - DEPTH

    def _same_chord(self, reading: Reading, since: float) -> None:
        timing = likelihood.within_chord(since)
        if not reading.placed and self._stroke.silence < likelihood.QUICK_SECONDS and since < GRACE_SECONDS:
            timing = max(timing, likelihood.AFTER_GRACE_NOTE)
        after = reading.staying(reading.score + timing, 0.0, reading.chord)
        after.unheard ^= self._stroke.key
        self._keep(after)

    def _later_chord(self, reading: Reading, routes: tuple[Route, ...], since: float) -> None:
        stroke = self._stroke
        leaving = reading.score + reading.dropped()
        if reading.astray:
            leaving += likelihood.rejoining(stroke.silence)
        for route in routes:
            if route.pitches & stroke.key:
                # A player who is ready to go on seldom skips, so a skip after a pause counts for more.
                score = leaving + route.log_chance * (1.5 if reading.untimed and route.skipped else 1.0)
            elif route is routes[0] and route.pitches & stroke.neighbours:
                score = leaving + likelihood.WRONG_KEY
            else:
                continue
            if score + likelihood.MOST_FOR_A_NOTE < self._floor:
                continue
            to = self._chords[route.chord]
            if reading.untimed:
                score += likelihood.ENTRY
            else:
                spread = likelihood.FREE_SPREAD if to.free else reading.spread
                score += likelihood.interval(since, route.gap * reading.stretch, spread)
            if score > self._floor:
                self._keep(reading.moving(score, route, to, stroke.seconds, stroke.key))

    def _out_of_place(self, reading: Reading, routes: tuple[Route, ...], since: float) -> None:
        """A straggler from the chord before, a wrong key in this one, or a note that is not written."""
        stroke, score = self._stroke, reading.score
        if reading.owed & stroke.key:
            score += likelihood.OUT_OF_ORDER - likelihood.DROPPED + likelihood.within_chord(since / 2)
            after = reading.staying(score, _debt(reading, routes, since), reading.chord - 1)
            after.owed ^= stroke.key
            self._keep(after)
        elif (
            since < SPREAD_CHORD_SECONDS
            and reading.unheard & stroke.neighbours
            and reading.unheard.bit_count() > reading.excused
        ):
            after = reading.staying(score + likelihood.WRONG_KEY + likelihood.within_chord(since), 0.0)
            after.excused += 1
            self._keep(after)
        elif (score := score + self._unwritten(reading, routes, since)) > self._floor:
            self._keep(reading.staying(score, _debt(reading, routes, since)))

    def _unwritten(self, reading: Reading, routes: tuple[Route, ...], since: float) -> float:
        chord, stroke = self._chords[reading.chord], self._stroke
        if chord.ornaments & stroke.key:
            if stroke.silence < likelihood.QUICK_SECONDS:
                return likelihood.ORNAMENT
            due = routes[0].gap * reading.stretch if routes and not reading.untimed else inf
            if since < due + ORNAMENT_OVERRUN_SECONDS:
                return likelihood.ORNAMENT_START
        written = chord.pitches | (routes[0].pitches if routes else 0)
        is_near = written & (stroke.neighbours | stroke.key)
        if stroke.is_doubling and written & (stroke.key << 12 | stroke.key >> 12):
            return likelihood.DOUBLING
        if stroke.is_trill:
            return likelihood.TRILL if is_near else likelihood.FLOURISH
        if not reading.placed and stroke.silence < likelihood.QUICK_SECONDS:
            is_joined = (stroke.is_step and is_near) or stroke.silence < likelihood.AT_ONCE_SECONDS
            return likelihood.FLOURISH if is_joined else likelihood.FLURRY
        rate = likelihood.NEIGHBOUR if is_near else likelihood.STRAY
        return rate + (likelihood.WITH_A_CHORD if stroke.silence < SPREAD_CHORD_SECONDS else 0.0)


def _debt(reading: Reading, routes: tuple[Route, ...], since: float) -> float:
    """What a reading that stays must pay later, for notes that are overdue by now."""
    debt = reading.dropped() * min(1.0, since / 0.3) if reading.unheard else 0.0
    if routes and not reading.untimed:
        debt += likelihood.still_to_come(since, routes[0].gap * reading.stretch, reading.spread)
    return debt
