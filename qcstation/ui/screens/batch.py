"""The operator's screen for a batch: the next step, the verdict, a chart and the totals."""

from collections.abc import Callable, Iterable, Iterator
from time import monotonic

from textual import getters
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical

from qcstation.bench.batch_job import BatchJob
from qcstation.bench.controller import Controller
from qcstation.bench.events import BenchEvent, FinishedPiece, Notice, Stopped
from qcstation.bench.machine.states import LineQueried, ReadingQueried, SerialQueried, Sweeping
from qcstation.bench.typed.keys import Expects
from qcstation.bench.view import BatchView
from qcstation.clock import now
from qcstation.inspection.verdicts import Verdict
from qcstation.ui.screens.base import JobScreen, Prompt
from qcstation.ui.screens.help import BATCH_HELP
from qcstation.ui.widgets.control_chart import ChartData, ControlChart
from qcstation.ui.widgets.next_step import NextStepPanel, next_step
from qcstation.ui.widgets.panel import Tone
from qcstation.ui.widgets.sampling_lines import lot_phrases, patrol_phrases
from qcstation.ui.widgets.status_lines import (
    BatchTotals,
    BatchTotalsPanel,
    Phrase,
    PhrasePanel,
    point_phrases,
)
from qcstation.ui.widgets.verdict_tile import (
    TileContent,
    VerdictTile,
    question_tile,
    stop_tile,
    verdict_tile,
)

# The chart waits for a pause between readings, but not for ever. Both are in seconds.
_PAUSE, _LONGEST_WAIT = 0.35, 3.0
_POINTS_ON_A_LINE = 4


