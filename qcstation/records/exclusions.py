"""Pieces that a person left out of the capability indices. They still count everywhere else."""

from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.records.batches import require_state
from qcstation.records.events import ExclusionWithdrawn, PieceExcluded
from qcstation.records.ledger import Ledger
from qcstation.records.queries import Records, valid_pieces
from qcstation.records.tables import Batch, Event, Piece
from qcstation.text import LONGEST_REASON, validate_name


def exclusions(records: Records, batch: Batch) -> dict[int, Event]:
    """The exclusions that stand, by the number of their piece."""
    withdrawn = {event.exclusion for _, event in records.events_of(batch, ExclusionWithdrawn)}
    every = records.events_of(batch, PieceExcluded)
    return {event.piece: row for row, event in every if row.seq not in withdrawn}


def exclude(
    ledger: Ledger, batch: Batch, serial: str, person: str, reason: str, *, undo: bool = False
) -> None:
    """Leaves a piece out of the indices, or with `undo` puts it back."""
    person = validate_name(person, "person's name")
    reason = validate_name(reason, "reason", LONGEST_REASON)
    with ledger.transaction():
        require_state(ledger.records, batch, "open", "closed")
        piece = ledger.records.first(Piece, *valid_pieces(batch), col(Piece.serial) == serial)
        if not piece:
            raise Refusal(f'Batch "{batch.name}" has no valid piece "{serial}". Check the serial.')
        standing = exclusions(ledger.records, batch).get(piece.piece)
        if undo and standing:
            withdrawal = ExclusionWithdrawn(piece.piece, serial, standing.seq, reason)
            ledger.record(withdrawal, person, batch)
        elif not undo and not standing:
            ledger.record(PieceExcluded(piece.piece, serial, reason), person, batch)
        else:
            state = "already left out" if standing else "not left out"
            raise Refusal(f'Piece "{serial}" is {state} of the indices. Nothing was changed.')
