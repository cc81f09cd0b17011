"""What became of a batch's rejects and undecided pieces: disposed of, or measured again."""

from sqlalchemy import select
from sqlmodel import col

from qcstation.inspection.verdicts import Verdict
from qcstation.records.delivery import is_undisposed
from qcstation.records.event_rows import StoredEvent
from qcstation.records.events import PieceDisposed, RemeasurementRequested
from qcstation.records.queries import Records, in_batch, valid_pieces
from qcstation.records.tables import Batch, Piece


def dispositions(records: Records, batch: Batch) -> dict[int, StoredEvent[PieceDisposed]]:
    """The latest disposition of each valid piece that has one, by the piece's number."""
    latest = {each.event.piece: each for each in records.events_of(batch, PieceDisposed)}
    voids = records.corrections(batch).voids if latest else {}
    return {piece: each for piece, each in latest.items() if piece not in voids}


def open_rejects(records: Records, batch: Batch) -> list[str]:
    """The serials of the valid rejects that have no disposition, the oldest first."""
    failed = col(Piece.verdict) == Verdict.FAIL.value
    serials = select(col(Piece.serial)).where(*valid_pieces(batch), failed, is_undisposed(batch))
    return list(records.connection.scalars(serials.order_by(col(Piece.seq))))


def awaiting_remeasurement(records: Records, batch: Batch) -> list[RemeasurementRequested]:
    """The requests to measure a piece again that no piece has met yet, the oldest first."""
    asked = records.events_of(batch, RemeasurementRequested)
    if not asked:
        return []
    done = records.rows(Piece, *in_batch(Piece, batch), col(Piece.replaces).is_not(None))
    replaced = {piece.replaces for piece in done}
    return [event for _, event in asked if event.piece not in replaced]
