"""A batch's pieces, each with all that was later said about it."""

from collections.abc import Iterator
from typing import NamedTuple

from qcstation.exports.content.piece_status import flags_text, why_void
from qcstation.exports.content.selection import ExportSelection
from qcstation.records.stored_batch import ListedPiece, ListedReading, StoredBatch


class PieceRow(NamedTuple):
    """A piece with its readings, corrections and disposition."""

    piece: ListedPiece
    readings: list[ListedReading]
    """The readings that were not withdrawn."""
    void_reason: str
    """Why it is void. It is empty for a piece that counts."""
    flags: str
    disposition: str | None
    imported: bool

    @property
    def status(self) -> str:
        return "void" if self.void_reason else "valid"

    @property
    def time(self) -> str:
        """When it was measured. An imported piece has the time that its file gave."""
        return self.piece.measured or self.piece.time


def piece_rows(selection: ExportSelection, stored: StoredBatch) -> Iterator[PieceRow]:
    """Streams every piece in order, void and abandoned ones too."""
    corrections = stored.corrections()
    dispositions = {number: each.event.disposition for number, each in stored.dispositions.items()}
    pieces = selection.with_progress(stored, stored.readings_by_piece(), lambda each: each[0].piece)
    for piece, readings in pieces:
        number = piece.piece
        kept = [each for each in readings if each.seq not in corrections.withdrawals]
        yield PieceRow(
            piece,
            kept,
            why_void(piece.verdict, piece.reason, corrections.voids.get(number)),
            flags_text(piece.flag, corrections.drift_flags.get(number)),
            dispositions.get(number),
            imported=bool(kept) and kept[0].source == "imported",
        )
