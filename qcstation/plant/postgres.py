"""The plant's PostgreSQL: reaching it, telling ours from any other, and setting it up.

Until a server has accepted a URL, any part of it may be a misplaced password. So no message
quotes one, nor the driver's words about one.
"""

import logging
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

from sqlalchemy import Connection, MetaData, StaticPool, Text, create_engine, text
from sqlalchemy.exc import DBAPIError
from sqlmodel import AutoString

from qcstation.errors import Refusal
from qcstation.records.queries import Records
from qcstation.records.sqlite_file import RecordFailure
from qcstation.records.tables import ENTRIES, Head, table_of

if TYPE_CHECKING:
    import psycopg

FORMAT = 1

_FORMAT_TABLE = "qcstation_format"
_TABLES = [table_of(Head), *map(table_of, ENTRIES)]
_SET_UP_LOCK = int.from_bytes(b"QCst")

# A pulled cable must end in an error, not in a wait of hours. A URL may set other values.
_DEFAULTS = {
    "application_name": "qcstation",
    "connect_timeout": "10",
    "keepalives_idle": "15",
    "keepalives_interval": "5",
    "tcp_user_timeout": "60000",
}
_BAD_URL = (
    "The plant's URL cannot be read, and is not shown as it may hold a password."
    " Write it as postgresql://user:password@host:5432/database."
    " In a password, write % as %25, ? as %3F, & as %26, = as %3D and a space as %20."
)
_CAUSES = {
    "no password supplied": "It asks for a password. Give one in the URL or in a password file.",
    "authentication failed": "It refused the user or password. Check both; write % as %25.",
    "pg_hba.conf": "It does not admit this computer or user. Add them to its pg_hba.conf.",
    'database ".*" does not exist': "The server has no such database. Correct or create it.",
    'role ".*" (does not exist|is not permitted)': "The server admits no such user. Check it.",
    "permission denied for database": "The user may not connect to it. Grant CONNECT.",
    "resolve host|translate host": "Its host name is unknown. Check the name and the network.",
    "the database system is": "The server is starting or stopping. Try again shortly.",
    "too many c|connection slots": "The server has no free connection. Try again shortly.",
    "invalid .*value|bad value": "A parameter after the ? in the URL has a bad value. Correct it.",
    "certificate|support SSL|SSL error": "TLS failed. Check sslmode and the certificates.",
}
_NO_ANSWER = "Check the host and port in the URL, the network, and that the server is running."

# At this level the driver logs its words about each connection.
logging.getLogger("psycopg").addFilter(lambda record: record.levelno > logging.DEBUG)


class Unreachable(RecordFailure):
    """The plant did not answer or let us in, or the connection broke."""


@contextmanager
def open_plant(url: str) -> Iterator[Records]:
    """One moment of the plant's records, for reading. It never holds up a sync."""
    with _connected(url) as plant:
        plant.execution_options(isolation_level="REPEATABLE READ", postgresql_readonly=True)
        if not _is_set_up(plant):
            raise RecordFailure(
                f"{_name(plant)} holds no records. Run `qcstation sync` at a bench first,"
                " or correct the URL."
            )
        yield Records(plant)


@contextmanager
def receiving(url: str) -> Iterator[Connection]:
    """A connection for sync, with no transaction open. An empty database is set up first."""
    with _connected(url) as plant:
        # Whatever the server's default: after waiting for a lock we must see its holder's work.
        plant.execution_options(isolation_level="READ COMMITTED")
        with transaction(plant):
            if not _is_set_up(plant):
                plant.execute(text(f"SELECT pg_advisory_xact_lock({_SET_UP_LOCK})"))
                if not _is_set_up(plant):
                    _set_up(plant)
        yield plant


@contextmanager
def transaction(plant: Connection) -> Iterator[None]:
    """A bench that loses power in the middle of one gives up its locks within a minute."""
    with plant.begin():
        plant.execute(
            text(
                "SELECT set_config('idle_in_transaction_session_timeout', '60s', true),"
                " set_config('statement_timeout', '90s', true)"
            )
        )
        yield


@contextmanager
def _connected(url: str) -> Iterator[Connection]:
    try:
        import psycopg
    except ImportError:
        raise Refusal(
            "The plant database needs psycopg, which is not installed. Install qcstation with its"
            ' plant extra, or run: python -m pip install "psycopg[binary]"'
        ) from None

    with closing(_log_in(url)) as driver:
        name = f'The plant database "{driver.info.dbname}"'
        if (encoding := driver.info.parameter_status("server_encoding")) != "UTF8":
            raise RecordFailure(
                f"{name} has the encoding {encoding}, which cannot be trusted with every name, and"
                " was left untouched. Use one made with ENCODING 'UTF8' TEMPLATE template0."
            )
        engine = create_engine(
            "postgresql+psycopg://",
            creator=lambda: driver,
            poolclass=StaticPool,
            pool_reset_on_return=None,
            use_native_hstore=False,
        )
        try:
            with engine.connect() as plant:
                yield plant
        except (DBAPIError, psycopg.Error) as error:
            cause = error.orig if isinstance(error, DBAPIError) else error
            said = str(cause).partition("\n")[0]
            if driver.closed:
                raise Unreachable(
                    f"{name} broke off the connection. Nothing is lost: try again when it is back."
                ) from None
            raise RecordFailure(
                f"{name} answered: {said}. Show this to its administrator."
            ) from None


