"""The entries that `verify` looks at, and the problems that it finds in them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import NamedTuple, TypeVar, cast

from qcstation.errors import Refusal
from qcstation.records import hash_chain
from qcstation.records.as_text import local_time
from qcstation.records.events import BatchAmended
from qcstation.records.queries import State, Tally
from qcstation.records.tables import ENTRIES, LedgerEntry, table_of

MOST_PROBLEMS = 200

ALTERED_VALUE = (Refusal, ValueError, TypeError, LookupError, AttributeError, ArithmeticError)
"""What a value that was altered by hand can raise on its way through code that trusts its type."""

_TABLE_NAMES = {model: table_of(model).name for model in ENTRIES}

Row = TypeVar("Row", bound=LedgerEntry)


@dataclass(frozen=True)
class BatchAtHead:
    """A batch as it was at one of its entries."""

    name: str
    state: State
    tally: Tally


@dataclass(frozen=True)
class HeadPlace:
    """The entry of a report's hash, and what its batch or engine has been through since."""

    entry: object
    time: str
    engine: object
    then: BatchAtHead | None
    since: list[str]
    now: BatchAtHead | None


@dataclass
class ClockStep:
    """An entry whose time is well before that of an earlier one, and who answered for that."""

    earlier_entry: object
    earlier_time: str
    entry: object
    time: str
    person: str | None = None
    reason: str | None = None


@dataclass
class Audit:
    """What `verify` found, and how much it checked."""

    problems: list[str] = field(default_factory=list)
    entries: int = 0
    pieces: int = 0
    fittings: int = 0
    heads: dict[str, str] = field(default_factory=dict)
    """The last hash of each station."""
    head: HeadPlace | None = None
    signatures: Counter[tuple[str, str]] = field(default_factory=Counter)
    """The number of signatures that hold, by name and key."""
    decisions_with_no_key: int = 0
    """How many decisions are older than the auditor's keys, or of a station that has none."""
    undecoded: Counter[str] = field(default_factory=Counter)
    """The number of readings that were judged from their stored size, by their missing driver."""
    clock_steps: list[ClockStep] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What an auditor should know, though it is no fault in the records."""

    @property
    def ok(self) -> bool:
        return not self.problems


def time_text(time: str) -> str:
    """A stored time on this computer's clock, or as it was found if it is no time."""
    try:
        return local_time(time)
    except ALTERED_VALUE:
        return str(time)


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
        elif entry.columns.get("kind") == BatchAmended.kind:
            if new_name := str(entry.columns["subject"]).partition("\n")[0]:
                self._batch_names[entry.batch] = new_name
        elif self._found and entry.batch and (serial := entry.columns.get("serial")):
            place = Place(entry.batch, entry.columns.get("piece"))
            if any(place == where for where, _ in self._found):
                self._serials[place] = serial

    def sentences(self) -> list[str]:
        listed = [f"{self.name_of(place)}: {problem}." for place, problem in self._found]
        return [*listed, f"And {self._unlisted} more problems."] if self._unlisted else listed

    def name_of(self, place: Place) -> str:
        batch, piece = place
        if batch is None:
            if piece is None:
                return "Station"
            return f'Engine "{piece}"' if isinstance(piece, str) else f"Study {piece}"
        name = f'Batch "{self._batch_names.get(batch, batch)}"'
        if place in self._serials:
            return f"{name}, piece {self._serials[place]}"
        return name if piece is None else f"{name}, the piece that begins at entry {piece}"
