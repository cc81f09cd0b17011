"""Which pieces of a batch are delivered."""

from sqlalchemy import ColumnElement, Select, func, select
from sqlmodel import col

from qcstation.inspection.verdicts import Verdict
from qcstation.records.event_details import Disposition
from qcstation.records.event_rows import of_kind
from qcstation.records.events import PieceDisposed
from qcstation.records.queries import in_batch
from qcstation.records.tables import Batch, Event, Piece, Reading


def is_delivered(batch: Batch) -> ColumnElement[bool]:
    """Selects, among valid pieces, those that passed or have a concession.

    Scrap stays behind, and so does rework until a new measurement has taken its place.
    """
    passed = col(Piece.verdict) == Verdict.PASS.value
    return (passed | disposed_as(batch, "concession")) & ~disposed_as(batch, "scrap", "rework")


def is_undisposed(batch: Batch) -> ColumnElement[bool]:
    return col(Piece.piece).not_in(select(col(Event.piece)).where(*_disposals(batch)))


def disposed_as(batch: Batch, *dispositions: Disposition) -> ColumnElement[bool]:
    """Selects the pieces whose latest disposition is one of these."""
    disposals = _disposals(batch)
    latest = select(func.max(Event.seq)).where(*disposals).group_by(col(Event.piece))
    chosen = col(Event.seq).in_(latest.correlate(None)), col(Event.subject).in_(dispositions)
    return col(Piece.piece).in_(select(col(Event.piece)).where(*disposals, *chosen))


def imported_pieces(batch: Batch) -> Select[int]:
    """The numbers of the pieces whose readings came from a file."""
    imported = col(Reading.source) == "imported"
    return select(col(Reading.piece)).where(*in_batch(Reading, batch), imported)


def _disposals(batch: Batch) -> list[ColumnElement[bool]]:
    return [*in_batch(Event, batch), of_kind(PieceDisposed, indexed=False)]
