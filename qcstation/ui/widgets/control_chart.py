"""The live control chart of one characteristic, with its range chart and histogram."""

from collections import Counter
from dataclasses import dataclass

from textual.app import ComposeResult
from textual.color import Color
from textual.containers import Container
from textual.content import Content
from textual_plotext import PlotextPlot

from qcstation.inspection.plan import Characteristic
from qcstation.lengths import UM, length_text
from qcstation.schemes.grading import Grading
from qcstation.statistics.live_chart import ChartSnapshot
from qcstation.ui.widgets.panel import rounded_size

_SECONDS_BETWEEN_PLOTS = 0.05
_LINE, _LIMIT, _CONTROL, _FAINT = (40, 140, 220), (220, 50, 50), (210, 140, 0), (128, 128, 128)


@dataclass(frozen=True)
class ChartData:
    """A characteristic's chart, with the grades to draw across it."""

    characteristic: Characteristic
    grading: Grading | None
    chart: ChartSnapshot


class ControlChart(Container):
    """Three plots. Each is slow to paint, so they take turns and no verdict waits for them all."""

    def __init__(self) -> None:
        super().__init__()
        self._data: ChartData | None = None
        self._stale_plots: list[PlotextPlot] = []

    def compose(self) -> ComposeResult:
        yield from (PlotextPlot(id=name) for name in _PLOTTERS)

    def on_mount(self) -> None:
        self._plot_timer = self.set_interval(_SECONDS_BETWEEN_PLOTS, self._draw_next, pause=True)

    def on_resize(self) -> None:
        self._redraw()

    def show(self, data: ChartData) -> None:
        if data != self._data:
            self._data = data
            self._redraw()

    def _redraw(self) -> None:
        if data := self._data:
            chart = data.chart
            kind = f"means of {chart.subgroup}" if chart.subgroup > 1 else "pieces"
            control = "┄ control" if chart.lines else "learning limits"
            self.border_title = Content(f"{data.characteristic.name} {kind}  ━ limits  {control}")
            self._stale_plots = [plot for plot in self.query(PlotextPlot) if plot.display]
            self._plot_timer.resume()

    def _draw_next(self) -> None:
        if not (self._stale_plots and self._data):
            self._plot_timer.pause()
            return
        plot = self._stale_plots.pop(0)
        plot.plt.clear_figure()
        plot.plt.frame(False)
        plot.plt.xticks([])
        _PLOTTERS[plot.id or ""](plot, self._data)
        plot.refresh()


def _plot_run(plot: PlotextPlot, data: ChartData) -> None:
    """Plots the latest points against the limits, the control limits and the grades."""
    chart, plt = data.chart, plot.plt
    shown = max(min(plot.size.width - 8, len(chart.points)), 1)
    points, signalled = chart.points[-shown:], chart.signalled[-shown:]
    width = max(shown, plot.size.width - 8, 2)
    low, high = _axis_range(data)
    plt.xlim(0, width - 1)
    plt.ylim(low, high)

    rows = max(plot.size.height, 2)

    def row(level: float) -> int:
        return round((level - low) / (high - low) * (rows - 1))

    # One label a row, the limits' first.
    ticks = {
        row(limit): (float(limit), length_text(limit, data.characteristic.unit))
        for limit in _limits(data)
    }
    for place in range(rows):
        level = low + (high - low) * place / (rows - 1)
        if data.grading and (grade := data.grading.grade(round(level))):
            ticks.setdefault(place, (level, grade.name[:5]))
            paint = Color.parse(grade.paints[0]).rgb if grade.paints else _FAINT
            _plot_level(plot, width, level, "·", paint)
    if chart.lines:
        for level in (chart.lines.lower, chart.lines.upper):
            _plot_level(plot, width, min(max(level, low), high), "┄", _CONTROL)
    for limit in _limits(data):
        _plot_level(plot, width, limit, "━", _LIMIT)
    plt.yticks([level for level, _ in ticks.values()], [label for _, label in ticks.values()])

    clipped = [min(max(point, low), high) for point in points]
    for signal, marker, colour in ((False, "●", _LINE), (True, "!", _LIMIT)):
        places = [x for x, flag in enumerate(signalled) if flag == signal]
        if places:
            plt.scatter(places, [clipped[x] for x in places], marker=marker, color=colour)


def _plot_histogram(plot: PlotextPlot, data: ChartData) -> None:
    """Plots the histogram on its side, to the run chart's scale."""
    plt, rows = plot.plt, max(plot.size.height, 2)
    low, high = _axis_range(data)
    counts = Counter(
        min(max(round((value - low) * (rows - 1) / (high - low)), 0), rows - 1)
        for value in data.chart.values
    )
    plt.yticks([])
    plt.ylim(0, rows - 1)
    plt.xlim(0, max(counts.values(), default=1))
    for row, count in counts.items():
        plt.plot([0, count], [row, row], marker="▆", color=_LINE)


def _plot_ranges(plot: PlotextPlot, data: ChartData) -> None:
    """Plots the latest ranges below their control limit."""
    chart, plt = data.chart, plot.plt
    width = max(plot.size.width - 8, 2)
    ranges = chart.ranges[-width:]
    top = chart.range_lines.upper if chart.range_lines else max(filter(None, ranges), default=UM)
    plt.xlim(0, width - 1)
    plt.ylim(0, top * 1.2)
    plt.yticks([0, top], ["range", rounded_size(round(top), data.characteristic.unit, coarse=True)])
    if chart.range_lines:
        _plot_level(plot, width, top, "┄", _CONTROL)
    known = {x: min(size, top * 1.2) for x, size in enumerate(ranges) if size is not None}
    if known:
        plt.scatter(list(known), list(known.values()), marker="•", color=_LINE)


_PLOTTERS = {"run": _plot_run, "histogram": _plot_histogram, "ranges": _plot_ranges}


def _limits(data: ChartData) -> list[int]:
    limits = data.characteristic.limits
    return [end for end in (limits.lower, limits.upper) if end is not None] if limits else []


def _axis_range(data: ChartData) -> tuple[float, float]:
    """The limits and a margin. Rows are few, so what lies far outside is drawn at the edge."""
    chart = data.chart
    marks: list[float] = [*_limits(data)]
    if len(marks) < 2:
        marks += chart.points
        marks += [chart.lines.lower, chart.lines.upper] if chart.lines else []
    margin = (max(marks) - min(marks)) / 5 or UM
    return min(marks) - margin, max(marks) + margin


def _plot_level(
    plot: PlotextPlot, width: int, level: float, marker: str, colour: tuple[int, int, int]
) -> None:
    plot.plt.plot([0, width - 1], [level, level], marker=marker, color=colour)
