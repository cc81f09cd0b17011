"""What to do next."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from enum import Enum
from functools import lru_cache
from itertools import zip_longest

from qcstation.bench.machine.states import (
    InDoubt,
    LineQueried,
    ReadingQueried,
    SerialQueried,
    Sweeping,
)
from qcstation.bench.view import View
from qcstation.gauges.gauge import KEYBOARD, Gauge
from qcstation.inspection.plan import Characteristic, Point
from qcstation.inspection.verdicts import SecondSerial
from qcstation.lengths import UNIT_WORDS, length_text
from qcstation.ui.widgets import part_drawing
from qcstation.ui.widgets.lines import (
    BOLD,
    PLAIN,
    REVERSE,
    Line,
    fit,
    flow,
    line_width,
    spread,
    wrap_text,
)
from qcstation.ui.widgets.panel import Panel, Tone, paint_style
from qcstation.ui.widgets.part_drawing import PartDrawing
from qcstation.ui.widgets.verdict_tile import AMBER
from qcstation.ui.widgets.wording import (
    PlanSizeFormat,
    point_name,
    reason_text,
    subject,
    with_clock_remedy,
)

OBSTACLES = {
    "mastering": ("MASTER", "Mastering is due", {"F5": "begin"}),
    "drift": ("DRIFT", "Stopped by drift", {"F5": "master again"}),
    "temperature": ("TEMP", "The temperature is needed", {"Ctrl+T": "enter it"}),
    "calibration": ("STOP", "Calibration is overdue", {}),
    "clock": ("CLOCK", "The clock is wrong", {"Ctrl+P": "then choose Clock"}),
    "import": ("WAIT", "An import is not finished", {}),
    "locked": ("WAIT", "The records are locked", {}),
}
"""For each cause of an obstacle: the tile's word, a title, and any key that helps."""

_TRIGGERS = {
    "button": "Press the gauge's button.",
    "request": "Press the foot switch.",
    "settle": "Hold the part still in the gauge.",
}
_FEWEST_ROWS = 3
_WIDTH_FOR_DRAWING = 56
_drawing_lines = lru_cache(maxsize=8)(PartDrawing.lines)


class StepKind(Enum):
    """What is asked of the operator. The value is the word that the step begins with."""

    NEXT = "NEXT"
    FIT = "FIT"
    AGAIN = "AGAIN"
    CHECK = "CHECK"
    MASTER = "MASTER"
    WAIT = "WAIT"
    STOP = "STOP"


@dataclass(frozen=True)
class NextStep:
    """An instruction."""

    kind: StepKind
    title: str
    hint: str = ""
    _: KW_ONLY
    how: str = ""
    """How the reading is taken."""
    keys: tuple[tuple[str, str], ...] = ()
    """Each key that answers it, with what that says."""
    symbol: str = ""
    """What the drawing calls the size."""
    live: str = ""
    limits: str = ""
    drawing: PartDrawing | None = None

    @property
    def is_routine(self) -> bool:
        return self.kind in (StepKind.NEXT, StepKind.FIT)


