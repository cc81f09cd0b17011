"""The SQLite file: telling ours from any other, bringing it up to date, and copying it."""

import glob
import logging
import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Literal

from qcstation.errors import Refusal
from qcstation.records.data_format import FORMAT, migration_script, newer_format_message
from qcstation.records.encoding import timestamp
from qcstation.records.hash_chain import origin

APPLICATION_ID = int.from_bytes(b"QCst")
SQLITE_VERSION = sqlite3.sqlite_version
# Reading every page of a larger file would hold up the start. `verify` and `doctor` always do.
CHECKED_WHOLE_UP_TO = 32_000_000

PageCheck = Literal["integrity_check", "quick_check"]
"""Both read every page. Only the first also compares each index with its table."""


class RecordFailure(Refusal):
    """The database could not be read or written."""


@contextmanager
def translate_errors(path: Path) -> Iterator[None]:
    """Turns the errors of SQLite and of the file system into a `RecordFailure`."""
    try:
        yield
    except (sqlite3.Error, OSError) as error:
        raise failure(path, error) from None


def failure(path: Path, error: BaseException) -> RecordFailure:
    """The refusal that explains an error of SQLite or of the file system."""
    code = getattr(error, "sqlite_errorname", "")
    if code == "SQLITE_NOTADB":
        return RecordFailure(_not_ours_message(path))
    if code.startswith("SQLITE_CORRUPT") or code == "SQLITE_ERROR":
        return RecordFailure(_damaged_message(path, str(error)))
    if code.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
        return RecordFailure(f"{path} is locked by another program. Close that, and start again.")
    if code == "SQLITE_READONLY_ROLLBACK":
        return RecordFailure(
            f"{path} was cut off in the middle of a commit. Keep its -journal file, and start the"
            " bench, which undoes that commit."
        )
    return RecordFailure(
        f"The database {path} cannot be written or read ({error}). Check that the disk has room"
        " and that the file, its -wal and -shm files and their folder are writable."
    )


def connect_reading(path: Path) -> sqlite3.Connection:
    """A connection that cannot write, checkpoint or hold up the bench."""
    unwritable = not os.access(path.parent, os.W_OK) and not Path(f"{path}-wal").exists()
    # On read-only media SQLite cannot make its side files, and nobody can be writing either.
    connection = _connect(path, "immutable=1" if unwritable else "mode=ro")
    connection.text_factory = lambda data: data.decode(errors="replace")
    return connection


def connect_writing(path: Path) -> sqlite3.Connection:
    """The one writing connection. Makes or upgrades the database. The caller holds the lock."""
    _roll_back_journal(path)
    version = format_of(path)
    if 0 < version < FORMAT:
        _back_up_old_format(path, version)
    elif version and path.stat().st_size <= CHECKED_WHOLE_UP_TO:
        check_pages(path, "quick_check")
    if version < FORMAT:
        _migrate(path, version)
    return _connect_durably(path, "foreign_keys = ON", "journal_mode = WAL")


def format_of(path: Path) -> int:
    """The format version of our database, or 0 if there is none yet. Anything else is refused."""
    if not path.exists() or not path.stat().st_size:
        if Path(f"{path}-wal").exists() and Path(f"{path}-wal").stat().st_size:
            raise RecordFailure(_damaged_message(path, "only its -wal file is left"))
        return 0
    if not _is_ours(path):
        raise RecordFailure(_not_ours_message(path))
    with closing(connect_reading(path)) as reader:
        version = _pragma(reader, "user_version")
    if version > FORMAT:
        raise RecordFailure(newer_format_message(str(path), version))
    if version < 1:
        raise RecordFailure(_damaged_message(path, "it states no format"))
    return version


def check_pages(path: Path, check: PageCheck = "integrity_check") -> None:
    """Reads every page, and refuses a damaged file."""
    with closing(connect_reading(path)) as reader:
        _check_pages(reader, path, check)


def is_sqlite(path: Path) -> bool:
    """Whether a file begins as an SQLite database does.

    Never ask this of a database that this process has open: closing the file would drop its locks.
    """
    with suppress(OSError), path.open("rb") as file:
        return file.read(16) == b"SQLite format 3\0"
    return False


def snapshot_name(path: Path, label: str = "") -> str:
    """A file name for a copy of the database that is made now."""
    return f"{path.stem}{label}-{timestamp().replace(':', '')[:21]}Z.db"


