"""Putting another database in the place of a bench's own, which is kept.

The new one is made as a draft, and takes the name in one step. Until then the old one is whole.
"""

import glob
import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import groupby, islice, takewhile
from operator import itemgetter
from pathlib import Path

from qcstation.errors import Refusal
from qcstation.records import hash_chain
from qcstation.records.data_format import FORMAT
from qcstation.records.encoding import timestamp
from qcstation.records.lock_file import lock_file
from qcstation.records.queries import Records
from qcstation.records.sqlite_file import (
    RecordFailure,
    back_up,
    check_pages,
    connect_durably,
    delete_drafts,
    failure,
    format_of,
    is_busy,
    is_sqlite,
    migrate,
    put_in_place,
    roll_back_journal,
    translate_errors,
)
from qcstation.records.tables import Head
from qcstation.records.writer import check_wal, create_database

_SIDE_FILES = ("-wal", "-journal", "-shm")
_ENTRIES_AT_A_TIME = 5000


@contextmanager
def reserve_draft(database: Path) -> Iterator[Path]:
    """Keeps a bench from starting, and gives a free name for the draft."""
    file = Path(os.path.realpath(database))
    draft = file.with_name(f"{file.name}.restoring.part")
    leftovers = f"{glob.escape(file.name)}.restoring*"
    with lock_file(database, wait=0) as is_alone:
        if not is_alone:
            raise _in_use(database)
        delete_drafts(file.parent, leftovers)
        try:
            yield draft
        finally:
            delete_drafts(file.parent, leftovers)


def is_sound(database: Path) -> bool:
    """Whether a database of ours is there, and can be read whole together with its -wal file."""
    try:
        roll_back_journal(database)
        if not format_of(database):
            return False
        check_wal(database)
        check_pages(database, "quick_check")
    except RecordFailure:
        return False
    except sqlite3.Error as error:
        if is_busy(error):
            raise _in_use(database) from None
        return False
    except OSError as error:
        raise failure(database, error) from None
    return True


def check_backup(backup: Path, database: Path) -> None:
    """Refuses a file that cannot be restored."""
    if backup.is_dir():
        raise Refusal(f"{backup} is a folder. Give the newest of this bench's .db files in it.")
    if not backup.is_file():
        raise Refusal(f"There is no file {backup}. Give a .db file that `qcstation backup` made.")
    if database.exists() and backup.samefile(database):
        raise Refusal(f"{backup} is the bench's own database. Give a backup of it.")
    if not is_sqlite(backup):
        raise Refusal(f"{backup} is not a backup. Give a .db file that `qcstation backup` made.")
    try:
        with translate_errors(backup):
            format_of(backup)
            check_wal(backup)
            check_pages(backup)
    except RecordFailure as problem:
        cause = str(problem).partition(". ")[0]  # Its remedy is for a bench's own database.
        raise Refusal(f"{cause}. Nothing was changed. Choose another backup.") from None


def start_draft(draft: Path, station: str) -> None:
    """Makes an empty database that has a station's identity."""
    create_database(draft)
    with translate_errors(draft), closing(connect_durably(draft)) as connection:
        start = station, hash_chain.origin(station)
        connection.execute("UPDATE head SET station = ?, hash = ?", start)


def extend_draft(draft: Path, source: Records, end: Head, after: int) -> None:
    """Copies a station's entries that follow `after`, up to `end`. `verify` has to check them."""
    with translate_errors(draft):
        if (version := format_of(draft)) < FORMAT:
            migrate(draft, version)
        entries = takewhile(
            lambda entry: entry[1]["seq"] <= end.seq, source.entries(end.station, after=after)
        )
        with closing(connect_durably(draft)) as connection:
            connection.execute("BEGIN")
            while some := sorted(islice(entries, _ENTRIES_AT_A_TIME), key=itemgetter(0)):
                for table, group in groupby(some, itemgetter(0)):
                    rows = [values for _, values in group]
                    columns, marks = ", ".join(rows[0]), ", ".join("?" * len(rows[0]))
                    connection.executemany(
                        f"INSERT INTO {table} ({columns}) VALUES ({marks})",
                        (tuple(row.values()) for row in rows),
                    )
            connection.execute("UPDATE head SET seq = ?, hash = ?", (end.seq, end.hash))
            connection.execute("COMMIT")


def replace_database(database: Path, draft: Path, *, was_sound: bool) -> Path | None:
    """Puts the draft in place, and says where the old database is kept, if there was one."""
    database = Path(os.path.realpath(database))  # a link stays a link
    stamp = timestamp().replace(":", "")[:21]
    kept = database.with_name(f"replaced-{stamp}Z") / database.name
    with translate_errors(database), ExitStack() as writers_kept_out:
        if was_sound:
            writers_kept_out.enter_context(_as_one_locked_file(database))
            copy = draft.with_suffix(".old.part")
            back_up(database, copy, "quick_check")
            _move(copy, kept)
            if os.name == "nt":  # There an open file cannot be replaced, by us or behind our back.
                writers_kept_out.close()
        # The file goes first: it could pass for whole without its -wal, which alone is refused.
        for suffix in _SIDE_FILES if was_sound else ("", *_SIDE_FILES):
            if (file := Path(f"{database}{suffix}")).exists():
                _move(file, Path(f"{kept}{suffix}"))
        put_in_place(draft, database)
    return kept if kept.parent.exists() else None


@contextmanager
def _as_one_locked_file(database: Path) -> Iterator[None]:
    """Moves a database's -wal into it, and lets nobody write until the block ends."""
    with closing(connect_durably(database)) as connection:
        try:
            # SQLite leaves WAL mode only if no other connection is open, in any process.
            connection.execute("PRAGMA journal_mode = DELETE")
            connection.execute("BEGIN IMMEDIATE")
        except sqlite3.Error as error:
            raise _in_use(database) if is_busy(error) else error from None
        if connection.execute("PRAGMA journal_mode").fetchone() != ("delete",):
            raise _in_use(database)
        yield


def _move(file: Path, to: Path) -> None:
    to.parent.mkdir(exist_ok=True)
    put_in_place(file, to)


def _in_use(database: Path) -> RecordFailure:
    return RecordFailure(
        f"{database} is in use, and nothing was changed. Close the bench and any other program"
        " that has it open, and restore again."
    )
