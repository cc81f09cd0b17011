"""Finds batches and pieces from a few typed letters, a page at a time."""

from sqlalchemy import ColumnElement, or_, select, tuple_
from sqlmodel import col

from qcstation.records.event_rows import of_kind
from qcstation.records.events import BatchAmended
from qcstation.records.queries import Records, StoredPiece, in_batch
from qcstation.records.tables import Batch, Event, Piece

PAGE = 50


def batches_matching(text: str) -> list[ColumnElement[bool]]:
    """Selects batches by part of a name, part, order, lot, customer or operator, or by a serial."""
    if not text:
        return []
    labels = (
        Batch.name,
        Batch.part,
        Batch.order_number,
        Batch.material_lot,
        Batch.customer,
        Batch.operator,
    )
    holding = select(col(Piece.station), col(Piece.batch)).where(col(Piece.serial) == text)
    amended = select(col(Event.station), col(Event.batch)).where(
        of_kind(BatchAmended), col(Event.subject).icontains(text, autoescape=True)
    )
    return [
        or_(
            *(col(label).icontains(text, autoescape=True) for label in labels),
            tuple_(col(Batch.station), col(Batch.seq)).in_(holding),
            tuple_(col(Batch.station), col(Batch.seq)).in_(amended),
        )
    ]


def latest_pieces(
    records: Records, batch: Batch, *where: ColumnElement[bool], limit: int = PAGE
) -> list[StoredPiece]:
    """The last pieces of a batch that meet the conditions, the newest first."""
    newest = col(Piece.seq).desc()
    page = list(records.rows(Piece, *in_batch(Piece, batch), *where, order=newest, limit=limit))
    if not page:
        return []
    return list(records.stored_pieces(batch, *where, col(Piece.seq) >= page[-1].seq))[::-1]