def back_up(path: Path, copy: Path, check: PageCheck = "integrity_check") -> None:
    """Makes a checked copy of one moment of the database, also while the bench writes."""
    if copy.exists():
        raise Refusal(f"{copy} exists, and a backup never replaces a file. Choose another name.")
    draft = copy.with_name(f"{copy.name}.{secrets.token_hex(4)}.part")
    try:
        with (
            translate_errors(copy),
            closing(connect_reading(path)) as source,
            closing(_connect(draft, "mode=rwc")) as target,
        ):
            source.backup(target)
            target.execute("PRAGMA journal_mode = DELETE")
            _check_pages(target, path, check)
        with translate_errors(copy):
            draft.replace(copy)
    finally:
        if draft.exists():
            draft.unlink()


def _back_up_old_format(path: Path, version: int) -> None:
    if path.stat().st_size > CHECKED_WHOLE_UP_TO:
        logging.getLogger(__name__).warning(
            "Copying %s before its upgrade to format %d. This can take some minutes.", path, FORMAT
        )
    label = f"-format-{version}"
    # A copy that was cut off by a kill can be as large as the database.
    for draft in path.parent.glob(f"{glob.escape(path.stem)}{label}-*Z.db.*.part*"):
        draft.unlink()
    try:
        back_up(path, path.with_name(snapshot_name(path, label)), "quick_check")
    except RecordFailure as problem:
        raise RecordFailure(
            f"{path} must be copied before it is upgraded to format {FORMAT}, and the copy failed."
            f" {problem}"
        ) from None


def _migrate(path: Path, version: int) -> None:
    """Takes the database from the format `version` to `FORMAT`, in one transaction."""
    # A new file gets its write-ahead log only afterwards, so that the file itself says whose it is.
    with closing(_connect_durably(path)) as connection:
        connection.executescript(f"BEGIN IMMEDIATE; {migration_script('sqlite', version)}")
        if not version:
            station = secrets.token_hex(8)
            connection.execute("INSERT INTO head VALUES (?, 0, ?)", (station, origin(station)))
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        # Tells open connections to read the schema again, which an edit of sqlite_master does not.
        connection.execute(f"PRAGMA schema_version = {_pragma(connection, 'schema_version') + 1}")
        connection.execute(f"PRAGMA user_version = {FORMAT}")
        connection.execute("COMMIT")


def _roll_back_journal(path: Path) -> None:
    """Undoes a commit that a kill cut off in a new or restored file, which has no -wal yet.

    SQLite does so at the first read, but only on a connection that may write.
    """
    if Path(f"{path}-journal").exists() and path.exists() and _is_ours(path):
        with closing(_connect(path, "mode=rw")) as connection:
            _pragma(connection, "user_version")


def _is_ours(path: Path) -> bool:
    # An immutable connection leaves no side files beside a stranger's database.
    with closing(_connect(path, "immutable=1")) as connection:
        # The header alone: pages that a running bench is just writing must not look like damage.
        connection.execute("PRAGMA writable_schema = ON")
        return _pragma(connection, "application_id") == APPLICATION_ID


def _check_pages(connection: sqlite3.Connection, path: Path, check: PageCheck) -> None:
    [finding] = connection.execute(f"PRAGMA {check}(1)").fetchone()
    if finding != "ok":
        raise RecordFailure(_damaged_message(path, finding.splitlines()[-1]))


def _connect_durably(path: Path, *pragmas: str) -> sqlite3.Connection:
    """A connection whose commits are on the disk when they return."""
    connection = _connect(path, "mode=rwc")
    try:
        for pragma in ("synchronous = FULL", "fullfsync = ON", *pragmas):
            connection.execute(f"PRAGMA {pragma}")
    except BaseException:
        connection.close()
        raise
    return connection


def _connect(path: Path, mode: str) -> sqlite3.Connection:
    # SQLite wants a Windows share as file:////server/share.
    uri = (
        path.absolute()
        .as_uri()
        .replace("file://", "file:////" if path.drive[:2] == "\\\\" else "file://")
    )
    return sqlite3.connect(f"{uri}?{mode}", uri=True, isolation_level=None, check_same_thread=False)


def _pragma(connection: sqlite3.Connection, name: str) -> int:
    return int(connection.execute(f"PRAGMA {name}").fetchone()[0])


def _not_ours_message(path: Path) -> str:
    return (
        f"{path} is not a qcstation database, and was left untouched."
        " Correct `database` in the station file."
    )


def _damaged_message(path: Path, how: str) -> str:
    return (
        f"{path} is damaged ({how}), and was left untouched."
        " Keep it with its -wal file, and go on from a backup or with a new database."
    )
