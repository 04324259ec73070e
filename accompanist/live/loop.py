"""One take in real time.

A single thread does it all, in this order of urgency: send what is due, feed the engine, do chores, sleep.
The engine runs a little ahead of the clock, so that its thinking is over before its notes are due.
"""

import heapq
import math
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import Enum, auto
from itertools import count

from accompanist import midi
from accompanist.engine.engine import Engine
from accompanist.engine.events import Action, Detected, Detection, Event, Sent, State, Status
from accompanist.engine.offline import LOOP_TAIL_SECONDS
from accompanist.live import polling
from accompanist.live.clock import Clock, collect_garbage
from accompanist.live.helpers.recorder import Recorder
from accompanist.live.midi_clock import MidiClock
from accompanist.live.outputs import RESET_SECONDS
from accompanist.live.rig import Rig
from accompanist.live.updates import Command, Console, Order, Progress
from accompanist.score.performance import TimedMessage
from accompanist.system.priority import SPIN_SECONDS

AHEAD_SECONDS = SPIN_SECONDS + 0.001
_ALERT_SECONDS = 2.0  # after the last event
_GAP_SECONDS = 0.003  # before the next note, for a chore to fit in
_PATIENCE_SECONDS = 0.05  # after which a chore is done, gap or no gap
_SHOW_SECONDS = 0.01
_RECORD_SECONDS = 0.04
_FLOOD = 32  # inputs waiting
_MOST_WAITING = 512
_MOST_TIMINGS = 4096
_UNPLUGGED_SECONDS = 2.0
_LEAD_IN_SECONDS = 0.3  # before a recording's first note
_SLACK_SECONDS = 0.01
_CABLE_SECONDS = 0.00032  # for a byte to pass a MIDI cable


class _Way(Enum):
    SCHEDULED = auto()
    ANSWER = auto()  # what an input has set off
    CLOCK = auto()
    THRU = auto()


