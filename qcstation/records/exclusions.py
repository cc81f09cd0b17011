"""Pieces that a person left out of the capability indices. They still count everywhere else."""

from qcstation.errors import Refusal
from qcstation.records.batches import require_state, valid_piece
from qcstation.records.events import ExclusionWithdrawn, PieceExcluded
from qcstation.records.ledger import Ledger
from qcstation.records.people import Actor, quality_name
from qcstation.records.queries import Records
from qcstation.records.tables import Batch, Event
from qcstation.text import validate_reason


def exclusions(records: Records, batch: Batch) -> dict[int, Event]:
    """The exclusions that stand, by the number of their piece."""
    withdrawn = {event.exclusion for _, event in records.events_of(batch, ExclusionWithdrawn)}
    every = records.events_of(batch, PieceExcluded)
    return {event.piece: row for row, event in every if row.seq not in withdrawn}


def exclude(
    ledger: Ledger, batch: Batch, serial: str, person: Actor, reason: str, *, undo: bool = False
) -> None:
    """Leaves a piece out of the indices, or with `undo` puts it back."""
    with ledger.transaction():
        name, reason = quality_name(ledger.records, person), validate_reason(reason)
        require_state(ledger.records, batch, "open", "closed")
        piece = valid_piece(ledger.records, batch, serial)
        standing = exclusions(ledger.records, batch).get(piece.piece)
        if undo and standing:
            withdrawal = ExclusionWithdrawn(piece.piece, serial, standing.seq, reason)
            ledger.record(withdrawal, name, batch)
        elif not undo and not standing:
            ledger.record(PieceExcluded(piece.piece, serial, reason), name, batch)
        else:
            state = "already left out" if standing else "not left out"
            raise Refusal(f'Piece "{serial}" is {state} of the indices. Nothing was changed.')
