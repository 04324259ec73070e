"""The run loop on a simulated clock, where timing is exact."""

import random
from statistics import median

import pytest

from accompanist import midi
from accompanist.engine.events import Action, Commanded, Heard, Sent, State
from accompanist.engine.options import Follow
from accompanist.live import inputs, midi_clock, polling
from accompanist.live.held import Held
from accompanist.live.loop import AHEAD_SECONDS
from accompanist.live.updates import Command, Notice, Progress
from accompanist.score.performance import TimedMessage
from accompanist.settings.model import Settings
from accompanist.settings.remote import Trigger
from tools.live_cases import PROGRAM, STEP_SECONDS, SimulatedTake, bass_pitch, solo, solo_pitch


class Journal(list):
    """Stands in for the recorder."""

    def begin(self, folder, header):
        self.header = header

    def record(self, events):
        self.extend(events)

    def notices(self):
        return []

    def __bool__(self):
        return True


@pytest.fixture
def start(tmp_path):
    def start(messages=(), **settings):
        take = SimulatedTake(tmp_path, Settings(**settings), steps=64, recorder=Journal())
        later = (TimedMessage(timed.seconds + 1, timed.message) for timed in messages)
        take.keyboard.due += sorted(later, key=lambda timed: timed.seconds)
        return take

    return start


def events(take, kind):
    return [event for event in take.recorder if isinstance(event, kind)]


def sounding(port):
    held = Held()
    for timed in port.sent:
        held.note(timed.message)
    return held.releases()


def notices(take):
    return [update.text for update in take.console.shown if isinstance(update, Notice)]


@pytest.mark.parametrize(
    ("part", "method", "seconds"), [("engine", "advance", 0.0008), ("synth", "admit", 0.0003)]
)
def test_a_scheduled_note_leaves_on_time_however_slow_its_preparation(start, part, method, seconds):
    take = start(solo([0]), follow=Follow.OFF)
    quickly = getattr(getattr(take, part), method)

    def slowly(argument):
        take.clock.rest(seconds)
        return quickly(argument)

    take.run_until(1.1)
    setattr(getattr(take, part), method, slowly)
    take.run_until(4.1)
    left = [timed.seconds for timed in take.synth.sent if midi.is_strike(timed.message)]
    due = [event.seconds + AHEAD_SECONDS for event in events(take, Sent) if midi.is_strike(event.message)]
    assert len(left) > 10 and left[1:] == pytest.approx(due[1:], abs=1e-5)


def test_the_console_and_the_recorder_hear_of_a_note_promptly(start):
    take = start(solo([0]))
    take.run_until(1.02)
    shown = [event for each in take.console.shown if isinstance(each, Progress) for event in each.events]
    assert any(isinstance(event, Heard) for event in shown)
    take.run_until(1.1)
    assert events(take, Heard)


