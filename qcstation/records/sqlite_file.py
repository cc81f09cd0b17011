"""The SQLite file: telling ours from any other, bringing it up to date, and copying it."""

import glob
import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, Literal
from weakref import WeakSet

from qcstation.errors import Refusal
from qcstation.records.data_format import FORMAT, migration_script, newer_format_message
from qcstation.records.encoding import timestamp
from qcstation.records.hash_chain import origin

APPLICATION_ID = int.from_bytes(b"QCst")
SQLITE_VERSION = sqlite3.sqlite_version
_JOURNAL_MAGIC = bytes.fromhex("d9d505f920a163d7")
_NO_SIDE_FILES = ("SQLITE_CANTOPEN", "SQLITE_READONLY_DIRECTORY")

PageCheck = Literal["integrity_check", "quick_check"]
"""Both read every page. Only the first also compares each index with its table."""


class RecordFailure(Refusal):
    """The database could not be read or written."""


class RecordsLocked(RecordFailure):
    """Another program held a lock for longer than we would wait."""


@contextmanager
def translate_errors(path: Path) -> Iterator[None]:
    """Turns the errors of SQLite and of the file system into a `RecordFailure`."""
    try:
        yield
    except (sqlite3.Error, OSError) as error:
        raise failure(path, error) from None


def is_busy(error: BaseException) -> bool:
    """Whether an error of SQLite says that another connection holds a lock."""
    return getattr(error, "sqlite_errorname", "").startswith(("SQLITE_BUSY", "SQLITE_LOCKED"))


def failure(path: Path, error: BaseException) -> RecordFailure:
    """The refusal that explains an error of SQLite or of the file system."""
    code = getattr(error, "sqlite_errorname", "")
    if code == "SQLITE_NOTADB":
        return RecordFailure(_not_ours_message(path))
    if code.startswith("SQLITE_CORRUPT") or code == "SQLITE_ERROR":
        return RecordFailure(_damaged_message(path, str(error)))
    if is_busy(error):
        return RecordsLocked(f"{path} is locked by another program. Close that, and start again.")
    if code == "SQLITE_READONLY_ROLLBACK":
        return RecordFailure(
            f"{path} was cut off in the middle of a commit. Keep its -journal file, and start the"
            " bench, which undoes that commit."
        )
    return RecordFailure(
        f"The database {path} cannot be written or read ({error}). Check that the disk has room"
        " and that the file, its -wal and -shm files and their folder are writable."
    )


class _ReadingCursor(sqlite3.Cursor):
    def close(self) -> None:
        with suppress(sqlite3.ProgrammingError):  # its connection has already ended it
            super().close()


class _Reader(sqlite3.Connection):
    """A connection that ends its half-read queries as it closes.

    An error's traceback keeps them alive, and they would keep the file open.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._cursors: WeakSet[sqlite3.Cursor] = WeakSet()

    def cursor(self, factory: Any = _ReadingCursor) -> Any:
        cursor = super().cursor(factory)
        self._cursors.add(cursor)
        return cursor

    def close(self) -> None:
        for cursor in self._cursors:
            cursor.close()
        super().close()


def connect_reading(path: Path) -> sqlite3.Connection:
    """A connection that cannot write, checkpoint or hold up the bench."""
    connection = _connect(path, "mode=ro", _Reader)
    try:
        pragma(connection, "user_version")
    except sqlite3.Error as error:
        connection.close()
        # In a read-only folder SQLite cannot make its side files, and nobody can be writing either.
        # Trying is the only way to know, since `os.access` calls every Windows folder writable.
        if error.sqlite_errorname not in _NO_SIDE_FILES or wal_of(path).exists():
            raise
        connection = connect_without_wal(path)
    connection.text_factory = lambda data: data.decode(errors="replace")
    return connection


def connect_without_wal(path: Path) -> sqlite3.Connection:
    """A connection that reads the file itself, takes no lock and makes no side file."""
    connection = _connect(path, "immutable=1", _Reader)
    # Pages that a running bench is just adding must not look like damage.
    connection.execute("PRAGMA writable_schema = ON")
    return connection


def connect_durably(
    path: Path, *pragmas: str, factory: type[sqlite3.Connection] = sqlite3.Connection
) -> sqlite3.Connection:
    """A connection whose commits are on the disk when they return."""
    connection = _connect(path, "mode=rwc", factory)
    try:
        for setting in ("synchronous = FULL", "fullfsync = ON", *pragmas):
            connection.execute(f"PRAGMA {setting}")
    except BaseException:
        connection.close()
        raise
    return connection


def key_folder(database: Path) -> Path:
    """The folder beside a database that holds its people's private keys."""
    return database.with_name(f"{database.name}.keys")


def wal_of(path: Path) -> Path:
    """The write-ahead log, which holds a database's latest commits until a checkpoint."""
    return Path(f"{path}-wal")


def has_wal(path: Path) -> bool:
    """Whether a write-ahead log with anything in it lies beside a database."""
    try:
        return wal_of(path).stat().st_size > 0
    except FileNotFoundError:
        return False