def _log_in(url: str) -> "psycopg.Connection[Any]":
    import psycopg

    parameters: dict[str, Any] = {**_DEFAULTS, **_parameters(url), "client_encoding": "UTF8"}
    try:
        return psycopg.connect(**parameters)
    except (psycopg.Error, ValueError) as error:
        causes = (cause for words, cause in _CAUSES.items() if re.search(words, str(error)))
        cause = next(causes, _NO_ANSWER)
    # Raised out here, so that the driver's error is not even its context.
    raise Unreachable(f"Cannot connect to the plant database. {cause}")


def _parameters(url: str) -> dict[str, Any]:
    """Reads a URL as libpq does, but also takes a password with a bare @, /, # or space."""
    from psycopg import ProgrammingError
    from psycopg.conninfo import conninfo_to_dict

    parts = re.fullmatch(r"(?i:postgres(?:ql)?(?:\+\w+)?)://(.*?)(\?[a-z_]+=.*)?", url.strip())
    found: dict[str, Any] = {}
    if parts and url.strip().isprintable() and "%00" not in url:
        login, _, place = parts[1].rpartition("@")
        user, _, password = map(unquote, login.partition(":"))
        given = {key: value for key, value in (("user", user), ("password", password)) if value}
        query = (parts[2] or "").replace("@", "%40")
        with suppress(ProgrammingError, ValueError):
            found = given | conninfo_to_dict(f"postgresql://{place}{query}")
    placed = found.keys() & {"host", "hostaddr", "service"}
    if not placed or not re.fullmatch("[0-9,]*", found.get("port", "")):
        raise Refusal(_BAD_URL)
    return found


def _is_set_up(plant: Connection) -> bool:
    """Whether our tables are there. Anything but ours or none is refused."""
    names = [_FORMAT_TABLE, *(table.name for table in _TABLES)]
    query = "SELECT relname FROM pg_class WHERE relname = ANY(:names) AND pg_table_is_visible(oid)"
    present = set(plant.scalars(text(query), {"names": names}))
    if not present:
        return False
    if _FORMAT_TABLE not in present:
        raise RecordFailure(
            f"{_name(plant)} has tables that are not qcstation's ({', '.join(sorted(present))}),"
            " and was left untouched. Give qcstation an empty database of its own."
        )
    version = plant.scalar(text(f"SELECT max(version) FROM {_FORMAT_TABLE}")) or 0
    if version > FORMAT:
        raise RecordFailure(
            f"{_name(plant)} has format {version}, from a newer qcstation; this one reads up to"
            f" format {FORMAT}. It was left untouched. Upgrade qcstation."
        )
    if version < 1 or len(present) < len(names):
        raise RecordFailure(
            f"{_name(plant)} has lost a table or its format, and was left untouched."
            " Restore it from a backup, or sync every bench to an empty database."
        )
    return True


def _set_up(plant: Connection) -> None:
    metadata = MetaData()
    for table in _TABLES:
        for column in table.to_metadata(metadata).columns:
            if isinstance(column.type, AutoString):
                # Text sorts as it does at a bench, whatever the server's language.
                column.type = Text(collation="C")
    metadata.create_all(plant, checkfirst=False)

    refuse = "EXECUTE FUNCTION qcstation_refuse()"
    for statement in (
        f"CREATE TABLE {_FORMAT_TABLE} (version integer PRIMARY KEY)",
        f"INSERT INTO {_FORMAT_TABLE} VALUES ({FORMAT})",
        "CREATE OR REPLACE FUNCTION qcstation_refuse() RETURNS trigger LANGUAGE plpgsql"
        " AS $$ BEGIN RAISE 'records are added, never changed'; END $$",
        *(
            f"CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {name} {refuse}"
            for name in (table_of(model).name for model in ENTRIES)
        ),
        f"CREATE TRIGGER append_only BEFORE DELETE OR TRUNCATE ON head {refuse}",
        "CREATE TRIGGER forward_only BEFORE UPDATE ON head FOR EACH ROW"
        f" WHEN (NEW.seq <= OLD.seq OR NEW.station <> OLD.station) {refuse}",
    ):
        plant.execute(text(statement))


def _name(plant: Connection) -> str:
    name = plant.scalar(text("SELECT current_database()"))
    return f'The plant database "{name}"'
