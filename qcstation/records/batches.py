"""The life of a batch, and corrections to its pieces. Each is a new entry with a person's name."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from sqlmodel import col

from qcstation import __version__
from qcstation.clock import now
from qcstation.errors import Refusal
from qcstation.inspection.plan import Plan
from qcstation.inspection.sampling import parse_quantity
from qcstation.inspection.verdicts import Verdict
from qcstation.records.amendments import COLUMNS
from qcstation.records.decisions import sign_decision
from qcstation.records.encoding import to_json
from qcstation.records.event_details import Amendment, Disposition
from qcstation.records.event_rows import having
from qcstation.records.events import (
    BatchAmended,
    BatchClosed,
    BatchRejected,
    BatchReleased,
    BatchReopened,
    FileImported,
    PieceDisposed,
    PieceVoided,
    RemeasurementRequested,
)
from qcstation.records.ledger import Ledger
from qcstation.records.lots import plan_for_lot, sampling_of
from qcstation.records.patrols import patrol_samples, record_missed
from qcstation.records.people import Actor, SignedIn, operator_name, quality_name
from qcstation.records.queries import Records, State, valid_pieces
from qcstation.records.rejects import open_rejects
from qcstation.records.standing import standing_of
from qcstation.records.tables import Batch, Event, Piece
from qcstation.records.unfinished_piece import require_no_piece_in_hand
from qcstation.text import LONGEST_REASON, validate_name, validate_reason

_NOT_RELEASED: tuple[State, ...] = ("open", "closed", "rejected")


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
        _require_free_name(ledger.records, name)
        plan = plan_for_lot(ledger.records, plan, order.quantity, resubmitted=order.resubmitted)
        ledger.append(
            Batch,
            name=name,
            part=plan.part,
            scheme=plan.sorting.scheme if plan.sorting else None,
            operator=operator_name(ledger.records, operator),
            order_number=_optional_text(order.number, "order"),
            material_lot=_optional_text(order.material_lot, "material lot"),
            customer=_optional_text(order.customer, "customer"),
            station_name=station_name,
            software=f"qcstation {__version__}",
            plan=to_json(plan),
        )
        return ledger.records.batch(name)


def amendable_values(batch: Batch) -> dict[str, str | None]:
    """The `name`, `order`, `lot`, `customer` and `quantity` of a batch, as text."""
    quantity = sampling_of(batch).quantity
    values = {what: getattr(batch, column) for what, column in COLUMNS.items()}
    return values | {"quantity": str(quantity) if quantity else None}


def amend(
    ledger: Ledger, batch: Batch, changes: Mapping[str, str], person: Actor, reason: str | None
) -> Batch:
    """Corrects some of a batch's `amendable_values`, and gives the batch as it then is."""
    with ledger.transaction():
        records = ledger.records
        name, reason = quality_name(records, person), validate_reason(reason)
        require_state(records, batch, *_NOT_RELEASED)
        present = amendable_values(records.batch_of(batch.station, batch.seq))
        given = {what: _amended_value(what, text) for what, text in changes.items()}
        after = {what: value for what, value in given.items() if value != present[what]}
        if not after:
            raise Refusal(f'Batch "{batch.name}" has those values already. Nothing was changed.')
        if "quantity" in after and not after["quantity"]:
            raise Refusal(
                "A quantity can be corrected, but not removed. Enter the size of the lot."
            )
        if new_name := after.get("name"):
            _require_free_name(records, new_name, but_for=batch)
        amendment = Amendment({what: present[what] for what in after}, after)
        new_values = "\n".join(after.get(what) or "" for what in COLUMNS)
        ledger.record(BatchAmended(new_values, amendment, reason), name, batch)
        return records.batch_of(batch.station, batch.seq)


def close(ledger: Ledger, batch: Batch, person: Actor, reason: str | None = None) -> None:
    with ledger.transaction():
        name = operator_name(ledger.records, person, "person's name")
        require_state(ledger.records, batch, "open")
        require_no_piece_in_hand(ledger, batch)
        if samples := patrol_samples(ledger.records, batch):
            record_missed(ledger, batch, samples, name, now())
        ledger.record(BatchClosed(_optional_reason(reason)), name, batch)


def reopen(ledger: Ledger, batch: Batch, person: Actor, reason: str | None) -> None:
    with ledger.transaction():
        name, reason = quality_name(ledger.records, person), validate_reason(reason)
        require_state(ledger.records, batch, "closed", "released", "rejected")
        ledger.record(BatchReopened(reason), name, batch)


