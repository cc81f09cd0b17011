"""The run chart of a characteristic, and beside it its histogram on the same scale."""

from collections.abc import Callable, Sequence
from math import ceil, sqrt
from typing import Any

import numpy as np
from reportlab.graphics.charts.axes import XValueAxis, YValueAxis
from reportlab.graphics.shapes import Circle, Drawing, Line, PolyLine, Rect, String
from reportlab.lib.colors import Color, HexColor

from qcstation.exports.pdf.lettering import FONT
from qcstation.exports.pdf.page import ACCENT, AMBER, GREY, RED, RULE
from qcstation.lengths import MM, NANOMETRES, Unit, length_text
from qcstation.statistics.batch_chart import ControlChart, Floats, Integers, showing_step
from qcstation.statistics.capability import Capability
from qcstation.statistics.control_limits import gauge_step

HEIGHT = 135

_LEFT, _BOTTOM, _TOP = 44, 24, HEIGHT - 14
_HISTOGRAM, _LABELS = 80, 66
_MOST_DOTS, _STRETCHES, _MOST_BARS = 300, 400, 30
_BAR = HexColor("#8fb0d1")


def plot(result: Capability, width: float, unit: Unit = "mm") -> Drawing:
    """Draws the run chart and histogram of a result that has at least one value."""
    chart, limits = result.chart, result.limits
    right = width - _LABELS
    middle = right - _HISTOGRAM - 12
    edges, counts = histogram(chart.values)
    ends = {"lower": limits.lower, "upper": limits.upper}
    lines = chart.control.lines(chart.subgroup) if chart.control else None
    levels = [edges[0], edges[-1], *(end for end in ends.values() if end is not None)]
    levels += [lines.lower, lines.upper] if lines else []
    margin = 0.06 * (max(levels) - min(levels))

    drawing = Drawing(width, HEIGHT)
    # The axis counts millionths of the unit, so that its ticks are round in that unit.
    millionth = NANOMETRES[unit] / 10**6
    bottom, top = (min(levels) - margin) / millionth, (max(levels) + margin) / millionth
    sizes = _axis(YValueAxis(), _TOP - _BOTTOM, bottom, top)
    sizes.labelTextFormat = lambda tick: length_text(round(tick * millionth), unit)
    last = int(chart.numbers[-1])
    places = _axis(XValueAxis(), middle - _LEFT, 0, last + 1, step=1 if last < 8 else None)
    places.labelTextFormat = lambda number: f"{number:.0f}" if 1 <= number <= last else ""
    drawing.add(sizes)
    drawing.add(places)

    def height(size: float) -> float:
        return float(sizes.scale(size / millionth))

    def rule(level: float, end: float, colour: Color, dashes: Sequence[int] = ()) -> None:
        y = height(level)
        drawing.add(
            Line(_LEFT, y, end, y, strokeColor=colour, strokeWidth=0.7, strokeDashArray=dashes)
        )

    for low, high, count in zip(edges[:-1], edges[1:], counts, strict=True):
        if count:
            y, length = height(low), max(_HISTOGRAM * count / counts.max(), 0.8)
            bar = Rect(right - _HISTOGRAM, y, length, height(high) - y)
            bar.fillColor, bar.strokeColor, bar.strokeWidth = _BAR, ACCENT, 0.25
            drawing.add(bar)
    drawing.add(Line(right - _HISTOGRAM, _BOTTOM, right - _HISTOGRAM, _TOP, strokeColor=RULE))
    _add_run(drawing, result, places, height)
    if lines:
        rule(lines.centre, middle, GREY)
        rule(lines.lower, middle, GREY, [3, 2])
        rule(lines.upper, middle, GREY, [3, 2])
    for side, end in ends.items():
        if end is not None:
            rule(end, right, RED)
            nudge = 0 if side == "upper" else -5  # so that close limits stay legible
            label = f"{side} {length_text(end, unit)}"
            drawing.add(_text(right + 3, height(end) + nudge, label, RED))

    each = "Valid piece" if chart.subgroup == 1 else f"Subgroup of {chart.subgroup}"
    key = "dashed: control limits · amber: breaks a run rule" if lines else ""
    drawing.add(_text(_LEFT, _TOP + 6, f"Run chart, {unit}"))
    drawing.add(_text(right - _HISTOGRAM, _TOP + 6, f"Histogram, longest bar {counts.max()}"))
    drawing.add(_text(_LEFT, 1, " · ".join(filter(None, [f"{each}, in order", key]))))
    return drawing


def histogram(values: Floats) -> tuple[Floats, Integers]:
    """The edges and counts of bars that each span as many gauge steps, or they would alternate."""
    step = gauge_step(showing_step(values)) or MM // 1000
    steps = (values.max() - values.min()) / step + 1
    width = step * ceil(steps / min(_MOST_BARS, ceil(2 * sqrt(len(values)))))
    edges = values.min() - step / 2 + width * np.arange(ceil(steps * step / width) + 1)
    return edges, np.histogram(values, edges)[0]


def _add_run(
    drawing: Drawing, result: Capability, places: Any, height: Callable[[float], float]
) -> None:
    chart = result.chart
    kept = _extremes(chart)
    numbers, points = chart.numbers[kept], chart.points[kept]
    spots = [(places.scale(n), height(p)) for n, p in zip(numbers, points, strict=True)]
    drawing.add(PolyLine([xy for spot in spots for xy in spot], strokeColor=_BAR, strokeWidth=0.6))
    broken = np.isin(numbers, np.concatenate([numbers[:0], *chart.broken.values()]))
    for (x, y), point, breaks in zip(spots, points, broken, strict=True):
        colour = RED if round(point) not in result.limits else AMBER if breaks else ACCENT
        if colour is not ACCENT or len(spots) <= _MOST_DOTS:
            radius = 1.1 if colour is ACCENT or len(spots) > _MOST_DOTS else 1.8
            drawing.add(Circle(x, y, radius, fillColor=colour, strokeColor=None))


def _extremes(chart: ControlChart) -> Integers:
    """The places of the lowest and highest point of each stretch, so that no outlier hides."""
    every = np.arange(len(chart.points))
    stretches = np.array_split(every, min(_STRETCHES, len(every)))
    picks = (np.argmin, np.argmax)
    return np.unique([each[pick(chart.points[each])] for each in stretches for pick in picks])


def _axis(axis: Any, length: float, low: float, high: float, step: int | None = None) -> Any:
    axis.setPosition(_LEFT, _BOTTOM, length)
    axis.valueMin, axis.valueMax, axis.valueStep = float(low), float(high), step
    axis.strokeColor, axis.strokeWidth = GREY, 0.5
    axis.labels.fontName, axis.labels.fontSize, axis.labels.fillColor = FONT, 7, GREY
    axis.configure([[low, high]])
    return axis


def _text(x: float, y: float, text: str, colour: Color = GREY) -> String:
    return String(x, y, text, fontName=FONT, fontSize=7, fillColor=colour)
