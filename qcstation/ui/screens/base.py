"""What the screens for a batch, an engine and a gauge study have in common."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar, cast

from textual import getters
from textual.app import ComposeResult
from textual.binding import Binding
from textual.message import Message
from textual.screen import Screen
from textual.widgets import Footer

from qcstation.bench.controller import Controller
from qcstation.bench.events import BenchEvent, Notice, Stopped
from qcstation.bench.job import Job
from qcstation.bench.typed.keys import Expects
from qcstation.bench.view import View
from qcstation.clock import now
from qcstation.text import printable
from qcstation.ui.screens.help import HelpScreen
from qcstation.ui.widgets.panel import Tone
from qcstation.ui.widgets.scan_line import ScanLine
from qcstation.ui.widgets.status_lines import NoticePanel, Phrase, PhrasePanel, link_phrases

JobT = TypeVar("JobT", bound=Job)
ViewT = TypeVar("ViewT", bound=View)
"""What that job's `view` returns."""

# A verdict is painted first and alone. The rest follows, once for however many events came.
_DRAW_DELAY = 0.04


@dataclass
class JobMessage(Message):
    """Carries a job's event from a gauge's thread to the screen's."""

    event: BenchEvent


@dataclass(frozen=True)
class Prompt:
    """A question on the scan line."""

    text: str
    expects: Expects
    on_answer: Callable[[str], None]


class JobScreen(Screen[None], Generic[JobT, ViewT]):
    """A heading, the status line, notices and the scan line, around a subclass's body."""

    HELP_TEXT: ClassVar[str]
    SCAN_HINT: ClassVar[str]
    """What the scan line says while it is empty."""

    AUTO_FOCUS = ""
    BINDINGS = [
        Binding("f1", "help", "Help"),
        Binding("f2", "app.choose_job", "Job"),
        Binding("f6", "confirm", show=False),
        Binding("ctrl+t", "temperature", show=False),
    ]
    # Each subclass lists these among its own keys, which keeps the footer in the keys' order.
    REDO = Binding("f4", "redo", "Redo")
    MASTER = Binding("f5", "master", "Master")

    scan_line = getters.query_one(ScanLine)

    def __init__(self, controller: Controller, app_status: Callable[[], Iterator[Phrase]]) -> None:
        super().__init__()
        self.controller = controller
        self.job: JobT | None = None
        self._app_status = app_status
        self._prompt: Prompt | None = None
        self._notice: Notice | None = None
        self._notice_is_new = False
        self._progress_marker: object = None
        self._draw_due = False

    def compose_body(self) -> ComposeResult:
        """The widgets between the status line and the notices."""
        raise NotImplementedError

    def draw_body(self, job: JobT, view: ViewT) -> None:
        """Brings the widgets of `compose_body` up to date."""
        raise NotImplementedError

    def heading(self, job: JobT) -> tuple[str, ...]:
        """The parts of the top line. Empty ones are left out."""
        raise NotImplementedError

    def progress_marker(self, job: JobT, view: ViewT) -> object:
        """A value that changes when the job moves on. A notice is shown until it does."""
        raise NotImplementedError

    def draw_at_once(self, event: BenchEvent) -> None:
        """Draws what cannot wait for the next `draw_body`."""

    def status(self, job: JobT, view: ViewT) -> Iterator[Phrase]:
        """The phrases of the status line."""
        yield from link_phrases(view.links)
        for gauge in job.gauges.values():
            if gauge.calibration.due_soon(now().date()):
                yield f"calibrate {gauge.name} by {gauge.calibration.due}", Tone.WARNING
        if view.temperatures:
            yield f"{view.temperatures[0]} °C", None
        yield from self._app_status()

    def notices(self, view: ViewT) -> Iterator[Notice]:
        """The notices to show, the most important first."""
        if self._notice:
            yield self._notice

    def compose(self) -> ComposeResult:
        yield PhrasePanel(id="heading")
        yield PhrasePanel(id="status")
        yield from self.compose_body()
        yield NoticePanel()
        yield ScanLine(self.SCAN_HINT)
        yield Footer(compact=True)

    def on_mount(self) -> None:
        # Time alone can make mastering or calibration fall due, and moves the plant's status.
        self.set_interval(1, self._draw)

    def on_screen_resume(self) -> None:
        # Pop-ups stood in for this screen while it was covered, and may be about an earlier part.
        self.app.clear_notifications()

    def follow(self, job: JobT, notice: Notice | None) -> None:
        """Shows this job from here on, and sends it the operator's commands."""
        self.job = job
        self._notice, self._notice_is_new = notice, True
        self.refresh_bindings()
        self._draw()

    def tell(self, event: BenchEvent) -> None:
        """Queues an event for the screen. It may be called from any thread."""
        self.post_message(JobMessage(event))

    def on_job_message(self, message: JobMessage) -> None:
        message.stop()
        self.draw_at_once(event := message.event)
        if isinstance(event, Notice):
            self._notice, self._notice_is_new = event, True
        if isinstance(event, Stopped) or (isinstance(event, Notice) and event.level == "error"):
            self.alert(event.message)
        if not self._draw_due:
            self._draw_due = True
            self.set_timer(_DRAW_DELAY, self._draw)

    @property
    def expects(self) -> Expects:
        """What a typed line is for."""
        return self._prompt.expects if self._prompt else Expects.JOB_INPUT

    def ask(self, prompt: Prompt | None) -> None:
        """Takes the next line as the answer to a prompt. A bare Enter is still the foot switch."""
        self._prompt = prompt
        self.show_typed("")

    def show_typed(self, text: str) -> None:
        self.scan_line.show((self._prompt.text if self._prompt else "", text))

    def take_line(self, line: str) -> None:
        prompt, self._prompt = self._prompt, None
        if prompt:
            prompt.on_answer(line)
        elif self.job:
            self.job.enter(line)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "master" or bool(self.job and self.job.has_masters)

    def action_help(self) -> None:
        self.app.push_screen(HelpScreen(self.HELP_TEXT))

    def action_redo(self) -> None:
        if self.job:
            self.job.redo()

    def action_master(self) -> None:
        if self.job:
            self.job.master()

    def action_confirm(self) -> None:
        if self.job:
            self.job.confirm()

    def action_temperature(self) -> None:
        if self.job:
            text = "°C of the parts (and of the master)"
            self.ask(Prompt(text, Expects.NUMBER, self.job.set_temperatures))

    def alert(self, message: str) -> None:
        """Rings the bell, and shows the message on top of any screen that covers this one."""
        self.app.bell()
        if not self.is_active:
            self.notify(printable(message), severity="error", markup=False)

    def _draw(self) -> None:
        self._draw_due = False
        if not (job := self.job):
            return
        with self.controller.lock:
            view = cast(ViewT, job.view())
            marker = self.progress_marker(job, view), view.temperatures
        if marker != self._progress_marker and not self._notice_is_new:
            self._notice = None
        self._progress_marker, self._notice_is_new = marker, False

        heading = " · ".join(filter(None, self.heading(job)))
        self.query_one("#heading", PhrasePanel).show(((heading, None),))
        self.query_one("#status", PhrasePanel).show(tuple(self.status(job, view)))
        self.draw_body(job, view)
        self.query_one(NoticePanel).show(tuple(self.notices(view)))