def release(ledger: Ledger, batch: Batch, person: Actor, reason: str | None = None) -> None:
    """Releases a batch, closing it first. With open doubts it needs a reason."""
    reason = _optional_reason(reason)
    with ledger.transaction():
        _decide(ledger, batch, BatchReleased(reason), person)
        batch = ledger.records.batch_of(batch.station, batch.seq)
        if not reason and (doubts := standing_of(ledger.records, batch).doubts):
            remedy = "Give a reason to release it all the same"
            if open_rejects(ledger.records, batch):
                remedy += ", or first dispose of each reject"
            raise Refusal(f'Batch "{batch.name}" has {" and ".join(doubts)}. {remedy}.')


def reject(ledger: Ledger, batch: Batch, person: Actor, reason: str | None = None) -> None:
    _decide(ledger, batch, BatchRejected(_optional_reason(reason)), person)


def void(
    ledger: Ledger,
    batch: Batch,
    serial: str,
    person: Actor,
    reason: str | None,
    *,
    remeasure: bool = False,
) -> Piece:
    """Takes a piece out of every count. To `remeasure` also gives its serial to the next piece."""
    with ledger.transaction():
        name, reason = quality_name(ledger.records, person), validate_reason(reason)
        states: tuple[State, ...] = ("open",) if remeasure else ("open", "closed")
        require_state(ledger.records, batch, *states)
        piece = valid_piece(ledger.records, batch, serial)
        if remeasure:
            require_no_piece_in_hand(ledger, batch)
        ledger.record(PieceVoided(piece.piece, serial, reason), name, batch)
        if remeasure:
            ledger.record(RemeasurementRequested(piece.piece, serial, reason), name, batch)
        return piece


def dispose(
    ledger: Ledger,
    batch: Batch,
    serials: Iterable[str],
    disposition: Disposition,
    person: Actor,
    reason: str | None,
) -> None:
    """Records what became of rejects and undecided pieces. A later disposition replaces one."""
    with ledger.transaction():
        name, reason = quality_name(ledger.records, person), validate_reason(reason)
        require_state(ledger.records, batch, *_NOT_RELEASED)
        for serial in dict.fromkeys(serials):
            piece = valid_piece(ledger.records, batch, serial)
            if piece.verdict == Verdict.PASS:
                raise Refusal(
                    f'Piece "{serial}" passed, and only a reject or an undecided piece has a'
                    " disposition. Check the serial, or void the piece."
                )
            ledger.record(PieceDisposed(piece.piece, serial, disposition, reason), name, batch)


def valid_piece(records: Records, batch: Batch, serial: str) -> Piece:
    """The piece of a serial that counts in a batch, which has to exist."""
    if piece := records.first(Piece, *valid_pieces(batch), col(Piece.serial) == serial):
        return piece
    raise Refusal(
        f'Batch "{batch.name}" has no valid piece "{serial}".'
        " Check the serial: it may be void already."
    )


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


def _decide(
    ledger: Ledger, batch: Batch, decision: BatchReleased | BatchRejected, person: Actor
) -> None:
    """Closes a batch if it is open, and records the decision with its signature."""
    with ledger.transaction():
        name = quality_name(ledger.records, person)
        if ledger.records.state(batch) == "open":
            close(ledger, batch, name)
        require_state(ledger.records, batch, "closed")
        entry = ledger.record(decision, name, batch)
        if isinstance(person, SignedIn):
            sign_decision(ledger, batch, entry, person)


def _require_free_name(records: Records, name: str, but_for: Batch | None = None) -> None:
    """Refuses a name that another batch has or had, in any letter case."""
    for other in records.batches_named(name):
        if not but_for or other.seq != but_for.seq:
            earlier = "" if other.name.lower() == name.lower() else f', which was called "{name}"'
            raise Refusal(f'There is already a batch "{other.name}"{earlier}. Choose another name.')


def _amended_value(what: str, text: str) -> str | None:
    if what == "name":
        return validate_name(text, "batch name")
    if what == "quantity":
        quantity = parse_quantity(text.strip())
        return str(quantity) if quantity else None
    return _optional_text(text, what)


def _optional_reason(reason: str | None) -> str | None:
    return _optional_text(reason, "reason", LONGEST_REASON)


def _optional_text(text: str | None, what: str, longest: int = 200) -> str | None:
    return validate_name(text, what, longest) if text and text.strip() else None
