"""Connecting to the plant's PostgreSQL, and explaining why that failed.

Until a server has accepted a URL, any part of it may be a misplaced password. So no message
quotes one, nor the driver's words about one.
"""

import logging
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import TYPE_CHECKING, Any
from urllib.parse import quote, unquote

from sqlalchemy import Connection, StaticPool, create_engine
from sqlalchemy.exc import DBAPIError

from qcstation.errors import Refusal
from qcstation.records.sqlite_file import RecordFailure

if TYPE_CHECKING:
    import psycopg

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
_NO_PASSWORD = "It asks for a password. Give one in the URL or in a password file."
_CAUSES = {
    "no password supplied": _NO_PASSWORD,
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


class ConnectionFailure(RecordFailure):
    """The plant did not answer or let us in, or the connection broke."""


@contextmanager
def connect(url: str) -> Iterator[Connection]:
    """A connection to any PostgreSQL database. An error on it becomes a `RecordFailure`."""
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
                raise ConnectionFailure(
                    f"{name} broke off the connection. Nothing is lost: try again when it is back."
                ) from None
            raise RecordFailure(
                f"{name} answered: {said}. Show this to its administrator."
            ) from None


def lacks_password(url: str) -> bool:
    """Whether the server wants a password that neither the URL nor this computer supplies."""
    try:
        with connect(url):
            return False
    except ConnectionFailure as failure:
        if str(failure).endswith(_NO_PASSWORD):
            return True
        raise


def with_password(url: str, password: str) -> str:
    return f"{url.strip()}{'&' if '?' in url else '?'}password={quote(password, safe='')}"


def _log_in(url: str) -> "psycopg.Connection[Any]":
    import psycopg

    parameters: dict[str, Any] = {**_DEFAULTS, **_parse_url(url), "client_encoding": "UTF8"}
    try:
        return psycopg.connect(**parameters)
    except (psycopg.Error, ValueError) as error:
        causes = (cause for words, cause in _CAUSES.items() if re.search(words, str(error)))
        cause = next(causes, _NO_ANSWER)
    # Raised out here, so that the driver's error is not even its context.
    raise ConnectionFailure(f"Cannot connect to the plant database. {cause}")


def _parse_url(url: str) -> dict[str, Any]:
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
