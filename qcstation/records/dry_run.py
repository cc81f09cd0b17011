"""A ledger that reads the real records and keeps nothing, so a dry run takes the real path."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from qcstation.records.ledger import Ledger, open_ledger, open_records
from qcstation.records.queries import Records
from qcstation.records.sqlite_file import format_of, translate_errors
from qcstation.records.tables import Batch, LedgerEntry


@dataclass(frozen=True)
class _RecordsWithNewBatches(Records):
    """The records, and the batches that would have been opened."""

    new_batches: dict[str, Batch]

    def find_batch(self, name: str, station: str | None = None) -> Batch | None:
        return self.new_batches.get(name) or super().find_batch(name, station)


class _DryRunLedger(Ledger):
    """Numbers entries and drops them, except that a new batch can be found again."""

    def __init__(self, records: Records) -> None:
        self._new_batches: dict[str, Batch] = {}
        super().__init__(
            _RecordsWithNewBatches(records.connection, self._new_batches), station="", seq=0
        )

    def transaction(self) -> AbstractContextManager[None]:
        return nullcontext()

    def append(self, model: type[LedgerEntry], **values: Any) -> int:
        self.seq += 1
        if model is Batch:
            self._new_batches[values["name"]] = Batch(station=self.station, seq=self.seq, **values)
        return self.seq


@contextmanager
def open_dry_run(database: Path) -> Iterator[Ledger]:
    """Opens a ledger that keeps nothing. It takes no lock, so it works beside a running bench."""
    with ExitStack() as stack:
        with translate_errors(database):
            if format_of(database):
                records = stack.enter_context(open_records(database))
            else:
                scratch = Path(stack.enter_context(TemporaryDirectory()), "empty.db")
                records = stack.enter_context(open_ledger(scratch)).records
        yield _DryRunLedger(records)
