"""Small duets and simulated playing, for driving the engine on a fake clock."""

import random
from dataclasses import replace

from accompanist import midi
from accompanist.engine.events import Beat, Moved, Placed, Role, Sent, StateChanged
from accompanist.engine.model_file import load_model
from accompanist.engine.offline import accompany
from accompanist.engine.options import Options
from accompanist.score.model import Bar, Duet, Meter, Note, Part, Tempo, in_order
from accompanist.score.performance import PlayedNote, messages_of

SCALE = (60, 62, 64, 65, 67, 69, 71, 72, 74, 76, 77, 79)
START = 1.0  # seconds, of the first note


def tune(quarters, seed=0, step=1.0):
    """A line in which no passage comes twice."""
    luck, pitches = random.Random(seed), [60]
    while len(pitches) < quarters / step:
        pitches.append(luck.choice([pitch for pitch in SCALE if pitch not in pitches[-2:]]))
    return [Note(index * step, pitch, step) for index, pitch in enumerate(pitches)]


def bass(quarters, step=0.5):
    return [Note(index * step, 36 + index % 12, step) for index in range(round(quarters / step))]


def unfolded(notes, bars):
    return [
        replace(note, quarter=note.quarter % 4 + 4 * index)
        for index, written in enumerate(bars)
        for note in notes
        if note.quarter // 4 == written
    ]


def duet_of(solo, accompaniment, tempo=120.0, meter=None, written=None, controls=(), cues=()):
    meter = meter or Meter()
    end = max(note.quarter + note.length for note in (*solo, *accompaniment))
    written = written or range(int(-(-end // meter.bar_quarters)))
    bars = [
        Bar(k * meter.bar_quarters, meter.bar_quarters, meter, str(w + 1), w) for k, w in enumerate(written)
    ]
    parts = Part("Solo", in_order(solo)), Part("Piano", in_order(accompaniment), tuple(controls))
    return Duet("Test", parts[0], parts[1:], tuple(bars), (Tempo(0, tempo),), tuple(cues))


def simple_duet(quarters=64, **more):
    return duet_of(tune(quarters), bass(quarters), **more)


def hands_duet(quarters):
    """The two hands of one instrument."""
    duet = simple_duet(quarters)
    return replace(duet, accompaniment=(replace(duet.accompaniment[0], is_other_hand=True),))


def steady(quarter):
    return START + quarter / 2


def play(notes, when=steady, velocity=64, held=0.9):
    return [
        PlayedNote(at := when(note.quarter), note.pitch, velocity, at + held * note.length / 2)
        for note in notes
    ]


def passage(duet, first, end, seconds):
    """Part of the solo in tempo, starting at a given time."""
    notes = [note for note in duet.solo.notes if first <= note.quarter < end]
    return play(notes, lambda quarter: seconds + (quarter - first) / 2)


def options_of(model="ensemble", **more):
    return Options(load_model(model), **more)


class Result:
    def __init__(self, events, latency=0.0):
        self.events = list(events)
        sent = self.of(Sent)
        self.strikes = [
            replace(event, seconds=event.seconds + latency)
            for event in sent
            if event.role is Role.ACCOMPANIMENT and midi.is_strike(event.message)
        ]
        self.quarters = [strike.quarter for strike in self.strikes]
        self.times = {strike.quarter: strike.seconds for strike in self.strikes}  # the last of each
        self.placed = [event.quarter for event in self.of(Placed)]
        self.beats, self.moves = self.of(Beat), self.of(Moved)
        self.states = [event.state for event in self.of(StateChanged)]

    def of(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

    def between(self, start, end):
        return [strike.quarter for strike in self.strikes if start <= strike.seconds < end]

    def worst(self, when=steady, first=0.0):
        return max(abs(at - when(quarter)) for quarter, at in self.times.items() if quarter >= first)

    def held(self, seconds=float("inf")):
        """The notes and pedals that are down."""
        down = {}
        for message in (event.message for event in self.of(Sent) if event.seconds <= seconds):
            if midi.is_strike(message) or midi.is_release(message) or midi.is_pedal(message):
                down[midi.channel(message), message[1], midi.is_pedal(message)] = (
                    not midi.is_release(message) and message[2] > 0
                )
        return [key for key, is_down in down.items() if is_down]


def run(duet, played, **more):
    options = options_of(**more)
    return Result(accompany(duet, options, messages_of(played)), options.latency_seconds)