def pragma(connection: sqlite3.Connection, name: str) -> int:
    """The value of one of SQLite's numeric settings."""
    return int(connection.execute(f"PRAGMA {name}").fetchone()[0])


def format_of(path: Path) -> int:
    """The format version of our database, or 0 if there is none yet. Anything else is refused."""
    if not path.exists() or not path.stat().st_size:
        if has_wal(path):
            raise RecordFailure(_damaged_message(path, "only its -wal file is left"))
        return 0
    if not _is_ours(path):
        raise RecordFailure(_not_ours_message(path))
    with closing(connect_reading(path)) as reader:
        version = pragma(reader, "user_version")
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
    with draft_copy(path, copy, check) as draft:
        put_in_place(draft, copy)


@contextmanager
def draft_copy(path: Path, copy: Path, check: PageCheck = "integrity_check") -> Iterator[Path]:
    """A checked copy under a draft's name beside `copy`. It is deleted unless it is moved."""
    if os.path.lexists(copy):
        raise Refusal(f"{copy} exists, and a backup never replaces a file. Choose another name.")
    draft = copy.with_name(f"{copy.name}.{secrets.token_hex(4)}.part")
    try:
        with translate_errors(path), closing(connect_reading(path)) as source:
            with translate_errors(copy), closing(connect_durably(draft)) as target:
                source.backup(target)
                target.execute("PRAGMA journal_mode = DELETE")
            try:
                check_pages(draft, check)
            except (RecordFailure, sqlite3.Error):
                _check_pages(source, path, check)
                raise RecordFailure(
                    f"The copy in {copy.parent} came out damaged, and was deleted. The records"
                    " themselves are sound. Choose another disk."
                ) from None
        yield draft
    finally:
        delete_drafts(copy.parent, glob.escape(draft.name.removesuffix(".part")))


def put_in_place(draft: Path, path: Path) -> None:
    """Renames a finished file, so that the new name survives a power cut."""
    with translate_errors(path):
        draft.replace(path)
    with suppress(OSError):  # Windows and some shares cannot flush a folder
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def delete_drafts(folder: Path, pattern: str) -> None:
    """Deletes unfinished copies, with their side files. Each can be as large as the database."""
    with suppress(OSError):
        for draft in folder.glob(f"{pattern}.part*"):
            draft.unlink()


def migrate(path: Path, version: int) -> None:
    """Takes the database from the format `version` to `FORMAT`, in one transaction."""
    # A new file gets its write-ahead log only afterwards, so that the file itself says whose it is.
    with closing(connect_durably(path)) as connection:
        connection.executescript(f"BEGIN IMMEDIATE; {migration_script('sqlite', version)}")
        if not version:
            station = secrets.token_hex(8)
            connection.execute("INSERT INTO head VALUES (?, 0, ?)", (station, origin(station)))
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        # Tells open connections to read the schema again, which an edit of sqlite_master does not.
        connection.execute(f"PRAGMA schema_version = {pragma(connection, 'schema_version') + 1}")
        connection.execute(f"PRAGMA user_version = {FORMAT}")
        connection.execute("COMMIT")


def roll_back_journal(path: Path) -> None:
    """Undoes a commit that was cut off in a new or restored file, which has no -wal yet.

    SQLite does so at the first read, but only on a connection that may write.
    """
    try:
        with Path(f"{path}-journal").open("rb") as journal:
            header = journal.read(20)
    except FileNotFoundError:
        return
    # A power cut in a file's very first commit may leave nothing that says whose it is.
    was_empty = header.startswith(_JOURNAL_MAGIC) and header[16:] == bytes(4)
    if path.exists() and (was_empty or _is_ours(path)):
        with closing(_connect(path, "mode=rw")) as connection:
            pragma(connection, "user_version")


def _is_ours(path: Path) -> bool:
    with closing(connect_without_wal(path)) as connection:
        return pragma(connection, "application_id") == APPLICATION_ID


def _check_pages(connection: sqlite3.Connection, path: Path, check: PageCheck) -> None:
    [finding] = connection.execute(f"PRAGMA {check}(1)").fetchone()
    if finding != "ok":
        raise RecordFailure(_damaged_message(path, finding.splitlines()[-1]))


def _connect(
    path: Path, mode: str, factory: type[sqlite3.Connection] = sqlite3.Connection
) -> sqlite3.Connection:
    # SQLite wants a Windows share as file:////server/share.
    uri = (
        path.absolute()
        .as_uri()
        .replace("file://", "file:////" if path.drive[:2] == "\\\\" else "file://")
    )
    return sqlite3.connect(
        f"{uri}?{mode}", uri=True, isolation_level=None, check_same_thread=False, factory=factory
    )


def _not_ours_message(path: Path) -> str:
    return (
        f"{path} is not a qcstation database, and was left untouched."
        " Correct `database` in the station file."
    )


def _damaged_message(path: Path, how: str) -> str:
    return (
        f"{path} is damaged ({how}), and was left untouched."
        " Go on from a backup with `qcstation restore`, which keeps the damaged file."
    )
