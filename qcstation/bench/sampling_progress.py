"""A batch's lot and patrol as the bench knows them, and what to tell the operator about them."""

from collections.abc import Iterator

from qcstation.bench.events import FinishedPiece, Notice
from qcstation.bench.setup import BenchSetup
from qcstation.inspection.lot_result import LotResult
from qcstation.inspection.patrol_samples import PatrolStatus
from qcstation.inspection.verdicts import Verdict
from qcstation.records.lots import lot_result
from qcstation.records.patrols import add_piece, patrol_samples, record_missed
from qcstation.records.tables import Batch


class SamplingProgress:
    """Read from the records once, then kept in step. Each change gives its notices."""

    def __init__(self, setup: BenchSetup, batch: Batch, operator: str) -> None:
        self._ledger, self._operator, self._clock = setup.ledger, operator, setup.clock
        self._batch = batch
        self.lot = lot_result(setup.ledger.records, batch)
        self.samples = patrol_samples(setup.ledger.records, batch)
        self._announced_due = self._is_corrected = False

    def patrol_status(self) -> PatrolStatus | None:
        return self.samples.status(self._clock()) if self.samples else None

    def opening_notices(self) -> Iterator[Notice]:
        if lot := self.lot:
            if lot.plan.discontinued:
                yield Notice(
                    "5 lots were rejected on tightened inspection. No sample accepts a lot until"
                    " one is released with the corrective action as its reason."
                )
            if _is_settled(lot):
                yield _lot_notice(lot)
        yield from self.record_missed()

    def record_missed(self) -> list[Notice]:
        if not self.samples:
            return []
        now = self._clock()
        missed = record_missed(self._ledger, self._batch, self.samples, self._operator, now)
        return [Notice(f"Missed, and on record: {missed}.")] if missed else []

    def check_clock(self) -> list[Notice]:
        """Rings for a sample that falls due, and records the first that is missed.

        Any that follow it share one entry when work goes on, so a weekend makes no flood.
        """
        if not (self.samples and (status := self.patrol_status())):
            return []
        announce = status.due and status.is_due and not self._announced_due
        self._announced_due = bool(status.due and status.is_due)
        missed = [] if self.samples.is_lapsed else self.record_missed()
        return missed or (
            [Notice(f"A sample of {status.size} is due.", "error")] if announce else []
        )

    def note_correction(self) -> None:
        """The piece in hand has lost a reading or replaces a void one, so the lot is read again."""
        self._is_corrected = True

    def add(self, piece: FinishedPiece) -> list[Notice]:
        """Takes a piece that was just written."""
        counts = piece.verdict is not Verdict.ABANDONED
        is_corrected, self._is_corrected = self._is_corrected, False
        if self.samples and counts:
            add_piece(self._ledger.records, self._batch, self.samples, piece.piece)
        if is_corrected:
            return self.reread_lot()
        return self._change_lot(self.lot and self.lot.plus(piece.verdict)) if counts else []

    def void(self, piece: FinishedPiece) -> list[Notice]:
        """Takes a void that was just written."""
        if self.samples:
            self.samples.void(piece.piece)
        return self.reread_lot()

    def reread(self, batch: Batch) -> list[Notice]:
        """Catches up with any change to the batch's records."""
        self._batch = batch
        self.samples = patrol_samples(self._ledger.records, self._batch)
        return self.reread_lot()

    def reread_lot(self) -> list[Notice]:
        return self._change_lot(self.lot and lot_result(self._ledger.records, self._batch))

    def _change_lot(self, lot: LotResult | None) -> list[Notice]:
        before, self.lot = self.lot, lot
        return [_lot_notice(lot)] if lot and before and _news(lot) != _news(before) else []


def _is_settled(lot: LotResult) -> bool:
    """Whether there is no need to measure another piece of the lot."""
    return bool(lot.decision or not lot.left)


def _news(lot: LotResult) -> tuple[object, ...]:
    """What the operator must hear of when it changes."""
    return lot.decision, _is_settled(lot), lot.void_rejects, lot.further_not_passed


def _lot_notice(lot: LotResult) -> Notice:
    is_clear = lot.decision == "accept" and not lot.further_not_passed
    return Notice(f"{lot}.", "info" if is_clear else "warning")
