"""The one writer of a station's records."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from threading import RLock
from typing import Any

from filelock import FileLock, Timeout

from qcstation.inspection.verdicts import Verdict
from qcstation.records import hash_chain
from qcstation.records.event_details import timestamp
from qcstation.records.event_rows import (
    columns_of,
)
from qcstation.records.events import (
    AnyEvent,
    PieceScanned,
)
from qcstation.records.queries import Records, records_on
from qcstation.records.sqlite_file import (
    RecordFailure,
    connect_reading,
    connect_writing,
    failure,
    format_of,
    translate_errors,
)
from qcstation.records.tables import (
    ENTRIES,
    Batch,
    Event,
    Head,
    LedgerEntry,
    Piece,
    table_of,
)

# Long enough for another short command to finish; a running bench keeps the lock.
_WAIT_FOR_WRITER = 3.0


class Ledger:
    """Appends entries, each chained to the last. Threads may share it."""

    def __init__(self, path: Path, connection: sqlite3.Connection, records: Records) -> None:
        self.path = path
        self.lock = RLock()
        """Held for a transaction. Hold it also to use `records` from several threads."""
        self.records = records
        """Sees the open transaction too."""
        self._connection = connection
        self._inserts = {model: _insert_for(model) for model in ENTRIES}
        self._tips: dict[int, str] = {}
        self._depth = 0

        head = check_head(records, path)
        self.station, self.seq, self.hash = head.station, head.seq, head.hash
        self._files = {file: file.stat().st_ino for file in (path, Path(f"{path}-wal"))}

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All that is appended inside is on disk when this ends, or none of it is."""
        with self.lock:
            if self._depth:
                yield
                return
            seq, hash_ = self.seq, self.hash
            self._depth = 1
            try:
                self._connection.execute("BEGIN IMMEDIATE")
                yield
                self._commit()
            except BaseException as error:
                self.seq, self.hash = seq, hash_
                self._tips.clear()
                if self._connection.in_transaction:
                    self._connection.rollback()
                if isinstance(error, sqlite3.Error):
                    raise failure(self.path, error) from None
                raise
            finally:
                self._depth = 0

    def append(self, model: type[LedgerEntry], **values: Any) -> int:
        """Adds one entry inside a transaction, and gives its `seq`."""
        assert self._depth, "append needs a transaction"
        table, insert, blank = self._inserts[model]
        row = {**blank, **values, "station": self.station, "seq": self.seq + 1, "time": timestamp()}
        assert len(row) == len(blank), f"{table} lacks a column among {list(values)}"
        batch = hash_chain.batch_of(table, row)
        previous_in_batch = "" if batch is None or model is Batch else self._tip_of(batch)
        row["hash"] = hash_chain.digest(table, row, self.hash, previous_in_batch)
        self._connection.execute(insert, tuple(row.values()))
        self.seq, self.hash = self.seq + 1, row["hash"]
        if batch is not None:
            self._tips[batch] = self.hash
        return self.seq

    def record(self, event: AnyEvent, person: str, batch: Batch | None = None) -> int:
        """Adds an event, in a transaction of its own if none is open, and gives its `seq`."""
        with self.transaction():
            batch_seq = batch.seq if batch else None
            return self.append(Event, batch=batch_seq, person=person, **columns_of(event))

    def _tip_of(self, batch: int) -> str:
        return self._tips.get(batch) or self.records.tip(self.station, batch)[1]

    def _commit(self) -> None:
        # POSIX lets an open file be deleted, and what is then written to it is lost.
        with translate_errors(self.path):
            if any(file.stat().st_ino != inode for file, inode in self._files.items()):
                raise OSError("another file has taken its place")
        self._connection.execute("UPDATE head SET seq = ?, hash = ?", (self.seq, self.hash))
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
            ledger = Ledger(path, connection, stack.enter_context(records_on(connection, path)))
        abandon_interrupted_piece(ledger)
        yield ledger


@contextmanager
def open_records(path: Path) -> Iterator[Records]:
    """One moment of a database, for reading. It never holds up the bench or upgrades a file."""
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
    """Writing on after a lost end would hide the loss."""
    heads = records.heads()
    if len(heads) != 1 or records.tip(heads[0].station) != (heads[0].seq, heads[0].hash):
        raise RecordFailure(
            f"{path} does not end where its chain says it does, and was left untouched."
            " Run `qcstation verify`, and go on from a backup or with a new database."
        )
    return heads[0]


def abandon_interrupted_piece(ledger: Ledger) -> None:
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
    """Plain SQL from the model: the ORM would more than double the time to a verdict."""
    table = table_of(model)
    columns = table.columns.keys()
    marks = ", ".join("?" * len(columns))
    insert = f"INSERT INTO {table.name} ({', '.join(columns)}) VALUES ({marks})"
    return table.name, insert, dict.fromkeys(columns)
