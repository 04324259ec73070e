"""The accompanist itself: it walks the chart's moments, keeping with the soloist."""

from collections import deque
from math import inf

from accompanist.engine.chart import TOGETHER, Chart, Chord, Moment
from accompanist.engine.coupling import Coupling
from accompanist.engine.events import Beat, Event, Moved
from accompanist.engine.expression import Expression
from accompanist.engine.follower import Verdict
from accompanist.engine.hands import Hands
from accompanist.engine.inner_clock import InnerClock
from accompanist.engine.options import Follow, Options
from accompanist.engine.pulse import Pulse
from accompanist.engine.soloist import Soloist

STALE_SECONDS = 0.15  # a note that the soloist passed longer ago than this is left out
NEAR_CHORDS = 6  # the follower may revise the soloist's place by this much without it being a leap
REST_SECONDS = 1.0  # of waiting, before the accompanist lifts its hands
HELD_REST, FERMATA_REST = 3, 10  # times as long while the soloist holds a key
PAUSE_SECONDS = 1.6  # a chord this late starts the music afresh, and says nothing about the tempo


class Player:
    def __init__(self, chart: Chart, options: Options, expression: Expression, events: list[Event]) -> None:
        self._chart, self._events, self._latency = chart, events, options.latency_seconds
        self._inner_clock = InnerClock(None if options.inner_clock else (c.position for c in chart.chords))
        self._pulse = Pulse(options.model, chart.steps, self._inner_clock)
        self.soloist = Soloist(chart, options.rehearsals)
        self.coupling = Coupling(chart, self._pulse, self.soloist, options.follow, self._latency)
        self.hands = Hands(chart, expression, events)
        self._next = 0  # the moment to come
        self._end = len(chart.moments) - 1
        self._loop_start: int | None = None
        self._is_a_lap_ahead = False
        self._struck: deque[tuple[float, float]] = deque(maxlen=8)  # (position, when it sounded)
        self._send_time = self._rest_time = inf
        self.is_running = self.is_resting = self.has_ended = False
        self.quarter = 0.0
        self.asynchrony_seconds: float | None = None

    @property
    def deadline(self) -> float:
        return min(self._send_time, self._rest_time, self.hands.deadline)

    @property
    def stretch(self) -> float:
        return self._pulse.stretch if self.coupling.follow is Follow.OFF else self.soloist.stretch

    @property
    def tempo(self) -> float:
        return self._chart.timeline.tempo(self.quarter) / self.stretch

    @property
    def may_be_over(self) -> bool:
        return self.is_resting and self._loop_start is None and self._chart.chords[self.soloist.chord].may_end

    def confine(self, start_quarter: float, end_quarter: float | None, loop: bool) -> None:
        self._end = self._chart.moment_from(inf if end_quarter is None else end_quarter)
        start = self._chart.moment_from(start_quarter)
        self._loop_start = start if loop and start < self._end else None
        self._is_a_lap_ahead = False

    def halt(self, seconds: float, quarter: float) -> None:
        """Fall silent at a place, until the soloist or `lead_off` starts the music."""
        self.hands.lift(seconds)
        self.quarter = quarter
        self.is_running = self.is_resting = self.has_ended = False
        self._send_time = self._rest_time = inf

    def lead_off(self, seconds: float, quarter: float, sounding_seconds: float) -> None:
        """Start without waiting for the soloist, so that a place sounds at a given time."""
        self._start(seconds, quarter, self._chart.chord_from(quarter) - 1, sounding_seconds)
        self._plan()

    def set_follow(self, follow: Follow) -> None:
        self.coupling.follow = follow
        self._plan()

    def hold_keys(self, is_holding: bool) -> None:
        """The soloist has a key down, or has none."""
        if is_holding != self.coupling.is_holding:
            self.coupling.is_holding = is_holding
            self._plan()

    def follow(self, seconds: float, verdict: Verdict) -> None:
        """Act on the follower's verdict, if the soloist has come to a new chord."""
        if not verdict.is_new:
            return
        soloist, chord = self.soloist, self._chart.chords[verdict.chord]
        if self._is_a_lap_ahead and not (verdict.turned or verdict.leapt) and self.is_running:
            return
        has_wrapped, self._is_a_lap_ahead = self._is_a_lap_ahead and verdict.turned, False
        is_near = abs(verdict.chord - soloist.chord) <= NEAR_CHORDS and not verdict.turned
        if not self.is_running:
            self._start(seconds, chord.quarter, verdict.chord, verdict.onset)
        elif (verdict.leapt and verdict.chord != soloist.chord + 1) or not (is_near or has_wrapped):
            self._events.append(Moved(seconds, self.quarter, chord.quarter))
            self._start(seconds, chord.quarter, verdict.chord, verdict.onset)
        elif self._has_paused(chord, verdict.onset):
            self._start(seconds, chord.quarter, verdict.chord, verdict.onset)
        else:
            soloist.arrive(verdict.chord, verdict.onset, self._pulse.stretch, is_right=verdict.placed > 0)
            if chord.awaited:
                self._pulse.restart(chord.position, verdict.onset, self.stretch)
        if self._chart.is_on_half_beat(chord):
            self._inner_clock.hear(chord.position, verdict.onset)
        self._measure()
        self._plan()

    def act(self, seconds: float) -> None:
        if self._send_time <= seconds:
            self._play(seconds, self._chart.moments[self._next])
            self._plan()
        elif self._rest_time <= seconds:
            self.hands.lift(seconds)
            self.is_resting, self._rest_time = True, inf
        else:
            self.hands.act(seconds)

    def _start(self, seconds: float, quarter: float, chord: int, sounding_seconds: float) -> None:
        position = self._chart.timeline.position(quarter)
        self._pulse.restart(position, sounding_seconds, self.stretch)
        self.soloist.place(chord, position, sounding_seconds)
        self._next = self._chart.moment_from(quarter)
        while self._next and self._chart.moments[self._next - 1].position > position - TOGETHER:
            self._next -= 1
        self.hands.locate(seconds, self._chart.moments[self._next].position)
        self._struck.clear()
        self.quarter = quarter
        self.is_running, self.is_resting, self.has_ended = True, False, False

    def _has_paused(self, chord: Chord, onset: float) -> bool:
        soloist = self.soloist
        if self.is_resting:
            return True
        expected = (chord.position - soloist.position) * soloist.stretch
        is_tied = self.coupling.is_tied(self._chart.moments[self._next])
        return is_tied and expected > 0 and onset - soloist.seconds > expected + PAUSE_SECONDS

    def _plan(self) -> None:
        if not self.is_running or self.is_resting or self.has_ended:
            self._send_time = self._rest_time = inf
            return
        soloist, moment = self.soloist, self._chart.moments[self._next]
        is_end = self._next >= self._end
        self._send_time = self.coupling.end_time(moment) if is_end else self.coupling.send_time(moment)
        self._rest_time = inf
        if moment.chord > soloist.chord:
            chord = self._chart.chords[soloist.chord + 1]
            wait = REST_SECONDS * (
                (FERMATA_REST if chord.free else HELD_REST) if self.coupling.is_holding else 1
            )
            due = (
                soloist.expect(moment.position)
                if self.coupling.is_tied(moment)
                else self._pulse.time_at(moment.position)
            )
            if self._send_time > due + wait:
                self._rest_time = due + wait

    def _play(self, seconds: float, moment: Moment) -> None:
        if self._next >= self._end:
            self._reach_end(seconds, moment)
            return
        soloist, sounding = self.soloist, seconds + self._latency
        is_tied = self.coupling.is_tied(moment)
        is_passed = is_tied and moment.position < soloist.position - TOGETHER
        if is_passed:
            sounding = min(sounding, soloist.seconds - (soloist.position - moment.position) * soloist.stretch)
        strikes = not is_passed or seconds - sounding < STALE_SECONDS
        self.quarter = moment.quarter
        self.hands.play(seconds, moment, strikes, self._is_under_solo(moment))
        if moment.notes and strikes:
            self._struck.append((moment.position, seconds + self._latency))
            self._measure()
        if moment.is_step:
            self._pulse.step(moment.position, sounding, listens=not moment.leads)
        if moment.beat_length:
            self._events.append(Beat(seconds, moment.quarter, moment.beat_length, self.tempo))
        self._next += 1
        stretch = self.stretch if is_tied else self._pulse.stretch
        self.hands.run_on(seconds, moment.position, stretch, self._chart.moments[self._next].position)

    def _reach_end(self, seconds: float, end: Moment) -> None:
        if self._loop_start is None:
            self.hands.lift(seconds)
            self.has_ended = True
            return
        start, soloist = self._chart.moments[self._loop_start], self.soloist
        distance = start.position - end.position
        self._events.append(Moved(seconds, end.quarter, start.quarter))
        self._pulse.shift(distance)
        soloist.place(self._chart.chord_from(start.quarter) - 1, soloist.position + distance, soloist.seconds)
        self.hands.locate(seconds, start.position)
        self._next, self._is_a_lap_ahead = self._loop_start, True

    def _is_under_solo(self, moment: Moment) -> bool:
        notes = self._chart.chords[moment.chord].notes.values()
        return any(note.quarter + note.length + 1 > moment.quarter for note in notes)

    def _measure(self) -> None:
        soloist = self.soloist
        for position, seconds in self._struck:
            if abs(position - soloist.position) < TOGETHER:
                self.asynchrony_seconds = soloist.seconds - seconds
