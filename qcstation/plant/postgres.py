"""The plant's database: telling ours from any other, setting it up and upgrading it."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import NamedTuple

from sqlalchemy import Connection, text

from qcstation.plant.connection import connect
from qcstation.records.data_format import FORMAT, migration_script, newer_format_message
from qcstation.records.queries import Records
from qcstation.records.sqlite_file import RecordFailure
from qcstation.records.tables import ENTRIES, Head, table_of

_TABLES = {"qcstation_format", table_of(Head).name, *(table_of(model).name for model in ENTRIES)}
_MIGRATION_LOCK = int.from_bytes(b"QCst")
# While an upgrade waits for a long report to end, every sync and report waits behind it.
_WAIT_FOR_TABLES = "5s"


class Ownership(NamedTuple):
    """Whose the tables are."""

    owner: str
    schema: str
    """Quoted for SQL."""
    is_ours: bool
    """Whether our login may act as the owner."""


@contextmanager
def open_plant(url: str) -> Iterator[Records]:
    """One moment of the plant's records, for reading. It never holds up a sync."""
    with connect(url) as plant:
        plant.execution_options(isolation_level="REPEATABLE READ", postgresql_readonly=True)
        if not format_of(plant):
            raise RecordFailure(
                f"{name_of(plant)} holds no records. Run `qcstation sync` at a bench first,"
                " or correct the URL."
            )
        yield Records(plant)


@contextmanager
def connect_for_sync(url: str) -> Iterator[Connection]:
    """A connection with no transaction open. Sets the database up or upgrades it if need be."""
    with connect(url) as plant:
        # Whatever the server's default: after waiting for a lock we must see its holder's work.
        plant.execution_options(isolation_level="READ COMMITTED")
        # A transaction of its own, or its lock would block the upgrade that we then wait for.
        with transaction(plant):
            version = format_of(plant)
        if version < FORMAT:
            with transaction(plant):
                _migrate(plant)
        yield plant


@contextmanager
def transaction(plant: Connection) -> Iterator[None]:
    """A transaction that gives up its locks within a minute if the bench loses power."""
    with plant.begin():
        _set_local(plant, idle_in_transaction_session_timeout="60s", statement_timeout="90s")
        yield


def format_of(plant: Connection) -> int:
    """The format version of our database, or 0 if it is empty. Anything else is refused.

    So is a newer format, except for a sync where the plant still takes older benches' entries.
    """
    query = "SELECT relname FROM pg_class WHERE relname = ANY(:names) AND pg_table_is_visible(oid)"
    present = set(plant.scalars(text(query), {"names": [*_TABLES, "qcstation_migration"]}))
    if not present:
        return 0
    if "qcstation_format" not in present:
        raise RecordFailure(
            f"{name_of(plant)} has tables that are not qcstation's ({', '.join(sorted(present))}),"
            " and was left untouched. Give qcstation an empty database of its own."
        )
    # migrations/002.postgresql.sql explains the two. Format 1 has only the first.
    version = required = _highest_version(plant, "qcstation_format")
    if "qcstation_migration" in present:
        version = _highest_version(plant, "qcstation_migration")
    if required > FORMAT:
        raise RecordFailure(newer_format_message(name_of(plant), version))
    if version < 1 or _TABLES - present:
        raise RecordFailure(
            f"{name_of(plant)} has lost a table or its format, and was left untouched."
            " Restore it from a backup, or sync every bench to an empty database."
        )
    return version


def _migrate(plant: Connection) -> None:
    """Takes the database to `FORMAT` in the open transaction, unless another bench just has."""
    from psycopg.errors import LockNotAvailable

    plant.execute(text(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})"))
    version, name = format_of(plant), name_of(plant)
    if version >= FORMAT:
        return
    if version:
        _act_as_owner(plant, version)
        # New indexes take as long as the records are many.
        _set_local(plant, lock_timeout=_WAIT_FOR_TABLES, statement_timeout="0")
    try:
        with closing(plant.connection.cursor()) as cursor:
            cursor.execute(migration_script("postgresql", version))
    except LockNotAvailable:
        raise RecordFailure(
            f"{name} cannot be upgraded to format {FORMAT} while a report or a backup is reading"
            " it, and was left untouched. Nothing is lost: sync again when that has ended."
        ) from None


def ownership(plant: Connection) -> Ownership:
    query = (
        "SELECT pg_get_userbyid(relowner), relnamespace::regnamespace::text,"
        " pg_has_role(relowner, 'MEMBER') FROM pg_class WHERE oid = 'head'::regclass"
    )
    return Ownership(*plant.execute(text(query)).one())


def needs_upgrade_message(plant: Connection, version: int) -> str:
    owner = ownership(plant).owner
    return (
        f"{name_of(plant)} has format {version} and needs an upgrade to format {FORMAT}, which"
        f' only the owner of its tables, "{owner}", may make. Ask its administrator to run'
        f' `qcstation sync --to URL` once at this bench, with "{owner}" as the user in the URL.'
        " Nothing is lost: the bench keeps its records, and sends them after that."
    )


def _act_as_owner(plant: Connection, version: int) -> None:
    """Puts what a migration makes in the tables' schema and their owner's name, whoever runs it."""
    owner, schema, permitted = ownership(plant)
    if not permitted:
        raise RecordFailure(needs_upgrade_message(plant, version))
    _set_local(plant, role=owner, search_path=schema)


def _set_local(plant: Connection, **settings: str) -> None:
    """Changes settings of the server until the transaction ends."""
    calls = ", ".join(f"set_config('{name}', :{name}, true)" for name in settings)
    plant.execute(text(f"SELECT {calls}"), settings)


def _highest_version(plant: Connection, table: str) -> int:
    return plant.scalar(text(f"SELECT max(version) FROM {table}")) or 0


def name_of(plant: Connection) -> str:
    name = plant.scalar(text("SELECT current_database()"))
    return f'The plant database "{name}"'
