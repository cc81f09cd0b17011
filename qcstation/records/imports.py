"""The imports that the records hold, and whether all their pieces have gone in."""

from dataclasses import dataclass

from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.records.events import FileImported
from qcstation.records.queries import Records, in_batch
from qcstation.records.tables import Batch, Piece


@dataclass(frozen=True)
class UnfinishedImport:
    """An import that is under way or was cut off. Until it ends, its batch takes no other piece."""

    event: FileImported
    recorded: int

    @property
    def progress(self) -> str:
        source = self.event.source
        return f"{self.recorded} of the {source.pieces} pieces of {source.file}"

    def __str__(self) -> str:
        return (
            f"This batch has only {self.progress}. Wait for that import. If it was cut off, run it"
            " again to add the rest."
        )


def unfinished_import(records: Records, batch: Batch) -> UnfinishedImport | None:
    for row, event in records.events_of(batch, FileImported)[-1:]:
        recorded = records.count(*in_batch(Piece, batch), col(Piece.seq) > row.seq)
        if recorded < (event.source.pieces or 0):
            return UnfinishedImport(event, recorded)
    return None


def require_no_unfinished_import(records: Records, batch: Batch) -> None:
    if unfinished := unfinished_import(records, batch):
        raise Refusal(str(unfinished))
