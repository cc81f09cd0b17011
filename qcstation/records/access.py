"""Opens a bench's database: to read, to write beside a bench, or to be the bench."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from sqlmodel import col

from qcstation.records.backups import has_been_used
from qcstation.records.data_format import FORMAT
from qcstation.records.ledger import FileLedger, Ledger
from qcstation.records.lock_file import lock_file
from qcstation.records.queries import Records, records_on
from qcstation.records.sqlite_file import (
    RecordFailure,
    connect_reading,
    format_of,
    translate_errors,
)
from qcstation.records.stock_totals import refresh_checkpoint
from qcstation.records.tables import (
    Batch,
    Reading,
)
from qcstation.records.unfinished_piece import abandon_interrupted_piece, unfinished_reading
from qcstation.records.writer import connect_writing

# Seconds. A command holds the lock file only while it opens the database; a bench keeps it.
_WAIT_FOR_BENCH = 3.0
_WAIT_FOR_READERS = 2.0


@contextmanager
def open_ledger(path: Path) -> Iterator[Ledger]:
    """Opens a database for writing, beside a bench if one runs. Makes or upgrades it if need be."""
    was_used = has_been_used(path)
    with ExitStack() as stack:
        with lock_file(path, wait=0) as is_alone:
            if is_alone:
                ledger = stack.enter_context(_open(path, is_alone=True, was_used=was_used))
        if not is_alone:
            # Whoever has the lock may be making the database, or be an older release.
            with lock_file(path, wait=0 if _is_current(path) else _WAIT_FOR_BENCH) as is_alone:
                if not (is_alone or _is_current(path)):
                    raise RecordFailure(_in_use_message(path))
                ledger = stack.enter_context(_open(path, is_alone=is_alone, was_used=was_used))
        yield ledger


@contextmanager
def open_bench_ledger(path: Path) -> Iterator[Ledger]:
    """Opens a database for the one program that measures into it."""
    was_used = has_been_used(path)
    with ExitStack() as locks:
        if not locks.enter_context(lock_file(path, wait=_WAIT_FOR_BENCH)):
            raise RecordFailure(_in_use_message(path))
        with _open(path, is_alone=True, was_used=was_used) as ledger:
            ledger.bench_locks = locks
            refresh_checkpoint(ledger)
            try:
                yield ledger
            finally:
                # Closing leaves one complete file by itself only if nobody else has it open.
                deadline = time.monotonic() + _WAIT_FOR_READERS
                while not ledger.checkpoint() and time.monotonic() < deadline:
                    time.sleep(0.05)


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


@contextmanager
def _open(path: Path, *, is_alone: bool, was_used: bool) -> Iterator[FileLedger]:
    with ExitStack() as stack:
        with translate_errors(path):
            connection = stack.enter_context(closing(connect_writing(path, was_used=was_used)))
            records = stack.enter_context(records_on(connection, path))
            ledger = FileLedger(path, connection, records)
        for batch in _batches_last_measured(records, ledger.station) if is_alone else ():
            if unfinished_reading(records, batch):
                abandon_interrupted_piece(ledger, batch)
        yield ledger
        refresh_checkpoint(ledger)


def _batches_last_measured(records: Records, station: str) -> list[Batch]:
    """The batch of the last reading, and that of the last from a gauge, before any import."""
    last = records.first(Reading, col(Reading.station) == station, order=col(Reading.seq).desc())
    gauged = records.first(Reading, col(Reading.setup).is_not(None), order=col(Reading.time).desc())
    return [records.batch_of(station, seq) for seq in {r.batch for r in (last, gauged) if r}]


def _is_current(path: Path) -> bool:
    with suppress(sqlite3.Error, OSError):
        return format_of(path) == FORMAT
    return False


def _in_use_message(path: Path) -> str:
    return f"{path} is in use by another qcstation, probably a running bench. Close that first."
