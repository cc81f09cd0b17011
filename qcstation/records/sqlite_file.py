"""The SQLite file: telling ours from any other, bringing it up to date, and copying it."""

import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from importlib.resources import files
from pathlib import Path

from qcstation.errors import Refusal
from qcstation.records.event_details import timestamp
from qcstation.records.hash_chain import origin

APPLICATION_ID = int.from_bytes(b"QCst")
MIGRATIONS = sorted(
    (script for script in files("qcstation.records.migrations").iterdir() if ".sql" in script.name),
    key=lambda script: script.name,
)
# Reading every page of a larger file would hold up the start. `verify` and `doctor` always do.
CHECKED_WHOLE_UP_TO = 32_000_000


class RecordFailure(Refusal):
    """The database could not be read or written."""


@contextmanager
def translate_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OSError) as error:
        raise failure(path, error) from None


def failure(path: Path, error: BaseException) -> RecordFailure:
    code = getattr(error, "sqlite_errorname", "")
    if code == "SQLITE_NOTADB":
        return RecordFailure(_not_ours(path))
    if code.startswith("SQLITE_CORRUPT") or code == "SQLITE_ERROR":
        return RecordFailure(_damaged(path, str(error)))
    if code.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
        return RecordFailure(f"{path} is locked by another program. Close that, and start again.")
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
    """The one writing connection, on a database in today's format. The caller holds the lock."""
    version = format_of(path)
    if 0 < version < len(MIGRATIONS):
        back_up(path, path.with_name(snapshot_name(path, f"-format-{version}")))
    elif version and path.stat().st_size <= CHECKED_WHOLE_UP_TO:
        with closing(connect_reading(path)) as reader:
            check_pages(reader, path, "quick_check")

    connection = _connect(path, "mode=rwc")
    try:
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA fullfsync = ON")
        _migrate(connection, version)
        connection.execute("PRAGMA foreign_keys = ON")
        # After the first migration, so that the file itself, not its log, says whose it is.
        connection.execute("PRAGMA journal_mode = WAL")
    except BaseException:
        connection.close()
        raise
    return connection


def format_of(path: Path) -> int:
    """The format version of our database, or 0 if there is none yet. Anything else is refused."""
    if not path.exists() or not path.stat().st_size:
        if Path(f"{path}-wal").exists() and Path(f"{path}-wal").stat().st_size:
            raise RecordFailure(_damaged(path, "only its -wal file is left"))
        return 0
    # An immutable connection leaves no side files beside a stranger's database.
    with closing(_connect(path, "immutable=1")) as glance:
        # The header alone: pages that a running bench is just writing must not look like damage.
        glance.execute("PRAGMA writable_schema = ON")
        if _pragma(glance, "application_id") != APPLICATION_ID:
            raise RecordFailure(_not_ours(path))
    with closing(connect_reading(path)) as reader:
        version = _pragma(reader, "user_version")
    if version > len(MIGRATIONS):
        raise RecordFailure(
            f"{path} has format {version}, from a newer qcstation; this one reads up to format"
            f" {len(MIGRATIONS)}. It was left untouched. Upgrade qcstation."
        )
    if version < 1:
        raise RecordFailure(_damaged(path, "it states no format"))
    return version


def check_pages(connection: sqlite3.Connection, path: Path, how: str = "integrity_check") -> None:
    [finding] = connection.execute(f"PRAGMA {how}(1)").fetchone()
    if finding != "ok":
        raise RecordFailure(_damaged(path, finding.splitlines()[-1]))


def is_sqlite(path: Path) -> bool:
    """Not for a database that this process has open: closing the file would drop its locks."""
    with suppress(OSError), path.open("rb") as file:
        return file.read(16) == b"SQLite format 3\0"
    return False


def snapshot_name(path: Path, label: str = "") -> str:
    return f"{path.stem}{label}-{timestamp().replace(':', '')[:21]}Z.db"


def back_up(path: Path, copy: Path) -> None:
    """A checked copy of one moment of the database, also while the bench writes."""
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
            check_pages(target, path)
        with translate_errors(copy):
            draft.replace(copy)
    finally:
        if draft.exists():
            draft.unlink()


def _migrate(connection: sqlite3.Connection, version: int) -> None:
    if version == len(MIGRATIONS):
        return
    script = [migration.read_text("utf-8") for migration in MIGRATIONS[version:]]
    if not version:
        station = secrets.token_hex(8)
        script.insert(1, f"INSERT INTO head VALUES ('{station}', 0, '{origin(station)}');")
        script.append(f"PRAGMA application_id = {APPLICATION_ID};")
    script.append(f"PRAGMA user_version = {len(MIGRATIONS)};")
    connection.executescript("\n".join(["BEGIN IMMEDIATE;", *script, "COMMIT;"]))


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


def _not_ours(path: Path) -> str:
    return (
        f"{path} is not a qcstation database, and was left untouched."
        " Correct `database` in the station file."
    )


def _damaged(path: Path, how: str) -> str:
    return (
        f"{path} is damaged ({how}), and was left untouched."
        " Keep it with its -wal file, and go on from a backup or with a new database."
    )
