"""The entries that `verify` looks at, and the problems that it finds in them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import NamedTuple, TypeVar, cast

from qcstation.records import hash_chain
from qcstation.records.tables import ENTRIES, LedgerEntry, table_of

MOST_PROBLEMS = 200

_TABLE_NAMES = {model: table_of(model).name for model in ENTRIES}

Row = TypeVar("Row", bound=LedgerEntry)


@dataclass
class Audit:
    """What `verify` found, and how much it checked."""

    problems: list[str] = field(default_factory=list)
    entries: int = 0
    pieces: int = 0
    fittings: int = 0
    heads: dict[str, str] = field(default_factory=dict)
    """The last hash of each station."""

    @property
    def ok(self) -> bool:
        return not self.problems


class Entry(NamedTuple):
    """A ledger entry as it was found. Any column may have been altered by hand, to any type."""

    table: str
    columns: Mapping[str, object]

    @property
    def seq(self) -> object:
        return self.columns["seq"]

    @property
    def hash(self) -> object:
        return self.columns["hash"]

    @property
    def batch(self) -> object:
        return hash_chain.batch_of(self.table, self.columns)

    def as_row(self, model: type[Row]) -> Row | None:
        """The entry with the attributes of a model, if it is of that model's table.

        Nothing is converted, since a value that was made to fit its type would hide the change.
        """
        if self.table != _TABLE_NAMES[model]:
            return None
        return cast(Row, SimpleNamespace(**self.columns))


class Place(NamedTuple):
    """Where a problem is. Outside a batch, `piece` is an engine's serial or a study's number."""

    batch: object
    piece: object


class Problems:
    """Collects problems, and words them at the end, since a serial comes after its readings."""

    def __init__(self) -> None:
        self._found: list[tuple[Place, str]] = []
        self._unlisted = 0
        self._batch_names: dict[object, object] = {}
        self._serials: dict[Place, object] = {}

    def add(self, entry: Entry, what: str, *, called: str | None = None) -> None:
        """Notes a problem of an entry, which is `called` after its table unless that is given."""
        batch, piece = entry.batch, entry.columns.get("piece")
        if batch is None:
            piece = entry.columns.get("serial") or piece
        self.add_at(Place(batch, piece), f"{called or entry.table} entry {entry.seq} {what}")

    def add_at(self, place: Place, problem: str) -> None:
        if len(self._found) < MOST_PROBLEMS:
            self._found.append((place, problem))
        else:
            self._unlisted += 1

    def learn_names(self, entry: Entry) -> None:
        """Keeps the name of a batch, and the serial of a piece that has a problem."""
        if entry.table == "batch":
            self._batch_names[entry.seq] = entry.columns["name"]
        elif self._found and entry.batch and (serial := entry.columns.get("serial")):
            place = Place(entry.batch, entry.columns.get("piece"))
            if any(place == where for where, _ in self._found):
                self._serials[place] = serial

    def sentences(self) -> list[str]:
        listed = [f"{self._name_of(place)}: {problem}." for place, problem in self._found]
        return [*listed, f"And {self._unlisted} more problems."] if self._unlisted else listed

    def _name_of(self, place: Place) -> str:
        batch, piece = place
        if batch is None:
            if piece is None:
                return "Station"
            return f'Engine "{piece}"' if isinstance(piece, str) else f"Study {piece}"
        name = f'Batch "{self._batch_names.get(batch, batch)}"'
        if place in self._serials:
            return f"{name}, piece {self._serials[place]}"
        return name if piece is None else f"{name}, the piece that begins at entry {piece}"