@pytest.mark.parametrize("status", [0x90, 0xB0, 0xE0])
def test_a_flood_is_rationed_and_leaves_nothing_down(start, status):
    values = [
        (tick / 2000, 64 if status == 0xB0 else tick // 2 % 88, 90 * (1 - tick % 2)) for tick in range(4000)
    ]
    take = start([TimedMessage(seconds, bytes((status, *data))) for seconds, *data in values], thru=True)
    take.run_until(3.5)
    take.loop.finish()
    take.loop.hand_over()
    assert 300 < len(events(take, Heard)) <= 2 * 2.5 * inputs.MOST_CONTROLS_A_SECOND
    assert sounding(take.synth) == []
    assert len(notices(take)) == (status != 0xE0)


def test_a_flood_of_notes_does_not_delay_the_accompaniment(start):
    take = start(solo(range(2000), step_seconds=0.001), follow=Follow.OFF, count_in=16)
    hear = take.engine.hear

    def slowly(seconds, message):
        take.clock.rest(0.0009)
        return hear(seconds, message)

    take.engine.hear = slowly
    take.run_until(3.5)
    lateness = [seconds for kind, seconds in take.loop.lateness if kind == "scheduled"]
    assert len(lateness) >= 6 and max(lateness) < 1e-5


def test_malformed_messages_and_aftertouch_never_reach_the_engine(start):
    junk = (b"", b"\x90", b"\x90\x3c", b"\x3c\x40", b"\x90\x3c\xff", b"\xb0\x40", b"\xf2\0\0", b"\xd0\x10")
    take = start([TimedMessage(0, message) for message in junk], thru=True)
    take.console.typed += junk[:-1]
    take.run_until(2)
    assert events(take, Heard) == []
    assert take.synth.sent[-1].message == b"\xd0\x10"


def test_a_looped_bar_goes_round_and_round(start):
    take = start(solo([*range(8, 16)] * 3), start="2", end="2", loop=True)
    take.run_until(1 + 23.5 * STEP_SECONDS)
    struck = [timed.message[1] for timed in take.synth.sent if midi.is_strike(timed.message)]
    assert struck == [bass_pitch(step) for step in range(8, 16)] * 3


def test_thru_keeps_off_the_accompaniments_channel(start):
    take = start(solo([0], channel=1), thru=True)
    take.run_until(1.1)
    assert midi.note_on(0, solo_pitch(0), 80) in [timed.message for timed in take.synth.sent]


def test_panic_from_a_spare_pedal_lifts_thru_notes_too_and_is_not_heard_as_playing(start):
    remote = (Trigger(Action.PANIC, midi.CONTROL_CHANGE, 67),)
    pedal = TimedMessage(0.1, midi.control_change(0, 67, 127))
    take = start([solo([0])[0], pedal], thru=True, remote=remote)
    take.run_until(1.05)
    assert len(sounding(take.synth)) == 3
    take.run_until(1.2)
    assert sounding(take.synth) == []
    assert len(events(take, Heard)) == len(events(take, Commanded)) == 1


def test_an_accompanist_that_leads_still_keeps_the_place_for_an_unplugged_keyboard(start):
    take = start(solo([0]), follow=Follow.OFF)
    take.run_until(1.5)
    take.keyboard.plugged = False
    take.run_until(60)
    assert take.engine.status.state == State.PAUSED and take.engine.status.quarter < 7
    assert sounding(take.synth) == []
    take.keyboard.plugged = True
    take.run_until(61)
    assert take.engine.status.state != State.PAUSED
    assert [text.split()[2] for text in notices(take)] == ["unplugged;", "connected"]


def test_an_instrument_that_comes_back_is_silenced_and_given_its_sound_again(start):
    take = start(solo(range(2)))
    take.run_until(1.1)
    take.synth.plugged = take.synth.connected = False
    take.run_until(8)
    assert sounding(take.synth)
    take.synth.plugged = True
    take.run_until(9)
    assert sounding(take.synth) == [] and take.synth.sent[-1].message == PROGRAM


def test_the_midi_clock_keeps_the_soloists_tempo_and_stops_with_the_take(start):
    take = start(solo(range(33), step_seconds=0.3), midi_clock="Drums")
    take.run_until(1 + 32 * 0.3 + 0.01)
    take.console.typed.append(Command(Action.STOP))
    take.run_until(20)
    assert take.loop.is_over and take.loop.was_stopped
    assert (take.drums.sent[0].message, take.drums.sent[-1].message) == (midi_clock.START, midi_clock.STOP)
    pulses = [timed.seconds for timed in take.drums.sent if timed.message == midi_clock.PULSE]
    assert pulses[16 * 24] == pytest.approx(1 + 32 * 0.3, abs=0.01)
    assert pulses[15 * 24 + 12] == pytest.approx(1 + 31 * 0.3, abs=0.02)


def test_a_note_that_is_waited_for_is_fetched_at_once_and_that_costs_few_wakings(start):
    luck = random.Random(1)
    late = [TimedMessage(timed.seconds + luck.uniform(0, 0.008), timed.message) for timed in solo(range(40))]
    take, rests = start(late), []
    rest = take.clock.rest
    take.clock.rest = lambda seconds: (rests.append(seconds), rest(seconds))
    take.run_until(11)
    answers = [seconds for kind, seconds in take.loop.lateness if kind == "answer"]
    assert len(answers) > 20 and median(answers) < polling.KEEN_SECONDS
    assert len(rests) < 11 / polling.ALERT_SECONDS


def test_the_echo_of_a_note_that_left_late_is_still_an_echo(start):
    take = start(solo([0]))
    hear, send = take.engine.hear, take.synth.send
    take.engine.hear = lambda *heard: (take.clock.rest(0.1), hear(*heard))[1]
    take.run_until(0.9)
    take.keyboard.due.pop()  # the release, so that the echo can go last
    take.synth.send = lambda each: (
        send(each),
        take.keyboard.due.append(TimedMessage(take.clock.now(), each)),
    )
    take.run_until(1.5)
    assert take.loop.solo_notes == 1 and any(midi.is_strike(timed.message) for timed in take.synth.sent)
