"""The one writer of a station's records."""

import sqlite3
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from pathlib import Path
from threading import RLock
from typing import Any

from filelock import FileLock, Timeout

from qcstation.inspection.verdicts import Verdict
from qcstation.records import hash_chain
from qcstation.records.encoding import timestamp
from qcstation.records.event_rows import columns_of
from qcstation.records.events import AnyEvent, PieceScanned
from qcstation.records.queries import Records, records_on
from qcstation.records.sqlite_file import (
    RecordFailure,
    connect_reading,
    connect_writing,
    failure,
    format_of,
    translate_errors,
)
from qcstation.records.tables import ENTRIES, Batch, Event, Head, LedgerEntry, Piece, table_of

# Long enough for another short command to finish; a running bench keeps the lock.
_WAIT_FOR_WRITER = 3.0


class Ledger(ABC):
    """Appends entries to the records of one station. Threads may share it."""

    def __init__(self, records: Records, station: str, seq: int) -> None:
        self.lock = RLock()
        """Held for a transaction. Hold it also to use `records` from several threads."""
        self.records = records
        """The records, with what the open transaction has appended."""
        self.station = station
        self.seq = seq
        """The `seq` of the last entry."""

    @abstractmethod
    def transaction(self) -> AbstractContextManager[None]:
        """A block whose entries are all on disk when it ends, or none is. Blocks may nest."""

    @abstractmethod
    def append(self, model: type[LedgerEntry], **values: Any) -> int:
        """Adds one entry inside a transaction, and gives its `seq`."""

    def record(self, event: AnyEvent, person: str, batch: Batch | None = None) -> int:
        """Adds an event, in a transaction of its own if none is open, and gives its `seq`."""
        with self.transaction():
            batch_seq = batch.seq if batch else None
            return self.append(Event, batch=batch_seq, person=person, **columns_of(event))


class _FileLedger(Ledger):
    """Writes to a bench's database, and chains each entry to the last."""

    def __init__(self, path: Path, connection: sqlite3.Connection, records: Records) -> None:
        head = check_head(records, path)
        super().__init__(records, head.station, head.seq)
        self._path, self._connection, self._hash = path, connection, head.hash
        self._inserts = {model: _insert_for(model) for model in ENTRIES}
        self._tips: dict[int, str] = {}
        """The hash of the last entry of each batch that was written to."""
        self._in_transaction = False
        self._inodes = {file: file.stat().st_ino for file in (path, Path(f"{path}-wal"))}

    @contextmanager
    def transaction(self) -> Iterator[None]:
        with self.lock:
            if self._in_transaction:
                yield
                return
            seq, hash_ = self.seq, self._hash
            self._in_transaction = True
            try:
                self._connection.execute("BEGIN IMMEDIATE")
                yield
                self._commit()
            except BaseException as error:
                self.seq, self._hash = seq, hash_
                self._tips.clear()
                if self._connection.in_transaction:
                    self._connection.rollback()
                if isinstance(error, sqlite3.Error):
                    raise failure(self._path, error) from None
                raise
            finally:
                self._in_transaction = False

    def append(self, model: type[LedgerEntry], **values: Any) -> int:
        assert self._in_transaction, "append needs a transaction"
        table, insert, blank = self._inserts[model]
        row = {**blank, **values, "station": self.station, "seq": self.seq + 1, "time": timestamp()}
        assert len(row) == len(blank), f"{table} lacks a column among {list(values)}"
        batch = hash_chain.batch_of(table, row)
        previous_in_batch = "" if batch is None or model is Batch else self._tip_of(batch)
        row["hash"] = hash_chain.digest(table, row, self._hash, previous_in_batch)
        self._connection.execute(insert, tuple(row.values()))
        self.seq, self._hash = self.seq + 1, row["hash"]
        if batch is not None:
            self._tips[batch] = self._hash
        return self.seq

    def _tip_of(self, batch: int) -> str:
        return self._tips.get(batch) or self.records.tip(self.station, batch)[1]

    def _commit(self) -> None:
        # POSIX lets an open file be deleted, and what is then written to it is lost.
        with translate_errors(self._path):
            if any(file.stat().st_ino != inode for file, inode in self._inodes.items()):
                raise OSError("another file has taken its place")
        self._connection.execute("UPDATE head SET seq = ?, hash = ?", (self.seq, self._hash))
        self._connection.execute("COMMIT")


@contextmanager
def open_ledger(path: Path) -> Iterator[Ledger]:
    """Opens a database for writing, making or upgrading it if need be.

    One process writes at a time. That keeps the chain in order, and keeps clear of a fault in
    SQLite before 3.51.3 that needs two connections to write and checkpoint at once.
    """
    with ExitStack() as stack:
        with translate_errors(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                stack.enter_context(FileLock(f"{path}.lock", timeout=_WAIT_FOR_WRITER))
            except Timeout:
                raise RecordFailure(
                    f"{path} is in use by another qcstation, probably a running bench."
                    " Do this on that bench's screen, or close it first."
                ) from None
            connection = stack.enter_context(closing(connect_writing(path)))
            ledger = _FileLedger(
                path, connection, stack.enter_context(records_on(connection, path))
            )
        abandon_interrupted_piece(ledger)
        yield ledger


@contextmanager
def open_records(path: Path) -> Iterator[Records]:
    """Opens one moment of a database to read. It never holds up the bench or upgrades a file."""
    with translate_errors(path):
        version = format_of(path)
    if not version:
        raise RecordFailure(
            f"There are no records at {path}. Measure a batch first, or correct `database` in the"
            " station file."
        )
    with translate_errors(path):
        connection = connect_reading(path)
    with closing(connection), records_on(connection, path) as records:
        connection.execute("BEGIN")
        yield records


def check_head(records: Records, path: Path) -> Head:
    """A bench's head, if its chain ends there. To write on after a lost end would hide the loss."""
    heads = records.heads()
    if len(heads) != 1 or records.tip(heads[0].station) != (heads[0].seq, heads[0].hash):
        raise RecordFailure(
            f"{path} does not end where its chain says it does, and was left untouched."
            " Run `qcstation verify`, and go on from a backup or with a new database."
        )
    return heads[0]


def abandon_interrupted_piece(ledger: Ledger) -> None:
    """Ends a piece that a crash left with readings and no verdict, if there is one."""
    if reading := ledger.records.unfinished_reading(ledger.station):
        batch = ledger.records.batch_of(reading.station, reading.batch)
        scans = ledger.records.events_of(batch, PieceScanned)
        serials = {scan.piece: scan.serial for _, scan in scans}
        with ledger.transaction():
            ledger.append(
                Piece,
                batch=reading.batch,
                piece=reading.piece,
                serial=serials.get(reading.piece, ""),
                verdict=Verdict.ABANDONED,
                reason="the station stopped before the piece was complete",
                operator=reading.operator,
            )


def _insert_for(model: type[LedgerEntry]) -> tuple[str, str, dict[str, Any]]:
    """A model's table name, its INSERT and a row of nulls.

    It is plain SQL, since the ORM would more than double the time to a verdict.
    """
    table = table_of(model)
    columns = table.columns.keys()
    marks = ", ".join("?" * len(columns))
    insert = f"INSERT INTO {table.name} ({', '.join(columns)}) VALUES ({marks})"
    return table.name, insert, dict.fromkeys(columns)
