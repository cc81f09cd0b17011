"""A ledger that reads the real records and keeps nothing, so a dry run takes the real path."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import RLock
from typing import Any

from qcstation.records.ledger import Ledger, open_ledger, open_records
from qcstation.records.queries import Records
from qcstation.records.sqlite_file import format_of, translate_errors
from qcstation.records.tables import Batch, LedgerEntry


@dataclass(frozen=True)
class _Imagined(Records):
    """The records, and the batches that would have been opened."""

    opened: dict[str, Batch] = field(default_factory=dict)

    def find_batch(self, name: str, station: str | None = None) -> Batch | None:
        return self.opened.get(name) or super().find_batch(name, station)


class _Rehearsal(Ledger):
    records: _Imagined

    def __init__(self, records: Records) -> None:
        self.records, self.lock, self.seq = _Imagined(records.connection), RLock(), 0

    @contextmanager
    def transaction(self) -> Iterator[None]:
        yield

    def append(self, model: type[LedgerEntry], **values: Any) -> int:
        self.seq += 1
        if model is Batch:
            self.records.opened[values["name"]] = Batch(station="", seq=self.seq, **values)
        return self.seq


@contextmanager
def open_dry_run(database: Path) -> Iterator[Ledger]:
    """Takes no lock, so it also works beside a running bench."""
    with ExitStack() as stack:
        with translate_errors(database):
            if format_of(database):
                records = stack.enter_context(open_records(database))
            else:
                scratch = Path(stack.enter_context(TemporaryDirectory()), "empty.db")
                records = stack.enter_context(open_ledger(scratch)).records
        yield _Rehearsal(records)
