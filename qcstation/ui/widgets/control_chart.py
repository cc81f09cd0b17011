"""The live control chart of one characteristic, with its histogram and its range chart."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from math import inf

from qcstation.inspection.plan import Characteristic
from qcstation.lengths import UM
from qcstation.statistics.live_chart import ChartSnapshot
from qcstation.text import count_of
from qcstation.ui.widgets.canvas import ACROSS, DOWN, Canvas
from qcstation.ui.widgets.lines import BOLD, Line, fit, flow, line_width
from qcstation.ui.widgets.panel import CARD_SIDES, Panel, Tone, swatches
from qcstation.ui.widgets.wording import PlanSizeFormat, excess, subject

FEWEST_ROWS = 7
"""The least height: a frame, two limits, a row between them, and one beyond each."""
OUT, SIGNAL, LIMIT = "✗", "◆", "─"

_RANGE_ROWS, _ROWS_FOR_RANGES = 4, 17
_WIDTH_FOR_HISTOGRAM = 60
_FULL_BAR = 8
"""The fewest pieces that fill a bar of the histogram."""


@dataclass(frozen=True)
class ChartData:
    """A characteristic's chart."""

    characteristic: Characteristic
    sizes: PlanSizeFormat
    chart: ChartSnapshot

    def excess(self, size: float) -> int:
        return excess(self.sizes.plan, self.characteristic, size)

    def level_text(self, size: float) -> str:
        """A control limit or a range, which has no verdict for its rounding to keep."""
        own = self.sizes.formats[self.characteristic.name]
        return replace(own, limits=None, judged_at=None).text(round(size))

    def points_since_trouble(self) -> float:
        """How many points ago the latest signal or reading out of limits was."""
        points = zip(self.chart.signalled[::-1], self.chart.extremes[::-1], strict=True)
        for back, (signalled, extremes) in enumerate(points):
            if signalled or any(map(self.excess, extremes)):
                return back
        return inf

    @property
    def point_meaning(self) -> str:
        """What one point stands for."""
        own, subgroup = self.characteristic, self.chart.subgroup
        sorting, readings = self.sizes.plan.sorting_on(own), len(own.gauges)
        which = "mean" if not sorting else "smallest" if sorting.of == "housing" else "largest"
        if subgroup > 1:
            return f"mean of {subgroup} pieces"
        return f"{which} of {readings} readings" if readings > 1 else "each piece"


