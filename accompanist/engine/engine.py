"""The engine as its drivers see it. Every method is safe on the real-time path, once it is built."""

from bisect import bisect_right
from dataclasses import replace
from math import inf

from accompanist import midi
from accompanist.engine.chart import Chart
from accompanist.engine.events import (
    Action,
    Beat,
    Commanded,
    Detected,
    Detection,
    Ended,
    Event,
    Expected,
    Heard,
    Moved,
    Placed,
    State,
    StateChanged,
    Status,
    Transposed,
)
from accompanist.engine.following.detections import Detections
from accompanist.engine.following.follower import Follower
from accompanist.engine.following.placement import Placement, nearest_shift
from accompanist.engine.following.strict import StrictFollower
from accompanist.engine.following.transitions import Transitions
from accompanist.engine.options import Follow, Introduction, Options
from accompanist.engine.playing.count_in import CountIn
from accompanist.engine.playing.expression import Expression
from accompanist.engine.playing.one_key import OneKey
from accompanist.engine.playing.player import Player
from accompanist.engine.timeline import clamp
from accompanist.score.model import EPSILON, Duet, Note, bar_index

# Once the accompaniment is over, the take ends after this long without a key moving; after the
# longer time if a key is held, or if the soloist has stopped just short of the end.
LINGER_SECONDS, LONG_LINGER_SECONDS = 2.0, 8.0
_FOLLOW = {
    Action.FOLLOW_CLOSE: Follow.CLOSE,
    Action.FOLLOW_LOOSE: Follow.LOOSE,
    Action.FOLLOW_OFF: Follow.OFF,
    Action.FOLLOW_STRICT: Follow.STRICT,
}


