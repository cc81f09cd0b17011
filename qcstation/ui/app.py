"""The bench's application: it shows the screen of the job at the bench, and opens the others."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from textual.app import SystemCommand
from textual.binding import Binding
from textual.notifications import SeverityLevel
from textual.screen import ModalScreen, Screen

from qcstation.bench.batch_job import BatchJob
from qcstation.bench.controller import Controller, JobRequest
from qcstation.bench.engine_job import EngineJob
from qcstation.bench.events import BenchEvent, GaugeRead, Notice
from qcstation.bench.job import Job
from qcstation.bench.study_design import StudyRequest
from qcstation.bench.study_job import StudyJob
from qcstation.bench.typed.keys import KeyRouter
from qcstation.errors import Refusal
from qcstation.records.ledger import Ledger
from qcstation.station.station_file import Station
from qcstation.station.watch import StationWatch
from qcstation.ui.background import in_thread
from qcstation.ui.base_app import BaseApp
from qcstation.ui.housekeeping import Housekeeping
from qcstation.ui.keyboard import Keyboard
from qcstation.ui.screens.base import JobScreen
from qcstation.ui.screens.batch import BatchScreen
from qcstation.ui.widgets.dialog import Dialog, paragraph
from qcstation.ui.widgets.message_line import MessageLine
from qcstation.ui.widgets.panel import Phrase

WATCH_SECONDS = 1.5
"""The time between two looks at the station's files."""
_RENEW_SECONDS = 0.5
_FAULT_SECONDS = 0.3
"""The time between two looks at whether a fault that is on show has gone."""