class Loop:
    """Times are the take's, save where they are handed to the rig or the clock."""

    def __init__(
        self,
        engine: Engine,
        rig: Rig,
        recorder: Recorder,
        console: Console,
        clock: Clock,
        midi_clock: MidiClock | None = None,
        recording: Sequence[TimedMessage] | None = None,
    ) -> None:
        self._engine, self._rig, self._recorder, self._console = engine, rig, recorder, console
        self._clock, self._midi_clock = clock, midi_clock
        self._recording = deque(recording or ())
        self._is_live = recording is None
        self._microphone = rig.devices.microphone if self._is_live else None
        self._last_seconds = math.inf
        self._waiting: deque[tuple[float, Order | Detection]] = deque(maxlen=_MOST_WAITING)
        self._outbox: list[tuple[float, int, _Way, bytes]] = []
        self._serial = count()
        self._unshown: list[Event] = []
        self._unrecorded: list[Event] = []
        self._untold: list[Event] = []  # to the microphone's listener
        self._shown_seconds = self._recorded_seconds = self._active_seconds = self._dozed_seconds = -math.inf
        self._origin = 0.0
        self._is_holding = False  # paused by us, for an unplugged keyboard or microphone
        self.lateness: deque[tuple[str, float]] = deque(maxlen=_MOST_TIMINGS)  # of the last notes struck
        self.solo_notes = 0
        self.was_stopped = False

    def start(self, loops: bool) -> Status:
        """A recording keeps its time axis, but its opening silence is not waited out."""
        events = self._engine.advance(0.0)
        strikes = (timed.seconds for timed in self._recording if midi.is_strike(timed.message))
        silence_seconds = min(next(strikes, 0.0), self._engine.deadline) - _LEAD_IN_SECONDS
        if loops and self._recording:
            self._last_seconds = self._recording[-1].seconds + LOOP_TAIL_SECONDS
        self._accept(events)
        pause_seconds = self._reset_instrument()
        self._origin = self._clock.now() - max(-AHEAD_SECONDS, silence_seconds) + pause_seconds
        if self._microphone:
            self._microphone.start(self._origin)
        return self._engine.status

    def _reset_instrument(self) -> float:
        """Send a set-up that has resets in it ahead of the take, and return the time that it needs."""
        resets = sum(midi.is_reset(message) for *_, message in self._outbox)
        if not resets:
            return 0.0
        set_up = []
        while self._outbox and self._outbox[0][2] is _Way.ANSWER and not midi.is_strike(self._outbox[0][3]):
            set_up.append(heapq.heappop(self._outbox)[3])
        self._rig.outputs.send(self._clock.now(), set_up)
        return resets * (RESET_SECONDS + _SLACK_SECONDS) + sum(map(len, set_up)) * _CABLE_SECONDS

    @property
    def is_over(self) -> bool:
        if self._outbox:
            return False
        if self._engine.finished:
            return not self._recording or self.was_stopped
        is_played_out = not (self._is_live or self._recording or self._waiting)
        return is_played_out and self._engine.deadline >= self._last_seconds

    def step(self) -> None:
        now = self._now()
        if self._outbox and self._outbox[0][0] - now <= SPIN_SECONDS:
            self._send_due()
            return
        horizon = now + AHEAD_SECONDS
        is_pressed = now - self._dozed_seconds > _PATIENCE_SECONDS
        if is_pressed or not self._waiting:
            self._gather(now, horizon)
        if self._feed_engine(horizon):
            if self._outbox and self._outbox[0][0] <= now:
                self._send_due()
            if is_pressed:
                self._do_chores(now, wait_seconds=_PATIENCE_SECONDS)
            return
        if self._microphone and self._untold and not (self._outbox and self._outbox[0][0] <= horizon):
            events, self._untold = self._untold, []
            self._microphone.tell(events)
        wake = self._next_work_seconds()
        self._do_chores(now, wait_seconds=0.0 if wake - now > _GAP_SECONDS else _PATIENCE_SECONDS)
        self._doze(wake)

    def _doze(self, wake: float) -> None:
        now = self._dozed_seconds = self._now()
        begins, ends = polling.window(*self._engine.awaited)
        if begins <= now < ends:
            poll_seconds = polling.KEEN_SECONDS
        elif now - self._active_seconds < _ALERT_SECONDS:
            poll_seconds = polling.ALERT_SECONDS if self._rig.thru or now >= ends else polling.PLAYING_SECONDS
        else:
            poll_seconds = polling.IDLE_SECONDS
        self._rig.doze((min(wake, begins) if now < begins else wake) - self._now(), poll_seconds)

    def finish(self) -> None:
        """Hear what has already arrived, then stop the engine, which releases its notes."""
        now = max(0.0, self._now())
        self._gather(now, now)
        while self._waiting:
            self._obey(*self._waiting.popleft())
        if not self._engine.finished:
            self._accept(self._engine.command(now, Action.STOP))
        while self._outbox:
            self._send_due()

    def hand_over(self) -> None:
        """The last step, which does not rely on the engine."""
        if self._midi_clock:
            for timed in self._midi_clock.stop(self._now()):
                self._rig.outputs.send_clock(timed.message)
        self._record(self._now())

    def show(self) -> None:
        events, self._unshown = tuple(self._unshown), []
        self._console.show(Progress(events, self._engine.status))

    def _now(self) -> float:
        return self._clock.now() - self._origin

    def _gather(self, now: float, horizon: float) -> None:
        for seconds, order in self._rig.listen(now + self._origin):
            if not (self._microphone and isinstance(order, bytes) and not midi.is_pedal(order)):
                self._waiting.append((max(0.0, seconds - self._origin), order))
        for detection in self._rig.detections() if self._rig.devices.microphone else ():
            self._waiting.append((max(0.0, now), detection))
        while self._recording and self._recording[0].seconds <= horizon and len(self._waiting) < _FLOOD:
            timed = self._recording.popleft()
            self._waiting.append((timed.seconds, timed.message))
            self._post(_Way.THRU, [timed])

    def _feed_engine(self, horizon: float) -> bool:
        """Give the engine its next piece of work, in time order. Returns whether there was one."""
        deadline = self._engine.deadline
        is_due = deadline <= horizon
        is_flooded = self._is_live and (self._rig.is_flooded or len(self._waiting) > _FLOOD)
        if self._waiting and not (is_due and (is_flooded or deadline < self._waiting[0][0])):
            if self._is_live and self._outbox:
                return False  # hearing takes time, and cannot change a note that is about to leave
            seconds, order = self._waiting.popleft()
            # A flood's backlog is heard as of now, or all that it set off would be overdue.
            self._obey(max(seconds, horizon - AHEAD_SECONDS) if is_flooded else seconds, order)
        elif is_due:
            self._accept(self._engine.advance(deadline), _Way.SCHEDULED)
        elif self._midi_clock and self._midi_clock.deadline <= horizon:
            self._post(_Way.CLOCK, self._midi_clock.advance(horizon))
        else:
            return False
        return True

    def _obey(self, seconds: float, order: Order | Detection) -> None:
        if isinstance(order, Command):
            self.was_stopped |= order.action == Action.STOP
            self._accept(self._engine.command(seconds, order.action, *order.values))
        elif isinstance(order, Detection):
            self.solo_notes += isinstance(order, Detected)
            self._accept(self._engine.detect(replace(order, seconds=seconds)))
        else:
            self.solo_notes += midi.is_strike(order)
            self._accept(self._engine.hear(seconds, order))

    def _accept(self, events: list[Event], way: _Way = _Way.ANSWER) -> None:
        for event in events:
            if isinstance(event, Sent):
                heapq.heappush(self._outbox, (event.seconds, next(self._serial), way, event.message))
            elif self._midi_clock:
                self._post(_Way.CLOCK, self._midi_clock.follow(event))
        if events:
            self._active_seconds = events[-1].seconds
            self._unshown += events
            self._unrecorded += events
            if self._microphone:
                self._untold += events

    def _post(self, way: _Way, messages: Iterable[TimedMessage]) -> None:
        for timed in messages:
            heapq.heappush(self._outbox, (timed.seconds, next(self._serial), way, timed.message))

    def _send_due(self) -> None:
        due, _, way, message = heapq.heappop(self._outbox)
        messages = [message]
        while self._outbox and self._outbox[0][0] == due and self._outbox[0][2] is way:
            messages.append(heapq.heappop(self._outbox)[3])
        outputs, moment = self._rig.outputs, due + self._origin
        if way is _Way.CLOCK:
            self._clock.spin_until(moment)
            for message in messages:
                outputs.send_clock(message)
        elif way is _Way.THRU:
            self._clock.spin_until(moment)
            for message in messages:
                self._rig.soloist_played(moment, message)
        else:
            outputs.send(moment, messages)
            if any(map(midi.is_strike, messages)):
                self.lateness.append((way.name.lower(), outputs.left_seconds - moment))

    def _next_work_seconds(self) -> float:
        thinking = min(
            self._engine.deadline,
            self._midi_clock.deadline if self._midi_clock else math.inf,
            self._recording[0].seconds if self._recording else math.inf,
        )
        sending = self._outbox[0][0] if self._outbox else math.inf
        return min(thinking - AHEAD_SECONDS, sending - SPIN_SECONDS)

    def _do_chores(self, now: float, wait_seconds: float) -> None:
        """At most one, and only if it has been due for `wait_seconds`."""
        if wait_seconds and self._outbox and self._outbox[0][0] - now < AHEAD_SECONDS and not self._waiting:
            return
        if self._unshown and now - self._shown_seconds >= _SHOW_SECONDS + wait_seconds:
            self._shown_seconds = now
            self.show()
        elif self._unrecorded and now - self._recorded_seconds >= _RECORD_SECONDS + wait_seconds:
            self._record(now)
        elif self._rig.overdue_seconds(now + self._origin) >= wait_seconds:
            self._rig.check(now + self._origin)
            for notice in self._recorder.notices():
                self._console.show(notice)
            self._keep_the_place(now)
            collect_garbage(thoroughly=now - self._active_seconds > _ALERT_SECONDS)

    def _keep_the_place(self, now: float) -> None:
        """The engine soon waits for a silent soloist, save where it leads. There it has to be paused."""
        lost_for_seconds, state = (
            now + self._origin - self._rig.input_lost_seconds,
            self._engine.status.state,
        )
        if lost_for_seconds > _UNPLUGGED_SECONDS and state == State.PLAYING:
            self._is_holding = True
            self._waiting.append((now, Command(Action.PAUSE)))
        elif lost_for_seconds < 0 and self._is_holding:
            self._is_holding = False
            self._waiting.append((now, Command(Action.START)))

    def _record(self, now: float) -> None:
        events, self._unrecorded, self._recorded_seconds = self._unrecorded, [], now
        self._recorder.record(events)
