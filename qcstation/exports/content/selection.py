"""The part of the records that an export is made from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from qcstation.records.engines import Engine, EngineKey, engine_at
from qcstation.records.period import Period
from qcstation.records.queries import Records, StoredPiece
from qcstation.records.tables import Batch, Event

_TOLD_EVERY = 2000

Entry = TypeVar("Entry")


@dataclass(frozen=True)
class ExportSelection:
    records: Records
    batches: Sequence[Batch]
    period: Period
    site: str
    decimal_comma: bool
    progress: Callable[[float], None]
    engines: Sequence[EngineKey] = ()

    def stage(self, start: float, end: float) -> "ExportSelection":
        """The same, for work that takes the progress from `start` to `end`."""
        return replace(self, progress=lambda share: self.progress(start + share * (end - start)))

    def each(self) -> Iterator[tuple[Batch, "ExportSelection"]]:
        """The batches, each with its stage of the work."""
        count = len(self.batches)
        for done, batch in enumerate(self.batches):
            self.progress(done / count)
            yield batch, self.stage(done / count, (done + 1) / count)

    def each_engine(self) -> Iterator[Engine]:
        """Each whole, whatever the period."""
        for done, key in enumerate(self.engines):
            if not self.batches:
                self.progress(done / len(self.engines))
            if engine := engine_at(self.records, *key):
                yield engine

    def pieces(self, batch: Batch) -> Iterator[StoredPiece]:
        """Streams a batch's pieces in the period, void and abandoned ones too."""
        pieces = self.records.inspected(batch, *self.period.pieces())
        return self.watched(batch, pieces, lambda inspected: inspected.piece.seq)

    def watched(
        self, batch: Batch, entries: Iterable[Entry], seq_of: Callable[[Entry], int]
    ) -> Iterator[Entry]:
        """Passes on entries of a batch, and tells the progress by how far they have got."""
        last, _ = self.records.tip(batch.station, batch.seq)
        for count, entry in enumerate(entries, 1):
            if not count % _TOLD_EVERY:
                self.progress((seq_of(entry) - batch.seq) / (last - batch.seq))
            yield entry


def why_void(verdict: str, reason: str | None, voided: Event | None) -> str:
    """Empty for a piece that counts."""
    if voided:
        return f"voided by {voided.person}: {voided.reason}"
    if verdict == "abandoned":
        return f"abandoned: {reason or 'ended before every point was read'}"
    return ""


def flags(flag: str | None, flagged: Event | None) -> str:
    """Doubts that left the verdict as it was: a low crown reading, or a gauge that drifted."""
    return "; ".join(filter(None, (flag, flagged.reason))) if flagged else flag or ""
