"""Where the soloist is, and when they will reach a later place."""

from math import exp, log

from accompanist.engine.chart import Chart
from accompanist.engine.timeline import LEAST_STRETCH, MOST_STRETCH, clamp


class Soloist:
    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self.stretch = 1.0
        self._error = 0.1
        self.chord, self.position, self.seconds = 0, 0.0, 0.0

    def place(self, chord: int, position: float, seconds: float) -> None:
        """They are here, and how they came says nothing about their tempo."""
        self.chord, self.position, self.seconds = chord, position, seconds

    def arrive(self, chord: int, seconds: float, pulse_stretch: float) -> None:
        """They have played on to this chord."""
        position = self._chart.chords[chord].position
        expected = (position - self.position) * self.stretch
        if expected > 0 and seconds > self.seconds:
            surprise = clamp(log((seconds - self.seconds + 0.05) / (expected + 0.05)), -0.3, 0.3)
            self._error += 0.1 * (abs(surprise) - self._error)
            self.stretch *= exp(surprise * expected / (expected + 1.0))
            self.stretch = clamp(self.stretch, LEAST_STRETCH, MOST_STRETCH)
        self.place(chord, position, seconds)

    def expect(self, position: float) -> tuple[float, float]:
        """When they will be there, and the usual error of that, in seconds."""
        gap = (position - self.position) * self.stretch
        return self.seconds + gap, self._error * (gap + 0.05)
