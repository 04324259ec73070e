"""What a human accompanist adds to a pulse: coming in with the soloist, and waiting for them."""

from dataclasses import replace
from math import inf

from accompanist.engine.chart import TOGETHER, Chart, Chord, Moment
from accompanist.engine.options import Follow
from accompanist.engine.pulse import Pulse
from accompanist.engine.soloist import Soloist
from accompanist.engine.timeline import clamp

LOOSE_SHARE = 0.5  # of the way from the pulse to the soloist
LOOSE_SECONDS = 0.12  # but never further from them than this
LEAST_PATIENCE_SECONDS = 0.06
PATIENCE_SPREADS = 3.0
STEADY_SECONDS = 0.04
RUN_ON_SECONDS = 0.25  # without the soloist, before a second missing chord stops the accompanist
WAIT_SPREAD_SHARE = 0.6  # wait, and be late by the latency, where guessing would be worse


class Coupling:
    def __init__(self, chart: Chart, pulse: Pulse, soloist: Soloist, follow: Follow, latency: float) -> None:
        self._chords, self._pulse, self._soloist = chart.chords, pulse, soloist
        self.follow, self._latency = follow, latency

    def is_tied(self, moment: Moment) -> bool:
        """Whether the soloist's notes bear directly on when this moment comes."""
        return self.follow is not Follow.OFF and not moment.leads

    def send_time(self, moment: Moment, is_holding: bool) -> float:
        """When to play a moment if the soloist plays nothing more; infinite to wait for them."""
        soloist = self._soloist
        unheard = moment.chord - soloist.chord
        if unheard > 0 and self._chords[moment.chord].awaited:
            return inf
        own = self._pulse.time_at(moment.position)
        if not self.is_tied(moment):
            return own - self._latency
        expected, spread = soloist.expect(moment.position), soloist.spread_seconds
        if self.follow is Follow.LOOSE:
            expected += clamp((1 - LOOSE_SHARE) * (own - expected), -LOOSE_SECONDS, LOOSE_SECONDS)
        send = expected - self._latency
        if unheard <= 0:
            return send
        chord = self._chords[soloist.chord + 1]
        if moment.position < chord.position + TOGETHER:
            waits = self.follow is Follow.CLOSE and spread >= self._latency * WAIT_SPREAD_SHARE
            return expected + self._patience(chord, spread, is_holding) if waits else send
        return self._past_unheard(send, unheard, is_holding)

    def end_time(self, end: Moment, is_holding: bool) -> float:
        """When a passage is over: a solo chord on its closing bar line is not part of it."""
        inside = end.chord - (self._chords[end.chord].position > end.position - TOGETHER)
        return self.send_time(replace(end, chord=inside), is_holding)

    def _past_unheard(self, send: float, unheard: int, is_holding: bool) -> float:
        """Go on past one missing chord, but not past two."""
        soloist = self._soloist
        chord = self._chords[soloist.chord + 1]
        due, spread = soloist.expect(chord.position), soloist.spread_seconds
        if send < due + spread:
            return send
        if chord.awaited:
            return inf
        if unheard > 1 and send > due + RUN_ON_SECONDS:
            second_due = due + (self._chords[soloist.chord + 2].position - chord.position) * soloist.stretch
            if send > second_due - TOGETHER:
                return inf
        return max(
            send + STEADY_SECONDS * (not self._latency), due + self._patience(chord, spread, is_holding)
        )

    def _patience(self, chord: Chord, spread: float, is_holding: bool) -> float:
        """How long after its due time a chord is taken to be dropped."""
        if len(chord.notes) > 1:
            return inf if spread > 0.02 else 0.15
        return max(LEAST_PATIENCE_SECONDS, PATIENCE_SPREADS * spread) * (3 if is_holding else 1)
