"""What the screens for batches, assembly and gauge studies have in common."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, TypeVar, cast

from textual import events, getters
from textual.app import ComposeResult
from textual.binding import Binding
from textual.message import Message
from textual.screen import Screen
from textual.widgets import Footer

from qcstation.bench.events import BenchEvent, Notice, Stopped
from qcstation.bench.job import Job
from qcstation.bench.view import View
from qcstation.clock import now
from qcstation.text import printable
from qcstation.ui.screens.help import Help
from qcstation.ui.widgets.scan_line import ScanLine
from qcstation.ui.widgets.status_lines import Notices, Phrase, Phrases, link_phrases

if TYPE_CHECKING:
    from qcstation.ui.app import BenchApp

Work = TypeVar("Work", bound=Job)
Seen = TypeVar("Seen", bound=View)
"""What that work's `view` gives."""

# A verdict is painted first and alone. The rest follows, once for however many events came.
_REST_AFTER = 0.04


@dataclass
class Told(Message):
    event: BenchEvent


class WorkScreen(Screen[None], Generic[Work, Seen]):
    """A heading, the gauges' status, notices and the entry line, around a `body`."""

    AUTO_FOCUS = ""
    BINDINGS = [
        Binding("f1", "help", "Help"),
        Binding("f2", "app.choose", "Job"),
        Binding("f6", "work('confirm')", show=False),
        Binding("ctrl+t", "temperature", show=False),
    ]
    REDO = Binding("f4", "work('redo')", "Redo")
    MASTER = Binding("f5", "work('master')", "Master")

    app: "BenchApp"
    entry = getters.query_one(ScanLine)

    def __init__(self, guide: str, idle: str) -> None:
        super().__init__()
        self.work: Work | None = None
        self._guide, self._idle_text = guide, idle
        self._notice: Notice | None = None
        self._notice_is_new = False
        self._progress: object = None
        self._draw_due = False

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def draw_body(self, work: Work, view: Seen) -> None:
        raise NotImplementedError

    def heading(self, work: Work) -> tuple[str, ...]:
        raise NotImplementedError

    def progress(self, work: Work, view: Seen) -> object:
        """A notice is shown until this changes."""
        raise NotImplementedError

    def draw_at_once(self, event: BenchEvent) -> None:
        """For what cannot wait for the next `draw_body`."""

    def status(self, work: Work, view: Seen) -> Iterator[Phrase]:
        yield from link_phrases(view.links)
        for gauge in work.gauges.values():
            if gauge.calibration.due_soon(now().date()):
                yield f"calibrate {gauge.name} by {gauge.calibration.due}", "undecided"
        if view.temperatures:
            yield f"{view.temperatures[0]} °C", None
        yield from self.app.status()

    def notices(self, view: Seen) -> Iterator[Notice]:
        if self._notice:
            yield self._notice

    def compose(self) -> ComposeResult:
        yield Phrases(id="heading")
        yield Phrases(id="status")
        yield from self.body()
        yield Notices()
        yield ScanLine(self._idle_text, self._entered)
        yield Footer(compact=True)

    def on_mount(self) -> None:
        # Time alone can make mastering or calibration fall due, and moves the plant's status.
        self.set_interval(1, self._draw)

    def follow(self, work: Work, notice: Notice | None) -> None:
        self.work = work
        self._notice, self._notice_is_new = notice, True
        self.refresh_bindings()
        self._draw()

    def tell(self, event: BenchEvent) -> None:
        """Safe from any thread."""
        self.post_message(Told(event))

    def on_told(self, told: Told) -> None:
        told.stop()
        self.draw_at_once(event := told.event)
        if isinstance(event, Notice):
            self._notice, self._notice_is_new = event, True
        if isinstance(event, Stopped) or (isinstance(event, Notice) and event.level == "error"):
            self.alert(event.message)
        if not self._draw_due:
            self._draw_due = True
            self.set_timer(_REST_AFTER, self._draw)

    def on_key(self, event: events.Key) -> None:
        self.entry.take(event)

    def on_paste(self, event: events.Paste) -> None:
        self.entry.take(event)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return parameters != ("master",) or bool(self.work and self.work.has_masters)

    def action_help(self) -> None:
        self.app.push_screen(Help(self._guide))

    def action_work(self, command: str, *arguments: object) -> None:
        if self.work:
            getattr(self.work, command)(*arguments)

    def action_temperature(self) -> None:
        if self.work:
            self.entry.ask("°C of the parts (and of the master)", self.work.set_temperatures)

    def alert(self, message: str) -> None:
        self.app.bell()
        if not self.is_active:
            self.notify(printable(message), severity="error", markup=False)

    def _entered(self, line: str) -> None:
        if self.work:
            self.work.enter(line)

    def _draw(self) -> None:
        self._draw_due = False
        if not (work := self.work):
            return
        with self.app.ledger.lock:
            view = cast(Seen, work.view())
            progress = self.progress(work, view), view.temperatures
        if progress != self._progress and not self._notice_is_new:
            self._notice = None
        self._progress, self._notice_is_new = progress, False

        heading = " · ".join(filter(None, self.heading(work)))
        self.query_one("#heading", Phrases).show(((heading, None),))
        self.query_one("#status", Phrases).show(tuple(self.status(work, view)))
        self.draw_body(work, view)
        self.query_one(Notices).show(tuple(self.notices(view)))