class NextStepPanel(Panel[NextStep]):
    """A band with the step, above its hint and keys. It turns amber when work is held up."""

    def __init__(self) -> None:
        super().__init__()
        self._routine_rows, self._routine_width = _FEWEST_ROWS, 0

    def rows_for(self, step: NextStep) -> int:
        """The height for a step. It does not shrink from point to point, so that nothing jumps."""
        width = self.size.width or self.screen.size.width * 3 // 5
        if width != self._routine_width:
            self._routine_rows, self._routine_width = _FEWEST_ROWS, width
        has_drawing = step.drawing is not None
        rows = 1 + len(self._text(step, width, has_drawing))
        if step.is_routine:
            self._routine_rows = max(self._routine_rows, rows)
        return max(rows, self._routine_rows, part_drawing.HEIGHT + 2 if has_drawing else 0)

    def draw(self, shown: NextStep, width: int, height: int) -> Sequence[Line]:
        fill = PLAIN if shown.is_routine else paint_style(AMBER)
        band = self.tone(Tone.PRIMARY) + REVERSE if shown.is_routine else fill
        word = band if shown.is_routine else fill + REVERSE
        title = [(f" {shown.kind.value} ", word), (f" {shown.title}", band)]
        symbol_fits = line_width(title) + len(shown.symbol) + 3 <= width
        corner = shown.live or (shown.symbol if symbol_fits else "")
        top = spread(title, [(f"{corner} ", band)], width, band)

        has_room = height > part_drawing.HEIGHT and width >= _WIDTH_FOR_DRAWING
        drawing = shown.drawing if shown.is_routine and has_room else None
        text = self._text(shown, width, drawing is not None)
        if height > len(text) + 2:
            text.insert(0, ())
        picture: list[Line] = []
        if drawing:
            picture = [(), *_drawing_lines(drawing, self.tone(Tone.MUTED), self.tone(Tone.PRIMARY))]
            width -= part_drawing.WIDTH + 1
        rows = zip_longest(range(height - 1), text, picture, fillvalue=())
        return [
            top,
            *([*fit([(" ", fill), *line], width, fill=fill), *more] for _, line, more in rows),
        ]

    def _text(self, step: NextStep, width: int, has_drawing: bool) -> list[Line]:
        fill = PLAIN if step.is_routine else paint_style(AMBER)
        width = max(width - 2 - (part_drawing.WIDTH + 1 if has_drawing else 0), 1)
        paragraphs = [(step.hint, fill), (step.how, fill + BOLD)]
        if has_drawing and step.limits:
            paragraphs.insert(0, (f"Limits: {step.limits}", self.tone(Tone.MUTED)))
        key_style = self.tone(Tone.PRIMARY) if step.is_routine else fill
        keys = ([(f" {key} ", key_style + REVERSE), (f" {says}", fill)] for key, says in step.keys)
        lines: list[Line] = [
            [(row, style)] for text, style in paragraphs for row in wrap_text(text, width)
        ]
        if step.is_routine and not has_drawing and len(lines) >= _FEWEST_ROWS:
            lines = flow(lines, width, gap=" ")
        return [*lines, *flow(([*key, ("  ", fill)] for key in keys), width + 2, gap="")]


def lost_gauges(view: View) -> list[str]:
    """The gauges that are not connected."""
    return sorted(gauge for gauge, is_up in view.links.items() if not is_up)


def next_step(view: View, gauges: Mapping[str, Gauge], sizes: PlanSizeFormat) -> NextStep:
    """What the operator should do next."""
    plan, point, phase = view.in_hand.plan, view.in_hand.next_point, view.phase
    if interruption := _question(view) or _hold_up(view, gauges):
        return replace(interruption, drawing=part_drawing.part_drawing(plan, point))

    own, limits = point.characteristic, sizes.limits(point.characteristic)
    step = NextStep(
        StepKind.NEXT,
        _point_title(point),
        " ".join(filter(None, (point.hint, f"At {own.clamping}." if str(own.clamping) else ""))),
        how="" if own.method == "sweep" else _how_to_read(gauges.get(point.gauge)),
        keys=(("F9", "go"), ("F10", "no-go")) if own.is_check else (),
        symbol=_symbol(own),
        live="" if view.live is None else f"{sizes.reading(point, view.live)} {plan.unit}  live",
        limits=limits and f"{limits} {plan.unit}",
        drawing=part_drawing.part_drawing(plan, point),
    )
    if isinstance(phase, Sweeping):
        values = f"{phase.samples} values"
        if phase.samples < own.least_samples:
            values += f" of {own.least_samples}"
        hint = f"Turn the part slowly all the way round, then press. {values}."
        return replace(step, title=f"{subject(own)}: sweeping", hint=hint)
    if isinstance(phase, ReadingQueried) and phase.wild:
        elsewhere = [("F3", "I am at another point")] if view.in_hand.begun else []
        hint, keys = "That reading is unlikely. Measure again.", (("F6", "it is real"), *elsewhere)
        return NextStep(
            StepKind.AGAIN, _point_title(phase.point), hint, keys=keys, drawing=step.drawing
        )
    if isinstance(phase, ReadingQueried):
        size = "" if phase.size is None else f" {sizes.reading(phase.point, phase.size)}"
        hint = f"Not used, as a double press: {phase.point.characteristic.subject}{size}."
        return replace(step, hint=hint, how="", keys=(*step.keys, ("F6", "it was a new reading")))
    return step


