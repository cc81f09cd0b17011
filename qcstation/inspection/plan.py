"""What to measure on one part. A batch stores its plan, so these fields are a data format."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Literal

from qcstation.errors import Refusal
from qcstation.inspection.expressions import Expression, PointKey
from qcstation.inspection.formulas import Values, parse_formulas
from qcstation.inspection.sampling import Sampling
from qcstation.lengths import Limits, Range, Unit, length_text
from qcstation.schemes.grading import Grading, Half, PartKind
from qcstation.schemes.thermal_expansion import MATERIALS
from qcstation.statistics.control_limits import ControlLimits
from qcstation.statistics.distribution_names import Distribution

Method = Literal["A", "B", "C", "D", "visual", "crush", "sweep"]

JUDGING_RULES = 2
"""The version of the rules of judging that new plans get. `judging.py` keeps every version.

In version 2, a graded piece is undecided if another of its readings is far outside the limits.
"""

NO_GAUGE = ""
"""The gauge of a point that a person answers or types."""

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
    states_unit: bool = field(default=False, compare=False)
    """Its table named a unit, so its size is not in mm merely by default."""


@dataclass(frozen=True)
class Guard:
    """How far the undecided zone reaches to each side of a limit."""

    inside: int = 0
    outside: int = 0


@dataclass(frozen=True)
class Clamping:
    """How a part is held while it is measured under load, as in test A or for crush height."""

    load: Decimal | None = None
    """In newtons."""
    block: str = ""
    diameter: int | None = None
    """The bore of the block, from which a crush height is corrected for temperature."""

    def __str__(self) -> str:
        load = "" if self.load is None else f"load {self.load} N"
        return ", ".join(filter(None, [load, self.block and f"block {self.block}"]))


@dataclass(frozen=True)
class Characteristic:
    """One thing that a drawing limits, such as the wall, with the points at which it is read."""

    name: str
    gauges: tuple[str, ...]
    """The gauge of each point. It is `NO_GAUGE` for a check or a computed point."""
    limits: Limits | None
    """None for a go / no-go check, and for a size that only a formula uses."""
    method: Method | None = None
    hint: str = ""
    plausible: Range | None = None
    master: Master | None = None
    guard: Guard = Guard()
    unit: Unit = "mm"
    """The unit in which its sizes are shown."""
    balloon: str = ""
    """Its number on the drawing."""
    point_names: tuple[str, ...] = ()
    point_hints: tuple[str, ...] = ()
    formula: str = ""
    """How it is computed from the part's other characteristics, if it is not read."""
    second_master: Master | None = None
    """It sets the gauge's gain, where `master` sets its zero."""
    clamping: Clamping = Clamping()
    least_samples: int = 0
    """The fewest values that a sweep must hold."""
    distribution: Distribution | None = None
    """The one that its capability is worked out from, where the part states it."""

    @classmethod
    def check(cls, name: str, method: Method | None, hint: str) -> "Characteristic":
        """A go / no-go check: one point, with no gauge and no limits."""
        return cls(name, (NO_GAUGE,), None, method, hint)

    @property
    def is_check(self) -> bool:
        return self.limits is None and self.gauges == (NO_GAUGE,) and not self.formula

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
    of: PartKind
    scheme: str
    grading: Grading
    every_point: bool = False
    """A reading outside every grade fails the piece even if another reading counts."""
    shortest_supply: bool = False
    half: Half | None = None
    """Where in a bearing the part goes, if it is made for only one half."""


@dataclass(frozen=True)
class Charting:
    """How a part's control charts are set up."""

    subgroup: int = 1
    rules: str = "western-electric"
    """Sets and single rules, with commas between. A stored plan that names none has these."""
    baseline: str = ""
    """The batch that control limits are frozen from."""
    controls: dict[str, ControlLimits] = field(default_factory=dict, compare=False)
    """Those limits by characteristic, worked out when a batch opens."""


@dataclass(frozen=True)
class Point:
    """One place on a piece at which a characteristic is read. They are numbered from 1."""

    characteristic: Characteristic
    number: int
    gauge: str

    @property
    def key(self) -> tuple[str, int]:
        """What tells it from the other points of its piece."""
        return self.characteristic.name, self.number

    def has_master_of(self, other: "Point") -> bool:
        return self.characteristic.master == other.characteristic.master

    @property
    def name(self) -> str:
        """What tells it from the other points of its characteristic. A lone one may have none."""
        characteristic = self.characteristic
        if characteristic.point_names:
            return characteristic.point_names[self.number - 1]
        return f"point {self.number}" if len(characteristic.gauges) > 1 else ""

    @property
    def hint(self) -> str:
        hints = self.characteristic.point_hints
        return (hints[self.number - 1] if hints else "") or self.characteristic.hint

    def size_text(self, size: int) -> str:
        """A size in the drawing's unit, without the unit's name."""
        return length_text(size, self.characteristic.unit)

    def on_second_master(self) -> "Point":
        """This point as it is while the second of its two masters is read."""
        own = self.characteristic
        second = replace(own, master=own.second_master, second_master=None)
        return replace(self, characteristic=second)

    def __str__(self) -> str:
        return f"{self.characteristic.name} {self.name}".rstrip()


@dataclass(frozen=True)
class Plan:
    """Everything that decides the verdict on a piece of one part."""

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
    judging_rules: int = field(default=1, compare=False)
    """The version of the rules that judge its pieces. A plan that names none has the first."""
    fixed_order: bool = False
    """Only the next point in the order of the station file is taken."""
    required_ppk: Decimal | None = None
    """The capability that the customer asks for."""
    sampling: Sampling = field(default_factory=Sampling)

    def __post_init__(self) -> None:
        if not 1 <= self.judging_rules <= JUDGING_RULES:
            raise Refusal(
                f"Part {self.part} was judged by version {self.judging_rules} of the rules, which"
                " this qcstation does not know. Upgrade it."
            )

    @cached_property
    def points(self) -> tuple[Point, ...]:
        """Every point of a piece in the order of the station file, the computed ones last."""
        return tuple(
            Point(characteristic, number, gauge)
            for characteristic in self.characteristics
            for number, gauge in enumerate(characteristic.gauges, 1)
        )

    @cached_property
    def measured_points(self) -> tuple[Point, ...]:
        """The points that are read or answered, and not computed."""
        return tuple(point for point in self.points if not point.characteristic.formula)

    @cached_property
    def expressions(self) -> dict[PointKey, Expression]:
        """The arithmetic of each computed point."""
        formulas = {each.name: each.formula for each in self.characteristics if each.formula}
        return {
            (name, number): expression
            for name, values in parse_formulas(
                formulas, formula_inputs(self.characteristics)
            ).items()
            for number, expression in enumerate(values.expressions, 1)
        }

    @property
    def unit(self) -> Unit:
        """The unit of the part's drawing."""
        return self.characteristics[0].unit

    @cached_property
    def gauges(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(point.gauge for point in self.points if point.gauge))

    def sorting_on(self, characteristic: Characteristic) -> Sorting | None:
        graded = self.sorting and self.sorting.characteristic == characteristic.name
        return self.sorting if graded else None


def formula_inputs(characteristics: Iterable[Characteristic]) -> dict[str, Values]:
    """The measured sizes that a formula can name."""
    return {
        each.name: Values.measured(each.name, len(each.gauges), each.point_names)
        for each in characteristics
        if not (each.formula or each.is_check)
    }
