"""The bench's application: it shows the screen of the job at the bench, and opens the others."""

import gc
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any

from textual import events
from textual.app import App
from textual.binding import Binding

from qcstation.bench.batch_job import BatchJob
from qcstation.bench.controller import Controller, JobRequest
from qcstation.bench.engine_job import EngineJob
from qcstation.bench.events import BenchEvent, GaugeRead, Notice
from qcstation.bench.job import Job
from qcstation.bench.study_design import StudyRequest
from qcstation.bench.study_job import StudyJob
from qcstation.errors import Refusal
from qcstation.plant.background_sync import background_sync
from qcstation.records.ledger import Ledger
from qcstation.records.tables import Batch
from qcstation.station.station_file import Station
from qcstation.ui.keyboard import Keyboard
from qcstation.ui.screens.base import JobScreen
from qcstation.ui.screens.batch import BatchScreen
from qcstation.ui.screens.choose_job import ChooseJobDialog
from qcstation.ui.screens.engine import EngineScreen
from qcstation.ui.screens.study import StudyScreen
from qcstation.ui.screens.study_dialog import StudyDialog
from qcstation.ui.widgets.panel import Tone
from qcstation.ui.widgets.status_lines import Phrase


class BenchApp(App[Refusal | None]):
    """Joins the controller to the screens, which know neither the app nor one another."""

    CSS_PATH = "station.tcss"
    TITLE = "qcstation"
    ENABLE_COMMAND_PALETTE = False
    HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (100, "wide")]
    VERTICAL_BREAKPOINTS = [(0, "short"), (36, "tall")]
    BINDINGS = [
        Binding("ctrl+q", "quit", "Quit", priority=True),
        Binding("ctrl+l", "toggle_dark", show=False, priority=True),
    ]

    def __init__(self, station: Station, ledger: Ledger, request: JobRequest) -> None:
        super().__init__()
        # A job is shown later, since the dialog that chose it must close first.
        on_start = partial(self.call_later, self._show_job)
        self.controller = Controller(station, ledger, tell=self._tell, on_start=on_start)
        self._job_screens: dict[type[Job], JobScreen[Any, Any]] = {
            BatchJob: BatchScreen(self.controller, self.status),
            EngineJob: EngineScreen(self.controller, self.status),
            StudyJob: StudyScreen(self.controller, self.status),
        }
        self.job_screen = self._job_screens[BatchJob]
        self._first_request = request
        self._export_progress: float | None = None
        self._syncing = ExitStack()
        self._sync_status = self._syncing.enter_context(background_sync(station))
        self._keyboard = Keyboard(self, self.controller, lambda: self.job_screen)

    def run_until_quit(self) -> None:
        """Runs until the user quits. A refusal to start is raised once the screen is gone."""
        # Walking all that the libraries have made would make each full collection a visible pause.
        gc.freeze()
        if refusal := self.run():
            raise refusal
        if self.return_code:
            raise SystemExit(self.return_code)

    async def on_mount(self) -> None:
        for screen in self._job_screens.values():
            self.install_screen(screen, type(screen).__name__)
        await self.push_screen(self.job_screen)
        request = self._first_request
        try:
            if request.complete or isinstance(request.study, StudyRequest):
                self._start(request)
            else:
                self.action_choose_job()
        except Refusal as refusal:
            self.exit(refusal)

    async def on_event(self, event: events.Event) -> None:
        typed = isinstance(event, events.Key | events.Paste) and not event.is_forwarded
        if typed and self.job_screen.is_mounted:
            assert isinstance(event, events.Key | events.Paste)
            if self._keyboard.take(event):
                return
        await super().on_event(event)

    def on_unmount(self) -> None:
        self.controller.close()
        self._syncing.close()

    def status(self) -> Iterator[Phrase]:
        """What the status line says of the things that go on beside the job."""
        if self._export_progress is not None:
            yield f"export {self._export_progress:.0%}", Tone.PRIMARY
        if sync := self._sync_status():
            yield str(sync), Tone.ERROR if sync.diverged else Tone.WARNING if sync.problem else None

    def action_choose_job(self) -> None:
        suggested = self.controller.current_request() or self._first_request
        self.push_screen(ChooseJobDialog(self.controller, suggested, self._start))

    def action_history(self) -> None:
        from qcstation.ui.screens.history import HistoryScreen

        self.push_screen(HistoryScreen(self.controller, self._ask_for_export))

    def action_export(self) -> None:
        if batch := self.controller.batch:
            self._ask_for_export(batch)

    def _start(self, request: JobRequest) -> None:
        """Starts a job, after a dialog if it is a new study whose design is incomplete."""
        if isinstance(request.study, StudyRequest) and not request.complete:
            self.controller.require_nothing_in_hand()
            dialog = StudyDialog(self.controller, request.study, request.operator)
            self.call_later(self.push_screen, dialog)
        else:
            self.controller.start(request)

    async def _show_job(self, job: Job, notice: Notice | None) -> None:
        screen = self._job_screens[type(job)]
        with self.controller.hand_over(job):
            self.job_screen.job = None
            if screen is not self.job_screen:
                self.job_screen = screen
                while len(self.screen_stack) > 2:
                    await self.pop_screen()
                await self.switch_screen(screen)
            screen.follow(job, notice)

    def _tell(self, kind: type[Job], event: BenchEvent) -> None:
        if isinstance(event, GaugeRead):
            self.call_later(self._keyboard.note_reading)
        else:
            self._job_screens[kind].tell(event)

    def _ask_for_export(self, batch: Batch) -> None:
        from qcstation.ui.screens.export_dialog import ExportDialog

        self.push_screen(ExportDialog(self.controller.station, batch, self._set_export_progress))

    def _set_export_progress(self, share: float | None) -> None:
        self._export_progress = share
