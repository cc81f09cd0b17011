"""The connection that writes to a bench's database, and makes sure that it is the right file.

SQLite lays a -wal file over whatever database has its name. If that is a backup, the result is a
mixture of old and new pages that takes commits and later cannot be read.
"""

import glob
import logging
import os
import sqlite3
import time
from contextlib import closing, suppress
from pathlib import Path

from qcstation.records.data_format import FORMAT
from qcstation.records.sqlite_file import (
    RecordFailure,
    back_up,
    check_pages,
    connect_durably,
    connect_reading,
    connect_without_wal,
    delete_drafts,
    format_of,
    has_wal,
    migrate,
    pragma,
    roll_back_journal,
    snapshot_name,
    translate_errors,
    wal_of,
)
from qcstation.records.tables import ENTRIES, table_of

# Reading every page of a larger file would hold up the start. `verify` and `doctor` always do.
CHECKED_WHOLE_UP_TO = 32_000_000

_SCHEMA_VERSION_OF_A_BACKUP = 1
"""What SQLite gives each new copy. `connect_writing` raises it before the first entry."""
_ENTRIES_COMPARED = 200
"""More than a page holds, so that a page which is in neither the file nor the -wal is missed."""


class Writer(sqlite3.Connection):
    """A connection that stops committing once its file is deleted, replaced or overwritten."""

    _path: Path | None = None
    _swapped = False

    def watch(self, path: Path) -> None:
        pragma(self, "user_version")  # the first read makes the -wal
        self._files = str(path), str(wal_of(path))
        self._seen, self._wal_inode = path.stat(), wal_of(path).stat().st_ino
        self._path = path

    def commit(self) -> None:
        self.check_file()
        super().commit()

    def check_file(self) -> None:
        """Refuses if the file is not the one that was opened. Call it with the write lock.

        It costs two `stat` calls, and some queries after a checkpoint.
        """
        if self._swapped or not self._is_same_file():
            self._swapped = True
            raise RecordFailure(
                f"{self._path} or its -wal file was deleted or replaced while it was in use. Close"
                " the bench, and put a backup in place with `qcstation restore`."
            )

    def close(self) -> None:
        if self._path and (self._swapped or not self._is_same_file()):
            # The last connection to close would move the -wal into the other file, and spoil it.
            with suppress(sqlite3.Error), closing(connect_reading(self._path)):
                super().close()
        self._path = None
        super().close()

    def _is_same_file(self) -> bool:
        assert self._path
        try:
            before, (file, wal) = self._seen, map(os.stat, self._files)
            if file.st_ino != before.st_ino or wal.st_ino != self._wal_inode:
                return False
            if file.st_mtime_ns == before.st_mtime_ns and file.st_size == before.st_size:
                return True
            self._seen = file  # a checkpoint, or a copy
            return file.st_size >= before.st_size and _wal_continues_file(self._path)
        except (OSError, sqlite3.Error):
            return False


def connect_writing(path: Path, *, was_used: bool = True) -> Writer:
    """Opens a database for writing, and makes or upgrades it. `was_used` words the notice."""
    roll_back_journal(path)
    if version := format_of(path):
        check_wal(path)
    else:
        logging.getLogger(__name__).warning(new_database_notice(path, was_used=was_used))
    if 0 < version < FORMAT:
        _back_up_old_format(path, version)
    elif version and path.stat().st_size <= CHECKED_WHOLE_UP_TO:
        check_pages(path, "quick_check")
    if version < FORMAT:
        migrate(path, version)
    settings = ["foreign_keys = ON", "journal_mode = WAL"]
    if _is_backup(path):
        settings.insert(0, f"schema_version = {_SCHEMA_VERSION_OF_A_BACKUP + 1}")
    writer = connect_durably(path, *settings, factory=Writer)
    assert isinstance(writer, Writer)
    writer.watch(path)
    return writer


def create_database(path: Path) -> None:
    """Makes a database where a new one is expected, so that opening it gives no notice."""
    with translate_errors(path):
        migrate(path, 0)


def new_database_notice(path: Path, *, was_used: bool) -> str:
    """Announces a new database, with alarm only where there are traces of an earlier one."""
    if not was_used:
        return f"There were no records at {path} yet, so this is a new database."
    return (
        f"The records that were at {path} are missing, so this is a new database. Unless you"
        " removed them on purpose, stop, and run `qcstation restore`."
    )


def check_wal(path: Path) -> None:
    """Refuses a database that lies beside the -wal file of another."""
    is_readable = True
    for pause in (0, 0.02, 0.2):  # a running bench's checkpoint can tear one look at the file
        time.sleep(pause)
        try:
            if not has_wal(path) or _wal_continues_file(path):
                return None
        except sqlite3.DatabaseError:
            is_readable = False
    # A power cut in a checkpoint leaves a file that is whole only together with its -wal.
    if not is_readable:
        with suppress(RecordFailure, sqlite3.DatabaseError):
            return check_pages(path)
    raise RecordFailure(
        f"{path} does not fit the -wal file beside it, and both were left untouched. It is damaged,"
        " or a copy was put in its place. Put a backup in place with `qcstation restore`."
    )


def _wal_continues_file(path: Path) -> bool:
    """Whether the entries in the -wal follow on from the last one in the file itself."""
    if _is_backup(path):
        return False
    # The file comes first, since a bench may add to both meanwhile.
    with closing(connect_without_wal(path)) as file:
        heads = file.execute("SELECT station, seq, hash FROM head").fetchall()
    if len(heads) != 1 or not isinstance(heads[0][1], int):
        raise sqlite3.DatabaseError("the file has no head")
    [(station, first, hash_)] = heads
    with closing(connect_reading(path)) as both:
        end = both.execute("SELECT seq FROM head WHERE station = ?", [station]).fetchone()
        if not end or end[0] < first:
            return False
        last = min(end[0], first + _ENTRIES_COMPARED)
        found = {0: hash_} if first == 0 else {}
        for model in ENTRIES:
            query = f"SELECT seq, hash FROM {table_of(model).name} WHERE station = ? AND seq"
            found.update(both.execute(f"{query} BETWEEN ? AND ?", [station, first, last]))
    return bool(found.get(first) == hash_ and len(found) == last - first + 1)


def _is_backup(path: Path) -> bool:
    """Whether the file itself is a backup that has never been written to."""
    with closing(connect_without_wal(path)) as file:
        # Format 1 was written to without raising the schema's version.
        version, schema_version = pragma(file, "user_version"), pragma(file, "schema_version")
    return version > 1 and schema_version == _SCHEMA_VERSION_OF_A_BACKUP


def _back_up_old_format(path: Path, version: int) -> None:
    if path.stat().st_size > CHECKED_WHOLE_UP_TO:
        logging.getLogger(__name__).warning(
            "Copying %s before its upgrade to format %d. This can take some minutes.", path, FORMAT
        )
    label = f"-format-{version}"
    delete_drafts(path.parent, f"{glob.escape(path.stem)}{label}-*Z.db.*")
    try:
        back_up(path, path.with_name(snapshot_name(path, label)), "quick_check")
    except RecordFailure as problem:
        raise RecordFailure(
            f"{path} must be copied before it is upgraded to format {FORMAT}, and the copy failed."
            f" {problem}"
        ) from None
