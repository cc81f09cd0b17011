"""A real PostgreSQL of the tests' own, on loopback, in a temporary folder."""

import itertools
import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import closing, contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

import pytest

PASSWORD = "Sesame4711"
PATIENCE = 90


def until(condition):
    """Waits for a condition to give something true, and returns that."""
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return result


def _skip_for_lack_of(what):
    if os.environ.get("QCSTATION_REQUIRE_POSTGRES") == "1":
        pytest.fail(f"QCSTATION_REQUIRE_POSTGRES is set, but there is no {what}.", pytrace=False)
    pytest.skip(f"The plant tests need {what}.")


def _find_binaries():
    debian = sorted(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3])
    )
    initdb = debian[-1] if debian else shutil.which("initdb")
    if not initdb:
        _skip_for_lack_of("PostgreSQL server (apt-get install postgresql)")
    return Path(initdb).resolve().parent


@contextmanager
def running_server():
    if not find_spec("psycopg"):
        _skip_for_lack_of("psycopg (the plant extra)")
    binaries = _find_binaries()
    # Not under pytest's folder, which the postgres user may not enter.
    with tempfile.TemporaryDirectory(prefix="qcstation-plant-") as folder:
        server = Server(binaries, Path(folder))
        server.start()
        try:
            yield server
        finally:
            server.stop()


class Server:
    """A running PostgreSQL, whose superuser is qc."""

    def __init__(self, binaries, folder):
        self.binaries, self._folder = binaries, folder
        self._names = (f"plant{number}" for number in itertools.count())
        self._process = None
        self._as_owner = {"cwd": folder}
        if os.geteuid() == 0:
            shutil.chown(folder, "postgres")
            self._as_owner |= {"user": "postgres", "group": "postgres", "extra_groups": []}
        (folder / "password").write_text(PASSWORD)
        options = "-D data -U qc --pwfile password -A scram-sha-256 -E UTF8 --no-locale --no-sync"
        subprocess.run(
            [binaries / "initdb", *options.split()],
            check=True,
            stdout=subprocess.DEVNULL,
            **self._as_owner,
        )
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]

    def start(self):
        """Waits until it takes connections. After a kill, that may need several tries."""
        # Killing the server loses nothing that it has handed to the kernel, so fsync can be off.
        options = f"-D data -h 127.0.0.1 -p {self.port} -F -c unix_socket_directories="
        lock = self._folder / "data/postmaster.pid"

        def ready():
            if not self._process or self._process.poll() is not None:
                with (self._folder / "log").open("a") as log:
                    self._process = subprocess.Popen(
                        [self.binaries / "postgres", *options.split()],
                        stderr=log,
                        **self._as_owner,
                    )
            with suppress(FileNotFoundError):
                words = lock.read_text().split()
                return words[:1] == [str(self._process.pid)] and words[-1] == "ready"

        until(ready)

    def kill(self):
        """SIGKILL for the server and every one of its backends."""
        with closing(self.connect("postgres")) as connection:
            # While stopped it starts no backend and reaps none, so these numbers stay theirs.
            self._process.send_signal(signal.SIGSTOP)
            for [pid] in connection.execute("SELECT pid FROM pg_stat_activity").fetchall():
                os.kill(pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()

    def stop(self):
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()

    def log(self):
        return (self._folder / "log").read_text("utf-8")

    def url(self, database, user="qc"):
        return f"postgresql://{user}:{PASSWORD}@127.0.0.1:{self.port}/{database}"

    def connect(self, database, user="qc", **options):
        import psycopg

        return psycopg.connect(self.url(database, user), **options)

    def sql(self, database, statement):
        with self.connect(database, autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def database(self, options=""):
        name = next(self._names)
        self.sql("postgres", f"CREATE DATABASE {name} {options}")
        return Database(self, name)


class Database:
    """One database on that server. `url` and `sql` act as the superuser."""

    def __init__(self, server, name):
        self.server, self.name, self.url = server, name, server.url(name)
        self.sqlalchemy_url = self.url.replace("postgresql", "postgresql+psycopg", 1)

    def sql(self, statement):
        return self.server.sql(self.name, statement)

    def connect(self, role=None):
        return self.server.connect(self.name, f"{self.name}_{role}" if role else "qc")

    def add_role(self, role):
        """Adds a login with no rights, and gives its name, which is unique on the server."""
        self.sql(f"CREATE ROLE {self.name}_{role} LOGIN PASSWORD '{PASSWORD}'")
        return f"{self.name}_{role}"

    def add_documented_roles(self):
        """Adds the bench and the office, with the rights that docs/guides/plant.md gives them."""
        bench, office = self.add_role("bench"), self.add_role("office")
        self.sql(
            f"GRANT SELECT ON ALL TABLES IN SCHEMA public TO {bench}, {office};"
            f"GRANT INSERT ON head, batch, reading, piece, event TO {bench};"
            f"GRANT UPDATE ON head TO {bench}"
        )

    def url_of(self, role):
        return self.server.url(self.name, f"{self.name}_{role}")

    def waiting(self):
        """The kind of each lock that a connection is waiting for."""
        return sorted(
            kind for [kind] in self.sql("SELECT locktype FROM pg_locks WHERE NOT granted")
        )

    def format(self):
        """The format as the first release's reports find it, in a read-only transaction."""
        with self.connect() as connection:
            connection.read_only = True
            return connection.execute("SELECT max(version) FROM qcstation_format").fetchone()[0]

    def dump(self, *options):
        """What pg_dump prints, less the lines that only psql understands."""
        command = [self.server.binaries / "pg_dump", *options, self.url]
        script = subprocess.check_output(command, encoding="utf-8")
        return re.sub(r"(?m)^\\(un)?restrict .*\n", "", script)
