"""The part of the records that an export is made from."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from qcstation.records.period import Period
from qcstation.records.queries import Inspected, Records
from qcstation.records.tables import Batch

TOLD_EVERY = 2000


@dataclass(frozen=True)
class Extract:
    records: Records
    batches: Sequence[Batch]
    period: Period
    site: str
    decimal_comma: bool
    progress: Callable[[float], None]

    def stage(self, start: float, end: float) -> "Extract":
        """The same, for work that takes the progress from `start` to `end`."""
        return replace(self, progress=lambda share: self.progress(start + share * (end - start)))

    def each(self) -> Iterator[tuple[Batch, "Extract"]]:
        """The batches, each with its stage of the work."""
        count = len(self.batches)
        for done, batch in enumerate(self.batches):
            self.progress(done / count)
            yield batch, self.stage(done / count, (done + 1) / count)

    def pieces(self, batch: Batch) -> Iterator[Inspected]:
        """Streams a batch's pieces in the period, void and abandoned ones too."""
        last, _ = self.records.tip(batch.station, batch.seq)
        for count, inspected in enumerate(self.records.inspected(batch, *self.period.pieces()), 1):
            if not count % TOLD_EVERY:
                self.progress((inspected.piece.seq - batch.seq) / (last - batch.seq))
            yield inspected


def why_void(inspected: Inspected) -> str:
    """Empty for a piece that counts."""
    if voided := inspected.voided:
        return f"voided by {voided.person}: {voided.reason}"
    if inspected.piece.verdict == "abandoned":
        return f"abandoned: {inspected.piece.reason or 'ended before every point was read'}"
    return ""


def flags(inspected: Inspected) -> str:
    """Doubts that left the verdict as it was: a low crown reading, or a gauge that drifted."""
    own, later = inspected.piece.flag, inspected.flagged
    return "; ".join(filter(None, (own, later.reason))) if later else own or ""
