"""Pages back through the batches and pieces that match a search, for the history screen."""

from sqlmodel import col

from qcstation.records.queries import Records, StoredPiece
from qcstation.records.search import PAGE, batches_matching, latest_pieces
from qcstation.records.tables import Batch, Piece


def page_of_batches(
    records: Records, search: str, *, older_than: Batch | None = None, limit: int = PAGE
) -> list[Batch]:
    """The batches that match a search, newest first. An empty search matches them all."""
    older = [col(Batch.time) < older_than.time] if older_than else []
    return records.batches(*batches_matching(search.strip()), *older, limit=limit)


def page_of_pieces(
    records: Records, batch: Batch, search: str, *, older_than: StoredPiece | None = None
) -> list[StoredPiece]:
    """A batch's pieces, newest first: those whose serial is the search, or if none is, all."""
    older = [col(Piece.seq) < older_than.piece.seq] if older_than else []
    named = col(Piece.serial) == search.strip()
    found = latest_pieces(records, batch, named, *older) if search else []
    return found or latest_pieces(records, batch, *older)