class Engine:
    """It acts at its own deadlines, not when it is woken, so the same inputs always give the same events."""

    def __init__(self, duet: Duet, options: Options) -> None:
        self._options, self._events = options, list[Event]()
        self._chart = chart = Chart(duet, options)
        self._transitions = Transitions(chart)
        self._follower = Follower(chart, self._transitions, options.any_key)
        self._strict = StrictFollower(self._transitions, duet.bars)
        self._detections = Detections(self._transitions)
        self._one_key = OneKey(chart, self._transitions, self._events)
        self._count_in = CountIn(duet, self._events)
        self._expression = Expression(duet, options.balance, options.expression)
        self._player = Player(chart, options, self._expression, self._events)
        self._confine(options.start_quarter, options.end_quarter, options.loop)
        self._now = self._touched_seconds = self._counted_seconds = -inf
        self._keys: set[int] = set()
        self._answered: tuple[int, int] | None = None  # a pitch and velocity, yet to be followed
        self._state: State | None = None
        self._is_paused = self._is_astray = self._awaits_cue = False
        self._transposition, self._has_metronome = 0, options.metronome
        self.finished = False
        self.deadline = inf  # when `advance` next has work to do

    @property
    def status(self) -> Status:
        player = self._player
        state = self._state or State.LISTENING
        return Status(
            state,
            player.quarter,
            player.tempo,
            player.asynchrony_seconds,
            self._awaits_cue,
            self._transposition,
            player.giving_way.is_active,
        )

    @property
    def awaited(self) -> tuple[float, float]:
        """When the solo note that the accompaniment waits for is expected, if any, and the likely error."""
        return self._player.awaited

    def advance(self, seconds: float) -> list[Event]:
        """Do all that is due by now. The first call starts the engine."""
        self._run_until(seconds)
        return self._drain()

    def hear(self, seconds: float, message: bytes) -> list[Event]:
        """So that an answer is sent at once, it may leave work that is due now to `advance`."""
        self._arrive(seconds)
        self._events.append(Heard(self._now, message))
        if midi.is_strike(message):
            if self._answer(message[1] & 0x7F, message[2]):
                return self._drain()
            self._strike(message[1] & 0x7F, message[2])
        elif midi.is_release(message):
            self._release(message[1] & 0x7F)
        elif midi.is_pedal(message):
            self._pedal(message)
        else:
            return self._drain()
        self._note_state()
        return self.advance(self._now) if self.deadline <= self._now else self._drain()

    def detect(self, detection: Detection) -> list[Event]:
        """Take the word of the microphone's listener, which follows the score by itself."""
        self._arrive(detection.seconds)
        self._events.append(replace(detection, seconds=self._now))
        if isinstance(detection, Detected):
            self._begin_note(detection)
        else:
            self._end_note(detection)
        self._note_state()
        return self.advance(self._now)

    def command(self, seconds: float, action: Action, *values: float) -> list[Event]:
        self._arrive(seconds)
        self._events.append(Commanded(self._now, action, values))
        if not self.finished:
            self._obey(action, values)
            self._note_state()
        return self.advance(self._now)

    # Time

    def _arrive(self, seconds: float) -> None:
        if self.deadline <= seconds or self._answered or self._state is None:
            self._run_until(seconds)
        if seconds > self._now:
            self._now = seconds

    def _run_until(self, seconds: float) -> None:
        if self._state is None:
            self._now = seconds
            self._prepare(self._options.start_quarter, self._options.introduction)
            self._note_state()
        elif self._answered:
            self._strike(*self._answered)
            self._tick_on_a_beat()
            self._answered = None
            self._note_state()
        while (deadline := self.deadline) <= seconds and deadline < inf:
            self._now = max(self._now, deadline)
            if self._count_in.deadline <= self._now:
                self._count_in.act(self._now)
            elif self._player.deadline <= self._now:
                self._play()
            elif self._finish_time() <= self._now:
                self._finish()
            self._note_state()

    def _play(self) -> None:
        known = len(self._events)
        self._player.act(self._now)
        if self._player.has_ended:
            self._touched_seconds = self._now
        if len(self._events) > known:
            self._tick_on_a_beat()

    def _tick_on_a_beat(self) -> None:
        if self._has_metronome and isinstance(beat := self._events[-1], Beat):
            self._count_in.tick(self._now, beat.quarter)

    def _finish_time(self) -> float:
        if self._options.open_ended:
            return inf
        if self._player.has_ended:
            return self._touched_seconds + (LONG_LINGER_SECONDS if self._keys else LINGER_SECONDS)
        return self._touched_seconds + LONG_LINGER_SECONDS if self._player.may_be_over else inf

    def _drain(self) -> list[Event]:
        events = self._events.copy()
        self._events.clear()
        return events

    def _note_state(self) -> None:
        """After every change, which may move the deadline too."""
        player = self._player
        if self.finished:
            state = State.FINISHED
        elif self._is_paused:
            state = State.PAUSED
        elif self._now < self._counted_seconds:
            state = State.COUNTING
        elif not player.is_running:
            state = State.LISTENING
        elif self._is_astray:
            state = State.SEARCHING
        else:
            state = State.WAITING if player.is_resting else State.PLAYING
        if state is not self._state:
            self._state = state
            self._events.append(StateChanged(self._now, state, player.quarter))
        counted = self._counted_seconds if state is State.COUNTING else inf
        due = min(player.deadline, self._count_in.deadline, counted, self._finish_time())
        self.deadline = inf if self.finished else due

    # The soloist

    def _answer(self, pitch: int, velocity: int) -> bool:
        """The awaited note, in time, is answered first. Following it is left for a deadline of now."""
        if self._state is not State.PLAYING or self._options.one_key:
            return False
        chord, written = self._follower.next_chord(self._now, pitch), pitch - self._transposition
        if not (chord and written in chord.notes and self._player.awaits(self._now, chord)):
            return False
        self._express(self._now, pitch, velocity, chord.notes[written])
        self._player.answer(self._now)
        self._answered, self.deadline = (pitch, velocity), self._now
        return True

    def _strike(self, pitch: int, velocity: int) -> None:
        self._keys.add(pitch)
        self._touched_seconds = now = self._now
        placement = None
        if self._awaits_cue:
            self._lead_off()
        elif self._is_listening():
            placement = (
                self._one_key.tap(now, pitch, velocity) if self._options.one_key else self._place(pitch)
            )
        if placement:
            self._transpose(placement.transposition, moves_along=True)
        if not self._options.one_key:
            self._report(pitch, velocity, placement)
        self._follow(now, pitch, velocity, placement)

    def _place(self, pitch: int) -> Placement:
        placement = self._follower.hear(self._now, pitch)
        if self._player.coupling.follow is Follow.STRICT:
            return self._strict.hear(self._now, pitch, placement, self._keys)
        self._strict.follow(placement)
        return placement

    def _begin_note(self, detected: Detected) -> None:
        self._keys = {detected.pitch}
        self._touched_seconds = self._now
        placement: Placement | None = self._detections.place(detected)
        self._transpose(detected.transposition, moves_along=self._options.take_key)
        if self._awaits_cue or not self._is_listening():
            placement = None
        self._report(detected.pitch, detected.velocity, placement)
        if self._awaits_cue:
            self._lead_off()
        self._follow(detected.onset, detected.pitch, detected.velocity, placement)

    def _is_listening(self) -> bool:
        is_early = (
            self._state is State.COUNTING and self._counted_seconds - self._now > self._beat_seconds / 2
        )
        return not (self.finished or self._is_paused or is_early)

    def _transpose(self, semitones: int, moves_along: bool) -> None:
        if semitones != self._transposition:
            nearest = nearest_shift(semitones) if moves_along else 0
            self._transposition = semitones
            self._events.append(Transposed(self._now, semitones, nearest))
            self._player.sounding.transpose(self._now, nearest)

    def _report(self, pitch: int, velocity: int, placement: Placement | None) -> None:
        if placement and placement.note:
            self._events.append(
                Placed(self._now, pitch, velocity, placement.note.quarter, placement.other_hand)
            )
        else:
            self._events.append(Placed(self._now, pitch, velocity, None))

    def _follow(self, onset: float, pitch: int, velocity: int, placement: Placement | None) -> None:
        if placement is None:
            return
        if placement.note and not (placement.other_hand or self._answered):
            self._express(onset, pitch, velocity, placement.note)
        self._is_astray = placement.astray
        self._player.follow(self._now, placement, pitch, velocity)

    def _express(self, onset: float, pitch: int, velocity: int, note: Note) -> None:
        self._expression.strike(onset, pitch, velocity, note, note.length * 60 / self._player.tempo)

    def _release(self, pitch: int) -> None:
        self._keys.discard(pitch)
        self._touched_seconds = self._now
        self._follower.release(self._now, pitch)
        self._expression.release(self._now, pitch)
        self._one_key.release(self._now, pitch)
        self._player.release(self._now, pitch, bool(self._keys))

    def _end_note(self, ended: Ended) -> None:
        self._touched_seconds = self._now
        self._expression.release(ended.offset, self._detections.pitch)
        if ended.is_silent:
            self._keys.clear()
            self._player.release(self._now, self._detections.pitch, False)

    def _tell_listener(self, quarter: float | None) -> None:
        if self._options.hearing_delay_seconds:
            self._events.append(Expected(self._now, quarter, *self._passage))

    def _pedal(self, message: bytes) -> None:
        is_down = message[2] >= 64
        if message[1] == midi.SUSTAIN:
            self._expression.is_pedalling = is_down
            self._player.pedal(self._now, is_down)
        if self._awaits_cue and is_down:
            self._lead_off()
        elif self._options.one_key and not self.finished:
            self._one_key.pedal(self._now, message)

    # Commands

    def _obey(self, action: Action, values: tuple[float, ...]) -> None:
        bars, quarter = self._chart.duet.bars, self._player.quarter
        match action, values:
            case (Action.START | Action.PAUSE, _) if self._is_paused:
                self._prepare(quarter, Introduction.PLAY)
            case (Action.START, _) if self._awaits_cue:
                self._lead_off()
            case (Action.PAUSE, _):
                self._silence(quarter)
                self._is_paused = True
            case (Action.BACK, _):
                self._go_to(max(bars[max(0, bar_index(bars, quarter) - 1)].quarter, self._first_quarter))
            case (Action.RESTART, _):
                self._go_to(self._start_quarter)
            case (Action.GO_TO, (place,)):
                if not self._first_quarter <= place < self._end_quarter:
                    self._confine(0.0, None, False)
                self._go_to(clamp(place, 0.0, bars[-1].end))
            case (Action.LOOP, (start, end)) if 0 <= start < min(end, bars[-1].end):
                self._confine(start, min(end, bars[-1].end), True)
                self._go_to(start)
            case (Action.LOOP, ()):
                self._confine(self._options.start_quarter, None, False)
                self._tell_listener(None)
            case (Action.BALANCE, (balance,)):
                self._expression.balance = balance
            case (Action.TEMPO, (tempo,)) if tempo > 0:
                self._player.set_tempo(self._now, tempo)
            case (Action.METRONOME, (is_on,)):
                self._has_metronome = bool(is_on)
            case (Action.PANIC, _):
                self._player.sounding.lift(self._now)
                self._one_key.lift(self._now)
            case (Action.STOP, _):
                self._finish()
            case _ if action in _FOLLOW:
                self._player.set_follow(self._now, _FOLLOW[action])

    def _confine(self, start_quarter: float, end_quarter: float | None, loop: bool) -> None:
        if loop and end_quarter is None:
            end_quarter = self._chart.beats[-1]
        self._start_quarter, self._passage = start_quarter, (start_quarter, end_quarter, loop)
        self._first_quarter, self._end_quarter = (
            (0.0, inf) if end_quarter is None else (start_quarter, end_quarter)
        )
        self._follower.confine(start_quarter, end_quarter, loop)
        self._player.confine(start_quarter, end_quarter, loop)

    def _go_to(self, quarter: float) -> None:
        self._events.append(Moved(self._now, self._player.quarter, quarter))
        self._prepare(quarter, self._options.introduction)

    def _prepare(self, quarter: float, introduction: Introduction) -> None:
        """Stand ready at a place, and lead off from it if the accompaniment or a count-in comes first."""
        chart = self._chart
        self._silence(quarter)
        self._tell_listener(quarter)
        self._player.sounding.locate(self._now, chart.timeline.position(quarter), with_pedals=False)
        chord = chart.chord_from(quarter)
        self._follower.expect(quarter, self._player.stretch)
        self._strict.expect(chord)
        self._one_key.expect(chord)
        solo = chart.chords[chord].quarter if chord < len(chart.chords) else inf
        own = chart.first_note_from(quarter)
        self._opening = max(
            quarter, solo if introduction is Introduction.SKIP and solo < inf else min(solo, own)
        )
        has_introduction = own < solo - EPSILON and (introduction is not Introduction.SKIP or solo == inf)
        if has_introduction or self._options.count_in:
            self._awaits_cue = True
            if introduction is not Introduction.CUE:
                self._lead_off()

    def _lead_off(self) -> None:
        chart, stretch, position = self._chart, self._player.stretch, self._chart.timeline.position
        self._awaits_cue = False
        quarter, start = min(self._opening, chart.beats[-1]), self._now
        if tones := self._options.count_in:
            quarter = chart.beats[max(0, bisect_right(chart.beats, quarter + EPSILON) - 1)]
            meter = chart.duet.bars[bar_index(chart.duet.bars, quarter)].meter
            self._beat_seconds = meter.beat_quarters * 60 / chart.timeline.tempo(quarter) * stretch
            self._count_in.begin(start, tones, self._beat_seconds)
            self._counted_seconds = start = start + tones * self._beat_seconds
        start += self._options.latency_seconds
        chord = chart.chord_from(quarter)
        self._follower.expect(quarter, stretch, (position(quarter), start))
        self._strict.expect(chord)
        self._one_key.expect(chord)
        self._player.lead_off(self._now, quarter, start)

    def _silence(self, quarter: float) -> None:
        self._count_in.cancel(self._now)
        self._one_key.lift(self._now)
        self._player.halt(self._now, quarter)
        self._counted_seconds = -inf
        self._is_paused = self._is_astray = self._awaits_cue = False

    def _finish(self) -> None:
        self._silence(self._player.quarter)
        self.finished = True