def _question(view: View) -> NextStep | None:
    """What the operator must answer before a piece can pass, with the keys that do."""
    keys: tuple[tuple[str, str], ...]
    match view.phase:
        case SerialQueried(scan):
            title, hint = "Which part is this?", f"{scan.problem} Scan the next part."
            keys = ("F6", "this one is new"), ("F4", "drop the scan")
        case LineQueried(text):
            title, hint = f"Is {text} a reading or a serial?", ""
            keys = ("F6", "it is a reading"), ("Ctrl+S", "it is a serial"), ("F4", "drop it")
        case InDoubt():
            doubt = view.in_hand.doubts[-1]
            what = "that scan" if isinstance(doubt, SecondSerial) else "a reading, to measure again"
            title, hint = "Is this still the same part?", f"In doubt: {reason_text(doubt)}."
            keys = (
                ("F3", "the part has changed, so put it aside"),
                ("F4", f"take back {what}"),
                ("F6", "all is well"),
            )
        case _:
            return None
    return NextStep(StepKind.CHECK, title, hint, keys=keys)


def _hold_up(view: View, gauges: Mapping[str, Gauge]) -> NextStep | None:
    """What must be done before a part can be measured."""
    if view.halted:
        keys = (("F2", "choose other work"),)
        return NextStep(StepKind.STOP, "Nothing is being recorded", view.halted, keys=keys)
    if lost := lost_gauges(view):
        hint = "Check the cable and the power. The gauge reconnects by itself."
        kept = " The readings so far are kept." if view.in_hand.begun else ""
        return NextStep(StepKind.WAIT, f"Not connected: {', '.join(lost)}", hint + kept)
    if (point := view.mastering) and (master := point.characteristic.master):
        unit = view.in_hand.plan.unit
        return NextStep(
            StepKind.MASTER,
            f"{master.name}, {length_text(master.size, unit)} {unit}",
            f"Put {master.name} in the {point.gauge} gauge.",
            how=_how_to_read(gauges.get(point.gauge)),
            keys=(("F5", "call it off"),),
        )
    if view.obstacle:
        _, title, remedy = OBSTACLES[view.obstacle.cause]
        hint = with_clock_remedy(view.obstacle.message.removeprefix(f"{title}. "), "here")
        return NextStep(StepKind.WAIT, title, hint, keys=tuple(remedy.items()))
    return None


def _point_title(point: Point) -> str:
    own = point.characteristic
    if own.method == "sweep":
        return subject(own)
    is_numbered = point.name and not own.point_names
    return point_name(point) + (f" of {len(own.gauges)}" if is_numbered else "")


def _symbol(own: Characteristic) -> str:
    symbol = own.name if own.name != own.subject else ""
    return ", ".join(filter(None, (symbol, own.balloon and f"balloon {own.balloon}")))


def _how_to_read(gauge: Gauge | None) -> str:
    if gauge and gauge.protocol == KEYBOARD:
        unit = f" in {UNIT_WORDS[gauge.unit]}" if gauge.unit else ""
        return f"Type the reading{unit}, then press Enter."
    return _TRIGGERS[gauge.trigger] if gauge else ""
