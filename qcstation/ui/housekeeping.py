"""What goes on beside the job: the plant's sync, the daily backup and work in the background."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack

from qcstation.plant.background_sync import background_sync
from qcstation.station.station_file import Station
from qcstation.ui.widgets.panel import Phrase, Tone


class Housekeeping:
    """Runs the sync and the backup of the bench with this identity, and knows how all is going."""

    def __init__(self, station: Station, identity: str) -> None:
        self.mistakes = ""
        """What is wrong with the station file as it was last saved."""
        self._tasks: list[str] = []
        self._failures: dict[str, str] = {}
        """Why a kind of task failed, until it is tried again. A notice would soon be gone."""
        self._identity = identity
        self._running = ExitStack()
        self._settings: object = None
        self.follow(station)

    def follow(self, station: Station) -> None:
        """Takes the settings of a sound station file."""
        self.mistakes = ""
        settings = station.settings.values.get("plant"), station.backups, station.name
        if settings != self._settings:
            self.close()
            self._settings = settings
            self._sync = self._running.enter_context(background_sync(station))
            self._backup: Callable[[], str | None] = lambda: None
            if station.backups:
                from qcstation.bench.daily_backup import daily_backup  # It loads the ciphers.

                self._backup = self._running.enter_context(daily_backup(station, self._identity))

    def begin_task(self, name: str) -> None:
        self._tasks.append(name)
        self._failures.pop(name, None)

    def end_task(self, name: str, *, failure: str = "") -> None:
        self._tasks.remove(name)
        if failure:
            self._failures[name] = f"The {name} failed. {failure}"

    def close(self) -> None:
        self._running.close()

    def status(self) -> Iterator[Phrase]:
        """A short phrase on each thing that is going on or wrong."""
        if self.mistakes:
            yield "station file: MISTAKE", Tone.ERROR
        if self._backup():
            yield "backup: FAILED", Tone.ERROR
        yield from ((f"{name}: FAILED", Tone.ERROR) for name in self._failures)
        yield from ((f"{name} running", Tone.PRIMARY) for name in dict.fromkeys(self._tasks))
        if sync := self._sync():
            yield str(sync), Tone.ERROR if sync.diverged else Tone.WARNING if sync.problem else None

    def problems(self) -> list[str]:
        """The cause and the remedy of each problem that `status` names."""
        unused = "The bench goes on as it was set up, until the station file is mended and saved."
        mistakes = self.mistakes and f"{unused}\n{self.mistakes}"
        sync = self._sync()
        found = mistakes, self._backup(), *self._failures.values(), sync.problem if sync else None
        return list(filter(None, found))