class Scale:
    """Gives each size its row of dots.

    Each limit has a row of cells to itself. Good sizes are drawn between those rows and bad ones
    beyond them, so no rounding can put a size on the wrong side.
    """

    def __init__(self, data: ChartData, shown: int, rows: int) -> None:
        limits, chart = data.characteristic.limits, data.chart
        assert limits
        readings = [size for pair in chart.extremes[-shown:] for size in pair]
        sides = {excess > 0 for excess in map(data.excess, readings) if excess}
        above, below = (max(rows // 12, int(is_high in sides)) for is_high in (True, False))
        self.upper_row = None if limits.upper is None else above
        self.lower_row = None if limits.lower is None else rows - 1 - below
        self._top = 0 if self.upper_row is None else (self.upper_row + 1) * DOWN
        self._bottom = (rows if self.lower_row is None else self.lower_row) * DOWN - 1
        self._data, self._last = data, rows * DOWN - 1

        levels = [*readings, *(end for end in (limits.lower, limits.upper) if end is not None)]
        levels += [round(chart.lines.lower), round(chart.lines.upper)] if chart.lines else []
        margin = (max(levels) - min(levels)) / 10 or UM
        self._high = max(levels) + margin if limits.upper is None else limits.upper
        low = min(levels) - margin if limits.lower is None else limits.lower
        self._dots_a_nanometre = (self._bottom - self._top) / max(self._high - low, 1)

    def y(self, size: float) -> int:
        y = self._top + round((self._high - size) * self._dots_a_nanometre)
        out = self._data.excess(size)
        if out > 0:
            return max(min(y - DOWN, self._top - DOWN - 1), 0)
        if out < 0:
            return min(max(y + DOWN, self._bottom + DOWN + 1), self._last)
        return min(max(y, self._top), self._bottom)

    def size_in(self, row: int) -> int:
        """The size at the middle of a row of cells."""
        return round(self._high - (row * DOWN + 1.5 - self._top) / self._dots_a_nanometre)

    def is_inside(self, row: int) -> bool:
        return self._top <= row * DOWN <= self._bottom


class ControlChart(Panel[ChartData]):
    def draw(self, shown: ChartData, width: int, height: int) -> Sequence[Line]:
        if height < FEWEST_ROWS:
            return []
        chart, muted = shown.chart, self.tone(Tone.MUTED)
        has_ranges = height >= _ROWS_FOR_RANGES
        rows, room = height - 2 - (_RANGE_ROWS + 1 if has_ranges else 0), width - CARD_SIDES
        sorting = shown.sizes.plan.sorting_on(shown.characteristic)
        grades = sorting.grading.grades if sorting else ()
        label = " " * (2 + max((len(grade.name) for grade in grades), default=0))
        chips = max((line_width(swatches(grade, label)) for grade in grades), default=0)
        bars = room // 8 if room >= _WIDTH_FOR_HISTOGRAM else 0
        axis = max(map(len, shown.sizes.limits(shown.characteristic).split()[-3:])) + 1
        cells = max(room - axis - chips - bars - bool(bars), 1)
        count = min(len(chart.points), cells) or 1
        pitch = ACROSS * min(cells // count, 3)

        scale = Scale(shown, count, rows)
        run, labels = self._run_chart(shown, scale, Canvas(cells, rows), count, pitch)
        strip = self._grade_strip(shown, scale, rows)
        histogram = self._histogram(shown, scale, Canvas(bars, rows))
        lines: list[Line] = [
            [*fit(labels.get(row, ()), axis - 1, "right"), " ", *run[row], *fit(strip[row], chips)]
            + ([" ", *histogram[row]] if bars else [])
            for row in range(rows)
        ]
        if has_ranges:
            lines += self._range_chart(shown, Canvas(cells, _RANGE_ROWS), count, pitch, axis)

        title = [(subject(shown.characteristic), BOLD), (f" · {shown.point_meaning}", muted)]
        noun = "piece" if chart.subgroup == 1 else "mean"
        corner = [(f"last {count_of(count, noun)}" if chart.points else f"no {noun}s yet", muted)]
        return self.card(
            lines, (width, height), title, corner=corner, footer=self._key(shown, room)
        )

    def _run_chart(
        self, data: ChartData, scale: Scale, canvas: Canvas, count: int, pitch: int
    ) -> tuple[list[Line], dict[int, Line]]:
        """The plot of the latest `count` points, `pitch` dots apart, and the labels of its rows."""
        chart, labels = data.chart, dict[int, Line]()
        for level in (chart.lines.lower, chart.lines.upper) if chart.lines else ():
            if not data.excess(level):
                self._control_line(canvas, scale.y(level))
                labels[scale.y(level) // DOWN] = [(data.level_text(level), self.tone(Tone.MUTED))]
        lower, upper = data.sizes.limit_texts(data.characteristic)
        for row, limit in ((scale.upper_row, upper), (scale.lower_row, lower)):
            if row is not None:
                canvas.text(0, row, LIMIT * canvas.width, self.tone(Tone.ERROR))
                labels[row] = [(limit, BOLD)]

        points = chart.points[-count:]
        self._trace(canvas, [scale.y(point) for point in points], pitch)
        marks = zip(points, chart.signalled[-count:], chart.extremes[-count:], strict=True)
        for place, (point, signalled, extremes) in enumerate(marks):
            column = place * pitch // ACROSS
            if signalled:
                canvas.text(column, scale.y(point) // DOWN, SIGNAL, self.tone(Tone.WARNING))
            for size in filter(data.excess, (point, *extremes)):
                canvas.text(column, scale.y(size) // DOWN, OUT, self.tone(Tone.ERROR))
        return canvas.lines(), labels

    def _range_chart(
        self, data: ChartData, canvas: Canvas, count: int, pitch: int, axis: int
    ) -> list[Line]:
        chart, muted = data.chart, self.tone(Tone.MUTED)
        ranges, limit = chart.ranges[-count:], chart.range_lines and chart.range_lines.upper
        top, last = max(limit or 0, *filter(None, ranges), UM), canvas.height * DOWN - 1

        def y(size: float) -> int:
            return last - round(size * last / top)

        labels = {canvas.height - 1: "0"}
        if limit or any(ranges):
            labels[y(limit or top) // DOWN] = data.level_text(limit or top)
        if limit:
            self._control_line(canvas, y(limit))
        self._trace(canvas, [None if size is None else y(size) for size in ranges], pitch)
        title = "Range in each subgroup" if chart.subgroup > 1 else "Change from piece to piece"
        return [
            [" " * axis, (title, muted)],
            *(
                [(f"{labels.get(row, ''):>{axis - 1}} ", muted), *line]
                for row, line in enumerate(canvas.lines())
            ),
        ]

    def _trace(self, canvas: Canvas, heights: Sequence[int | None], pitch: int) -> None:
        """Joins points with a line."""
        style = self.tone(Tone.PRIMARY)
        places = [(place * pitch, y) for place, y in enumerate(heights) if y is not None]
        for start, end in pairwise(places):
            canvas.line(start, end, style)
        for x, y in places:
            # Where there is room a point is four dots, all in its own cell.
            for across, down in product((0, 1), repeat=2) if pitch > ACROSS else [(0, 0)]:
                canvas.dot(x ^ across, y ^ down, style)

    def _control_line(self, canvas: Canvas, y: int) -> None:
        for x in range(0, canvas.width * ACROSS, ACROSS):
            canvas.dot(x, y, self.tone(Tone.MUTED))

    def _histogram(self, data: ChartData, scale: Scale, canvas: Canvas) -> list[Line]:
        """Bars of the recent pieces, on their side and to the run chart's scale."""
        values = Counter(data.chart.values if canvas.width else ())
        counts = Counter[int]()
        for value, count in values.items():
            is_good = not data.excess(value)
            # Older rejects may have no row to go in.
            if is_good or scale.y(value) // DOWN not in (scale.upper_row, scale.lower_row):
                counts[scale.y(value)] += count
        for y, count in counts.items():
            tone = Tone.PRIMARY if scale.is_inside(y // DOWN) else Tone.ERROR
            end = (canvas.width * ACROSS - 1) * count // max(_FULL_BAR, *counts.values())
            canvas.line((0, y), (end, y), self.tone(tone))
        return canvas.lines()

    def _grade_strip(self, data: ChartData, scale: Scale, rows: int) -> list[Line]:
        """Each grade's paint beside the rows that it covers, with its name once."""
        sorting = data.sizes.plan.sorting_on(data.characteristic)
        if not sorting:
            return [()] * rows
        longest = max(len(grade.name) for grade in sorting.grading.grades)
        grades = [
            sorting.grading.grade(scale.size_in(row)) if scale.is_inside(row) else None
            for row in range(rows)
        ]
        strip: list[Line] = []
        for row, grade in enumerate(grades):
            is_middle = row == grades.index(grade) + (grades.count(grade) - 1) // 2
            name = grade.name if grade and is_middle else ""
            strip.append(swatches(grade, f" {name:^{longest}} ") if grade else ())
        return strip

    def _key(self, data: ChartData, width: int) -> Line:
        muted, error = self.tone(Tone.MUTED), self.tone(Tone.ERROR)
        entries: list[Line] = [
            [(OUT, error), (" out", muted)],
            [(SIGNAL, self.tone(Tone.WARNING)), (" signal", muted)],
            [(LIMIT, error), (" limit", muted)],
            [("⠂⠂ control limit" if data.chart.lines else "still learning", muted)],
            [("Ctrl+R", self.tone(Tone.PRIMARY)), (" next", muted)],
            [("Ctrl+E", self.tone(Tone.PRIMARY)), (" size", muted)],
        ]
        return flow(entries, width - 2)[0]
