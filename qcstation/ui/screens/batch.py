"""The operator's screen for a batch."""

from collections.abc import Iterator
from time import monotonic

from textual import getters
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical

from qcstation.bench.batch_job import BatchJob
from qcstation.bench.events import BenchEvent, FinishedPiece, Notice, Stopped
from qcstation.bench.view import BatchView
from qcstation.ui.screens.base import WorkScreen
from qcstation.ui.screens.help import BENCH
from qcstation.ui.widgets.control_chart import Charts, Plotted
from qcstation.ui.widgets.next_step import StepPanel, step_of
from qcstation.ui.widgets.status_lines import (
    BatchTotals,
    Phrase,
    Phrases,
    ProgressPanel,
    point_phrases,
)
from qcstation.ui.widgets.verdict_tile import Face, Tile, stop_face, verdict_face

# Charts wait for a pause between readings, but not for ever.
_PAUSE, _LONGEST_WAIT = 0.35, 3.0


class BenchScreen(WorkScreen[BatchJob, BatchView]):
    BINDINGS = [
        Binding("f3", "work('end')", "End"),
        WorkScreen.REDO,
        WorkScreen.MASTER,
        Binding("f7", "app.history", "History"),
        Binding("f8", "app.export", "Export"),
        Binding("f9,ctrl+g", "work('check', True)", "Go"),
        Binding("f10,ctrl+n", "work('check', False)", "No-go"),
        Binding("ctrl+a", "answer", show=False),
        Binding("ctrl+r", "next_chart", show=False),
    ]

    tile = getters.query_one(Tile)

    def __init__(self) -> None:
        super().__init__(BENCH, "Scan a serial at any time. Enter is the foot switch.")
        self._charted: str | None = None
        self._last_event = self._last_chart = 0.0

    def on_mount(self) -> None:
        self.set_interval(0.1, self._chart_in_a_pause)

    def body(self) -> ComposeResult:
        with Horizontal(id="main"):
            yield StepPanel()
            yield Tile()
        with Horizontal(id="below"):
            with Vertical():
                yield Phrases(id="points")
                yield Charts()
            yield ProgressPanel()

    def follow(self, work: BatchJob, notice: Notice | None) -> None:
        self._charted, self._last_chart = None, 0.0
        super().follow(work, notice)

    def heading(self, work: BatchJob) -> tuple[str, ...]:
        return work.plan.part, f"batch {work.batch.name}", work.operator, work.plan.description

    def progress(self, work: BatchJob, view: BatchView) -> object:
        return view.results, view.in_hand.piece

    def status(self, work: BatchJob, view: BatchView) -> Iterator[Phrase]:
        yield f"piece {view.serial}", "next"
        yield from super().status(work, view)

    def notices(self, view: BatchView) -> Iterator[Notice]:
        # An open signal has a line of its own, so its announcement would say it twice.
        yield from (n for n in super().notices(view) if not (n.is_signal and view.signals))
        if view.signals:
            more = f" (+{len(view.signals) - 1})" if view.signals[1:] else ""
            yield Notice(f"Signal: {view.signals[-1]}{more}. Ctrl+A notes the cause or action.")

    def draw_at_once(self, event: BenchEvent) -> None:
        self._last_event = monotonic()
        match event:
            case FinishedPiece():
                self.tile.show(verdict_face(event))
                if event.verdict != "pass":
                    self.alert(f"{event.verdict.upper()}: piece {event.serial}, {event.reason}")
            case Stopped():
                self.tile.show(stop_face("No verdict. Keep this piece."))

    def draw_body(self, work: BatchJob, view: BatchView) -> None:
        plan = work.plan
        self.query_one("#points", Phrases).show(point_phrases(plan, view.results))
        self.query_one(StepPanel).show(step_of(view))
        self.tile.show(_face(view))
        grades = plan.sorting.grading.grades if plan.sorting else ()
        # In a frame of its own: every row of it moves.
        progress = BatchTotals(view.tally, grades, view.recent)
        self.call_after_refresh(self.query_one(ProgressPanel).show, progress)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if parameters[:1] == ("check",):
            return bool(self.work and any(c.is_check for c in self.work.plan.characteristics))
        return super().check_action(action, parameters)

    def action_answer(self) -> None:
        if self.work:
            self.entry.ask("Cause or action", self.work.answer)

    def action_next_chart(self) -> None:
        """Holds the chart on each characteristic in turn, then lets it follow the readings."""
        if self.work:
            turns = [None, *(c.name for c in self.work.plan.characteristics if c.limits), None]
            self._charted = turns[turns.index(self._charted) + 1]
            self._draw_chart()

    def _chart_in_a_pause(self) -> None:
        time, stale = monotonic(), self._last_chart <= self._last_event
        if stale and (time > self._last_event + _PAUSE or time > self._last_chart + _LONGEST_WAIT):
            self._draw_chart()

    def _draw_chart(self) -> None:
        self._last_chart = monotonic()
        if not (bench := self.work):
            return
        sized = [c for c in bench.plan.characteristics if c.limits]
        self.query_one(Charts).visible = bool(sized)
        if sized:
            point = bench.view().in_hand.next_point()
            name = self._charted or (point.characteristic.name if point else "")
            characteristic = next((c for c in sized if c.name == name), sized[0])
            sorting = bench.plan.sorting_on(characteristic)
            grading = sorting.grading if sorting else None
            chart = bench.chart(characteristic.name)
            self.query_one(Charts).show(Plotted(characteristic, grading, chart))


def _face(view: BatchView) -> Face:
    if view.halted:
        return stop_face("No verdict. Keep this piece." if view.in_hand.piece else "No verdict.")
    if view.verdict:
        return verdict_face(view.verdict)
    if view.in_hand.piece is None:
        return Face("", ("No verdict" if view.recent else "Ready",))
    if view.failing:
        return Face("OUT", (*map(str, view.failing), "F3 ends the piece"), alarm=True)
    done = f"{len(view.in_hand.taken)} of {len(view.in_hand.plan.points)} points"
    return Face("...", (f"piece {view.serial}", done))
