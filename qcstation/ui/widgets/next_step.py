"""What to do next, and the latest reading against its limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import wrap

from rich.style import Style

from qcstation.bench.view import View
from qcstation.inspection.judging import judge_point
from qcstation.inspection.plan import Point
from qcstation.lengths import Limits, mm
from qcstation.schemes.grading import Grading
from qcstation.ui.widgets.big_letters import large
from qcstation.ui.widgets.panel import BOLD, MARKS, Line, Panel, Run, brief

_KEYS = {"master": "Press F5.", "temperature": "Press Ctrl+T.", None: ""}
_OUTSIDE = 4
"""Cells of the bar beyond each limit."""


@dataclass(frozen=True)
class NextStep:
    lead: str
    title: str
    hint: str
    size: int | None = None
    caption: str = ""
    tone: str = "muted"
    limits: Limits | None = None
    grading: Grading | None = None


class StepPanel(Panel[NextStep]):
    def draw(self, shown: NextStep, width: int, height: int) -> Sequence[Line]:
        lead = self.tone("next" if shown.lead == "NEXT" else "undecided") + Style(reverse=True)
        hint = wrap(shown.hint, max(width, 1))[: 2 if shown.limits else height]
        hint += [""] * (2 - len(hint))
        top: list[Line] = [
            [(f" {shown.lead} ", lead), (f" {shown.title}", BOLD)],
            *([line] for line in hint),
        ]
        if not shown.limits:
            return top
        tone, room = self.tone(shown.tone), height - len(top) - 2
        digits = large("-.---", width, room)
        for step in (100, 1000) if shown.size is not None else ():
            digits = large(brief(shown.size or 0, shown.limits, step), width, room)
            if len(digits) > 1:
                break
        spare = room - len(digits)
        return [
            *top,
            *[[]] * (spare // 2),
            *([(line.center(width), tone)] for line in digits),
            *[[]] * (spare - spare // 2),
            [(shown.caption.center(width), tone)],
            self._bar(shown, shown.limits, width),
        ]

    def _bar(self, shown: NextStep, limits: Limits, width: int) -> Line:
        left = "" if limits.lower is None else f"{mm(limits.lower)} "
        right = "" if limits.upper is None else f" {mm(limits.upper)}"
        cells = width - len(left) - len(right)
        inner = max(cells - 2 * _OUTSIDE - 1, 2)
        # An open side is drawn as reaching to zero, or as far again beyond the limit.
        one = limits.upper if limits.lower is None else limits.lower
        assert one is not None
        reach = abs(one) or 100_000
        lower = one - reach if limits.lower is None else limits.lower
        upper = one + reach if limits.upper is None else limits.upper

        def cell(size: int) -> int:
            return _OUTSIDE + round((size - lower) * inner / max(upper - lower, 1))

        muted = self.tone("muted")
        bar: list[Run] = [("·", muted)] * _OUTSIDE + ["─"] * (inner + 1) + [("·", muted)] * _OUTSIDE
        for grade in shown.grading.grades if shown.grading else ():
            for edge in (grade.range.lower, grade.range.upper):
                if edge in limits:
                    bar[cell(edge)] = "┼"
        for limit, mark in ((limits.lower, "├"), (limits.upper, "┤")):
            if limit is not None:
                bar[cell(limit)] = (mark, BOLD)
        if shown.size is not None:
            excess = limits.excess(shown.size)
            # However little it is out, a reject is drawn beyond the limit, not on it.
            first, last = (
                (0, _OUTSIDE - 1)
                if excess < 0
                else (_OUTSIDE + inner + 1, len(bar) - 1)
                if excess > 0
                else (_OUTSIDE, _OUTSIDE + inner)
            )
            bar[min(max(cell(shown.size), first), last)] = ("█", self.tone(shown.tone))
        return [left, *bar, right]


def step_of(view: View) -> NextStep:
    plan, point = view.in_hand.plan, view.in_hand.next_point()
    assert point
    if view.halted:
        return NextStep("STOP", "Nothing is being recorded", f"{view.halted} F2 chooses a batch.")
    if view.mastering and (master := view.mastering.characteristic.master):
        hint = f"Put {master.name} in the gauge and take a reading. F5 calls it off."
        return NextStep(
            "MASTER", f"{master.name}, {mm(master.size)} mm, {view.mastering.gauge}", hint
        )
    if view.obstacle:
        return NextStep("WAIT", "", f"{view.obstacle.message} {_KEYS[view.obstacle.command]}")

    lead, title, hint = "NEXT", _title(point), point.characteristic.hint
    if point.characteristic.is_check:
        hint += " F9 go, F10 no-go."
    if view.wild:
        lead, hint = "AGAIN", "That reading is unlikely. Measure again, or press F6 if it is real."
        (point, size), tone, caption = view.wild, "undecided", "not recorded"
    elif view.live is not None:
        size, tone, caption = view.live, judge_point(plan, point, view.live).verdict, "live"
    elif sized := [result for result in view.results if result.size is not None]:
        last = sized[-1]
        point, size, tone = last.point, last.size or 0, last.verdict
        caption = f"{MARKS[tone]} {last.reason or point}"
    else:
        return NextStep(lead, title, hint, limits=point.characteristic.limits)
    sorting = plan.sorting_on(point.characteristic)
    limits, grading = point.characteristic.limits, sorting.grading if sorting else None
    return NextStep(lead, title, hint, size, f"{mm(size)} mm  {caption}", tone, limits, grading)


def _title(point: Point) -> str:
    title, points = point.characteristic.title, len(point.characteristic.gauges)
    return f"{title}, point {point.number} of {points}" if points > 1 else title
