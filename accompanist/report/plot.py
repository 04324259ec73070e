"""Line plots as inline SVG."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from accompanist.report.html import Html, element

COLOURS = tuple(f"var(--c{index})" for index in range(6))
INK = "var(--faint)"
_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 10, 8, 38


@dataclass(frozen=True, slots=True)
class Series:
    label: str  # empty to leave it out of the legend
    x: Sequence[float]
    y: Sequence[float]  # NaN breaks the line
    colour: str = COLOURS[0]
    margin: Sequence[float] = ()  # a band this far either side of the line
    dots: bool = False  # instead of a line
    dashed: bool = False


@dataclass(frozen=True, slots=True)
class Axis:
    label: str
    includes: tuple[float, ...] = ()  # values to show even where no data reaches them
    rules: tuple[float, ...] = ()  # values marked by a line across the plot
    names: Mapping[int, str] | None = None  # on the x axis, the only values with ticks, and their labels


@dataclass(frozen=True, slots=True)
class _Scale:
    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        share = (min(max(value, self.low), self.high) - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)

    def ticks(self, most: int) -> list[float]:
        power = 10.0 ** math.floor(math.log10((self.high - self.low) / most))
        step = next(power * k for k in (1, 2, 5, 10) if (self.high - self.low) / (power * k) <= most)
        return [k * step for k in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]


def plot(
    caption: str,
    series: Sequence[Series],
    x_axis: Axis,
    y_axis: Axis,
    shaded: Sequence[tuple[float, float, str]] = (),
    size: tuple[int, int] = (520, 230),
) -> Html:
    """`shaded` holds stretches of the x axis, each with its colour. A band does not widen the y axis."""
    width, height = size
    x = _scale([value for each in series for value in each.x], x_axis, 0.0, _LEFT, width - _RIGHT)
    y = _scale([value for each in series for value in each.y], y_axis, 0.12, height - _BOTTOM, _TOP)
    shades = (
        element("path", d=f"M{x(start)} {y.end}H{x(end)}V{y.start}H{x(start)}z", fill=colour, opacity=0.13)
        for start, end, colour in shaded
    )
    marks = (mark for each in series for mark in _marks(each, x, y))
    drawing = (*shades, *_axes(x, y, x_axis, y_axis), *marks)
    svg = element(
        "svg", *drawing, viewBox=f"0 0 {width} {height}", class_="plot", role="img", aria_label=caption
    )
    keys = (element("span", _swatch(each), each.label) for each in series if each.label)
    return element("figure", element("figcaption", caption), svg, element("div", *keys, class_="legend"))


def _scale(values: list[float], axis: Axis, padding: float, start: float, end: float) -> _Scale:
    known = [float(value) for value in (*values, *axis.includes) if math.isfinite(value)] or [0.0]
    low, high = min(known), max(known)
    room = padding * (high - low) if high - low > 1e-6 else 1.0
    return _Scale(low - room, high + room, start, end)


def _axes(x: _Scale, y: _Scale, x_axis: Axis, y_axis: Axis) -> Iterator[Html]:
    for tick in y.ticks(7):
        yield element("path", d=f"M{x.start} {y(tick)}H{x.end}", stroke="var(--rule)")
        yield element("text", f"{tick:g}", x=x.start - 6, y=y(tick) + 4, text_anchor="end")
    for tick in x.ticks(12):
        name = f"{tick:g}" if x_axis.names is None else x_axis.names.get(round(tick)) if tick % 1 == 0 else ""
        yield element("text", name or "", x=x(tick), y=y.start + 16, text_anchor="middle")
    rules = [f"M{x.start} {y(value)}H{x.end}" for value in y_axis.rules if y.low <= value <= y.high]
    rules += [f"M{x(value)} {y.start}V{y.end}" for value in x_axis.rules if x.low <= value <= x.high]
    yield element("path", d="".join(rules), stroke=INK)
    yield element("text", x_axis.label, x=(x.start + x.end) / 2, y=y.start + 33, text_anchor="middle")
    turned = f"translate(12 {(y.start + y.end) / 2}) rotate(-90)"
    yield element("text", y_axis.label, transform=turned, text_anchor="middle")


def _marks(series: Series, x: _Scale, y: _Scale) -> Iterator[Html]:
    for run in _runs(series.x, series.y, series.margin) if len(series.margin) else ():
        upper = [f"{x(at)},{y(value + margin)}" for at, value, margin in run]
        lower = [f"{x(at)},{y(value - margin)}" for at, value, margin in reversed(run)]
        yield element("polygon", points=" ".join(upper + lower), fill=series.colour, opacity=0.18)
    runs = _runs(series.x, series.y)
    if series.dots:
        runs = [[point] for run in runs for point in run]
    yield element(
        "path",
        d="".join("M" + " ".join(f"{x(at)},{y(value)}" for at, value in run) + "h0" for run in runs),
        fill="none",
        stroke=series.colour,
        stroke_width=4 if series.dots else 1.8,
        stroke_linecap="round",
        stroke_linejoin="round",
        stroke_dasharray="4 5" if series.dashed else None,
    )


def _runs(*columns: Sequence[float]) -> list[list[tuple[float, ...]]]:
    points = zip(*columns, strict=True)
    groups = groupby(points, key=lambda point: all(map(math.isfinite, point)))
    return [list(run) for is_known, run in groups if is_known]


def _swatch(series: Series) -> Html:
    line = "dashed" if series.dashed else "dotted" if series.dots else "solid"
    return element("i", style=f"color:{series.colour};border-top-style:{line}")
