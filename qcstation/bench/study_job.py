"""The bench on a gauge study. It is blind: no size leaves here until the study is complete."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from qcstation.bench.events import Notice
from qcstation.bench.job import Job, Tell
from qcstation.bench.view import View
from qcstation.clock import Clock, now
from qcstation.errors import Refusal
from qcstation.gauges.gauge import Gauge
from qcstation.inspection.judging import Result
from qcstation.records.engines import event_at
from qcstation.records.event_details import StudyDesign
from qcstation.records.events import ReadingTaken, ReadingWithdrawn, StudyBegun, Work
from qcstation.records.ledger import Ledger
from qcstation.records.pieces import Origin, unbatched_reading
from qcstation.records.studies import Study, study_named


class StudyJob(Job):
    """Each reading is committed as it comes, so a study can be left and taken up again."""

    def __init__(
        self,
        ledger: Ledger,
        study: StudyDesign | Study,
        gauges: Mapping[str, Gauge],
        operator: str,
        tell: Tell,
        dead_time: float = 0.0,
        clock: Clock = now,
    ) -> None:
        """Begins a study to a design, or takes up one that is unfinished."""
        design = study.design if isinstance(study, Study) else study
        name, asset = design.gauge.name, design.gauge.calibration.asset
        if name not in gauges or gauges[name].calibration.asset != asset:
            raise Refusal(
                f"The study was begun with gauge {name}{f' ({asset})' * bool(asset)}, which the"
                " station file no longer has. Put it back, or begin a new study."
            )
        super().__init__(ledger, None, [design.plan], gauges, operator, tell, dead_time, clock)
        with ledger.transaction():
            if isinstance(study, Study):
                number = study.number
            else:
                number = self._record(StudyBegun(name, design))
            self.study = study_named(ledger.records, str(number))
            """Replaced whole, so that any thread may read it."""

    @property
    def in_doubt(self) -> bool:
        """A wild reading waits to be confirmed."""
        return self._wild is not None

    def view(self) -> View:
        return replace(super().view(), wild=None, live=None)

    def _text(self, line: str) -> None:
        raise Refusal("A study takes no serials. Measure what the screen asks for.")

    def _not_now(self) -> str | None:
        return super()._not_now() if self.study.turn else "The study is complete."

    def _worded(self, doubt: str) -> str:
        return "That reading is unlikely. Is the gauge empty, or in inches?"

    def _fill(self, result: Result, origin: Callable[[], Origin]) -> None:
        study, gauge, ledger = self.study, result.point.gauge, self._ledger
        with ledger.transaction():
            gauged = unbatched_reading(study.design.plan, result, origin())
            reading = self._record(ReadingTaken(self._work, gauge, study.number, gauged))
            event = event_at(ledger.records, ledger.station, reading)
        self.study = replace(study, readings=(*study.readings, (event, gauged)))
        self._wild, self._last_from[gauge] = None, reading
        self._metering.count_piece()
        # The part must be changed, or taken out and put back, between one reading and the next.
        self._requests.disown()
        if not self.study.turn:
            self.study = study_named(ledger.records, str(study.number))

    def _was_last(self, reading: int) -> bool:
        return bool(self.study.readings) and self.study.readings[-1][0].seq == reading

    def _undo(self, reason: str) -> None:
        study = self.study
        if not study.turn:
            raise Refusal("The result is known, so the readings stand. Make a new study.")
        if not study.readings:
            raise Refusal("There is nothing to redo.")
        *kept, last = study.readings
        self._record(ReadingWithdrawn(self._work, last[0].seq, reason, study.design.gauge.name))
        self.study = replace(study, readings=tuple(kept), withdrawn=(*study.withdrawn, last))
        self._tell(Notice("The last reading is withdrawn. Measure it again.", "info"))

    @property
    def _work(self) -> Work:
        return Work(study=self.study.number)
