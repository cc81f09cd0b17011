"""What an export is made from: batches and engines of the records, and the user's options."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from qcstation.records.engines import Engine, StoredEngines
from qcstation.records.period import Period
from qcstation.records.queries import StoredPiece
from qcstation.records.stored_batch import StoredBatch
from qcstation.station.station_file import Station

_PROGRESS_EVERY = 2000

Item = TypeVar("Item")


@dataclass(frozen=True)
class Issuer:
    """Who issues a document. An office that reads the plant with no station file names nobody."""

    company: str = ""
    address: str = ""
    supplier_code: str = ""
    site: str = ""
    font: Path | None = None

    @classmethod
    def of(cls, station: Station) -> "Issuer":
        return cls(
            station.company, station.address, station.supplier_code, station.site, station.font
        )


NO_ISSUER = Issuer()


@dataclass(frozen=True)
class ExportSelection:
    """All that a writer is given. `progress` is told the share that is done, from 0 to 1."""

    batches: Sequence[StoredBatch]
    engines: StoredEngines
    period: Period
    issuer: Issuer
    decimal_comma: bool
    progress: Callable[[float], None]

    def stage(self, start: float, end: float) -> "ExportSelection":
        """The same selection, for work that takes the progress from `start` to `end`."""
        return replace(self, progress=lambda share: self.progress(start + share * (end - start)))

    def each_batch(self) -> Iterator[tuple[StoredBatch, "ExportSelection"]]:
        """The batches, each with its stage of the work."""
        count = len(self.batches)
        for done, stored in enumerate(self.batches):
            self.progress(done / count)
            yield stored, self.stage(done / count, (done + 1) / count)

    def each_engine(self) -> Iterator[Engine]:
        """The engines, each whole whatever the period."""
        for done, engine in enumerate(self.engines):
            if not self.batches:
                self.progress(done / len(self.engines))
            yield engine

    def pieces(self, stored: StoredBatch) -> Iterator[StoredPiece]:
        """Streams a batch's pieces, void and abandoned ones too, and tells the progress."""
        return self.with_progress(stored, stored.pieces(), lambda each: each.piece.seq)

    def with_progress(
        self, stored: StoredBatch, items: Iterable[Item], seq_of: Callable[[Item], int]
    ) -> Iterator[Item]:
        """Passes on items of a batch, and tells the progress by how far into it they have got."""
        first, last = stored.batch.seq, stored.last_seq
        for count, item in enumerate(items, 1):
            if not count % _PROGRESS_EVERY:
                self.progress((seq_of(item) - first) / (last - first))
            yield item
