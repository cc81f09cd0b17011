"""A real PostgreSQL of the tests' own, on loopback, in a temporary folder."""

import itertools
import os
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
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return result


def _lacking(what):
    if os.environ.get("QCSTATION_REQUIRE_POSTGRES") == "1":
        pytest.fail(f"QCSTATION_REQUIRE_POSTGRES is set, but there is no {what}.", pytrace=False)
    pytest.skip(f"The plant tests need {what}.")


def _binaries():
    debian = sorted(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3])
    )
    initdb = debian[-1] if debian else shutil.which("initdb")
    if not initdb:
        _lacking("PostgreSQL server (apt-get install postgresql)")
    return Path(initdb).resolve().parent


@contextmanager
def running_server():
    if not find_spec("psycopg"):
        _lacking("psycopg (the plant extra)")
    binaries = _binaries()
    # Not under pytest's folder, which the postgres user may not enter.
    with tempfile.TemporaryDirectory(prefix="qcstation-plant-") as folder:
        server = Server(binaries, Path(folder))
        server.start()
        try:
            yield server
        finally:
            server.stop()


class Server:
    def __init__(self, binaries, folder):
        self._binaries, self._folder = binaries, folder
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
                        [self._binaries / "postgres", *options.split()],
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

    def url(self, database, login=f"qc:{PASSWORD}"):
        return f"postgresql://{login}@127.0.0.1:{self.port}/{database}"

    def connect(self, database, **options):
        import psycopg

        return psycopg.connect(self.url(database), **options)

    def sql(self, database, statement):
        with self.connect(database, autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def database(self, options=""):
        name = next(self._names)
        self.sql("postgres", f"CREATE DATABASE {name} {options}")
        return Database(self, name)


class Database:
    def __init__(self, server, name):
        self.server, self.name, self.url = server, name, server.url(name)

    def sql(self, statement):
        return self.server.sql(self.name, statement)

    def connect(self):
        return self.server.connect(self.name)
