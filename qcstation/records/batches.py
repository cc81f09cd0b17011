"""The life of a batch, and corrections to its pieces. Each is a new entry with a person's name."""

from dataclasses import dataclass

from sqlmodel import col

from qcstation import __version__
from qcstation.clock import now
from qcstation.errors import Refusal
from qcstation.inspection.plan import Plan
from qcstation.inspection.verdicts import Verdict
from qcstation.records.encoding import to_json
from qcstation.records.event_rows import having
from qcstation.records.events import (
    CANCELLED,
    REDO,
    BatchClosed,
    BatchRejected,
    BatchReleased,
    BatchReopened,
    FileImported,
    PieceVoided,
    RemeasurementRequested,
    StateChange,
)
from qcstation.records.ledger import Ledger
from qcstation.records.lots import interrupted_rejects, lot_result, plan_for_lot
from qcstation.records.patrols import patrol_samples, record_missed
from qcstation.records.queries import Records, State, flagged_for_drift, in_batch, valid_pieces
from qcstation.records.rejects import awaiting_remeasurement as awaiting_remeasurement
from qcstation.records.tables import Batch, Event, Piece
from qcstation.text import LONGEST_REASON, count_of, validate_name


@dataclass(frozen=True)
class Order:
    """What a batch is made for, and from."""

    number: str | None = None
    material_lot: str | None = None
    customer: str | None = None
    quantity: int | None = None
    """The size of the lot, of which perhaps only a sample is measured."""
    resubmitted: bool = False
    """The lot was rejected before, and is offered again."""


def open_batch(
    ledger: Ledger, name: str, plan: Plan, operator: str, station_name: str, order: Order
) -> Batch:
    name = validate_name(name, "batch name")
    with ledger.transaction():
        if ledger.records.find_batch(name):
            raise Refusal(f'There is already a batch "{name}". Choose another name.')
        plan = plan_for_lot(ledger.records, plan, order.quantity, resubmitted=order.resubmitted)
        ledger.append(
            Batch,
            name=name,
            part=plan.part,
            scheme=plan.sorting.scheme if plan.sorting else None,
            operator=validate_name(operator, "operator's name"),
            order_number=_optional_text(order.number, "order"),
            material_lot=_optional_text(order.material_lot, "material lot"),
            customer=_optional_text(order.customer, "customer"),
            station_name=station_name,
            software=f"qcstation {__version__}",
            plan=to_json(plan),
        )
        return ledger.records.batch(name)


def close(ledger: Ledger, batch: Batch, person: str, reason: str | None = None) -> None:
    with ledger.transaction():
        if samples := patrol_samples(ledger.records, batch):
            record_missed(ledger, batch, samples, validate_name(person, "person's name"), now())
        _change_state(ledger, batch, BatchClosed, ("open",), person, reason)


def reopen(ledger: Ledger, batch: Batch, person: str, reason: str | None) -> None:
    states: tuple[State, ...] = ("closed", "released", "rejected")
    _change_state(ledger, batch, BatchReopened, states, person, _required_reason(reason))


def release(ledger: Ledger, batch: Batch, person: str, reason: str | None = None) -> None:
    """Releases a batch, closing it first. With open doubts it needs a reason."""
    with ledger.transaction():
        _close_and_decide(ledger, batch, BatchReleased, person, reason)
        if not (reason or "").strip() and (doubts := open_doubts(ledger.records, batch)):
            raise Refusal(
                f'Batch "{batch.name}" has {" and ".join(doubts)}.'
                " Give a reason to release it all the same."
            )


def reject(ledger: Ledger, batch: Batch, person: str, reason: str | None = None) -> None:
    _close_and_decide(ledger, batch, BatchRejected, person, reason)


