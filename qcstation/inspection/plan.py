"""What to measure on one part. A batch stores its plan, so these fields are a data format."""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Literal

from qcstation.lengths import Limits, Range
from qcstation.schemes.grading import Graded, Grading
from qcstation.schemes.thermal_expansion import MATERIALS
from qcstation.statistics.live_chart import ControlLimits

Method = Literal["A", "B", "C", "D", "visual"]

STEEL = Decimal(MATERIALS["steel"]) / 1000
"""Expansion in µm/(m·K)."""

SUBJECTS = {
    "s3": "wall",
    "D_i_ch": "bore",
    "D_o": "outside diameter",
    "B": "width",
    "D_fl": "flange diameter",
    "s_fl": "flange thickness",
    "D_H": "housing bore",
    "D_J": "journal",
}


@dataclass(frozen=True)
class Master:
    """A setting piece. It has no name where the gauge is zeroed on its own display."""

    name: str
    size: int
    expansion: Decimal = STEEL
    every_minutes: int | None = None
    every_pieces: int | None = None
    drift: int | None = None


@dataclass(frozen=True)
class Guard:
    """How far the undecided zone reaches to each side of a limit."""

    inside: int = 0
    outside: int = 0


@dataclass(frozen=True)
class Characteristic:
    name: str
    gauges: tuple[str, ...]
    """The gauge of each point. It is empty text for a go / no-go check."""
    limits: Limits | None
    """None for a go / no-go check."""
    method: Method | None = None
    hint: str = ""
    plausible: Range | None = None
    master: Master | None = None
    guard: Guard = Guard()

    @property
    def subject(self) -> str:
        return SUBJECTS.get(self.name, self.name)

    @property
    def title(self) -> str:
        return f"{self.subject.capitalize()} {self.name}" if self.name in SUBJECTS else self.name


@dataclass(frozen=True)
class Sorting:
    """How a part is graded, and on which of its characteristics."""

    characteristic: str
    of: Graded
    scheme: str
    grading: Grading
    every_point: bool = False
    """A reading outside every grade fails the piece even if another reading counts."""
    shortest_supply: bool = False


@dataclass(frozen=True)
class Charting:
    subgroup: int = 1
    rules: str = "western-electric"
    baseline: str = ""
    """The batch that control limits are frozen from."""
    controls: dict[str, ControlLimits] = field(default_factory=dict, compare=False)
    """Those limits by characteristic, worked out when a batch opens."""


@dataclass(frozen=True)
class Point:
    characteristic: Characteristic
    number: int
    gauge: str

    def __str__(self) -> str:
        name, points = self.characteristic.name, len(self.characteristic.gauges)
        return f"{name} point {self.number}" if points > 1 else name


@dataclass(frozen=True)
class Plan:
    part: str
    description: str
    characteristics: tuple[Characteristic, ...]
    sorting: Sorting | None = None
    expansion: Decimal | None = None
    """Where it is given, sizes are corrected to 20 °C."""
    charting: Charting = field(default_factory=Charting)
    drawing: str = ""
    revision: str = ""
    customer_part: str = ""
    notes: tuple[str, ...] = ()

    @cached_property
    def points(self) -> tuple[Point, ...]:
        """Every point of a piece, in the order of the station file."""
        return tuple(
            Point(characteristic, number, gauge)
            for characteristic in self.characteristics
            for number, gauge in enumerate(characteristic.gauges, 1)
        )

    @cached_property
    def gauges(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(point.gauge for point in self.points if point.gauge))

    def sorting_on(self, characteristic: Characteristic) -> Sorting | None:
        graded = self.sorting and self.sorting.characteristic == characteristic.name
        return self.sorting if graded else None
