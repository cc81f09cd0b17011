"""The operator's screen for a batch: the next step, the piece, its verdict, a chart and totals."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from math import inf
from time import monotonic

from textual import getters
from textual.app import ComposeResult, SystemCommand
from textual.binding import Binding
from textual.containers import Horizontal, Vertical

from qcstation.bench.batch_job import BatchJob
from qcstation.bench.controller import Controller
from qcstation.bench.events import BenchEvent, FinishedPiece, Notice, Stopped
from qcstation.bench.typed.keys import Expects
from qcstation.bench.view import BatchView
from qcstation.clock import now
from qcstation.gauges.gauge import KEYBOARD
from qcstation.inspection.verdicts import Verdict
from qcstation.records.standing import standing_of
from qcstation.ui.batch_review import FEWEST_PIECES, Review, worst_index
from qcstation.ui.garbage import collect_in_pause
from qcstation.ui.screens.base import JobScreen, Prompt
from qcstation.ui.widgets import control_chart
from qcstation.ui.widgets.batch_panel import BatchFigures, BatchPanel, pieces_an_hour
from qcstation.ui.widgets.control_chart import ChartData, ControlChart
from qcstation.ui.widgets.next_step import NextStepPanel, next_step
from qcstation.ui.widgets.panel import Phrase
from qcstation.ui.widgets.points_table import PiecePoints, PointsTable
from qcstation.ui.widgets.sampling_lines import lot_phrases, patrol_phrases
from qcstation.ui.widgets.status_lines import PhrasePanel
from qcstation.ui.widgets.tiles import HALTED_TILE, in_hand_tile, stop_tile, verdict_tile
from qcstation.ui.widgets.title_bar import Title
from qcstation.ui.widgets.verdict_tile import Tile, VerdictTile
from qcstation.ui.widgets.wording import reason_text

# All in seconds. The chart waits for a pause after a verdict, but not for ever.
_PAUSE, _LONGEST_WAIT = 0.35, 3.0
_NEW_VERDICT = 2.0
_PACE_PIECES = 20
_MOST_POINTS_WITH_DRAWING = 12


class BatchScreen(JobScreen[BatchJob, BatchView]):
    HELP = """\
Do what NEXT says. Scan or type a part's serial before its first reading.
If NEXT is not the point that you have reached, press F3 and begin again.

[b]PASS[/]   Within limits. A grade shows as its letter on its colour.
       Paint it on the shell's side, and never stamp after grading.
