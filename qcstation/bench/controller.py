"""Decides which job has the bench's gauges, and when it may be replaced or its records changed."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from time import monotonic

from qcstation.bench.batch_job import BatchJob
from qcstation.bench.engine_job import EngineJob
from qcstation.bench.events import BenchEvent, Notice
from qcstation.bench.job import Job
from qcstation.bench.machine.states import Ready, VerdictShown
from qcstation.bench.open_batch import open_or_resume, plan_notice
from qcstation.bench.setup import BenchSetup
from qcstation.bench.study_design import StudyRequest, design_for
from qcstation.bench.study_job import StudyJob
from qcstation.bench.typed.lines import LineKind, classify
from qcstation.errors import Refusal
from qcstation.gauges.gauge import KEYBOARD
from qcstation.inspection.engine_plan import StockItem
from qcstation.records.access import open_records
from qcstation.records.batches import Order
from qcstation.records.history import open_batches
from qcstation.records.ledger import LONGEST_WAIT, Ledger
from qcstation.records.people import Actor, has_people, operator_name, roster_of
from qcstation.records.queries import STATE_AFTER
from qcstation.records.stock import adjust
from qcstation.records.stock_totals import refresh_checkpoint
from qcstation.records.studies import Study, studies
from qcstation.records.tables import Batch
from qcstation.station.station_file import Station

DEFAULT_DEAD_TIME = 0.25
DEFAULT_DOUBLE_PRESS = 1.0
VERDICT_SECONDS = 10.0
"""How long a verdict stays before new settings of the gauges may start the job again."""
_WAIT_WHILE_MEASURING = 0.25
"""Seconds that new work waits for locked records, during which the gauges go unread."""
_MOST_OPEN_BATCHES = 500
_RECENT_STUDIES = 5
"""How many of the latest studies are searched for ones that can be resumed."""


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
        self.ledger, self._tell, self._on_start = ledger, tell, on_start
        self._running = ExitStack()
        self._gauges_changed = False
        self._started_at = 0
        """The last entry when the job was started."""
        self._last_entry = 0, 0.0
        """The last entry that `_is_at_rest` saw, and when it first did."""

    @property
    def batch(self) -> Batch | None:
        """The batch at the bench, if the job is one."""
        return self.job.batch if isinstance(self.job, BatchJob) else None

    def current_request(self) -> JobRequest | None:
        """The request that would take up the job at the bench again."""
        match self.job:
            case BatchJob() as job:
                return JobRequest(job.plan.part, job.batch.name, job.operator)
            case EngineJob() as job:
                engine = job.progress.engine.serial if job.progress.engine else ""
                return JobRequest(operator=job.operator, assembly=job.assembly.name, engine=engine)
            case StudyJob() as job:
                return JobRequest(operator=job.operator, study=job.study)
            case _:
                return None

    @property
    def in_hand(self) -> str | None:
        """What is partly measured or waits to be fitted, as a sentence."""
        if not self.job or (view := self.job.view()).halted:
            return None
        if isinstance(self.job, EngineJob):
            begun = view.in_hand.results or self.job.progress.offers
            return "A journal is in hand." if begun else None
        return "A piece is in hand." if view.in_hand.begun else None

    def classify(self, line: str) -> LineKind:
        """What a line would be at this station, whether or not a job is there to take it."""
        gauges = (*self.station.gauges.values(), *(self.job.gauges.values() if self.job else ()))
        if all(gauge.protocol != KEYBOARD for gauge in gauges):
            return LineKind.SCAN
        kind = classify(line, self.could_be_reading)
        if kind is LineKind.SCAN or self.could_be_reading(line):
            return kind
        plans = self.station.plans.values()
        is_part = any(line in (plan.part, plan.drawing, plan.customer_part) for plan in plans)
        return LineKind.SCAN if is_part else kind

    def could_be_reading(self, number: str) -> bool:
        return bool(self.job and self.job.could_be_reading(number))

    @property
    def has_people(self) -> bool:
        with self.lock:
            return has_people(self.ledger.records)

    def person_named(self, text: str) -> str:
        """The name to record for whoever gave this name or badge."""
        with self.lock:
            return operator_name(self.ledger.records, text)

    def badge_holder(self, line: str) -> str | None:
        """The name of the person whose badge was scanned, if the line is a badge."""
        with self.lock:
            person = roster_of(self.ledger.records).with_badge(line)
        return person.name if person else None

    def sign_in(self, name: str, secret: str) -> Actor:
        """Checks a quality person's secret. It is slow, and the job goes on meanwhile."""
        from qcstation.records.sign_in import sign_in  # whose ciphers would slow every start

        return sign_in(self.ledger, name, secret)

    def resumable(self) -> tuple[list[Batch], list[Study]]:
        """The open batches, and the recent studies that still lack readings, newest first."""
        # A connection of its own, so that no verdict waits for it.
        with open_records(self.station.database) as records:
            recent = list(islice(studies(records), _RECENT_STUDIES))
            return open_batches(records, _MOST_OPEN_BATCHES), [s for s in recent if s.turn]

    def start(self, request: JobRequest, *, news: str = "") -> None:
        """Opens or resumes a job, and halts the one before it. A refusal changes nothing.

        `news` is told to the operator, unless the job has something more pressing to tell.
        """
        operator = self.person_named(request.operator)
        refresh_checkpoint(self.ledger)  # The job may add up the stock.
        is_measuring = self.job and not self.job.view().halted
        # One transaction, so that nothing is left open on gauges that cannot record.
        with self.ledger.transaction(wait=_WAIT_WHILE_MEASURING if is_measuring else LONGEST_WAIT):
            self.require_nothing_in_hand()
            job, message = self._open_job(request, operator)
            if self.job:
                self.job.halt()
        self._gauges_changed, self._started_at = False, self.ledger.seq
        self._on_start(job, Notice(message) if message else Notice(news, "info") if news else None)

    def change_operator(self, operator: str) -> None:
        """Goes on with the job under another operator."""
        with self.lock:
            if request := self.current_request():
                name = self.person_named(operator)
                self.require_nothing_in_hand()
                if not self._is_between_parts():
                    raise Refusal(
                        "The bench has begun on a part. Finish it, or take it back with F4."
                    )
                self.start(replace(request, operator=name), news=f"{name} has taken over.")

    def adopt(self, station: Station) -> Notice:
        """Takes a changed station file for all new work, and gives what the operator should know.

        `renew_job` brings it to the job at the bench.
        """
        before, self.station = self.station, station
        if job := self.job:
            self._gauges_changed |= _gauge_settings(before, job) != _gauge_settings(station, job)
        if self.batch and (notice := plan_notice(station, self.batch)):
            return Notice(notice)
        return Notice("The station file has changed, and was read again.", "info")

    def renew_job(self) -> None:
        """Starts the job again if its batch was reopened, or in a pause if its gauges changed."""
        with self.lock:
            self.ledger.poll()
            if not (self.job and (request := self.current_request())):
                return
            if self.job.view().halted:
                if self._was_reopened():
                    self._started_at = self.ledger.seq
                    self.start(request, news="The batch was reopened.")
            elif self._gauges_changed and self._is_at_rest():
                self._gauges_changed = False
                self.start(request, news="The gauges have their new settings.")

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

    def correct_stock(
        self, item: StockItem, grade: str, count: int, *, person: Actor, reason: str
    ) -> None:
        """Records how many of a grade were counted on the shelf."""
        adjust(self.ledger, item, grade, count, person, reason, counted=True)

    def require_nothing_in_hand(self) -> None:
        """Refuses while a piece or a journal is partly measured, or a pair waits to be fitted."""
        if self.job and self.job.is_held_up:
            raise Refusal("Another program had the records locked, so readings wait. Try again.")
        if in_hand := self.in_hand:
            if isinstance(self.job, EngineJob):
                raise Refusal(f"{in_hand} Fit it, or put the engine aside with F3.")
            raise Refusal(f"{in_hand} Finish it, or end it with F3, first.")

    def _is_between_parts(self) -> bool:
        """Whether starting the job again would lose no reading, scan or question."""
        view = self.job.view() if self.job else None
        if not view or view.halted:
            return True
        is_idle = isinstance(view.phase, Ready | VerdictShown)
        return is_idle and not (self.in_hand or view.in_hand.serial)

    def _is_at_rest(self) -> bool:
        """Whether the job is between parts, and its last verdict has been there to be read."""
        if self._last_entry[0] != self.ledger.seq:
            self._last_entry = self.ledger.seq, monotonic()
        has_verdict = self.job and isinstance(self.job.view().phase, VerdictShown)
        is_fresh = has_verdict and monotonic() - self._last_entry[1] < VERDICT_SECONDS
        return self._is_between_parts() and not is_fresh

    def _was_reopened(self) -> bool:
        """Whether the batch at the bench was closed under its job, and is open again."""
        changes = self.ledger.records.events(self.batch, *STATE_AFTER) if self.batch else []
        return any(STATE_AFTER[c.kind] == "open" and c.seq > self._started_at for c in changes[-1:])

    def _open_job(self, request: JobRequest, operator: str) -> tuple[Job, str | None]:
        """The job for a request, and what its operator should be told at the start."""
        station, ledger = self.station, self.ledger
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
            self.ledger,
            station.gauges,
            operator,
            partial(self._tell, kind),
            dead_time=DEFAULT_DEAD_TIME if dead_time is None else dead_time,
            double_press=DEFAULT_DOUBLE_PRESS if double_press is None else double_press,
            group_separator=station.group_separator,
        )


def _gauge_settings(station: Station, job: Job) -> object:
    """All that a station file says about how this job's gauges are read."""
    gauges = [station.gauges.get(name) for name in job.gauges]
    return gauges, station.dead_time, station.double_press, station.group_separator


def _resumed_engine_notice(job: EngineJob) -> str | None:
    if (engine := job.progress.engine) and engine.standing:
        return f"Engine {engine.serial} is {engine.progress}. F3 puts it aside for another."
    return None