class BenchApp(BaseApp[None]):
    """Joins the controller to the screens, which know neither the app nor one another.

    Every screen but that of a batch is imported when it is first opened, for a quicker start.
    """

    BINDINGS = [Binding("ctrl+p", "palette", "More", priority=True, tooltip="all other actions")]

    def __init__(
        self, station: Station, ledger: Ledger, request: JobRequest, *, news: Notice | None = None
    ) -> None:
        super().__init__()
        # A job is shown later, since the dialog that chose it must close first.
        on_start = partial(self.call_later, self._show_job)
        self.controller = Controller(station, ledger, tell=self._tell, on_start=on_start)
        self._job_screens: dict[type[Job], JobScreen[Any, Any]] = {}
        self.job_screen = self._screen_for(BatchJob)
        self._first_request = request
        self._starting = False
        """The operator has chosen work, so its screen is to come to the front."""
        self._news, self._why_not_renewed = news, ""
        self._housekeeping = Housekeeping(station, ledger.station)
        self._watch = StationWatch(station)
        router = KeyRouter(self.controller.classify, self.controller.could_be_reading)
        self.keyboard = Keyboard(self, router, self._mounted_job_screen, self._take_badge)

    async def on_mount(self) -> None:
        await self.push_screen(self.job_screen)
        request = self._first_request
        if self.controller.ledger.clock_problem():
            self.action_choose_job()
            self._ask_about_clock()
        elif request.complete or isinstance(request.study, StudyRequest):
            self._start(request)
        else:
            self.action_choose_job()
        if self._news:  # once the first screen is there to show it
            self.call_later(self.call_after_refresh, self._announce, self._news)
        self.set_timer(WATCH_SECONDS, self._look_at_station_files)
        self.set_interval(_RENEW_SECONDS, self._renew_job)

    def on_unmount(self) -> None:
        self.controller.close()
        self._housekeeping.close()

    def status(self) -> Iterator[Phrase]:
        """What each screen says of the things that go on beside the job."""
        return self._housekeeping.status()

    def notify(self, message: str, *, severity: SeverityLevel = "information", **_: Any) -> None:
        """Shows a fault over a job's screen that is covered, until the job moves on."""
        self._announce(Notice(message, "info" if severity == "information" else severity))
        for line in self.screen.query("#message").results(MessageLine):
            self._clear_when_over(line, message, self._situation())

    def commands(self) -> Iterator[SystemCommand]:
        """What the palette offers on every screen, after the screen's own commands."""
        from qcstation.ui.screens.history import HistoryScreen

        if not any(isinstance(screen, HistoryScreen) for screen in self.screen_stack):
            purpose = "Release, amend, dispose, import, certificate"
            yield SystemCommand("History", purpose, self.action_history)
        if self.controller.job:
            yield SystemCommand("Hand over", "Go on under the next operator", self.action_hand_over)
        if self.controller.ledger.clock_problem():
            yield SystemCommand("Clock", "Answer for it being right", self._ask_about_clock)
        if self._housekeeping.problems():
            yield SystemCommand("Problems", "What is wrong, and the remedy", self._show_problems)
        yield SystemCommand("Light or dark", "Change the colours (Ctrl+L)", self.action_toggle_dark)
        yield SystemCommand("Quit", "Close the bench (Ctrl+Q)", self.action_quit)

    def action_palette(self) -> None:
        from qcstation.ui.screens.palette import Palette

        if not isinstance(self.screen, ModalScreen):
            self.push_screen(Palette())

    async def action_quit(self) -> None:
        from qcstation.ui.screens.station_dialogs import QuitDialog

        if not (in_hand := self.controller.in_hand):
            self.exit()
        elif not isinstance(self.screen, QuitDialog):
            self.push_screen(QuitDialog(in_hand))

    def action_choose_job(self) -> None:
        from qcstation.ui.screens.choose_job import ChooseJobScreen

        suggested = self._first_request
        if current := self.controller.current_request():
            suggested = replace(current, batch="", engine="")
        if not self._return_to(ChooseJobScreen):
            self.push_screen(ChooseJobScreen(self.controller, suggested, self._start, self.status))

    def action_history(self) -> None:
        from qcstation.ui.screens.history import HistoryScreen

        if not self._return_to(HistoryScreen):
            self.push_screen(HistoryScreen(self.controller, self.status, self.run_task))

    def action_export(self) -> None:
        from qcstation.ui.screens.export_dialog import ExportDialog

        if batch := self.controller.batch:
            self.push_screen(ExportDialog(self.controller, batch, self.run_task))

    def action_hand_over(self) -> None:
        from qcstation.ui.screens.station_dialogs import operator_dialog

        self.push_screen(operator_dialog(self.controller))

    def run_task(self, name: str, work: Callable[[], str]) -> None:
        """Does work that outlives its dialog, and shows the message that it returns."""

        def succeed(message: str) -> None:
            self._housekeeping.end_task(name)
            self._announce(Notice(message, "info"))

        def fail(message: str) -> None:
            self._housekeeping.end_task(name, failure=message)
            self._announce(Notice(message, "error"))

        self._housekeeping.begin_task(name)
        in_thread(self, work, succeed, fail)

    def _start(self, request: JobRequest) -> None:
        """Starts a job, after a dialog if it is a new study whose design is incomplete."""
        if isinstance(request.study, StudyRequest) and not request.complete:
            from qcstation.ui.screens.study_dialog import StudyDialog

            self.controller.require_nothing_in_hand()
            dialog = StudyDialog(self.controller, request.study, request.operator)
            self.action_choose_job()  # for Esc to go back to
            self.push_screen(dialog)
        else:
            self.controller.start(request)
            self._starting = True

    async def _show_job(self, job: Job, notice: Notice | None) -> None:
        screen = self._screen_for(type(job))
        with self.controller.hand_over(job):
            self.job_screen.job = None
            if self._starting or screen is not self.job_screen:
                self._starting, self.job_screen = False, screen
                while len(self.screen_stack) > 2:
                    await self.pop_screen()
                await self.switch_screen(screen)
            screen.follow(job, notice)

    def _tell(self, kind: type[Job], event: BenchEvent) -> None:
        if isinstance(event, GaugeRead):
            self.call_later(self.keyboard.note_reading)
        elif screen := self._job_screens.get(kind):
            screen.tell(event)

    def _screen_for(self, kind: type[Job]) -> JobScreen[Any, Any]:
        if kind not in self._job_screens:
            self._job_screens[kind] = _screen_class(kind)(self.controller, self.status)
            self.install_screen(self._job_screens[kind], kind.__name__)
        return self._job_screens[kind]

    def _announce(self, notice: Notice) -> None:
        """Shows a notice on the top screen."""
        if self.screen is self.job_screen:
            self.job_screen.tell(notice)
        else:
            severity: SeverityLevel = "information" if notice.level == "info" else notice.level
            super().notify(notice.message, severity=severity)

    def _mounted_job_screen(self) -> JobScreen[Any, Any] | None:
        return self.job_screen if self.job_screen.is_mounted else None

    def _take_badge(self, line: str) -> bool:
        """Hands the job to the holder of a badge. Even if that is refused, it is no serial."""
        try:
            if not (name := self.controller.badge_holder(line)):
                return False
            if (job := self.controller.job) and job.operator == name:
                self.notify(f"{name} is signed in already.")
            else:
                self.controller.change_operator(name)
        except Refusal as refusal:
            self.notify(str(refusal), severity="error")
        return True

    def _return_to(self, kind: type[Screen[Any]]) -> bool:
        """Closes all that covers a screen of this kind. False if there is none."""
        found = any(isinstance(screen, kind) for screen in self.screen_stack)
        while found and not isinstance(self.screen, kind):
            self.pop_screen()
        return found

    def _situation(self) -> object:
        """A value that changes when a gauge comes back, or reads another part."""
        view = job.view() if (job := self.controller.job) else None
        return view and (view.links, view.results, type(view.phase))

    def _clear_when_over(self, line: MessageLine, message: str, situation: object) -> None:
        if line.message != message:
            return
        if self._situation() != situation:
            line.say("")
        else:
            line.set_timer(_FAULT_SECONDS, partial(self._clear_when_over, line, message, situation))

    def _renew_job(self) -> None:
        try:
            self.controller.renew_job()
        except Refusal as refusal:
            if (why := str(refusal)) != self._why_not_renewed:
                self._why_not_renewed = why
                self.notify(f"The work could not be taken up afresh. {why}", severity="error")

    def _look_at_station_files(self) -> None:
        in_thread(self, self._watch.changed_station, self._take_station, self._note_mistakes)

    def _take_station(self, station: Station | None) -> None:
        if station:
            self._housekeeping.follow(station)
            self._announce(self.controller.adopt(station))
        self.set_timer(WATCH_SECONDS, self._look_at_station_files)

    def _note_mistakes(self, mistakes: str) -> None:
        self._housekeeping.mistakes = mistakes
        first, *more = mistakes.splitlines()
        remedy = " To see them, press Ctrl+P and choose Problems." if more else ""
        self._announce(Notice(f"The changed station file is not used. {first}{remedy}"))
        self._take_station(None)

    def _ask_about_clock(self) -> None:
        from qcstation.ui.screens.station_dialogs import clock_dialog

        if problem := self.controller.ledger.clock_problem():
            self.push_screen(clock_dialog(self.controller, problem))

    def _show_problems(self) -> None:
        lines = (line for each in self._housekeeping.problems() for line in each.splitlines())
        self.push_screen(Dialog("Problems", *map(paragraph, lines)))


def _screen_class(kind: type[Job]) -> type[JobScreen[Any, Any]]:
    if kind is EngineJob:
        from qcstation.ui.screens.engine import EngineScreen

        return EngineScreen
    if kind is StudyJob:
        from qcstation.ui.screens.study import StudyScreen

        return StudyScreen
    return BatchScreen
