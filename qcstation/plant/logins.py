"""Gives a bench a login at the plant that may write its own records only.

migrations/002.postgresql.sql enforces that. The password is drawn here, and goes to this computer's
password file. The server gets only its hash, so that its log cannot show it.
"""

import os
import secrets
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast
from urllib.parse import quote, urlencode

from sqlalchemy import Connection, text

from qcstation.errors import Refusal
from qcstation.plant.connection import ConnectionFailure, connect, with_password
from qcstation.plant.postgres import connect_for_sync, name_of, ownership, transaction
from qcstation.records.access import open_records
from qcstation.records.ledger import check_head
from qcstation.records.lock_file import lock_file
from qcstation.records.sqlite_file import has_wal, put_in_place
from qcstation.records.writer import create_database

if TYPE_CHECKING:
    import psycopg

_ROLE = """
    {verb} ROLE {login} LOGIN PASSWORD {hashed};
    GRANT CONNECT ON DATABASE {database} TO {login};
    GRANT USAGE ON SCHEMA {schema} TO {login};
    GRANT SELECT ON qcstation_migration TO {login};
    GRANT SELECT, INSERT ON head, batch, reading, piece, event TO {login};
    GRANT UPDATE (seq, hash) ON head TO {login};
"""
_BIND = """
    INSERT INTO qcstation_sync (station, login) VALUES (:station, :login)
    ON CONFLICT (station) DO UPDATE SET login = excluded.login
"""
_PARAMETERS_KEPT = ("sslmode", "sslrootcert")


@dataclass(frozen=True)
class Login:
    """A bench's login. None of this is secret."""

    name: str
    url: str
    password_file: Path


def give_login(url: str, database: Path) -> Login:
    """Makes a bench's login, or gives it a new password. `url` is an administrator's."""
    password = secrets.token_urlsafe(24)
    with connect_for_sync(url) as plant, transaction(plant):
        driver = cast("psycopg.Connection[Any]", plant.connection.driver_connection)
        _require_administrator(plant)
        station = _identity_of(database)
        # The migration knows such a login by this name, and lets it take no other station.
        name = f"qcstation_{station}"
        _set_up_role(driver, name, password, ownership(plant).schema)
        plant.execute(text(_BIND), {"station": station, "login": name})
        # Before the commit, so that a file which cannot be written leaves the plant as it was.
        login = Login(name, _url_for(name, driver.info), _password_file())
        _store_password(login, driver.info, password)
    _try_login(login, password)
    return login


def _set_up_role(driver: "psycopg.Connection[Any]", name: str, password: str, schema: str) -> None:
    from psycopg import sql

    exists = driver.execute("SELECT FROM pg_roles WHERE rolname = %s", [name]).rowcount
    hashed = driver.pgconn.encrypt_password(password.encode(), name.encode(), b"scram-sha-256")
    driver.execute(
        sql.SQL(_ROLE).format(
            verb=sql.SQL("ALTER" if exists else "CREATE"),
            login=sql.Identifier(name),
            hashed=hashed.decode(),
            database=sql.Identifier(driver.info.dbname),
            schema=sql.SQL(schema),
        )
    )


def _require_administrator(plant: Connection) -> None:
    query = (
        "SELECT (rolsuper OR rolcreaterole) AND pg_has_role(:owner, 'USAGE')"
        " FROM pg_roles WHERE rolname = current_user"
    )
    owner = ownership(plant).owner
    if not plant.scalar(text(query), {"owner": owner}):
        raise Refusal(
            f"{name_of(plant)} lets only its administrator give logins. As the user in the URL,"
            f' name a superuser such as postgres, or "{owner}" once that role has CREATEROLE.'
        )


def _identity_of(database: Path) -> str:
    """A bench's identity. A new bench gets one with its database."""
    with lock_file(database, wait=0) as is_alone:
        if is_alone and not (database.exists() or has_wal(database)):
            create_database(database)
    with open_records(database) as records:
        return check_head(records, database).station


def _url_for(name: str, server: "psycopg.ConnectionInfo") -> str:
    host = f"[{server.host}]" if ":" in server.host else quote(server.host, safe="")
    given = server.get_parameters()
    query = urlencode(
        {key: given[key] for key in _PARAMETERS_KEPT if key in given}, quote_via=quote
    )
    place = f"{host}:{server.port}/{quote(server.dbname, safe='')}"
    return f"postgresql://{name}@{place}?{query}".removesuffix("?")


def _password_file() -> Path:
    """Where PostgreSQL's client library looks for passwords."""
    if named := os.environ.get("PGPASSFILE"):
        return Path(named).absolute()
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"]) / "postgresql" / "pgpass.conf"
    return Path.home() / ".pgpass"


def _store_password(login: Login, server: "psycopg.ConnectionInfo", password: str) -> None:
    """Puts a line first in the password file, where it overrides any with wildcards."""
    host = server.host.replace("\\", "\\\\").replace(":", "\\:")
    key = f"{host}:{server.port}:*:{login.name}:".encode()
    path = Path(os.path.realpath(login.password_file))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        lines = path.read_bytes().splitlines(keepends=True) if path.exists() else []
        # Only its owner can read a temporary file, which is what the library demands.
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as draft:
            draft.write(key + password.encode() + b"\n")
            draft.writelines(line for line in lines if not line.startswith(key))
            draft.flush()
            os.fsync(draft.fileno())
    except OSError as error:
        raise Refusal(
            f"Cannot write the password file {path} ({error.strerror}), so no login was given."
            " Make it writable, or name another in PGPASSFILE."
        ) from None
    put_in_place(Path(draft.name), path)


def _try_login(login: Login, password: str) -> None:
    try:
        with connect(with_password(login.url, password)):
            pass
    except ConnectionFailure as failure:
        raise Refusal(
            f'The login "{login.name}" was made, but does not work yet. {failure}'
            " Then run this command again."
        ) from None
