"""Appends to a station's records. A bench and any number of commands may do so at once.

Each transaction takes SQLite's write lock, and only then reads where the chain ends. So the chain
cannot fork, whatever happens to the lock file, which only keeps a second bench from starting.
"""

import sqlite3
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from threading import RLock
from typing import Any

from sqlalchemy.exc import DBAPIError

from qcstation.errors import Refusal
from qcstation.records import hash_chain
from qcstation.records.clock_check import NEWEST_TIME_SINCE, clock_problem
from qcstation.records.encoding import timestamp
from qcstation.records.event_rows import columns_of
from qcstation.records.events import AnyEvent
from qcstation.records.lock_file import lock_file, lock_path
from qcstation.records.queries import Records
from qcstation.records.sqlite_file import (
    RecordFailure,
    connect_durably,
    failure,
    is_busy,
    translate_errors,
)
from qcstation.records.tables import (
    ENTRIES,
    Batch,
    Event,
    Head,
    LedgerEntry,
    table_of,
)
from qcstation.records.writer import Writer

NewEntry = tuple[type[LedgerEntry], dict[str, Any]]
"""An entry's table, and its columns apart from those that the ledger fills."""

LONGEST_WAIT = 60.0
"""Seconds for which another program may hold the write lock."""
SHORT_WAIT = 0.05
"""Seconds to wait for it where the gauges must not go unread."""
# Entries in the -wal file. A short file is soon overwritten, which syncs faster than a growing one.
_CHECKPOINT_WHEN_IDLE = 160
_CHECKPOINT_AT_ONCE = 2000
# SQLite sets up a table's checks anew for each statement, so one statement takes many rows.
_ROWS_AN_INSERT = 50
_END_OF_TIME = "9999"


class Ledger(ABC):
    """Appends entries to the records of one station. Threads may share it."""

    def __init__(self, path: Path, records: Records, station: str, seq: int) -> None:
        self.path = path
        self.lock = RLock()
        """Held for a transaction. Hold it also to use `records` from several threads."""
        self.records = records
        """The records, with what the open transaction has appended."""
        self.station = station
        self.seq = seq
        """The `seq` of the last entry, as of the last transaction or `poll`."""
        self._tips: dict[int, tuple[int, str]] = {}
        """What `last_of_batch` gives, since another program last wrote."""
        self._latest_time = _END_OF_TIME
        """While the clock is past this, the records need not be asked about it."""

    @abstractmethod
    def transaction(
        self, *, any_time: bool = False, wait: float = LONGEST_WAIT
    ) -> AbstractContextManager[None]:
        """A block whose entries are all on disk when it ends, or none is. Blocks may nest.

        It is refused while the clock is behind the records, unless `any_time` is set.
        It raises `RecordsLocked` if another program goes on writing for `wait` seconds.
        """

    @abstractmethod
    def extend(self, entries: Iterable[NewEntry]) -> int:
        """Adds entries inside a transaction, and gives the `seq` of the last."""

    @abstractmethod
    def poll(self) -> None:
        """Brings `seq` up to date, and does the upkeep that no verdict should wait for."""

    def append(self, model: type[LedgerEntry], **values: Any) -> int:
        """Adds one entry inside a transaction, and gives its `seq`."""
        return self.extend(((model, values),))

    def record(self, event: AnyEvent, person: str, batch: Batch | None = None) -> int:
        """Adds an event, in a transaction of its own if none is open, and gives its `seq`."""
        with self.transaction():
            batch_seq = batch.seq if batch else None
            return self.append(Event, batch=batch_seq, person=person, **columns_of(event))

    def last_of_batch(self, batch: int) -> tuple[int, str]:
        """The `seq` and hash of a batch's last entry."""
        if batch not in self._tips:
            values = {"station": self.station, "batch": batch}
            self._tips[batch] = self.records.first_at_bench(_LAST_OF_BATCH, values)
        return self._tips[batch]

    def clock_problem(self) -> str | None:
        """What to tell the user while this computer's clock is behind the records."""
        if (now := self._now()) < self._latest_time:
            try:
                with self.lock:
                    why = clock_problem(self.records, self.station, datetime.fromisoformat(now))
            except DBAPIError as error:
                raise failure(self.path, error.orig or error) from None
            if why:
                return why
        self._latest_time = now
        return None

    def _now(self) -> str:
        return timestamp()


