"""The soloist's tempo over several spans of time, and how evenly they keep it."""

from bisect import bisect_left
from collections import deque
from math import exp, log

from accompanist.engine.following.likelihood import MOTOR_SECONDS
from accompanist.engine.timeline import LEAST_STRETCH, MOST_STRETCH, clamp
from accompanist.engine.timing.average import Average, median

RUNNING_SECONDS, QUICK_SECONDS, RECENT_SECONDS, LASTING_SECONDS = 2.0, 0.3, 0.9, 8.0
USUAL_SAMPLES, SAMPLE_SECONDS = 31, 0.5
FEW_SPANS, MANY_SPANS = 5, 15  # for medians, which take no notice of a learner's hesitations
SETTLING_INTERVALS = 3  # until which any tempo is believed at once
MOST_LINGERING = 0.7  # the log of one interval over the expected one; the rest is a pause
KEPT_INTERVALS = 200
SHORTEST_SPAN_SECONDS = 0.35
# A long note or rest is taken to be miscounted if it is this share too short, after an interval in time.
MISCOUNT, IN_TIME, LONG_SECONDS, LONG_RATIO = 0.12, 0.15, 1.0, 1.8
MISCOUNT_SHARE = 0.1  # of what is missing from it, which still counts as tempo


class SoloTempo:
    """All tempos here are logs of the stretch."""

    def __init__(self) -> None:
        self._unevenness, self._unrest = Average(20, 0.0, 0.5), Average(4, 0.2, 1)
        self.unevenness = self._unevenness.value  # the usual size of `add`'s result
        self.unrest = self._unrest.value  # the same over the last few chords
        self._rubato, self._late, self._padded = Average(20, 0.0, 0.5), 0.0, 0.0
        self.intervals = 0
        self.start(1.0)

    @property
    def rubato(self) -> float:
        """Unevenness over two intervals at a time, in which one note out of time cancels itself."""
        return self._rubato.value

    @property
    def lasting_stretch(self) -> float:
        return exp(self._averages[-1].value)

    def start(self, stretch: float) -> None:
        """Forget the tempo so far, and suppose this one until the soloist shows theirs."""
        self.stretch = clamp(stretch, LEAST_STRETCH, MOST_STRETCH)  # the running tempo
        spans = RUNNING_SECONDS, QUICK_SECONDS, RECENT_SECONDS, LASTING_SECONDS
        self._averages = [Average(seconds, log(self.stretch), 0.1) for seconds in spans]
        self._samples: deque[float] = deque(maxlen=USUAL_SAMPLES)
        self._unsampled_seconds, self._usual = 0.0, log(self.stretch)
        self._spans: deque[float] = deque(maxlen=MANY_SPANS)
        self._medians = [self._usual] * 2
        self._span_way = self._span_seconds = 0.0
        self._ways, self._seconds = [0.0], [0.0]  # sums of the intervals, in position and as played
        self._drift, self.intervals = 0.0, 0

    def add(self, gap: float, seconds: float) -> float:
        """An interval in position, and as played. Returns the log of how much they lingered."""
        seconds = self._as_meant(gap, seconds)
        self._add_to_span(gap, seconds)
        expected = gap * self.stretch
        padded = expected + MOTOR_SECONDS
        surprise = log((seconds + MOTOR_SECONDS) / padded)
        lingering = clamp(surprise, -MOST_LINGERING, MOST_LINGERING)
        if self.intervals < SETTLING_INTERVALS:
            change = log(max(seconds, expected / 4) / expected) * min(1.0, max(expected, seconds) / 0.3)
        else:
            # One hesitation is not a new tempo, but several surprises in a row widen the limit.
            limit = (
                0.05 + 1.5 * (self.unevenness + self.unrest) + abs(self._drift) * (self._drift * surprise > 0)
            )
            change = clamp(lingering, -limit, limit) * padded / max(expected, MOTOR_SECONDS)
            seconds = min(seconds, padded * exp(MOST_LINGERING) - MOTOR_SECONDS)
        tempo, weight = log(self.stretch) + change, min(expected, 1.0)
        for average in self._averages:
            average.add(tempo, weight)
        self._unsampled_seconds += weight
        if self._unsampled_seconds >= SAMPLE_SECONDS or not self._samples:
            self._samples.append(self._averages[1].value)
            self._unsampled_seconds, self._usual = 0.0, median(self._samples)
        if self.intervals:  # the first says how far the score's tempo was off, and not how even they are
            self.unevenness, self.unrest = (
                self._unevenness.add(abs(lingering)),
                self._unrest.add(abs(lingering)),
            )
            self._rubato.add(abs(lingering * padded + self._late) / (padded + self._padded))
            self._late, self._padded = lingering * padded, padded
        self.stretch = clamp(exp(self._averages[0].value), LEAST_STRETCH, MOST_STRETCH)
        self._drift, self.intervals = lingering, self.intervals + 1
        if len(self._ways) > 2 * KEPT_INTERVALS:
            del self._ways[:KEPT_INTERVALS], self._seconds[:KEPT_INTERVALS]
        self._ways.append(self._ways[-1] + gap)
        self._seconds.append(self._seconds[-1] + seconds)
        return lingering

    def averages(self) -> list[float]:
        """The quick, recent, lasting, usual and median tempos, against the running one."""
        running = log(self.stretch)
        found = *(average.value for average in self._averages[1:]), self._usual, *self._medians
        return [clamp(tempo - running, -0.6, 0.6) for tempo in found]

    def spans(self, beat: float, bar: float, gap: float) -> list[float]:
        """The tempo over each of the last three beats, the last bar, and as long as `gap`; then its trend.

        Whole beats and bars cancel a player's habits within them. The trend is the tempo's slope for each
        beat, where three beats agree on it.
        """
        while beat * self.stretch < SHORTEST_SPAN_SECONDS:
            beat *= 2
        now, one, two, three = self._seconds[-1], self._ago(beat), self._ago(2 * beat), self._ago(3 * beat)
        gap = max(gap, beat / 2)
        spans = (now - one, beat), (one - two, beat), (two - three, beat)
        found = [
            clamp(log(max(seconds, 1e-3) / way / self.stretch), -0.7, 0.7)
            for seconds, way in (*spans, (now - self._ago(bar), bar), (now - self._ago(gap), gap))
        ]
        newer, older = found[0] - found[1], found[1] - found[2]
        found.append(min(newer, older, key=abs) if newer * older > 0 else 0.0)
        return found

    def _as_meant(self, gap: float, seconds: float) -> float:
        """Learners seldom count a long note or rest out, and then go on at the tempo that they had."""
        expected = gap * self.stretch
        is_cut_short = (
            expected > LONG_SECONDS
            and seconds < expected * (1 - MISCOUNT)
            and self.intervals > 0
            and abs(self._drift) < IN_TIME
            and gap > LONG_RATIO * (self._ways[-1] - self._ways[-2])
        )
        return expected - MISCOUNT_SHARE * (expected - seconds) if is_cut_short else seconds

    def _add_to_span(self, gap: float, seconds: float) -> None:
        self._span_way, self._span_seconds = self._span_way + gap, self._span_seconds + seconds
        if self._span_seconds >= SHORTEST_SPAN_SECONDS:
            self._spans.append(log(self._span_seconds / self._span_way))
            self._span_way = self._span_seconds = 0.0
            many = list(self._spans)
            self._medians = [median(many[-FEW_SPANS:]), median(many)]

    def _ago(self, way: float) -> float:
        """When they were this far back; before their first note, at their mean tempo."""
        ways, seconds = self._ways, self._seconds
        at = ways[-1] - way
        index = bisect_left(ways, at)
        if not index:
            mean = (seconds[-1] - seconds[0]) / (ways[-1] - ways[0]) if len(ways) > 1 else self.stretch
            return seconds[0] - (ways[0] - at) * mean
        share = (ways[index] - at) / (ways[index] - ways[index - 1])
        return seconds[index] - share * (seconds[index] - seconds[index - 1])
