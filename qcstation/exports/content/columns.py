"""The columns of a table that is the same in a CSV file and in a workbook."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Generic, TypeVar

Source = TypeVar("Source")
Row = Sequence[Any]


class CellType(Enum):
    """What a column holds. Text, lengths and numbers may be None, for an empty cell."""

    TEXT = auto()
    """Text that a user may have chosen."""
    WORD = auto()
    """Text of qcstation's own, which needs no quoting or guarding."""
    LENGTH = auto()
    """Nanometres."""
    NUMBER = auto()
    TIME = auto()
    """A stored time."""


TEXT, WORD, LENGTH, NUMBER, TIME = CellType

CellFormats = Mapping[CellType, Callable[[Any], object]]
"""How a file format makes a cell from each type of value."""


@dataclass(frozen=True)
class TableColumn(Generic[Source]):
    """A column's name, its type, how its value is got, and its width in a workbook."""

    name: str
    type: CellType
    value: Callable[[Source], object]
    width: int = 12
