"""The bench's application: it begins and ends work, and moves between screens."""

import gc
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from textual.app import App
from textual.binding import Binding

from qcstation.bench.batch_job import BatchJob
from qcstation.bench.engine_job import EngineJob
from qcstation.bench.events import Notice
from qcstation.bench.job import Job
from qcstation.bench.open_batch import open_or_resume, plan_notice
from qcstation.bench.study_design import StudyRequest, design_for, subjects
from qcstation.bench.study_job import StudyJob
from qcstation.errors import Refusal
from qcstation.gauges.gauge import KEYBOARD
from qcstation.plant.background_sync import background_sync
from qcstation.records.ledger import Ledger
from qcstation.records.studies import TITLES, Study, studies
from qcstation.records.tables import Batch
from qcstation.station.station_file import Station
from qcstation.text import validate_name
from qcstation.ui.screens.base import WorkScreen
from qcstation.ui.screens.batch import BenchScreen
from qcstation.ui.screens.choose_job import JobRequest, StartForm, Task
from qcstation.ui.screens.engine import AssemblyScreen
from qcstation.ui.screens.study import StudyScreen, study_form
from qcstation.ui.widgets.status_lines import Phrase

DEAD_TIME = 0.25
_RESUMABLE = 30
_RESUMABLE_STUDIES = 5