[b]FAIL[/]   Striped, with the size that failed. F4 voids it.
[b]HOLD[/]   Too near a limit to tell, or finished in doubt. Set it aside.
[b]Amber[/]  Any other amber tile stops the work. The band beside it says why."""

    BINDINGS = [
        Binding("f3", "end_piece", "End", tooltip="end the piece early"),
        JobScreen.REDO,
        JobScreen.MASTER,
        JobScreen.HISTORY,
        Binding("f8", "app.export", "Export", tooltip="export this batch"),
        Binding("f9,ctrl+g", "check(True)", "Go", show=False, tooltip="go"),
        Binding("f10,ctrl+n", "check(False)", "No-go", show=False, tooltip="no-go"),
        Binding("ctrl+a", "answer_signal", "Answer", show=False, tooltip="note a signal's cause"),
        Binding("ctrl+s", "take_as_serial", "Serial", show=False, tooltip="answer: it is a serial"),
        Binding("ctrl+r", "next_chart", "Next chart", show=False, tooltip="chart another size"),
        Binding("ctrl+e", "large_chart", "Large chart", show=False, tooltip="large or small chart"),
    ]

    tile = getters.query_one(VerdictTile)

    def __init__(self, controller: Controller, app_status: Callable[[], Iterator[Phrase]]) -> None:
        super().__init__(controller, app_status)
        self._chosen_chart: str | None = None
        """The characteristic to chart. With none, it is the one that was last in trouble."""
        self._chart_time = 0.0
        self._verdict_times: deque[float] = deque(maxlen=_PACE_PIECES)
        self._verdicts_shown = self._last_piece = self._resumes = 0
        self._view: BatchView | None = None
        self._charted_state: object = None

    def on_mount(self) -> None:
        self.set_interval(0.1, self._catch_up)

    def on_screen_resume(self) -> None:
        self._resumes += 1  # The history may have changed what the records say of the batch.

    def compose_body(self) -> ComposeResult:
        yield PhrasePanel(id="lot")
        yield PhrasePanel(id="patrol")
        with Horizontal(id="body"):
            with Vertical(id="left"):
                yield NextStepPanel()
                yield PointsTable()
                yield ControlChart(id="chart")
            with Vertical(id="right"):
                yield VerdictTile()
                yield BatchPanel()
        yield ControlChart(id="large-chart")

    def follow(self, job: BatchJob, notice: Notice | None) -> None:
        database = self.controller.station.database
        self._standing = Review(database, job.batch, standing_of, self)
        self._index = Review(database, job.batch, worst_index, self)
        self._chosen_chart = self._charted_state = None
        self._verdict_times.clear()
        self.remove_class("large-chart")
        super().follow(job, notice)
        self._draw_chart()

    def heading(self, job: BatchJob) -> Title:
        return Title(job.plan.part, (f"batch {job.batch.name}", job.operator, job.plan.description))

    def scan_hint(self, job: BatchJob, view: BatchView) -> str:
        gauge = job.gauges.get((view.mastering or view.in_hand.next_point).gauge)
        if gauge and gauge.protocol == KEYBOARD:
            return "Type the reading here. Scan a serial at any time."
        return "Scan a serial at any time. Enter is the foot switch."

    def progress_marker(self, job: BatchJob, view: BatchView) -> object:
        return view.results, view.in_hand.begun

    def notices(self, view: BatchView) -> Iterator[Notice]:
        # An open signal has a line of its own, so its announcement would say it twice.
        yield from (n for n in super().notices(view) if not (n.is_signal and view.signals))
        if view.signals:
            *earlier, latest = view.signals
            more = f" (+{len(earlier)})" if earlier else ""
            yield Notice(f"Signal: {latest}{more}. Ctrl+A notes the cause.")

    def commands(self) -> Iterator[SystemCommand]:
        """What the palette offers."""
        if self.check_action("large_chart", ()):
            yield SystemCommand("Chart size", "Large or small (Ctrl+E)", self.action_large_chart)
            yield SystemCommand("Next chart", "Chart another size (Ctrl+R)", self.action_next_chart)

    def draw_at_once(self, event: BenchEvent) -> None:
        match event:
            case FinishedPiece() if self.job:
                if event.piece >= self._last_piece:
                    self.tile.show_at_once(self._verdict_tile(event))
                if event.verdict is not Verdict.PASS:
                    reasons = "; ".join(map(reason_text, event.reasons))
                    self.alert(f"{event.verdict.upper()}: piece {event.serial}, {reasons}")
            case Stopped():
                self.tile.show(HALTED_TILE)

    def draw_body(self, job: BatchJob, view: BatchView) -> None:
        recent = ((piece.sizes | piece.computed).values() for piece in view.recent[-5:])
        sizes = self.size_format(view, (size for each in recent for size in chain(*each)))
        self._view, self._sizes = view, sizes
        self.tile.show(self._tile(view))
        self._show_line("#lot", lot_phrases(view.lot) if view.lot else ())
        self._show_line("#patrol", patrol_phrases(view.patrol, now()) if view.patrol else ())
        self._draw_piece(job, view)
        self.query_one(BatchPanel).show(
            BatchFigures(
                sizes,
                view.tally,
                view.recent,
                view.drift_flags,
                pieces_an_hour=pieces_an_hour(self._verdict_times, monotonic()),
                standing=self._standing.answer,
                index=self._index.answer,
            )
        )

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        characteristics = self.job.plan.characteristics if self.job else ()
        if action == "check":
            return any(each.is_check for each in characteristics)
        if action in ("next_chart", "large_chart"):
            return any(each.limits for each in characteristics)
        return super().check_action(action, parameters)

    def action_end_piece(self) -> None:
        if self.job:
            self.job.end()

    def action_take_as_serial(self) -> None:
        if self.job:
            self.job.scan_queried_line()

    def action_check(self, go: bool) -> None:
        if self.job:
            self.job.check(go=go)

    def action_answer_signal(self) -> None:
        if self.job:
            self.ask(Prompt("Cause or action", Expects.WORDS, self.job.answer))

    def action_next_chart(self) -> None:
        if self.job and (shown := self._chart.shown):
            names = [each.name for each in self.job.plan.characteristics if each.limits]
            following = names[(names.index(shown.characteristic.name) + 1) % len(names)]
            self._choose_chart(following, large=self.has_class("large-chart"))

    def action_large_chart(self) -> None:
        self._choose_chart(self._chosen_chart, large=not self.has_class("large-chart"))

    @property
    def _chart(self) -> ControlChart:
        return self.query_one(
            "#large-chart" if self.has_class("large-chart") else "#chart", ControlChart
        )

    @property
    def _since_verdict(self) -> float:
        return monotonic() - self._verdict_times[-1] if self._verdict_times else inf

    def _verdict_tile(self, piece: FinishedPiece) -> Tile:
        if piece.piece > self._last_piece and piece.verdict is not Verdict.ABANDONED:
            self._last_piece = piece.piece
            self._verdicts_shown += 1
            self._verdict_times.append(monotonic())
        tile, is_new = verdict_tile(piece, self._sizes), self._since_verdict < _NEW_VERDICT
        return replace(tile, number=self._verdicts_shown, is_new=is_new)

    def _tile(self, view: BatchView) -> Tile:
        if view.halted or not (piece := view.verdict) or piece.piece in view.drift_flags:
            return in_hand_tile(view, self._sizes)
        tile = self._verdict_tile(piece)
        # Once a pass has been seen, it gives way to whatever holds up the next piece.
        if piece.verdict is Verdict.PASS and not tile.is_new and (stop := stop_tile(view, "")):
            grade = f", grade {piece.grade.name}" if piece.grade else ""
            return replace(stop, footer=f"piece {piece.serial} passed{grade}")
        return tile

    def _draw_piece(self, job: BatchJob, view: BatchView) -> None:
        """Shows the step and the points, and leaves the chart what room they do not need."""
        step, points = next_step(view, job.gauges, self._sizes), len(job.plan.points)
        if self.has_class("large-chart") or points > _MOST_POINTS_WITH_DRAWING:
            step = replace(step, drawing=None)
        room = self.query_one("#left").size.height - self.show_step(step)
        rows = points + (3 if self.has_class("tall") else 2)
        has_chart = room - rows >= control_chart.FEWEST_ROWS and self.check_action("next_chart", ())
        table = self.query_one(PointsTable)
        table.styles.height = rows if has_chart else "1fr"
        self.query_one("#chart").styles.height = "1fr" if has_chart else 0

        serial = view.verdict.serial if view.verdict else view.serial
        title = "Points" if view.halted else f"Piece {serial}" if serial else "Unfinished piece"
        next_point = None if view.verdict or view.halted else view.in_hand.next_point
        table.show(PiecePoints(title, self._sizes, view.results, next_point))

    def _show_line(self, selector: str, phrases: Iterable[Phrase]) -> None:
        """Shows a line that takes no room while it is empty."""
        line, shown = self.query_one(selector, PhrasePanel), tuple(phrases)
        line.set_class(bool(shown), "filled")
        line.show(shown)

    def _catch_up(self) -> None:
        """Does the slow work, at a moment when no verdict is likely to wait for it."""
        if not (self.job and (view := self._view)):
            return
        is_pause = self._since_verdict > _PAUSE
        state = view.tally, view.recent[-1:], view.drift_flags, self._resumes
        if (state, self._sizes) != self._charted_state:
            if is_pause or monotonic() > self._chart_time + _LONGEST_WAIT:
                self._charted_state = state, self._sizes
                self._draw_chart()
        elif is_pause:
            collect_in_pause()
            self._standing.update((state, view.results, view.halted))
            if view.tally.pieces >= FEWEST_PIECES:
                self._index.update(state)

    def _choose_chart(self, name: str | None, *, large: bool) -> None:
        self._chosen_chart = name
        self.set_class(large, "large-chart")
        self._draw_chart()
        self.call_after_refresh(self.draw)

    def _draw_chart(self) -> None:
        self._chart_time = monotonic()
        if not (job := self.job):
            return
        charts = [
            ChartData(own, self._sizes, job.chart(own.name))
            for own in job.plan.characteristics
            if own.limits and self._chosen_chart in (None, own.name)
        ]
        if charts:
            self._chart.show(min(charts, key=ChartData.points_since_trouble))