class FileLedger(Ledger):
    """Writes to a bench's database, and chains each entry to the last."""

    def __init__(self, path: Path, connection: Writer, records: Records) -> None:
        connection.execute(f"PRAGMA busy_timeout = {LONGEST_WAIT * 1000:.0f}")
        self._wait = LONGEST_WAIT
        connection.execute("PRAGMA wal_autocheckpoint = 0")
        connection.execute("BEGIN")
        head = check_head(records, path)
        connection.execute("ROLLBACK")
        super().__init__(path, records, head.station, head.seq)
        self._connection, self._hash = connection, head.hash
        self._begun: str | None = None
        """When the open transaction began, which is the time of all its entries."""
        self._checkpointed = head.seq
        self.bench_locks: ExitStack | None = None
        """The lock files that a bench holds: its first, and any in place of a deleted one."""

    @contextmanager
    def transaction(self, *, any_time: bool = False, wait: float = LONGEST_WAIT) -> Iterator[None]:
        with self.lock:
            if self._begun:
                yield
                return
            before = self.seq, self._hash
            try:
                self._begin(wait)
                self._read_head()
                self._begun, before = timestamp(), (self.seq, self._hash)
                if not any_time and (why := self.clock_problem()):
                    raise Refusal(why)
                yield
                if self.seq == before[0]:
                    self._connection.execute("COMMIT")
                else:
                    self._connection.execute(_MOVE_HEAD, (self.station, self.seq, self._hash))
                    self._connection.commit()
            except BaseException as error:
                self.seq, self._hash = before
                self._tips.clear()
                if self._connection.in_transaction:
                    self._connection.rollback()
                if isinstance(error, sqlite3.Error):
                    raise failure(self.path, error) from None
                raise
            finally:
                self._begun = None
            if self.seq != before[0] and self.seq - self._checkpointed >= _CHECKPOINT_AT_ONCE:
                self.checkpoint()

    def extend(self, entries: Iterable[NewEntry]) -> int:
        assert self._begun, "an entry needs a transaction"
        now, tips = self._begun, self._tips
        rows: dict[tuple[str, ...], list[Any]] = {}
        for model, given in entries:
            # Null columns are not hashed, and sqlite3 is slow to bind None.
            table, row = _TABLES[model], {k: v for k, v in given.items() if v is not None}
            self.seq += 1
            row["station"], row["seq"], row["time"] = self.station, self.seq, now
            batch = hash_chain.batch_of(table, row)
            tip = ""
            if batch is not None and model is not Batch:
                _, tip = tips.get(batch) or self.last_of_batch(batch)
            self._hash = row["hash"] = hash_chain.digest_stated(table, row, self._hash, tip)
            if batch is not None:
                tips[batch] = self.seq, self._hash
            rows.setdefault((table, *row), []).extend(row.values())
        for (table, *columns), values in rows.items():
            step = len(columns) * _ROWS_AN_INSERT
            for start in range(0, len(values), step):
                some = values[start : start + step]
                self._connection.execute(_insert(table, *columns, values=len(some)), some)
        return self.seq

    def poll(self) -> None:
        with self.lock, translate_errors(self.path):
            known = self.seq
            self._read_head()
            # Without the file, a command would take the piece in hand for one that a crash left.
            if self.bench_locks and not lock_path(self.path).exists():
                self.bench_locks.enter_context(lock_file(self.path, wait=0))
            # A writer that is busy beside this one makes its own checkpoints.
            if self.seq == known and self.seq - self._checkpointed >= _CHECKPOINT_WHEN_IDLE:
                self.checkpoint()

    def _now(self) -> str:
        return self._begun or timestamp()

    def _begin(self, wait: float) -> None:
        if wait != self._wait:
            self._connection.execute(f"PRAGMA busy_timeout = {wait * 1000:.0f}")
            self._wait = wait
        self._connection.execute("BEGIN IMMEDIATE")

    def _read_head(self) -> None:
        seq, hash_ = self._connection.execute("SELECT seq, hash FROM head").fetchone() or (-1, "")
        if hash_ != self._hash:
            if seq < self.seq:
                raise RecordFailure(_lost_end_message(self.path))
            # The other writer's clock may have been ahead.
            [newest] = self._connection.execute(NEWEST_TIME_SINCE, {"seq": self.seq}).fetchone()
            self._latest_time = max(self._latest_time, str(newest))
            self.seq, self._hash = seq, hash_
            self._tips.clear()

    def checkpoint(self) -> bool:
        """Copies the -wal file into the database, and says whether nobody kept some of it back.

        SQLite before 3.51.3 can corrupt a database if one connection commits just as another
        begins a checkpoint. So its own checkpoints are off, and this one holds the write lock.
        """
        self._checkpointed = self.seq
        # What a failed checkpoint leaves in the -wal file is just as safe there.
        with self.lock, suppress(sqlite3.Error, RecordFailure):
            try:
                self._begin(SHORT_WAIT)
            except sqlite3.Error as error:
                return not is_busy(error)
            try:
                self._connection.check_file()
                with closing(connect_durably(self.path)) as other:
                    _, pages, copied = other.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchone()
                # The first check of a file that has changed is slow, and is not left to a verdict.
                self._connection.check_file()
                return bool(copied == pages)
            finally:
                self._connection.rollback()
        return True


