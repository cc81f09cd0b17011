"""Every point of a piece, each with its name, its size, and a bar between its limits."""

from collections.abc import Sequence
from dataclasses import dataclass

from rich.cells import cell_len
from rich.style import Style

from qcstation.inspection.judging import Result
from qcstation.inspection.plan import Characteristic, Point
from qcstation.inspection.verdicts import Verdict
from qcstation.ui.widgets.lines import BOLD, PLAIN, Line, Run, fit, window
from qcstation.ui.widgets.panel import CARD_SIDES, VERDICT_MARKS, VERDICT_TONES, Panel, Tone
from qcstation.ui.widgets.wording import PlanSizeFormat, excess, point_name, shorten_name, subject

_SHORTEST_BAR, _ROOMY_BAR = 9, 22
_NO_REACH = 100_000
"""How far the bar of a lone limit of zero reaches, in nanometres."""


@dataclass(frozen=True)
class PiecePoints:
    """The results of a piece so far, and the point that is measured next."""

    title: str
    sizes: PlanSizeFormat
    results: tuple[Result, ...]
    next_point: Point | None


class PointsTable(Panel[PiecePoints]):
    def draw(self, shown: PiecePoints, width: int, height: int) -> Sequence[Line]:
        points, muted = shown.sizes.plan.points, self.tone(Tone.MUTED)
        filled = {result.point.key: result for result in shown.results}
        results = [filled.get(point.key) for point in points]
        values = [_value(result, shown.sizes) for result in results]
        ends = [shown.sizes.limit_texts(point.characteristic) for point in points]
        limit_width = max(len(text) for pair in ends for text in pair)
        value_width = max(limit_width, *map(len, values), 5)

        room = width - CARD_SIDES - (1 + value_width + 3 + 2 * limit_width)
        names = _names(points, room)
        name_width = max(min(max(map(cell_len, names)), room - _SHORTEST_BAR), len("Point"))
        bar_width = room - name_width

        def row(index: int) -> Line:
            point, result, (lower, upper) = points[index], results[index], ends[index]
            own, is_next = point.characteristic, point == shown.next_point
            style = self.tone(Tone.PRIMARY) if is_next else PLAIN if result else muted
            line: list[Run] = [
                *fit([(names[index], style)], name_width),
                (f" {values[index]:>{value_width}} ", self._value_style(result)),
                self._mark(result) if result and (own.limits or own.is_check) else " ",
                " ",
            ]
            if not own.limits:
                return [*line, ("go or no-go" if own.is_check and not result else "", muted)]
            bar = self._bar(own, result, shown.sizes, bar_width)
            return [
                *line,
                (lower.rjust(limit_width), muted),
                *bar,
                (upper.rjust(limit_width), muted),
            ]

        rows = height - 2
        visible: list[int | None] = [*window(range(len(points)), _focus(shown), rows)]
        lines = [row(index) for index in visible if index is not None]
        if rows > len(points):
            heading = f"{'Point':<{name_width}} {'Size':>{value_width}}   "
            if limit_width >= len("Lower"):
                heading += "Lower".rjust(limit_width) + "Upper".rjust(bar_width + limit_width)
            lines, visible = [[(heading, muted)], *lines], [None, *visible]
        # Where some points are out of sight, the bottom edge has a mark for every one.
        marks = [self._mark(result) if result else ("·", muted) for result in results]
        card = self.card(
            lines,
            (width, height),
            [(shown.title, BOLD)],
            corner=[(shown.sizes.plan.unit, muted)] if shown.sizes.plan.gauges else (),
            footer=[(f"{len(points)} points ", muted), *marks] if len(points) > rows else (),
        )
        if shown.next_point and rows > 0:
            place = 1 + visible.index(points.index(shown.next_point))
            card[place] = [("▶ ", self.tone(Tone.PRIMARY)), *card[place][1:]]
        return card

    def _mark(self, result: Result) -> tuple[str, Style]:
        return VERDICT_MARKS[result.verdict], self.tone(VERDICT_TONES[result.verdict])

    def _value_style(self, result: Result | None) -> Style:
        if not result:
            return self.tone(Tone.MUTED)
        return self.tone(VERDICT_TONES[result.verdict]) if result.reason else BOLD

    def _bar(
        self, own: Characteristic, result: Result | None, sizes: PlanSizeFormat, width: int
    ) -> Line:
        """A scale with a cell outside each limit. No size is ever drawn on a limit's mark."""
        assert own.limits
        plan, limits, inner = sizes.plan, own.limits, max(width - 4, 1)
        # An open side is drawn as reaching to zero, or as far again beyond the limit.
        one = limits.lower or limits.upper or 0
        lower = one - (abs(one) or _NO_REACH) if limits.lower is None else limits.lower
        upper = one + (abs(one) or _NO_REACH) if limits.upper is None else limits.upper

        def cell(size: float) -> int:
            return 2 + min(max(int((size - lower) * inner / max(upper - lower, 1)), 0), inner - 1)

        frame, muted = self.tone(Tone.FRAME), self.tone(Tone.MUTED)
        first = ("╌", frame) if limits.lower is None else ("├", muted)
        last = ("╌", frame) if limits.upper is None else ("┤", muted)
        cells = [(" ", frame), first, *[("─", frame)] * inner, last, (" ", frame)]
        sorting, size = plan.sorting_on(own), result.size if result else None
        for grade in sorting.grading.grades if sorting else ():
            start, end = cell(grade.range.lower), cell(grade.range.upper)
            if grade.range.upper < upper:
                cells[end] = "┼", frame
            name, left = grade.name, (start + end - len(grade.name)) // 2 + 1
            is_covered = size is not None and left <= cell(size) < left + len(name)
            if end - start > len(name) + 3 and name.isascii() and not is_covered:
                cells[left : left + len(name)] = [(letter, muted) for letter in name]
        if result and size is not None:
            mark, style = self._mark(result)
            out = excess(plan, own, size)
            place = 0 if out < 0 else -1 if out > 0 else cell(size)
            cells[place] = "●" if result.verdict is Verdict.PASS else mark, style
        return cells


def _focus(shown: PiecePoints) -> int:
    """The place of the point to keep in sight: the next, or else the first that was not good."""
    bad = next((result.point for result in shown.results if result.reason), None)
    point = shown.next_point or bad
    return shown.sizes.plan.points.index(point) if point else 0


def _names(points: Sequence[Point], room: int) -> list[str]:
    """The fullest names that leave room for a bar. What tells points apart is the last to go."""
    for symbol, bar in ((True, _ROOMY_BAR), (False, _SHORTEST_BAR)):
        names = [point_name(point, symbol=symbol) for point in points]
        if max(map(cell_len, names)) <= room - bar:
            return names

    if len({point.characteristic.name for point in points}) == 1 < len(points):
        return [point.name for point in points]

    def tail(point: Point) -> str:
        name = point.name if point.characteristic.point_names else point.number
        return f" {name}" if point.name else ""

    return [shorten_name(subject(p.characteristic), tail(p), room - _SHORTEST_BAR) for p in points]


def _value(result: Result | None, sizes: PlanSizeFormat) -> str:
    if not result:
        return "–"
    if result.size is not None:
        return sizes.reading(result.point, result.size)
    if result.point.characteristic.is_check:
        return "no-go" if result.reason else "go"
    return "none"
