"""Decides which job has the bench's gauges, and when it may be replaced or its records changed."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from qcstation.bench.batch_job import BatchJob
from qcstation.bench.engine_job import EngineJob
from qcstation.bench.events import BenchEvent, Notice
from qcstation.bench.job import Job
from qcstation.bench.open_batch import open_or_resume, plan_notice
from qcstation.bench.setup import BenchSetup
from qcstation.bench.study_design import StudyRequest, design_for
from qcstation.bench.study_job import StudyJob
from qcstation.bench.typed.lines import LineKind, classify
from qcstation.errors import Refusal
from qcstation.gauges.gauge import KEYBOARD
from qcstation.inspection.engine_plan import StockItem
from qcstation.records.batches import Order
from qcstation.records.ledger import Ledger
from qcstation.records.stock import adjust
from qcstation.records.studies import Study, studies
from qcstation.records.tables import Batch
from qcstation.station.station_file import Station
from qcstation.text import validate_name

DEFAULT_DEAD_TIME = 0.25
DEFAULT_DOUBLE_PRESS = 1.0
# How many of the latest batches and studies are searched for ones that can be resumed.
_RECENT_BATCHES = 30
_RECENT_STUDIES = 5


@dataclass(frozen=True)
class JobRequest:
    """A job as it was asked for: a batch, unless it names an assembly or a study."""

    part: str = ""
    batch: str = ""
    operator: str = ""
    order: Order = field(default_factory=Order)
    assembly: str = ""
    engine: str = ""
    study: StudyRequest | Study | None = None

    @property
    def complete(self) -> bool:
        """Whether the job can start without asking for anything more."""
        if isinstance(study := self.study, StudyRequest):
            return all(
                (study.part or study.gauge, study.reference or study.appraisers, self.operator)
            )
        return bool(self.operator and ((self.part and self.batch) or self.assembly or self.study))


class Controller:
    """Gives the gauges to one job at a time: a batch, the engines of an assembly, or a study.

    A job begins in two steps, so that its display can be made ready between them. `start` opens
    the job's records and passes it to `on_start`, whose owner then calls `hand_over`.
    `tell` gets each event with the kind of job that it came from, on any thread.
    """

    def __init__(
        self,
        station: Station,
        ledger: Ledger,
        *,
        tell: Callable[[type[Job], BenchEvent], None],
        on_start: Callable[[Job, Notice | None], object],
    ) -> None:
        self.station = station
        self.job: Job | None = None
        self.lock = ledger.lock
        """While this is held, the job does not change."""
        self._ledger, self._tell, self._on_start = ledger, tell, on_start
        self._running = ExitStack()

    @property
    def batch(self) -> Batch | None:
        """The batch at the bench, if the job is one."""
        return self.job.batch if isinstance(self.job, BatchJob) else None

    def current_request(self) -> JobRequest | None:
        """A request for another job like the one at the bench, with the same operator."""
        match self.job:
            case None:
                return None
            case BatchJob() as job:
                return JobRequest(part=job.plan.part, operator=job.operator)
            case EngineJob() as job:
                return JobRequest(assembly=job.assembly.name, operator=job.operator)
            case job:
                return JobRequest(operator=job.operator)

    def classify(self, line: str) -> LineKind:
        """What a line would be at this station, whether or not a job is there to take it."""
        if all(gauge.protocol != KEYBOARD for gauge in self.station.gauges.values()):
            return LineKind.SCAN
        return classify(line, self.could_be_reading)

    def could_be_reading(self, number: str) -> bool:
        return bool(self.job and self.job.could_be_reading(number))

    def resumable_batches(self) -> list[Batch]:
        """The recent batches that are still open, newest first."""
        with self.lock:
            records = self._ledger.records
            recent = records.batches(limit=_RECENT_BATCHES)
            return [batch for batch in recent if records.state(batch) == "open"]

    def resumable_studies(self) -> list[Study]:
        """The recent studies that still lack readings, newest first."""
        with self.lock:
            recent = islice(studies(self._ledger.records), _RECENT_STUDIES)
            return [study for study in recent if study.turn]

    def start(self, request: JobRequest) -> None:
        """Opens or resumes a job, and halts the one before it. A refusal changes nothing."""
        operator = validate_name(request.operator, "operator's name")
        # One transaction, so that nothing is left open on gauges that cannot record.
        with self._ledger.transaction():
            self.require_nothing_in_hand()
            job, message = self._open_job(request, operator)
            if self.job:
                self.job.halt()
        self._on_start(job, Notice(message) if message else None)

    @contextmanager
    def hand_over(self, job: Job) -> Iterator[None]:
        """Takes the gauges from the job before on entry, and gives them to `job` on exit."""
        self._running.close()
        if self.job:
            job.take_over_from(self.job)
        self.job = None
        yield
        self.job = job
        self._running.enter_context(job)

    def close(self) -> None:
        """Stops the gauges and halts the job."""
        self._running.close()

    def amend(self, batch: Batch, change: Callable[[Ledger], object]) -> None:
        """Changes a batch's records, and lets the job catch up. Reopening its batch restarts it."""
        with self.lock:
            at_bench = self.batch is not None and self.batch.seq == batch.seq
            if at_bench:
                self.require_nothing_in_hand()
            change(self._ledger)
            if not isinstance(job := self.job, BatchJob):
                return
            job.reload()
            if at_bench and self._ledger.records.state(batch) == "open" and job.view().halted:
                self.start(JobRequest(batch.part, batch.name, job.operator))

    def correct_stock(
        self, item: StockItem, grade: str, count: int, *, person: str, reason: str
    ) -> None:
        """Records how many of a grade were counted on the shelf, and lets the job catch up."""
        adjust(self._ledger, item, grade, count, person, reason, counted=True)
        if isinstance(self.job, EngineJob):
            self.job.reload()

    def require_nothing_in_hand(self) -> None:
        """Refuses while a piece or a journal is partly measured, or a pair waits to be fitted."""
        if not self.job or (view := self.job.view()).halted:
            return
        if isinstance(self.job, EngineJob):
            if view.in_hand.results or self.job.progress.offers:
                raise Refusal("A journal is in hand. Fit it, or put the engine aside with F3.")
        elif view.in_hand.begun:
            raise Refusal("A piece is in hand. Finish it, or end it with F3, first.")

    def _open_job(self, request: JobRequest, operator: str) -> tuple[Job, str | None]:
        """The job for a request, and what its operator should be told at the start."""
        station, ledger = self.station, self._ledger
        if request.assembly:
            setup = self._setup_for(EngineJob, operator)
            job = EngineJob(setup, station, request.assembly, request.engine)
            return job, _resumed_engine_notice(job)
        if asked := request.study:
            study = design_for(station, asked) if isinstance(asked, StudyRequest) else asked
            return StudyJob(self._setup_for(StudyJob, operator), study), None
        batch = open_or_resume(
            station, ledger, request.part, request.batch, operator, request.order
        )
        return BatchJob(self._setup_for(BatchJob, operator), batch), plan_notice(station, batch)

    def _setup_for(self, kind: type[Job], operator: str) -> BenchSetup:
        station = self.station
        dead_time, double_press = station.dead_time, station.double_press
        return BenchSetup(
            self._ledger,
            station.gauges,
            operator,
            partial(self._tell, kind),
            dead_time=DEFAULT_DEAD_TIME if dead_time is None else dead_time,
            double_press=DEFAULT_DOUBLE_PRESS if double_press is None else double_press,
            group_separator=station.group_separator,
        )


def _resumed_engine_notice(job: EngineJob) -> str | None:
    if (engine := job.progress.engine) and engine.standing:
        return f"Engine {engine.serial} is {engine.progress}. F3 puts it aside for another."
    return None
