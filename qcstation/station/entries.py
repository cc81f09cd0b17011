"""The gauges, masters or parts of a station, each read once and apart from the others."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

from qcstation.mistakes import Collector, Mistake, Mistakes
from qcstation.settings import Table

Entry = TypeVar("Entry")


class Entries(Mapping[str, Entry]):
    """What `read` makes of each named table, on first use.

    Looking up a faulty entry repeats its own mistakes. So a faulty gauge is one mistake, however
    many parts use it.
    """

    def __init__(self, tables: Mapping[str, Table], read: Callable[[str, Table], Entry]) -> None:
        self._tables, self._read = tables, read
        self._entries: dict[str, Entry] = {}
        self._mistakes: dict[str, tuple[Mistake, ...]] = {}

    def __getitem__(self, name: str) -> Entry:
        if name in self._mistakes:
            raise Mistakes(self._mistakes[name])
        if name not in self._entries:
            try:
                with self._tables[name].blame():
                    self._entries[name] = self._read(name, self._tables[name])
            except Mistakes as refusal:
                self._mistakes[name] = refusal.mistakes
                raise
        return self._entries[name]

    def get(self, name: str, default: Any = None) -> Any:
        # Mapping's own would take a KeyError from `read` to mean that there is no such entry.
        return self[name] if name in self._tables else default

    def __contains__(self, name: object) -> bool:
        return name in self._tables

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def sound(self, collector: Collector) -> dict[str, Entry]:
        """The entries that have no mistake. The collector gets the mistakes of the rest."""
        found = {}
        for name in self._tables:
            with collector:
                found[name] = self[name]
        return found
