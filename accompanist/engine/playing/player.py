"""The accompanist itself: it walks the chart's moments, keeping with the soloist."""

from collections import deque
from math import inf

from accompanist.engine.chart import Chart, Moment
from accompanist.engine.chords import TOGETHER, Chord
from accompanist.engine.events import Beat, Event, Moved
from accompanist.engine.following.placement import Placement
from accompanist.engine.options import Follow, Options
from accompanist.engine.playing.expression import Expression
from accompanist.engine.playing.giving_way import GivingWay
from accompanist.engine.playing.planner import Deed, Planner
from accompanist.engine.playing.sounding import SoundingNotes
from accompanist.engine.timing.coupling import Coupling
from accompanist.engine.timing.forecast import Forecast
from accompanist.engine.timing.inner_clock import InnerClock
from accompanist.engine.timing.regression import Regression
from accompanist.engine.timing.spacing import Spacing
from accompanist.score.model import Note

NEAR_CHORDS = 6  # the follower may revise the soloist's place by this much without it being a leap
REPLAY_SECONDS = 0.6  # a chord that the soloist comes to this long after the accompanist is played again
PAUSE_SECONDS = 1.6  # a chord this late starts the music afresh, and says nothing about the tempo


class Player:
    def __init__(self, chart: Chart, options: Options, expression: Expression, events: list[Event]) -> None:
        self._chart, self._events, self._latency = chart, events, options.latency_seconds
        self._inner_clock = InnerClock(None if options.inner_clock else (c.position for c in chart.chords))
        self._regression = Regression(options.model, chart.steps, self._inner_clock)
        self.forecast = Forecast(chart, options.rehearsals)
        self.coupling = Coupling(chart, self._regression, self.forecast, options)
        self.giving_way, self._spacing = GivingWay(chart, options.give_way), Spacing()
        self._planner = Planner(chart, self.forecast, self.coupling, self.giving_way, self._spacing)
        self.sounding = SoundingNotes(chart, expression, events)
        self._next = 0  # the moment to come
        self._end = len(chart.moments) - 1
        self._loop_start: int | None = None
        self._is_a_lap_ahead = False
        self._struck: deque[tuple[float, float]] = deque(maxlen=8)  # (position, when it sounded)
        self._left_out: list[tuple[int, Note]] = []
        self._seconds, self._deed = inf, Deed.PLAY  # the plan
        self._has_answered = False  # struck the next moment's notes, but not yet passed it
        self.is_running = self.is_resting = self.has_ended = False
        self.quarter = 0.0
        self.asynchrony_seconds: float | None = None

    @property
    def deadline(self) -> float:
        sounding = self.sounding.deadline
        return sounding if sounding < self._seconds else self._seconds

    @property
    def stretch(self) -> float:
        return self._regression.stretch if self.coupling.follow is Follow.OFF else self.forecast.stretch

    @property
    def tempo(self) -> float:
        return self._chart.timeline.tempo(self.quarter) / self.stretch

    @property
    def may_be_over(self) -> bool:
        return (
            self.is_resting and self._loop_start is None and self._chart.chords[self.forecast.chord].may_end
        )

    @property
    def awaited(self) -> tuple[float, float]:
        moment, forecast = self._chart.moments[min(self._next, self._end)], self.forecast
        is_waiting = self.is_running and not (self.is_resting or self.has_ended)
        if not (is_waiting and moment.chord > forecast.chord and self.coupling.is_tied(moment)):
            return inf, 0.0
        return forecast.expect(self._chart.chords[moment.chord].position), forecast.spread_seconds

    def confine(self, start_quarter: float, end_quarter: float | None, loop: bool) -> None:
        self._end = self._chart.moment_from(inf if end_quarter is None else end_quarter)
        start = self._chart.moment_from(start_quarter)
        self._loop_start = start if loop and start < self._end else None
        self._is_a_lap_ahead = False

    def halt(self, seconds: float, quarter: float) -> None:
        """Fall silent at a place, until the soloist or `lead_off` starts the music."""
        self.sounding.lift(seconds)
        self.quarter = quarter
        self.is_running = self.is_resting = self.has_ended = False
        self._seconds = inf

    def lead_off(self, seconds: float, quarter: float, sounding_seconds: float) -> None:
        """Start without waiting for the soloist, so that a place sounds at a given time."""
        self._start(seconds, quarter, self._chart.chord_from(quarter) - 1, sounding_seconds)
        self._plan(seconds)

    def set_follow(self, seconds: float, follow: Follow) -> None:
        self.coupling.follow = follow
        self._plan(seconds)

    def set_tempo(self, seconds: float, tempo: float) -> None:
        stretch = self._chart.timeline.tempo(self.quarter) / tempo
        self.forecast.suppose(stretch)
        position = self._chart.moments[self._next].position
        self._regression.restart(position, self._regression.time_at(position), self.forecast.stretch)
        self._plan(seconds)

    def release(self, seconds: float, pitch: int, is_holding: bool) -> None:
        """The soloist has let go of a key, and has others down or none."""
        self.giving_way.release(pitch)
        if not is_holding:
            self.coupling.lifted_seconds = seconds
        if is_holding != self.coupling.is_holding or self.giving_way.is_active:
            self.coupling.is_holding = is_holding
            self._plan(seconds)

    def pedal(self, seconds: float, is_down: bool) -> None:
        if is_down != self._planner.is_pedalled:
            self._planner.is_pedalled = is_down
            if self._deed is Deed.REST:
                self._plan(seconds)

    def awaits(self, seconds: float, chord: Chord) -> bool:
        """Whether the next notes go with this chord, and would be due at once if it came now."""
        forecast, moment, follow = self.forecast, self._chart.moments[self._next], self.coupling.follow
        return (
            moment.position == chord.position
            and bool(moment.notes)
            and chord.solo == forecast.chord + 1
            and self._next < self._end
            and (follow is Follow.CLOSE or (follow is Follow.STRICT and len(chord.notes) == 1))
            and not (forecast.freedom or moment.leads or self.has_ended)
            and not (self._is_a_lap_ahead or self.giving_way.is_active)
            and self._spacing.spaced(moment, seconds) == seconds
            and not self._has_paused(chord, seconds)
        )

    def answer(self, seconds: float) -> None:
        """Strike the notes that `awaits` spoke of. `follow` must come next."""
        moment = self._chart.moments[self._next]
        self.sounding.play(seconds, moment, self._with_left_out(moment, moment.notes), is_under_solo=True)
        self._has_answered = True

    def follow(self, seconds: float, placement: Placement, pitch: int, velocity: int) -> None:
        """Act on the follower's placement of a key that has been struck."""
        self.giving_way.hear(pitch, placement)
        self.coupling.is_holding = True
        if self._has_answered and not self._bears_out(placement):
            self._pass_answered(seconds)
        if placement.is_new and not (
            self._is_a_lap_ahead and self.is_running and not (placement.turned or placement.leapt)
        ):
            self._take_in(seconds, placement, velocity)
        if self._has_answered:
            self._pass_answered(seconds)
        self._plan(seconds)

    def act(self, seconds: float) -> None:
        if self._seconds > seconds:
            self.sounding.act(seconds)
            return
        if self._deed is Deed.REST:
            self.sounding.lift(seconds)
            self.is_resting = True
        elif self._deed is Deed.TAKE_BACK:
            self.giving_way.take_back()
        else:
            self._play(seconds, self._chart.moments[self._next])
        self._plan(seconds)

    def _bears_out(self, placement: Placement) -> bool:
        is_there = placement.chord.position == self._chart.moments[self._next].position
        return is_there and placement.is_new and not (placement.leapt or placement.turned)

    def _pass_answered(self, seconds: float) -> None:
        self._has_answered = False
        self._pass(seconds, self._chart.moments[self._next], has_struck=True)

    def _take_in(self, seconds: float, placement: Placement, velocity: int) -> None:
        self._move(seconds, placement, velocity)
        if self._chart.is_on_half_beat(placement.chord):
            self._inner_clock.hear(placement.chord.position, placement.onset)
        self._measure()

    def _move(self, seconds: float, placement: Placement, velocity: int) -> None:
        forecast, chord, onset = self.forecast, placement.chord, placement.onset
        has_wrapped, self._is_a_lap_ahead = self._is_a_lap_ahead and placement.turned, False
        ahead = chord.solo - forecast.chord
        is_near = has_wrapped or (abs(ahead) <= NEAR_CHORDS and not placement.turned)
        is_same = abs(chord.position - forecast.position) < TOGETHER and not has_wrapped
        is_tied = self.coupling.is_tied(self._chart.moments[self._next])
        if not self.is_running:
            self._start(seconds, chord.quarter, chord.solo, onset)
        elif (placement.leapt and ahead != 1 and not is_same) or not is_near:
            self._events.append(Moved(seconds, self.quarter, chord.quarter))
            self._start(seconds, chord.quarter, chord.solo, onset)
        elif is_same and not self.is_resting and not (placement.again and is_tied):
            forecast.place(chord.solo, chord.position, onset)
        elif is_same or self.is_resting or (is_tied and self._has_paused(chord, onset)):
            forecast.notice_pause(chord.position, onset)
            self._start(seconds, chord.quarter, chord.solo, onset)
        else:
            self.coupling.notice_arrival(ahead - 1)
            forecast.arrive(chord, onset, self._regression.stretch, velocity if placement.note else None)
            if chord.awaited:
                self._regression.restart(chord.position, onset, self.stretch)

    def _start(self, seconds: float, quarter: float, chord: int, sounding_seconds: float) -> None:
        position = self._chart.timeline.position(quarter)
        self._regression.restart(position, sounding_seconds, self.stretch)
        self.forecast.place(chord, position, sounding_seconds)
        self._next = self._chart.moment_from(quarter)
        while self._next and self._chart.moments[self._next - 1].position > position - TOGETHER:
            self._next -= 1
        self.sounding.locate(seconds, self._chart.moments[self._next].position)
        self._struck.clear()
        self._spacing.forget()
        self._left_out = []
        self.quarter = quarter
        self.is_running, self.is_resting, self.has_ended = True, False, False

    def _has_paused(self, chord: Chord, onset: float) -> bool:
        forecast = self.forecast
        expected = (chord.position - forecast.position) * forecast.stretch
        if expected > 0 and onset - forecast.seconds > expected + PAUSE_SECONDS:
            return True
        played = (at for position, at in self._struck if position > chord.position - TOGETHER)
        return expected > 0 and self._deed is Deed.REST and onset - next(played, inf) > REPLAY_SECONDS

    def _plan(self, now: float) -> None:
        if self.is_running and not (self.is_resting or self.has_ended):
            moment = self._chart.moments[self._next]
            self._seconds, self._deed = self._planner.plan(now, moment, self._next >= self._end)
        else:
            self._seconds = inf

    def _play(self, seconds: float, moment: Moment) -> None:
        if self._next >= self._end:
            self._reach_end(seconds, moment)
            return
        notes = self.giving_way.notes_left(moment)
        if self._deed is Deed.LEAVE_OUT:
            self._left_out, notes = self._left_out + notes, []
        elif notes:
            notes = self._with_left_out(moment, notes)
        self.sounding.play(seconds, moment, notes, bool(notes) and self._chart.is_under_solo(moment))
        self._pass(seconds, moment, bool(notes))

    def _with_left_out(self, moment: Moment, notes: list[tuple[int, Note]]) -> list[tuple[int, Note]]:
        """A bass note with most of its length to come is still wanted."""
        if not self._left_out:
            return notes
        late, self._left_out = self._left_out, []
        return notes + [
            (part, note) for part, note in late if moment.quarter < note.quarter + note.length / 2
        ]

    def _pass(self, seconds: float, moment: Moment, has_struck: bool) -> None:
        forecast, sounding = self.forecast, seconds + self._latency
        is_tied = self.coupling.is_tied(moment)
        if is_tied and moment.position < forecast.position - TOGETHER:
            sounding = min(
                sounding, forecast.seconds - (forecast.position - moment.position) * forecast.stretch
            )
        self.quarter = moment.quarter
        if has_struck:
            self._spacing.strike(seconds, forecast.stretch, forecast.pace)
            self._struck.append((moment.position, seconds + self._latency))
            self._measure()
        if moment.is_step:
            self._regression.step(moment.position, sounding, listens=not moment.leads)
        if moment.beat_length:
            self._events.append(Beat(seconds, moment.quarter, moment.beat_length, self.tempo))
        self._next += 1
        stretch = self.stretch if is_tied else self._regression.stretch
        self.sounding.run_on(seconds, moment.position, stretch, self._chart.moments[self._next].position)

    def _reach_end(self, seconds: float, end: Moment) -> None:
        if self._loop_start is None:
            self.sounding.lift(seconds)
            self.has_ended = True
            return
        start, forecast = self._chart.moments[self._loop_start], self.forecast
        distance = start.position - end.position
        self._events.append(Moved(seconds, end.quarter, start.quarter))
        self._regression.shift(distance)
        forecast.place(
            self._chart.chord_from(start.quarter) - 1, forecast.position + distance, forecast.seconds
        )
        self.sounding.locate(seconds, start.position)
        self._struck.clear()
        self._next, self._is_a_lap_ahead, self._left_out = self._loop_start, True, []

    def _measure(self) -> None:
        forecast = self.forecast
        for position, seconds in self._struck:
            if abs(position - forecast.position) < TOGETHER:
                self.asynchrony_seconds = forecast.seconds - seconds
                self.coupling.notice_asynchrony(self.asynchrony_seconds)