def check_head(records: Records, path: Path) -> Head:
    """A bench's head, if its chain ends there. To write on after a lost end would hide the loss."""
    heads = records.heads()
    if len(heads) != 1 or records.tip(heads[0].station) != (heads[0].seq, heads[0].hash):
        raise RecordFailure(_lost_end_message(path))
    return heads[0]


def _lost_end_message(path: Path) -> str:
    return (
        f"{path} does not end where its chain says it does, and was left untouched."
        " Run `qcstation verify`, and go on from a backup or with a new database."
    )


@lru_cache(maxsize=256)
def _insert(table: str, *columns: str, values: int) -> str:
    """An INSERT of whole rows. It is plain SQL: the ORM would double the time to a verdict."""
    row = f"({', '.join('?' * len(columns))})"
    rows = ", ".join([row] * (values // len(columns)))
    return f"INSERT INTO {table} ({', '.join(columns)}) VALUES {rows}"


_TABLES = {model: table_of(model).name for model in ENTRIES}
# An UPDATE would run the trigger that guards against older writers, while a verdict waits.
_MOVE_HEAD = "REPLACE INTO head (station, seq, hash) VALUES (?, ?, ?)"
# With no ORDER BY, SQLite needs only the end of each index, and the one row that it leads to.
_LAST_OF_BATCH = """
    SELECT last, coalesce(
        (SELECT hash FROM piece WHERE seq = last AND station = :station),
        (SELECT hash FROM reading WHERE seq = last AND station = :station),
        (SELECT hash FROM event WHERE seq = last AND station = :station),
        (SELECT hash FROM batch WHERE seq = last AND station = :station),
        ''
    ) FROM (SELECT max(
        coalesce((SELECT max(seq) FROM piece WHERE batch = :batch AND station = :station), :batch),
        coalesce((SELECT max(seq) FROM reading WHERE batch = :batch AND station = :station), 0),
        coalesce((SELECT max(seq) FROM event WHERE batch = :batch AND station = :station), 0)
    ) AS last)
"""
