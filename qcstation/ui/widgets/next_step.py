"""What to do next, and the latest reading against its limits."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum
from textwrap import wrap

from rich.style import Style

from qcstation.bench.machine.states import (
    InDoubt,
    LineQueried,
    ReadingQueried,
    SerialQueried,
    Sweeping,
)
from qcstation.bench.view import View
from qcstation.inspection.judging import judge_point
from qcstation.inspection.plan import Point
from qcstation.inspection.verdicts import SecondSerial
from qcstation.lengths import Limits, Unit, length_text
from qcstation.schemes.grading import Grading
from qcstation.ui.widgets.big_letters import big_letters
from qcstation.ui.widgets.panel import (
    BOLD,
    VERDICT_MARKS,
    VERDICT_TONES,
    Line,
    Panel,
    Run,
    Tone,
    rounded_size,
)

_WILD_HINT = "That reading is unlikely. Measure again. F6: it is real."
_KEY_HINTS = {"master": "Press F5.", "temperature": "Press Ctrl+T.", None: ""}
_OUTSIDE = 4
"""Cells of the bar beyond each limit."""


class StepKind(Enum):
    """What is asked of the operator. The value is the word that the step begins with."""

    NEXT = "NEXT"
    AGAIN = "AGAIN"
    CHECK = "CHECK"
    MASTER = "MASTER"
    WAIT = "WAIT"
    STOP = "STOP"


@dataclass(frozen=True)
class NextStep:
    """An instruction. With `limits`, a size in big digits and a bar are drawn below it."""

    kind: StepKind
    title: str
    hint: str
    _: KW_ONLY
    size: int | None = None
    caption: str = ""
    tone: Tone = Tone.MUTED
    limits: Limits | None = None
    grading: Grading | None = None
    unit: Unit = "mm"


class NextStepPanel(Panel[NextStep]):
    def draw(self, shown: NextStep, width: int, height: int) -> Sequence[Line]:
        kind_tone = Tone.PRIMARY if shown.kind is StepKind.NEXT else Tone.WARNING
        kind_style = self.tone(kind_tone) + Style(reverse=True)
        has_figure = shown.limits or shown.size is not None
        hint = wrap(shown.hint, max(width, 1))[: 2 if has_figure else height]
        hint += [""] * (2 - len(hint))
        top: list[Line] = [
            [(f" {shown.kind.value} ", kind_style), (f" {shown.title}", BOLD)],
            *([line] for line in hint),
        ]
        if not has_figure:
            return top
        tone, room = self.tone(shown.tone), height - len(top) - 2
        digits = _big_digits(shown, width, room)
        spare = room - len(digits)
        return [
            *top,
            *[[]] * (spare // 2),
            *([(line.center(width), tone)] for line in digits),
            *[[]] * (spare - spare // 2),
            [(shown.caption.center(width), tone)],
            self._limits_bar(shown, shown.limits, width) if shown.limits else [],
        ]

    def _limits_bar(self, shown: NextStep, limits: Limits, width: int) -> Line:
        """A scale with the limits and the edges of the grades, and a block at the size."""
        left = "" if limits.lower is None else f"{length_text(limits.lower, shown.unit)} "
        right = "" if limits.upper is None else f" {length_text(limits.upper, shown.unit)}"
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

        muted = self.tone(Tone.MUTED)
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
            if excess < 0:
                first, last = 0, _OUTSIDE - 1
            elif excess > 0:
                first, last = _OUTSIDE + inner + 1, len(bar) - 1
            else:
                first, last = _OUTSIDE, _OUTSIDE + inner
            bar[min(max(cell(shown.size), first), last)] = ("█", self.tone(shown.tone))
        return [left, *bar, right]


def next_step(view: View) -> NextStep:
    """What the operator should do next, with the wild, live or latest size if there is one."""
    plan, point = view.in_hand.plan, view.in_hand.next_point
    if view.halted:
        hint = f"{view.halted} F2 chooses a batch."
        return NextStep(StepKind.STOP, "Nothing is being recorded", hint)
    if view.mastering and (master := view.mastering.characteristic.master):
        size_text = f"{length_text(master.size, plan.unit)} {plan.unit}"
        title = f"{master.name}, {size_text}, {view.mastering.gauge}"
        hint = f"Put {master.name} in the gauge and take a reading. F5 calls it off."
        return NextStep(StepKind.MASTER, title, hint)
    if question := _question(view):
        return question
    if view.obstacle:
        hint = f"{view.obstacle.message} {_KEY_HINTS[view.obstacle.command]}"
        return NextStep(StepKind.WAIT, "", hint)

    kind, title, hint = StepKind.NEXT, _point_title(point), _point_hint(point)
    if isinstance(sweep := view.phase, Sweeping):
        needed = point.characteristic.least_samples
        values = f"{sweep.samples} values" + (f" of {needed}" if sweep.samples < needed else "")
        hint = f"Turn the part slowly all the way round, then press. {values}."
        return NextStep(kind, f"{point.characteristic.title}: sweeping", hint)
    if isinstance(query := view.phase, ReadingQueried):
        name = query.point.characteristic.name
        hint = f"The {name} reading looks like a double press. F6: it was new."
        if query.wild:
            kind, title = StepKind.AGAIN, _point_title(query.point)
            hint = _WILD_HINT + (" F3: I am at another point." if view.in_hand.begun else "")
        if query.size is None:
            return NextStep(kind, title, hint)
        point, size, tone, caption = query.point, query.size, Tone.WARNING, "not recorded"
    elif view.live is not None:
        size, caption = view.live, "live"
        tone = VERDICT_TONES[judge_point(plan, point, size).verdict]
    elif sized := [result for result in view.results if result.size is not None]:
        # A point that did not pass is what matters, and otherwise the one just read.
        last = max(sized[::-1], key=lambda r: (bool(r.reason), not r.point.characteristic.formula))
        point, size, tone = last.point, last.size or 0, VERDICT_TONES[last.verdict]
        mark = f"{VERDICT_MARKS[last.verdict]} " if point.characteristic.limits else ""
        caption = f"{mark}{last.reason or point}"
    else:
        return NextStep(kind, title, hint, limits=point.characteristic.limits, unit=plan.unit)
    sorting = plan.sorting_on(point.characteristic)
    return NextStep(
        kind,
        title,
        hint,
        size=size,
        caption=f"{point.size_text(size)} {plan.unit}  {caption}",
        tone=tone,
        limits=point.characteristic.limits,
        grading=sorting.grading if sorting else None,
        unit=plan.unit,
    )


def _question(view: View) -> NextStep | None:
    """What the operator must answer before a piece can pass, with the keys that do."""
    match view.phase:
        case SerialQueried(scan):
            hint = f"{scan.problem} Scan the next part. F6: this one is new. F4: drop the scan."
            return NextStep(StepKind.CHECK, "Which part is this?", hint)
        case LineQueried(text):
            hint = "F6: it is a reading. Ctrl+S: it is a serial. F4: drop it."
            return NextStep(StepKind.CHECK, f"Is {text} a reading or a serial?", hint)
        case InDoubt():
            doubt = view.in_hand.doubts[-1]
            what = "that scan" if isinstance(doubt, SecondSerial) else "a reading, to measure again"
            hint = (
                f"In doubt: {doubt}. F3: the part has changed, so put it aside."
                f" F4: take back {what}. F6: all is well."
            )
            return NextStep(StepKind.CHECK, "Is this still the same part?", hint)
    return None


def _big_digits(shown: NextStep, width: int, height: int) -> tuple[str, ...]:
    """The size in big letters, with one decimal fewer if it would be too long for them."""
    if (size := shown.size) is None:
        return big_letters("-.---", width, height)
    fine = big_letters(rounded_size(size, shown.unit, shown.limits), width, height)
    if len(fine) > 1:
        return fine
    return big_letters(rounded_size(size, shown.unit, shown.limits, coarse=True), width, height)


def _point_title(point: Point) -> str:
    own = point.characteristic
    if own.method == "sweep" or not point.name:
        return own.title
    return f"{own.title}, {point.name}" + ("" if own.point_names else f" of {len(own.gauges)}")


def _point_hint(point: Point) -> str:
    own = point.characteristic
    clamping = f"At {own.clamping}." if str(own.clamping) else ""
    keys = "F9 go, F10 no-go." if own.is_check else ""
    return " ".join(filter(None, (point.hint, clamping, keys)))