def void(
    ledger: Ledger,
    batch: Batch,
    serial: str,
    person: str,
    reason: str | None,
    *,
    remeasure: bool = False,
) -> Piece:
    """Takes a piece out of every count. To `remeasure` also gives its serial to the next piece."""
    person, reason = validate_name(person, "person's name"), _required_reason(reason)
    with ledger.transaction():
        states: tuple[State, ...] = ("open",) if remeasure else ("open", "closed")
        require_state(ledger.records, batch, *states)
        piece = ledger.records.first(Piece, *valid_pieces(batch), col(Piece.serial) == serial)
        if not piece:
            raise Refusal(
                f'Batch "{batch.name}" has no valid piece "{serial}".'
                " Check the serial: it may be void already."
            )
        ledger.record(PieceVoided(piece.piece, serial, reason), person, batch)
        if remeasure:
            ledger.record(RemeasurementRequested(piece.piece, serial, reason), person, batch)
        return piece


def require_state(records: Records, batch: Batch, *states: State) -> None:
    """Refuses unless the batch is in one of these states."""
    if (state := records.state(batch)) not in states:
        remedy = "Reopen it with a reason (`qcstation batch reopen`), or use another batch."
        if state == "open":
            remedy = "Nothing was changed."
        raise Refusal(f'Batch "{batch.name}" is {state}. {remedy}')


def imports_of(records: Records, digest: str) -> list[tuple[Batch, Event]]:
    """Each batch that the file of this SHA-256 was imported into, with the row that says so."""
    imports = list(records.find_events(FileImported, *having(FileImported, digest=digest)))
    return [(records.batch_of(row.station, row.batch or 0), row) for row, _ in imports]


def open_doubts(records: Records, batch: Batch) -> list[str]:
    """What stands in the way of a release without a reason."""
    tally = records.tally(batch)
    flagged = records.count(*valid_pieces(batch), flagged_for_drift(batch))
    doubts = [
        (tally.verdicts[Verdict.FAIL], "open reject", ""),
        (tally.verdicts[Verdict.UNDECIDED], "undecided piece", ""),
        (_rejects_voided_at_the_bench(records, batch), "reject", " voided at the bench"),
        (len(interrupted_rejects(records, batch)), "unfinished piece", " with a failed reading"),
        (flagged, "piece", " flagged for gauge drift"),
        (len(awaiting_remeasurement(records, batch)), "piece", " still to be measured again"),
    ]
    found = _lot_doubts(records, batch)
    found += [count_of(count, noun) + rest for count, noun, rest in doubts if count]
    return found if tally.pieces else [*found, "no valid pieces"]


def _rejects_voided_at_the_bench(records: Records, batch: Batch) -> int:
    """A key or a gauge's cancel button voids a piece without anyone saying why."""
    voids = records.events_of(batch, PieceVoided)
    pieces = {void.piece for _, void in voids if void.reason in (REDO, CANCELLED)}
    rejects = records.rows(Piece, *in_batch(Piece, batch), col(Piece.verdict) == Verdict.FAIL.value)
    return sum(reject.piece in pieces for reject in rejects) if pieces else 0


def _lot_doubts(records: Records, batch: Batch) -> list[str]:
    lot = lot_result(records, batch)
    if not lot or lot.decision == "accept":
        return []
    if lot.decision == "reject":
        return [f"a sample that rejects the lot ({lot.findings})"]
    return [f"a sample that has not accepted the lot ({lot.why_undecided})"]


def _close_and_decide(
    ledger: Ledger, batch: Batch, change: type[StateChange], person: str, reason: str | None
) -> None:
    with ledger.transaction():
        if ledger.records.state(batch) == "open":
            close(ledger, batch, person)
        _change_state(ledger, batch, change, ("closed",), person, reason)


def _change_state(
    ledger: Ledger,
    batch: Batch,
    change: type[StateChange],
    states: tuple[State, ...],
    person: str,
    reason: str | None,
) -> None:
    with ledger.transaction():
        require_state(ledger.records, batch, *states)
        reason = _optional_text(reason, "reason", LONGEST_REASON)
        ledger.record(change(reason), validate_name(person, "person's name"), batch)


def _required_reason(reason: str | None) -> str:
    return validate_name(reason or "", "reason", LONGEST_REASON)


def _optional_text(text: str | None, what: str, longest: int = 200) -> str | None:
    return validate_name(text, what, longest) if text and text.strip() else None
