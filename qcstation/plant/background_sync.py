"""Keeps the plant up to date from a thread of its own, and says how far behind it is."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from threading import Event, Thread

from qcstation.errors import Refusal
from qcstation.records.sqlite_file import connect_reading, translate_errors
from qcstation.station.station_file import Station

_RECOUNT_EVERY = 1.0
_FIND_GAPS_EVERY = 24 * 3600.0
# Between the transactions of a long backlog, so that the bench mostly has the interpreter.
_PAUSE_IN_BACKLOG = 0.3


@dataclass(frozen=True)
class SyncStatus:
    """How the plant stands with this bench. As text, it is the bench's status line."""

    behind: int | None = None
    """Entries that the plant lacks. Unknown until it has answered once."""
    problem: str | None = None
    """Why the last attempt failed, with the remedy."""
    diverged: bool = False
    """Whether the plant refused the bench's history. Waiting will not mend that."""

    def __str__(self) -> str:
        if self.diverged:
            return "plant: REFUSED, history differs"
        if self.problem:
            return f"plant: no sync, {self.behind} behind" if self.behind else "plant: no sync"
        if self.behind is None:
            return "plant: connecting"
        return f"plant: {self.behind} behind" if self.behind else "plant: up to date"


def plant_url(station: Station) -> str:
    """The URL in the station file's [plant] table."""
    table = station.settings.table("plant")
    table.allow("url", "every")
    return table.text("url")


def sync_interval(station: Station) -> float:
    """The seconds between a running bench's syncs."""
    return float(station.settings.table("plant").positive("every", 10))


@contextmanager
def background_sync(station: Station) -> Iterator[Callable[[], SyncStatus | None]]:
    """Syncs until the block ends. Gives a function for the status, which is None with no plant."""
    if "plant" not in station.settings:
        yield lambda: None
        return
    worker = _SyncWorker(station)
    Thread(target=worker.run, name="plant sync", daemon=True).start()
    try:
        yield lambda: worker.status
    finally:
        # Not joined: it may be waiting for the network, and a sync can be cut off anywhere.
        worker.stop.set()


class _SyncWorker:
    """Syncs at the station's interval, and in between counts the entries that are waiting."""

    def __init__(self, station: Station) -> None:
        self.status = SyncStatus()
        self.stop = Event()
        self._station = station
        self._held: int | None = None
        self._gaps_due = 0.0

    def run(self) -> None:
        try:
            url, every = plant_url(self._station), sync_interval(self._station)
        except Refusal as refusal:
            self.status = SyncStatus(problem=str(refusal))
            return
        due = 0.0
        while True:
            try:
                if time.monotonic() < due:
                    self._recount()
                elif self._station.database.exists():
                    try:
                        self._sync(url)
                    finally:
                        due = time.monotonic() + every
            except Refusal as refusal:
                self.status = replace(self.status, problem=str(refusal))
            except Exception as error:
                # The bench must go on, and the error's own words might quote the URL.
                problem = f"Sync failed ({type(error).__name__}). Try `qcstation sync`."
                self.status = replace(self.status, problem=problem)
            if self.stop.wait(min(every / 2, _RECOUNT_EVERY)):
                return

    def _sync(self, url: str) -> None:
        from qcstation.plant.histories import HistoryConflict
        from qcstation.plant.sync import sync

        find_gaps = time.monotonic() >= self._gaps_due
        try:
            for progress in sync(self._station.database, url, find_gaps=find_gaps):
                self._held, self.status = progress.held, SyncStatus(progress.behind)
                if progress.behind and self.stop.wait(_PAUSE_IN_BACKLOG):
                    return
            if find_gaps:
                self._gaps_due = time.monotonic() + _FIND_GAPS_EVERY
            if removed := progress.removed_text():
                logging.getLogger(__name__).warning(removed)
        except HistoryConflict as refusal:
            self._held, self.status = None, SyncStatus(None, str(refusal), diverged=True)
            self._gaps_due = 0.0  # New entries also fail to fit if the plant has lost its last.
        except Refusal:
            # A refused history stays on show when the network fails as well.
            if not self.status.diverged:
                raise

    def _recount(self) -> None:
        if self._held is not None:
            path = self._station.database
            with translate_errors(path), closing(connect_reading(path)) as connection:
                [seq] = connection.execute("SELECT seq FROM head").fetchone()
            self.status = replace(self.status, behind=seq - self._held)
