"""What the screens for a batch, an engine and a gauge study have in common."""

import gc
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from time import monotonic
from typing import Generic, TypeVar, cast

from textual import getters
from textual.app import ComposeResult
from textual.binding import Binding
from textual.message import Message
from textual.notifications import SeverityLevel
from textual.screen import Screen
from textual.widgets import Footer

from qcstation.bench.controller import Controller
from qcstation.bench.events import BenchEvent, Notice, Stopped
from qcstation.bench.job import Job
from qcstation.bench.typed.keys import Expects
from qcstation.bench.view import View
from qcstation.clock import now
from qcstation.text import printable
from qcstation.ui.garbage import freeze_once
from qcstation.ui.widgets.next_step import NextStep, NextStepPanel, StepKind
from qcstation.ui.widgets.panel import Phrase, Tone
from qcstation.ui.widgets.scan_line import Entry, ScanLine
from qcstation.ui.widgets.status_lines import NoticePanel, link_phrases
from qcstation.ui.widgets.title_bar import Title, TitleBar
from qcstation.ui.widgets.wording import PlanSizeFormat, in_shop_words

JobT = TypeVar("JobT", bound=Job)
ViewT = TypeVar("ViewT", bound=View)
"""What that job's `view` returns."""

_AFTER_A_VERDICT = 0.004
"""The seconds for which a verdict has the terminal to itself."""
_BETWEEN_DRAWS = 0.04
"""The least seconds between two draws, since a streaming gauge sends many more values."""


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
    """The title bar, notices and the scan line, around a subclass's body."""

    AUTO_FOCUS = ""
    BINDINGS = [
        Binding("f1", "app.help", "Help", tooltip="this help"),
        Binding("f2", "app.choose_job", "Work", tooltip="choose other work"),
        Binding("f6", "confirm", "Confirm", show=False, tooltip="confirm what is asked"),
        Binding("ctrl+t", "temperature", "Temperature", show=False, tooltip="enter temperatures"),
    ]
    # Each subclass lists these among its own keys, which keeps the footer in the keys' order.
    REDO = Binding("f4", "redo", "Redo", tooltip="take back the last thing")
    MASTER = Binding("f5", "master", "Master", tooltip="master the gauges")
    HISTORY = Binding("f7", "app.history", "History", tooltip="find and release batches")

    scan_line = getters.query_one(ScanLine)
    step_panel = getters.query_one(NextStepPanel)

    def __init__(self, controller: Controller, app_status: Callable[[], Iterator[Phrase]]) -> None:
        super().__init__()
        self.controller = controller
        self.job: JobT | None = None
        self._app_status = app_status
        self._prompt: Prompt | None = None
        self._notice: Notice | None = None
        self._notice_is_new = False
        self._progress_marker: object = None
        self._draw_due, self._last_draw_time = False, 0.0
        self._steps: dict[str, int] = {}
        """The finest step that each gauge has shown, since a typed reading may drop its zeros."""

    def compose_body(self) -> ComposeResult:
        """The widgets between the title bar and the notices."""
        raise NotImplementedError

    def draw_body(self, job: JobT, view: ViewT) -> None:
        """Brings the widgets of `compose_body` up to date."""
        raise NotImplementedError

    def heading(self, job: JobT) -> Title:
        """What the title bar says of the job."""
        raise NotImplementedError

    def scan_hint(self, job: JobT, view: ViewT) -> str:
        """What the scan line says while it is empty."""
        raise NotImplementedError

    def progress_marker(self, job: JobT, view: ViewT) -> object:
        """A value that changes when the job moves on. A notice is shown until it does."""
        raise NotImplementedError

    def draw_at_once(self, event: BenchEvent) -> None:
        """Draws what cannot wait for the next `draw_body`."""

    def status(self, job: JobT, view: ViewT) -> Iterator[Phrase]:
        """What the scan line tells of the bench while nothing is typed, the most urgent first."""
        yield from self._app_status()
        for gauge in job.gauges.values():
            if gauge.calibration.due_soon(now().date()):
                yield f"calibrate {gauge.name} by {gauge.calibration.due}", Tone.WARNING
        if view.temperatures:
            yield f"{view.temperatures[0]} °C", None

    def notices(self, view: ViewT) -> Iterator[Notice]:
        """The notices to show, the most important first. None repeats the next step."""
        step = self.step_panel.shown
        waiting = f"{step.title}. {step.hint}" if step and step.kind is StepKind.WAIT else None
        if self._notice and self._notice.message != waiting:
            symbols = [each.name for each in view.in_hand.plan.characteristics]
            yield replace(self._notice, message=in_shop_words(self._notice.message, symbols))

    def compose(self) -> ComposeResult:
        yield TitleBar()
        yield from self.compose_body()
        yield NoticePanel()
        yield ScanLine()
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        # Time alone can make mastering or calibration fall due, and moves the plant's status.
        self.set_interval(1, self.draw)

    def on_resize(self) -> None:
        self.call_after_refresh(self.draw)

    def on_screen_resume(self) -> None:
        # Pop-ups stood in for this screen while it was covered, and may be about an earlier part.
        self.app.clear_notifications()

    def follow(self, job: JobT, notice: Notice | None) -> None:
        """Shows this job from here on, and sends it the operator's commands."""
        self.job, self._steps = job, {}
        self._notice, self._notice_is_new = notice, True
        self.refresh_bindings()
        self.draw()
        self.call_after_refresh(freeze_once, type(self))

    def tell(self, event: BenchEvent) -> None:
        """Queues an event for the screen. It may be called from any thread."""
        self.post_message(JobMessage(event))

    def on_job_message(self, message: JobMessage) -> None:
        message.stop()
        self.draw_at_once(event := message.event)
        if isinstance(event, Notice):
            self._notice, self._notice_is_new = event, True
            if event.level == "error":
                self.alert(event.message)
        elif isinstance(event, Stopped):
            # As an error, the stop that follows a release would look like the release's failure.
            self.alert(f"{event.message} No more pieces can be measured.", "warning")
        if not self._draw_due:
            self._draw_due = True
            # The rest follows a verdict at once, which is when the next one is least likely.
            rest = self._last_draw_time + _BETWEEN_DRAWS - monotonic()
            self.set_timer(max(rest, _AFTER_A_VERDICT), self._draw_after_events)

    @property
    def expects(self) -> Expects:
        """What a typed line is for."""
        return self._prompt.expects if self._prompt else Expects.JOB_INPUT

    def ask(self, prompt: Prompt | None) -> None:
        """Takes the next line as the answer to a prompt. A bare Enter is still the foot switch."""
        self._prompt = prompt
        self.show_typed("")

    def show_typed(self, text: str) -> None:
        prompt = self._prompt.text if self._prompt else ""
        self.scan_line.show(replace(self.scan_line.shown or Entry(), prompt=prompt, typed=text))

    def show_step(self, step: NextStep) -> int:
        """Shows the next step, with its drawing on a large screen. Gives the rows that it takes."""
        if not self.has_class("wide", "tall"):
            step = replace(step, drawing=None)
        rows = self.step_panel.rows_for(step)
        self.step_panel.styles.height = rows
        self.step_panel.show(step)
        return rows

    def size_format(self, view: View, earlier: Iterable[int] = ()) -> PlanSizeFormat:
        in_hand = (result.size for result in view.results if result.size is not None)
        return PlanSizeFormat.of(view.in_hand.plan, self._steps, {*earlier, *in_hand})

    def take_line(self, line: str) -> None:
        prompt, self._prompt = self._prompt, None
        if prompt:
            prompt.on_answer(line)
        elif self.job:
            self.job.enter(line)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "master" or bool(self.job and self.job.has_masters)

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

    def alert(self, message: str, severity: SeverityLevel = "error") -> None:
        """Rings the bell, and shows the message on top of any screen that covers this one."""
        self.app.bell()
        if not self.is_active:
            self.notify(printable(message), severity=severity, markup=False)

    def _draw_after_events(self) -> None:
        self._draw_due, self._last_draw_time = False, monotonic()
        self.draw()
        # With no young garbage left, the next verdict is painted before a collection falls due.
        self.call_after_refresh(gc.collect, 0)

    def draw(self) -> None:
        """Brings the whole screen up to date with the job."""
        if not (job := self.job):
            return
        with self.controller.lock:
            view = cast(ViewT, job.view())
            marker = self.progress_marker(job, view), view.temperatures
        if marker != self._progress_marker and not self._notice_is_new:
            self._notice = None
        self._progress_marker, self._notice_is_new = marker, False

        for gauge, step in view.steps.items():
            self._steps[gauge] = min(step, self._steps.get(gauge, step))

        links = tuple(link_phrases(view.links))
        self.query_one(TitleBar).show(replace(self.heading(job), status=links))
        self.draw_body(job, view)
        hint = "" if view.halted else self.scan_hint(job, view)
        status = tuple(self.status(job, view))
        self.scan_line.show(replace(self.scan_line.shown or Entry(), hint=hint, status=status))
        self.query_one(NoticePanel).show(tuple(self.notices(view)))
