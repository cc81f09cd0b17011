"""What became of a batch's rejects and undecided pieces: disposed of, or measured again."""

from collections import Counter

from sqlmodel import col

from qcstation.inspection.verdicts import Verdict
from qcstation.records.event_rows import StoredEvent
from qcstation.records.events import PieceDisposed, RemeasurementRequested
from qcstation.records.queries import Records, in_batch, valid_pieces
from qcstation.records.tables import Batch, Piece, Reading

NOT_PASSED = col(Piece.verdict).in_([Verdict.FAIL.value, Verdict.UNDECIDED.value])
"""Selects the rejects and the undecided pieces."""


def dispositions(records: Records, batch: Batch) -> dict[int, StoredEvent[PieceDisposed]]:
    """The latest disposition of each valid piece that has one, by the piece's number."""
    latest = {each.event.piece: each for each in records.events_of(batch, PieceDisposed)}
    voids = records.corrections(batch).voids if latest else {}
    return {piece: each for piece, each in latest.items() if piece not in voids}


def undisposed(records: Records, batch: Batch) -> Counter[str]:
    """How many valid rejects and undecided pieces have no disposition, by verdict."""
    disposed = dispositions(records, batch)
    pieces = records.rows(Piece, *valid_pieces(batch), NOT_PASSED)
    return Counter(piece.verdict for piece in pieces if piece.piece not in disposed)


def retests(records: Records, batch: Batch) -> int:
    """How often a failure was taken back to be measured again: a reject, or a failed reading."""
    corrections, count = records.corrections(batch), 0
    if corrections.voids:
        again = {event.piece for _, event in records.events_of(batch, RemeasurementRequested)}
        again |= _replaced_pieces(records, batch)
        failed = col(Piece.verdict) == Verdict.FAIL.value
        count += sum(
            row.piece in again for row in records.rows(Piece, *in_batch(Piece, batch), failed)
        )
    if corrections.withdrawals:
        failed = col(Reading.verdict) == Verdict.FAIL.value
        readings = records.rows(Reading, *in_batch(Reading, batch), failed)
        count += sum(reading.seq in corrections.withdrawals for reading in readings)
    return count


def awaiting_remeasurement(records: Records, batch: Batch) -> list[RemeasurementRequested]:
    """The requests to measure a piece again that no piece has met yet, the oldest first."""
    asked = records.events_of(batch, RemeasurementRequested)
    replaced = _replaced_pieces(records, batch) if asked else set()
    return [event for _, event in asked if event.piece not in replaced]


def _replaced_pieces(records: Records, batch: Batch) -> set[int]:
    done = records.rows(Piece, *in_batch(Piece, batch), col(Piece.replaces).is_not(None))
    return {piece.replaces for piece in done if piece.replaces}