class BatchScreen(JobScreen[BatchJob, BatchView]):
    HELP_TEXT = BATCH_HELP
    SCAN_HINT = "Scan a serial at any time. Enter is the foot switch."
    BINDINGS = [
        Binding("f3", "end_piece", "End"),
        JobScreen.REDO,
        JobScreen.MASTER,
        Binding("f7", "app.history", "History"),
        Binding("f8", "app.export", "Export"),
        Binding("f9,ctrl+g", "go", "Go"),
        Binding("f10,ctrl+n", "no_go", "No-go"),
        Binding("ctrl+a", "answer_signal", show=False),
        Binding("ctrl+s", "take_as_serial", show=False),
        Binding("ctrl+r", "next_chart", show=False),
    ]

    tile = getters.query_one(VerdictTile)

    def __init__(self, controller: Controller, app_status: Callable[[], Iterator[Phrase]]) -> None:
        super().__init__(controller, app_status)
        self._held_characteristic: str | None = None
        """The one that the chart stays on. With none, the chart follows the readings."""
        self._last_event_time = self._last_chart_time = 0.0

    def on_mount(self) -> None:
        self.set_interval(0.1, self._draw_chart_if_due)

    def compose_body(self) -> ComposeResult:
        yield PhrasePanel(id="lot")
        yield PhrasePanel(id="patrol")
        with Horizontal(id="main"):
            yield NextStepPanel()
            yield VerdictTile()
        with Horizontal(id="below"):
            with Vertical():
                yield PhrasePanel(id="points")
                yield ControlChart()
            yield BatchTotalsPanel()

    def follow(self, job: BatchJob, notice: Notice | None) -> None:
        self._held_characteristic, self._last_chart_time = None, 0.0
        super().follow(job, notice)

    def heading(self, job: BatchJob) -> tuple[str, ...]:
        return job.plan.part, f"batch {job.batch.name}", job.operator, job.plan.description

    def progress_marker(self, job: BatchJob, view: BatchView) -> object:
        return view.results, view.in_hand.begun

    def status(self, job: BatchJob, view: BatchView) -> Iterator[Phrase]:
        yield f"piece {view.serial}", Tone.PRIMARY
        yield from super().status(job, view)

    def notices(self, view: BatchView) -> Iterator[Notice]:
        # An open signal has a line of its own, so its announcement would say it twice.
        yield from (n for n in super().notices(view) if not (n.is_signal and view.signals))
        if view.signals:
            *earlier, latest = view.signals
            more = f" (+{len(earlier)})" if earlier else ""
            yield Notice(f"Signal: {latest}{more}. Ctrl+A notes the cause or action.")

    def draw_at_once(self, event: BenchEvent) -> None:
        self._last_event_time = monotonic()
        match event:
            case FinishedPiece():
                self.tile.show(verdict_tile(event))
                if event.verdict is not Verdict.PASS:
                    self.alert(f"{event.verdict.upper()}: piece {event.serial}, {event.reason}")
            case Stopped():
                self.tile.show(stop_tile("No verdict. Keep this piece."))

    def draw_body(self, job: BatchJob, view: BatchView) -> None:
        plan = job.plan
        self._show_line("#lot", lot_phrases(view.lot) if view.lot else ())
        self._show_line("#patrol", patrol_phrases(view.patrol, now()) if view.patrol else ())
        points = self.query_one("#points", PhrasePanel)
        points.set_class(len(plan.points) > _POINTS_ON_A_LINE, "many")
        points.show(point_phrases(plan, view.results))
        self.query_one(NextStepPanel).show(next_step(view))
        self.tile.show(_tile_content(view))
        grades = plan.sorting.grading.grades if plan.sorting else ()
        totals = BatchTotals(view.tally, grades, view.recent, plan.unit)
        # The totals get a frame of their own, since every row of them moves.
        self.call_after_refresh(self.query_one(BatchTotalsPanel).show, totals)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in ("go", "no_go"):
            return bool(self.job and any(c.is_check for c in self.job.plan.characteristics))
        return super().check_action(action, parameters)

    def action_end_piece(self) -> None:
        if self.job:
            self.job.end()

    def action_take_as_serial(self) -> None:
        if self.job:
            self.job.scan_queried_line()

    def action_go(self) -> None:
        if self.job:
            self.job.check(go=True)

    def action_no_go(self) -> None:
        if self.job:
            self.job.check(go=False)

    def action_answer_signal(self) -> None:
        if self.job:
            self.ask(Prompt("Cause or action", Expects.WORDS, self.job.answer))

    def action_next_chart(self) -> None:
        """Holds the chart on each characteristic in turn, then lets it follow the readings."""
        if self.job:
            turns = [None, *(c.name for c in self.job.plan.characteristics if c.limits), None]
            self._held_characteristic = turns[turns.index(self._held_characteristic) + 1]
            self._draw_chart()

    def _show_line(self, selector: str, phrases: Iterable[Phrase]) -> None:
        """Shows a line that takes no room while it is empty."""
        line, shown = self.query_one(selector, PhrasePanel), tuple(phrases)
        line.set_class(bool(shown), "filled")
        line.show(shown)

    def _draw_chart_if_due(self) -> None:
        time = monotonic()
        stale = self._last_chart_time <= self._last_event_time
        paused = time > self._last_event_time + _PAUSE
        overdue = time > self._last_chart_time + _LONGEST_WAIT
        if stale and (paused or overdue):
            self._draw_chart()

    def _draw_chart(self) -> None:
        self._last_chart_time = monotonic()
        if not (job := self.job):
            return
        with_limits = [c for c in job.plan.characteristics if c.limits]
        chart = self.query_one(ControlChart)
        chart.visible = bool(with_limits)
        if with_limits:
            point = job.view().in_hand.next_point
            name = self._held_characteristic or point.characteristic.name
            characteristic = next((c for c in with_limits if c.name == name), with_limits[0])
            sorting = job.plan.sorting_on(characteristic)
            grading = sorting.grading if sorting else None
            chart.show(ChartData(characteristic, grading, job.chart(characteristic.name)))


def _tile_content(view: BatchView) -> TileContent:
    piece = view.in_hand
    if view.halted:
        return stop_tile("No verdict. Keep this piece." if piece.begun else "No verdict.")
    if view.verdict:
        return verdict_tile(view.verdict)
    if piece.doubts or isinstance(view.phase, SerialQueried | LineQueried):
        return question_tile(f"piece {view.serial} is in doubt" if piece.doubts else "No verdict")
    if isinstance(view.phase, ReadingQueried) and view.phase.wild:
        return question_tile("No verdict", word="AGAIN")
    if isinstance(view.phase, Sweeping):
        return TileContent("TURN", (f"piece {view.serial}", "Press to end the sweep"))
    if not piece.begun:
        return TileContent("", ("No verdict" if view.recent else "Ready",))
    if view.failing:
        return TileContent("OUT", (*map(str, view.failing), "F3 ends the piece"), alarm=True)
    done = f"{len(piece.results)} of {len(piece.plan.measured_points)} points"
    return TileContent("...", (f"piece {view.serial}", done))