class BenchApp(App[Refusal | None]):
    """One piece of work at a time has the gauges: a batch, an assembly or a study."""

    CSS_PATH = "station.tcss"
    TITLE = "qcstation"
    ENABLE_COMMAND_PALETTE = False
    HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (100, "wide")]
    VERTICAL_BREAKPOINTS = [(0, "short"), (36, "tall")]
    BINDINGS = [
        Binding("ctrl+q", "quit", "Quit", priority=True),
        Binding("ctrl+l", "toggle_dark", show=False, priority=True),
    ]

    def __init__(self, station: Station, ledger: Ledger, job: JobRequest) -> None:
        super().__init__()
        self.station, self.ledger = station, ledger
        self.dead_time = DEAD_TIME if station.dead_time is None else station.dead_time
        self.set_class(any(g.protocol == KEYBOARD for g in station.gauges.values()), "gauges-type")
        self.export_progress: float | None = None
        self.bench_screen = BenchScreen()
        self.assembly_screen = AssemblyScreen()
        self.study_screen = StudyScreen()
        self.work_screen: WorkScreen[Any, Any] = self.bench_screen
        self._job = job
        self._running_work = ExitStack()
        self._syncing = ExitStack()
        self._sync_status = self._syncing.enter_context(background_sync(station))

    @property
    def bench(self) -> BatchJob | None:
        return self.bench_screen.work

    def work(self) -> None:
        """Runs until the user quits. A refusal to start is raised once the screen is gone."""
        # Walking all that the libraries have made would make each full collection a visible pause.
        gc.freeze()
        if refusal := self.run():
            raise refusal
        if self.return_code:
            raise SystemExit(self.return_code)

    async def on_mount(self) -> None:
        for screen in (self.bench_screen, self.assembly_screen, self.study_screen):
            self.install_screen(screen, type(screen).__name__)
        await self.push_screen(self.bench_screen)
        job = self._job
        try:
            if isinstance(job.study, StudyRequest) and not job.complete:
                self._ask_for_study(job.study, job.operator)
            elif job.complete:
                self.start(job)
            else:
                self._offer(job)
        except Refusal as refusal:
            self.exit(refusal)

    def on_unmount(self) -> None:
        self._running_work.close()
        self._syncing.close()

    def start(self, job: JobRequest) -> None:
        station, ledger, dead_time = self.station, self.ledger, self.dead_time
        operator = validate_name(job.operator, "operator's name")
        # One transaction, so that nothing is left open on gauges that cannot record.
        with ledger.transaction():
            self._refuse_with_work_in_hand()
            if job.assembly:
                tell, serial = self.assembly_screen.tell, job.engine
                assembler = EngineJob(
                    ledger, station, job.assembly, operator, tell, dead_time, serial=serial
                )
                begin = partial(self._begin, self.assembly_screen, assembler, _resumed(assembler))
            elif job.study:
                asked = job.study
                study = design_for(station, asked) if isinstance(asked, StudyRequest) else asked
                tell = self.study_screen.tell
                studying = StudyJob(ledger, study, station.gauges, operator, tell, dead_time)
                begin = partial(self._begin, self.study_screen, studying, None)
            else:
                batch = open_or_resume(station, ledger, job.part, job.batch, operator, job.order)
                tell = self.bench_screen.tell
                bench = BatchJob(ledger, batch, station.gauges, operator, tell, dead_time)
                begin = partial(self._begin, self.bench_screen, bench, plan_notice(station, batch))
            if self.work_screen.work:
                self.work_screen.work.halt()
        # Later, since the form that chose this work must close first.
        self.call_later(begin)

    def amend(self, batch: Batch, change: Callable[[Ledger], object]) -> None:
        """Changes a batch's records, and lets the bench catch up if it is on that batch."""
        with self.ledger.lock:
            running = self.bench is not None and self.bench.batch.seq == batch.seq
            if running:
                self._refuse_with_work_in_hand()
            change(self.ledger)
            if not (bench := self.bench):
                return
            bench.reload()
            reopened = running and self.ledger.records.state(batch) == "open"
            if reopened and bench.view().halted:
                self.start(JobRequest(batch.part, batch.name, bench.operator))

    def status(self) -> Iterator[Phrase]:
        if self.export_progress is not None:
            yield f"export {self.export_progress:.0%}", "next"
        if sync := self._sync_status():
            yield str(sync), "fail" if sync.diverged else "undecided" if sync.problem else None

    def action_choose(self) -> None:
        work: Job | None = self.work_screen.work
        job = JobRequest(operator=work.operator) if work else self._job
        if isinstance(work, BatchJob):
            job = replace(job, part=work.plan.part)
        elif isinstance(work, EngineJob):
            job = replace(job, assembly=work.assembly.name)
        self._offer(job)

    def action_history(self) -> None:
        from qcstation.ui.screens.history import HistoryScreen

        self.push_screen(HistoryScreen())

    def action_export(self) -> None:
        from qcstation.ui.screens.export_dialog import export_form

        if self.bench:
            self.push_screen(export_form(self, self.bench.batch))

    async def _begin(self, screen: WorkScreen[Any, Any], work: Job, notice: str | None) -> None:
        self._running_work.close()
        if self.work_screen.work:
            work.take_over_from(self.work_screen.work)
        self.work_screen.work = None
        if screen is not self.work_screen:
            self.work_screen = screen
            while len(self.screen_stack) > 2:
                await self.pop_screen()
            await self.switch_screen(screen)
        screen.follow(work, Notice(notice) if notice else None)
        self._running_work.enter_context(work)

    def _offer(self, job: JobRequest) -> None:
        with self.ledger.lock:
            records = self.ledger.records
            still_open = [
                b for b in records.batches(limit=_RESUMABLE) if records.state(b) == "open"
            ]
            unfinished = [s for s in islice(studies(records), _RESUMABLE_STUDIES) if s.turn]
        self.push_screen(
            StartForm(self.station, still_open, list(self._tasks(job, unfinished)), job, self.start)
        )

    def _tasks(self, given: JobRequest, unfinished: list[Study]) -> Iterator[Task]:
        def start(job: JobRequest) -> Callable[[str], None]:
            return lambda operator: self.start(replace(job, operator=operator))

        for name, assembly in self.station.assemblies.items():
            begin = start(JobRequest(assembly=name, engine=given.engine))
            yield Task(f"Fit     {name}  {assembly.description}", begin, name == given.assembly)
        for study in unfinished:
            begin = start(JobRequest(study=study))
            yield Task(f"Resume  {study} ({study.progress})", begin, study == given.study)
        for kind, title in TITLES.items() if subjects(self.station) else ():
            yield Task(
                f"Study   a gauge: {title}", partial(self._ask_for_study, StudyRequest(kind))
            )

    def _ask_for_study(self, brief: StudyRequest, operator: str) -> None:
        def begin(asked: StudyRequest, leader: str) -> None:
            self.start(JobRequest(operator=leader, study=asked))

        self._refuse_with_work_in_hand()
        self.call_later(self.push_screen, study_form(self.station, brief, operator, begin))

    def _refuse_with_work_in_hand(self) -> None:
        work: Job | None = self.work_screen.work
        if not work or (view := work.view()).halted:
            return
        if isinstance(work, EngineJob):
            if view.in_hand.taken or work.progress.offers:
                raise Refusal("A journal is in hand. Fit it, or put the engine aside with F3.")
        elif view.in_hand.piece:
            raise Refusal("A piece is in hand. Finish it, or end it with F3, first.")


def _resumed(assembler: EngineJob) -> str | None:
    if (engine := assembler.progress.engine) and engine.standing:
        return f"Engine {engine.serial} is {engine.progress}. F3 puts it aside for another."
    return None
