"""Which pieces of a batch are delivered, and what became of the others."""

from sqlalchemy import ColumnElement, Select, func, select
from sqlmodel import col

from qcstation.inspection.verdicts import Verdict
from qcstation.records.event_details import Disposition
from qcstation.records.event_rows import StoredEvent, of_kind
from qcstation.records.events import PieceDisposed, RemeasurementRequested
from qcstation.records.queries import Records, in_batch
from qcstation.records.tables import Batch, Event, Piece, Reading


def is_delivered(batch: Batch) -> ColumnElement[bool]:
    """Selects, among valid pieces, those that passed or have a concession.

    Scrap stays behind, and so does rework until a new measurement has taken its place.
    """
    passed = col(Piece.verdict) == Verdict.PASS.value
    return (passed | disposed_as(batch, "concession")) & ~disposed_as(batch, "scrap", "rework")


def disposed_as(batch: Batch, *dispositions: Disposition) -> ColumnElement[bool]:
    """Selects the pieces whose latest disposition is one of these."""
    disposals = (*in_batch(Event, batch), of_kind(PieceDisposed, indexed=False))
    latest = select(func.max(Event.seq)).where(*disposals).group_by(col(Event.piece))
    chosen = col(Event.seq).in_(latest.correlate(None)), col(Event.subject).in_(dispositions)
    return col(Piece.piece).in_(select(col(Event.piece)).where(*disposals, *chosen))


def dispositions(records: Records, batch: Batch) -> dict[int, StoredEvent[PieceDisposed]]:
    """The latest disposition of each piece that has one, by the piece's number."""
    return {stored.event.piece: stored for stored in records.events_of(batch, PieceDisposed)}


def imported_pieces(batch: Batch) -> Select[int]:
    """The numbers of the pieces whose readings came from a file."""
    imported = col(Reading.source) == "imported"
    return select(col(Reading.piece)).where(*in_batch(Reading, batch), imported)


def awaiting_remeasurement(records: Records, batch: Batch) -> list[RemeasurementRequested]:
    """The requests to measure a piece again that no piece has met yet, the oldest first."""
    asked = records.events_of(batch, RemeasurementRequested)
    if not asked:
        return []
    done = records.rows(Piece, *in_batch(Piece, batch), col(Piece.replaces).is_not(None))
    replaced = {piece.replaces for piece in done}
    return [event for _, event in asked if event.piece not in replaced]
