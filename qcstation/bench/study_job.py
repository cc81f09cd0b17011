"""The bench on a gauge study. It is blind: no size leaves here until the study is complete."""

from dataclasses import replace

from qcstation.bench.events import Notice
from qcstation.bench.job import Job
from qcstation.bench.machine import inputs
from qcstation.bench.machine.states import ReadingQueried
from qcstation.bench.setup import BenchSetup
from qcstation.bench.view import View
from qcstation.errors import Refusal
from qcstation.gauges.events import Indication
from qcstation.inspection.judging import Result
from qcstation.inspection.piece_in_hand import PieceInHand
from qcstation.inspection.plan import Plan
from qcstation.records.engines import event_at
from qcstation.records.event_details import StudyDesign
from qcstation.records.events import ReadingTaken, ReadingWithdrawn, StudyBegun, Work
from qcstation.records.pieces import Origin, unbatched_reading
from qcstation.records.studies import Study, study_named


class StudyJob(Job):
    """Each reading is committed as it comes, so a study can be left and taken up again."""

    def __init__(self, setup: BenchSetup, study: StudyDesign | Study) -> None:
        """Begins a study to a design, or takes up one that is unfinished."""
        design = study.design if isinstance(study, Study) else study
        ledger, gauges = setup.ledger, setup.gauges
        name, asset = design.gauge.name, design.gauge.calibration.asset
        if name not in gauges or gauges[name].calibration.asset != asset:
            raise Refusal(
                f"The study was begun with gauge {name}{f' ({asset})' if asset else ''}, which the"
                " station file no longer has. Put it back, or begin a new study."
            )
        super().__init__(setup, None, [design.plan])
        with ledger.transaction():
            if isinstance(study, Study):
                number = study.number
            else:
                number = self._record(StudyBegun(name, design))
            self.study = study_named(ledger.records, str(number))
            """Replaced whole, so that any thread may read it."""

    def view(self) -> View:
        view = super().view()
        if isinstance(view.phase, ReadingQueried):
            view = replace(view, phase=replace(view.phase, press=(), size=None))
        return replace(view, live=None)

    def _take_text(self, line: str) -> None:
        raise Refusal("A study takes no serials. Measure what the screen asks for.")

    def _why_not_measure(self, piece: PieceInHand) -> str | None:
        return super()._why_not_measure(piece) if self.study.turn else "The study is complete."

    def _why_wild(self, plan: Plan, result: Result, indication: Indication) -> str | None:
        why = super()._why_wild(plan, result, indication)
        if why and not indication.wrong_mode:
            return "That reading is unlikely. Is the gauge empty, or in inches?"
        return why

    def _record_reading(self, result: Result, origin: Origin) -> int:
        study, ledger = self.study, self._ledger
        reading = unbatched_reading(study.design.plan, result, origin)
        entry = self._record(ReadingTaken(self._work, result.point.gauge, study.number, reading))
        event = event_at(ledger.records, ledger.station, entry)
        self.study = replace(study, readings=(*study.readings, (event, reading)))
        return entry

    def _finish(self, piece: PieceInHand) -> None:
        self._readiness.count_piece()
        # The part must be changed, or taken out and put back, before the next press.
        self._apply(inputs.Expect(piece.plan))
        if not self.study.turn:
            self.study = study_named(self._ledger.records, str(self.study.number))

    def _undo(self, reason: str, gauge: str | None) -> None:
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
