"""Backs a running bench up once a day, in a process of its own so that no verdict waits for it."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from threading import Event, Lock, Thread

from qcstation.clock import now
from qcstation.errors import Refusal
from qcstation.records.backups import DailyBackups, require_disk
from qcstation.station.station_file import Station

LOOK_EVERY = 60.0
RETRY_AFTER = 1800.0


@contextmanager
def daily_backup(station: Station, identity: str) -> Iterator[Callable[[], str | None]]:
    """Backs up until the block ends. Gives a function that says why today has no good backup."""
    if not station.backups:
        yield lambda: None
        return
    worker = _BackupWorker(station, DailyBackups(station.backups, station.name, identity))
    Thread(target=worker.run, name="daily backup", daemon=True).start()
    try:
        yield lambda: worker.problem
    finally:
        worker.stop()


class _BackupWorker:
    """Runs `qcstation backup --daily` whenever the folder lacks today's copy."""

    def __init__(self, station: Station, backups: DailyBackups) -> None:
        self.problem: str | None = None
        self._station, self._backups = station, backups
        self._next_attempt = 0.0
        self._stopped = Event()
        self._starting = Lock()
        self._process: subprocess.Popen[str] | None = None

    def run(self) -> None:
        while not self._stopped.is_set():
            try:
                self._back_up_if_due()
            except (Refusal, OSError) as error:
                self.problem = f"The daily backup failed. {error}"
            except Exception:
                self.problem = "The daily backup failed. Try `qcstation backup --daily`."
                raise  # to the log
            self._stopped.wait(LOOK_EVERY)

    def stop(self) -> None:
        """Ends a backup that is under way, since a reader keeps the -wal from being removed."""
        with self._starting:
            self._stopped.set()
        if self._process:
            self._process.kill()
            with suppress(subprocess.TimeoutExpired):  # it may be stuck on a share
                self._process.wait(1)

    def _back_up_if_due(self) -> None:
        require_disk(self._backups.folder, self._station.database)
        today = now().date()
        if self._backups.file(today).exists():
            self.problem = None
        elif self._backups.file(today, intact=False).exists():
            raise Refusal("The records were copied, but are NOT INTACT. Run `qcstation verify`.")
        elif time.monotonic() >= self._next_attempt:
            try:
                self._back_up()
            except Refusal:
                self._next_attempt = time.monotonic() + RETRY_AFTER
                raise

    def _back_up(self) -> None:
        arguments = ["--daily", "--config", str(self._station.path), str(self._backups.folder)]
        with self._starting:
            if self._stopped.is_set():
                return
            self._process = process = _start_at_low_priority(["backup", *arguments])
        said = " ".join(process.communicate()[0].replace("qcstation: ", "").split())
        if process.returncode and not self._stopped.is_set():
            raise Refusal(said or "It was cut short. Try `qcstation backup --daily`.")
        self.problem = None


def _start_at_low_priority(arguments: list[str]) -> subprocess.Popen[str]:
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.IDLE_PRIORITY_CLASS
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", "qcstation", *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env={**os.environ, "PYTHONIOENCODING": "utf-8"},
        encoding="utf-8",
        errors="replace",
        creationflags=flags,
    )
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process.pid, 19)
    return process
