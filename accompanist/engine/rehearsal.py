"""Learn a player's rubato from earlier takes."""

from collections.abc import Iterable

from accompanist import midi
from accompanist.engine.chart import Chart
from accompanist.engine.follower import Follower
from accompanist.engine.options import Model, Options, Rehearsal
from accompanist.engine.routes import Routes
from accompanist.score.model import Duet
from accompanist.score.performance import TimedMessage


def align(duet: Duet, messages: Iterable[TimedMessage]) -> Rehearsal:
    """When a recording came to each solo chord, in the order played. Empty if it fits nowhere."""
    chart = Chart(duet, Options(Model("none", (), ())))
    follower = Follower(chart, Routes(chart))
    onsets: list[tuple[int, float]] = []
    for timed in messages:
        if midi.is_strike(timed.message):
            verdict = follower.hear(timed.seconds, timed.message[1])
            if verdict.placed == verdict.chord > 0 and (not onsets or onsets[-1][0] != verdict.chord):
                onsets.append((verdict.chord, verdict.onset))
    return Rehearsal(tuple(chart.chords[chord].quarter for chord, _ in onsets), tuple(at for _, at in onsets))
