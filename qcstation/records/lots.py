"""A lot's plan and result. The plan is stored with its batch, and the pieces give the result."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from sqlalchemy import select
from sqlmodel import col

from qcstation.errors import refusals_at
from qcstation.inspection.lot_result import LotResult, Measurement, judge_lot
from qcstation.inspection.plan import Plan
from qcstation.inspection.sampling import Sampling
from qcstation.inspection.verdicts import Verdict
from qcstation.records.encoding import from_json
from qcstation.records.queries import Corrections, Records, in_batch, plan_of
from qcstation.records.tables import Batch, Piece, Reading
from qcstation.standards.mil_std_105e import Switching

_ACCEPTED_RUN = 10
"""After so many accepted lots in a row inspection is normal, whatever came before."""


@dataclass(frozen=True)
class _PlanExcerpt:
    sampling: Sampling = field(default_factory=Sampling)


def sampling_of(batch: Batch) -> Sampling:
    """A batch's sampling. It skips the rest of the plan, which a newer bench may have written."""
    try:
        return from_json(_PlanExcerpt, batch.plan).sampling
    except ValueError:
        return plan_of(batch).sampling


def plan_for_lot(records: Records, plan: Plan, quantity: int | None, *, resubmitted: bool) -> Plan:
    """A part's plan with the quantity of a new batch, and the sample that its history calls for."""
    lot = None
    if acceptance := plan.sampling.acceptance:
        history = _switching(records, plan.part) if acceptance.aql else Switching()
        with refusals_at(f"Part {plan.part}"):
            lot = acceptance.plan_for(quantity, history.severity)
        lot = replace(lot, discontinued=history.discontinued, resubmitted=resubmitted)
    return replace(plan, sampling=replace(plan.sampling, quantity=quantity, lot=lot))


def lot_result(records: Records, batch: Batch) -> LotResult | None:
    """The result so far of a batch that is accepted by sample."""
    sampling = sampling_of(batch)
    if not sampling.lot:
        return None
    result = judge_lot(sampling.lot, sampling.quantity, _measurements(records, batch))
    if not sampling.acceptance:
        return result
    due = sampling.acceptance.plan_for(sampling.quantity, sampling.lot.severity or "normal")
    return replace(result, size_due=due.size)


def interrupted_rejects(records: Records, batch: Batch) -> set[int]:
    """Pieces that a crash cut off after a failed reading. No other is abandoned with a reason."""
    interrupted = col(Piece.verdict) == Verdict.ABANDONED.value, col(Piece.reason).is_not(None)
    return {
        stored.piece.piece
        for stored in records.stored_pieces(batch, *interrupted)
        if any(reading.verdict == Verdict.FAIL for reading in stored.readings)
    }


def _measurements(records: Records, batch: Batch) -> Iterator[Measurement]:
    corrections, interrupted = records.corrections(batch), interrupted_rejects(records, batch)
    failed_at_first = _pieces_with_a_withdrawn_failure(records, batch, corrections)
    query = select(col(Piece.piece), col(Piece.verdict), col(Piece.replaces))
    rows = records.connection.execute(query.where(*in_batch(Piece, batch)).order_by(col(Piece.seq)))
    for piece, stored, replaces in rows:
        verdict, void = Verdict(stored), piece in corrections.voids
        if piece in failed_at_first and verdict is not Verdict.FAIL:
            verdict, void = Verdict.FAIL, True
        elif piece in interrupted or (verdict is Verdict.PASS and piece in corrections.drift_flags):
            verdict = Verdict.UNDECIDED
        if verdict is not Verdict.ABANDONED:
            yield Measurement(piece, verdict, void, replaces)


def _pieces_with_a_withdrawn_failure(
    records: Records, batch: Batch, corrections: Corrections
) -> set[int]:
    """To a sample they are voided rejects, or a redo would let anyone swap a bad part."""
    if not corrections.withdrawals:
        return set()
    failed = *in_batch(Reading, batch), col(Reading.verdict) == Verdict.FAIL.value
    return {r.piece for r in records.rows(Reading, *failed) if r.seq in corrections.withdrawals}


def _switching(records: Records, part: str) -> Switching:
    switching = Switching()
    for batch, result in reversed(_recent_lots(records, part)):
        lot = result.plan
        if lot.discontinued and switching.discontinued and records.state(batch) == "released":
            switching.begin("tightened")  # Its release needed a reason: the corrective action.
        if lot.severity and result.decision and not lot.resubmitted:
            switching.add(lot.severity, accepted=result.decision == "accept")
    return switching


def _recent_lots(records: Records, part: str) -> list[tuple[Batch, LotResult]]:
    """A part's lots that were sampled to an AQL, newest first, as far back as they matter."""
    lots, run = [], 0
    for row in records.rows(Batch, col(Batch.part) == part, order=col(Batch.seq).desc()):
        # Only a sampled lot needs its amendments, and most batches are not one.
        batch = records.batch_of(row.station, row.seq) if sampling_of(row).lot else row
        if (result := lot_result(records, batch)) and result.plan.severity:
            lots.append((batch, result))
            if result.decision and not result.plan.resubmitted:
                run = run + 1 if result.decision == "accept" else 0
            if run == _ACCEPTED_RUN:
                break
    return lots
