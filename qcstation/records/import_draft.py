"""The draft of an import. It is judged whole with no lock held, so that no bench waits."""

import pickle
import time
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO

from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.records.access import open_ledger, open_records
from qcstation.records.batches import require_state
from qcstation.records.events import FileImported
from qcstation.records.imports import unfinished_import
from qcstation.records.ledger import Ledger, NewEntry
from qcstation.records.lock_file import is_bench_running
from qcstation.records.queries import Records, in_batch
from qcstation.records.sqlite_file import format_of, translate_errors
from qcstation.records.tables import Batch, Piece
from qcstation.records.unfinished_piece import require_no_piece_in_hand
from qcstation.records.writer import create_database

_FIRST_SEQ = 2**60
"""A draft numbers its entries from here, where no real entry is."""
_SLICE = 60
"""About how many entries go into one transaction beside a bench, which may have to wait for it."""
_PAUSE_BESIDE_WORK, _PAUSE_BESIDE_REST = 15, 3
"""Beside a bench, the write lock is left free for this many times as long as it was held."""
_AT_WORK = 60
"""A bench that has recorded within this many seconds is at work."""


@dataclass(frozen=True)
class _RecordsWithNewBatch(Records):
    """The records, and the batch that the import opens."""

    new_batches: list[Batch]

    def find_batch(self, name: str, station: str | None = None) -> Batch | None:
        return self.new_batches[0] if self.new_batches else super().find_batch(name, station)


class ImportDraft(Ledger):
    """A ledger that reads the real records, and keeps what is appended in a temporary file."""

    def __init__(self, path: Path, records: Records, file: IO[bytes]) -> None:
        self._new_batches: list[Batch] = []
        [head] = records.heads()
        records = _RecordsWithNewBatch(records.connection, self._new_batches)
        super().__init__(path, records, head.station, _FIRST_SEQ)
        self._file, self._read_at = file, head.seq
        self._opening: NewEntry | None = None
        self._slice: list[NewEntry] = []
        self._slices = self._pieces = 0

    def transaction(
        self, *, any_time: bool = False, wait: float = 0
    ) -> AbstractContextManager[None]:
        return nullcontext()

    def poll(self) -> None:
        """A draft stays with the moment at which it was opened."""

    def extend(self, entries: Iterable[NewEntry]) -> int:
        for entry in entries:
            self.seq += 1
            if (model := entry[0]) is Batch:
                self._opening = entry
                self._new_batches.append(Batch(station=self.station, seq=self.seq, **entry[1]))
                continue
            self._slice.append(entry)
            if model is Piece:
                self._pieces += 1
                if len(self._slice) >= _SLICE:
                    self._put_slice_aside()
        return self.seq

    def pieces_recorded(self, batch: Batch, event: FileImported) -> int:
        """How many pieces to leave out, since this very import was cut off after them."""
        if not (unfinished := unfinished_import(self.records, batch)):
            return 0
        earlier = unfinished.event
        if (earlier.digest, earlier.source.hints) != (event.digest, event.source.hints):
            raise Refusal(f"{unfinished} It must be the same file, with the same options.")
        return unfinished.recorded

    def write(self, batch: Batch, event: FileImported, operator: str) -> None:
        """Writes the draft: in one transaction, or beside a running bench in many short ones."""
        self._put_slice_aside()
        # While a reader stays at an old moment, the -wal file can only grow.
        self.records.connection.exec_driver_sql("ROLLBACK")
        with open_ledger(self.path) as ledger:
            beside_bench, slices = is_bench_running(self.path), self._stored_slices()
            with ledger.transaction():
                batch = self._begin(ledger, batch, event, operator)
                for entries in slices:
                    _append_pieces(ledger, batch, entries)
                    if beside_bench:
                        break
            try:
                _append_in_turns(ledger, batch, slices)
            except (Refusal, KeyboardInterrupt) as error:
                unfinished = unfinished_import(ledger.records, batch)
                raise Refusal(f"The import has stopped. {error} {unfinished or ''}") from None

    def _begin(self, ledger: Ledger, batch: Batch, event: FileImported, operator: str) -> Batch:
        """Opens or checks the real batch, and records the import unless this resumes one."""
        if self._opening:
            if ledger.records.find_batch(batch.name):
                raise _changed_meanwhile(batch)
            batch = ledger.records.batch_of(ledger.station, ledger.extend([self._opening]))
        _require_unchanged(ledger, batch, self._read_at)
        if not (unfinished := unfinished_import(ledger.records, batch)):
            source = replace(event.source, pieces=self._pieces)
            ledger.record(replace(event, source=source), operator, batch)
        elif unfinished.recorded + self._pieces != unfinished.event.source.pieces:
            raise Refusal(f"{unfinished} The part must be set up as it was then.")
        return batch

    def _put_slice_aside(self) -> None:
        if self._slice:
            with translate_errors(self.path):
                pickle.dump((self.seq - len(self._slice), self._slice), self._file)
            self._slice, self._slices = [], self._slices + 1

    def _stored_slices(self) -> Iterator[tuple[int, list[NewEntry]]]:
        self._file.seek(0)
        return (pickle.load(self._file) for _ in range(self._slices))


@contextmanager
def open_import_draft(database: Path) -> Iterator[ImportDraft]:
    """Opens a draft. Unless it is written, it changes nothing, as a dry run needs."""
    with ExitStack() as stack:
        with translate_errors(database):
            if format_of(database):
                records = stack.enter_context(open_records(database))
            else:
                scratch = Path(stack.enter_context(TemporaryDirectory()), "empty.db")
                create_database(scratch)
                records = stack.enter_context(open_records(scratch))
            file = stack.enter_context(TemporaryFile())
        yield ImportDraft(database, records, file)


def _append_in_turns(
    ledger: Ledger, batch: Batch, slices: Iterable[tuple[int, list[NewEntry]]]
) -> None:
    held = start = at_work_until = 0.0
    for entries in slices:
        time.sleep(held * (_PAUSE_BESIDE_WORK if start < at_work_until else _PAUSE_BESIDE_REST))
        ours = ledger.seq
        with ledger.transaction():
            start = time.perf_counter()
            if ledger.seq != ours:
                at_work_until = start + _AT_WORK
                if ledger.last_of_batch(batch.seq)[0] > ours:
                    _require_unchanged(ledger, batch, ours)
            _append_pieces(ledger, batch, entries)
        held = time.perf_counter() - start


def _append_pieces(ledger: Ledger, batch: Batch, numbered: tuple[int, list[NewEntry]]) -> None:
    """Appends whole pieces, with real numbers in place of those that followed a draft's entry."""
    after, entries = numbered
    shift, batch_seq = ledger.seq - after, batch.seq
    for _, values in entries:
        values["batch"] = batch_seq
        values["piece"] += shift
    ledger.extend(entries)


def _require_unchanged(ledger: Ledger, batch: Batch, since: int) -> None:
    """Refuses if the serials that the draft has given may have gone to other pieces."""
    require_state(ledger.records, batch, "open")
    counted = col(Piece.verdict) != "abandoned"
    if ledger.records.first(Piece, *in_batch(Piece, batch), col(Piece.seq) > since, counted):
        raise _changed_meanwhile(batch)
    require_no_piece_in_hand(ledger, batch)


def _changed_meanwhile(batch: Batch) -> Refusal:
    return Refusal(f'Another program recorded in batch "{batch.name}" meanwhile. Import it again.')
