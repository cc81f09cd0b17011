"""Notices when the station file changes, or a file that it includes or takes a scheme from."""

from contextlib import suppress
from pathlib import Path

from qcstation.mistakes import Collector
from qcstation.station.includes import find_included_files, scheme_files
from qcstation.station.station_file import Station, load_station

_Stamps = dict[Path, tuple[int, int] | None]
"""The time and size of each file, or None for one that is missing."""


class StationWatch:
    """Looks at a station's files whenever it is asked. Only one thread may ask at a time."""

    def __init__(self, station: Station) -> None:
        self._path, self._database = station.path, station.database
        self._follow(station)
        self._read = self._seen = self._stamps()

    def changed_station(self) -> Station | None:
        """The station as its files give it, if they have changed. A mistake is refused once.

        A change counts when two looks in a row agree, so that no half-saved file is read.
        """
        before, self._seen = self._seen, self._stamps()
        if self._seen != before or self._seen == self._read:
            return None
        try:
            station = load_station(self._path)
            self._follow(station)
            station.check()
        finally:
            self._read = {file: before.get(file, stamp) for file, stamp in self._stamps().items()}
        if station.database != self._database:
            raise station.settings.table("station").refusal(
                "database", "A running bench cannot change its records. Quit, and start it again."
            )
        return station

    def _follow(self, station: Station) -> None:
        """Watches the files that this version names, even if it has a mistake."""
        self._patterns = station.settings.table("station")
        self._schemes = scheme_files(self._path, station.sections)

    def _stamps(self) -> _Stamps:
        stamps: _Stamps = {}
        included = find_included_files(self._path, self._patterns, Collector())
        for file in self._path, *included, *self._schemes:
            stamps[file] = None
            with suppress(OSError, ValueError):
                status = file.stat()
                stamps[file] = status.st_mtime_ns, status.st_size
        return stamps
