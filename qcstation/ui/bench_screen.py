"""The operator's screen."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from textual import events, getters
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.message import Message
from textual.screen import Screen
from textual.widgets import Footer

from qcstation.bench.bench import Bench, View
from qcstation.bench.events import BenchEvent, Judged, Notice, Stopped
from qcstation.bench.metering import now
from qcstation.text import printable
from qcstation.ui.chart import Charts, Plotted
from qcstation.ui.entry import Entry
from qcstation.ui.lists import (
    Notices,
    Phrase,
    Phrases,
    Progress,
    ProgressPanel,
    link_phrases,
    point_phrases,
)
from qcstation.ui.step import StepPanel, step_of
from qcstation.ui.tile import Face, Tile, stop_face, verdict_face

if TYPE_CHECKING:
    from qcstation.ui.app import BenchApp

# The verdict is painted first and alone. The rest follows, once for however many events came.
_REST_AFTER = 0.04
_CHART_AFTER = 0.15


@dataclass
class Told(Message):
    event: BenchEvent


class BenchScreen(Screen[None]):
    AUTO_FOCUS = ""
    BINDINGS = [
        Binding("f1", "app.help", "Help"),
        Binding("f2", "app.choose", "Batch"),
        Binding("f3", "bench('end')", "End"),
        Binding("f4", "bench('redo')", "Redo"),
        Binding("f5", "bench('master')", "Master"),
        Binding("f6", "bench('confirm')", show=False),
        Binding("f7", "app.history", "History"),
        Binding("f8", "app.export", "Export"),
        Binding("f9,ctrl+g", "check(True)", "Go"),
        Binding("f10,ctrl+n", "check(False)", "No-go"),
        Binding("ctrl+t", "temperature", show=False),
        Binding("ctrl+a", "answer", show=False),
        Binding("ctrl+r", "next_chart", show=False),
    ]

    app: "BenchApp"
    tile = getters.query_one(Tile)
    entry = getters.query_one(Entry)

    def __init__(self) -> None:
        super().__init__()
        self.bench: Bench | None = None
        self._notice: Notice | None = None
        self._notice_is_new = False
        self._progress: object = None
        self._charted: str | None = None
        self._draw_due = self._chart_due = False

    def compose(self) -> ComposeResult:
        yield Phrases(id="heading")
        yield Phrases(id="status")
        with Horizontal(id="main"):
            yield StepPanel()
            yield Tile()
        with Horizontal(id="below"):
            with Vertical():
                yield Phrases(id="points")
                yield Charts()
            yield ProgressPanel()
        yield Notices()
        yield Entry("Scan a serial at any time. Enter is the foot switch.", self._entered)
        yield Footer(compact=True)

    def on_mount(self) -> None:
        # Time alone can make mastering or calibration fall due, and moves the plant's status.
        self.set_interval(1, self._draw)

    def follow(self, bench: Bench, notice: Notice | None) -> None:
        self.bench, self._charted = bench, None
        self._notice, self._notice_is_new = notice, True
        self.refresh_bindings()
        self._draw()

    def tell(self, event: BenchEvent) -> None:
        """Safe from any thread."""
        self.post_message(Told(event))

    def on_told(self, told: Told) -> None:
        told.stop()
        match event := told.event:
            case Judged():
                self.tile.show(verdict_face(event))
                if event.verdict != "pass":
                    self._alert(f"{event.verdict.upper()}: piece {event.serial}, {event.reason}")
            case Notice():
                self._notice, self._notice_is_new = event, True
                if event.level == "error":
                    self._alert(event.message)
            case Stopped():
                self.tile.show(stop_face("No verdict. Keep this piece."))
                self._alert(event.message)
        if not self._draw_due:
            self._draw_due = True
            self.set_timer(_REST_AFTER, self._draw)

    def on_key(self, event: events.Key) -> None:
        self.entry.take(event)

    def on_paste(self, event: events.Paste) -> None:
        self.entry.take(event)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        points = self.bench.plan.points if self.bench else ()
        if action == "check":
            return any(not point.gauge for point in points)
        if parameters == ("master",):
            return any((master := p.characteristic.master) and master.name for p in points)
        return True

    def action_bench(self, command: str) -> None:
        if self.bench:
            getattr(self.bench, command)()

    def action_check(self, go: bool) -> None:
        if self.bench:
            self.bench.check(go)

    def action_temperature(self) -> None:
        if self.bench:
            self.entry.ask("°C of the parts (and of the master)", self.bench.set_temperatures)

    def action_answer(self) -> None:
        if self.bench:
            self.entry.ask("Cause or action", self.bench.answer)

    def action_next_chart(self) -> None:
        """Holds the chart on each characteristic in turn, then lets it follow the readings."""
        if self.bench:
            turns = [None, *(c.name for c in self.bench.plan.characteristics if c.limits), None]
            self._charted = turns[turns.index(self._charted) + 1]
            self._draw_chart()

    def _entered(self, line: str) -> None:
        if self.bench:
            self.bench.enter(line)

    def _alert(self, message: str) -> None:
        self.app.bell()
        if not self.is_active:
            self.notify(printable(message), severity="error", markup=False)

    def _draw(self) -> None:
        self._draw_due = False
        if not (bench := self.bench):
            return
        view, plan = bench.view(), bench.plan
        progress = view.results, view.in_hand.piece, view.temperatures
        if progress != self._progress and not self._notice_is_new:
            self._notice = None
        self._progress, self._notice_is_new = progress, False

        heading = (plan.part, f"batch {bench.batch.name}", bench.operator, plan.description)
        self.query_one("#heading", Phrases).show(((" · ".join(filter(None, heading)), None),))
        self.query_one("#status", Phrases).show(tuple(self._status(bench, view)))
        self.query_one("#points", Phrases).show(point_phrases(plan, view.results))
        self.query_one(StepPanel).show(step_of(view))
        self.tile.show(_face(view))
        grades = plan.sorting.grading.grades if plan.sorting else ()
        self.query_one(ProgressPanel).show(Progress(view.tally, grades, view.recent))
        self.query_one(Notices).show(tuple(self._notices(view)))
        if not self._chart_due:
            self._chart_due = True
            self.set_timer(_CHART_AFTER, self._draw_chart)

    def _draw_chart(self) -> None:
        self._chart_due = False
        if not (bench := self.bench):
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

    def _status(self, bench: Bench, view: View) -> Iterator[Phrase]:
        yield f"piece {view.serial}", "next"
        yield from link_phrases(view.links)
        for gauge in bench.gauges.values():
            if gauge.calibration.due_soon(now().date()):
                yield f"calibrate {gauge.name} by {gauge.calibration.due}", "undecided"
        if view.temperatures:
            yield f"{view.temperatures[0]} °C", None
        yield from self.app.status()

    def _notices(self, view: View) -> Iterator[Notice]:
        if self._notice and self._notice.message != f"Signal: {''.join(view.signals[-1:])}.":
            yield self._notice
        if view.signals:
            more = f" (+{len(view.signals) - 1})" if view.signals[1:] else ""
            yield Notice(f"Signal: {view.signals[-1]}{more}. Ctrl+A notes the cause or action.")


def _face(view: View) -> Face:
    if view.halted:
        return stop_face("No verdict. Keep this piece." if view.in_hand.piece else "No verdict.")
    if view.verdict:
        return verdict_face(view.verdict)
    if view.in_hand.piece is None:
        return Face("", ("Ready",))
    if view.failing:
        return Face("OUT", (*view.failing, "F3 ends the piece"), alarm=True)
    done = f"{len(view.in_hand.taken)} of {len(view.in_hand.plan.points)} points"
    return Face("...", (f"piece {view.serial}", done))
