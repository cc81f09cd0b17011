"""The bearings of one kind of engine. Records store an `Assembly`: its fields are a data format."""

from dataclasses import dataclass, replace
from functools import cached_property

from qcstation.inspection.plan import Characteristic, Plan
from qcstation.schemes.grading import HALVES, Grading, Half
from qcstation.schemes.scheme import Scheme


@dataclass(frozen=True)
class StockItem:
    """The half bearings of one part. A grade means nothing outside its scheme."""

    part: str
    scheme: str
    grading: Grading


@dataclass(frozen=True)
class Bearings:
    """Bearings of one size, such as an engine's mains."""

    name: str
    count: int
    scheme: Scheme
    shells: str | None
    """The part whose stock the half bearings come from: the upper ones, if there are two parts."""
    housing: Plan
    journal: Plan
    """Each has one characteristic, which has no gauge if it is always typed."""
    lower_shells: str | None = None

    @property
    def shell_parts(self) -> list[str]:
        """The parts that its half bearings come from, the upper first: none, one or two."""
        return [part for part in (self.shells, self.lower_shells) if part]

    @cached_property
    def stock_items(self) -> dict[Half, StockItem]:
        """The stock that each half comes from. Empty if none is kept."""
        if not self.shells:
            return {}
        parts = self.shells, self.lower_shells or self.shells
        return {
            half: StockItem(part, self.scheme.name, self.scheme.grading("wall", half))
            for half, part in zip(HALVES, parts, strict=True)
        }


@dataclass(frozen=True)
class Assembly:
    name: str
    description: str
    bearings: tuple[Bearings, ...]

    @cached_property
    def positions(self) -> dict[str, Bearings]:
        """Every journal by its name, such as "main 3", in the order of assembly."""
        return {f"{b.name} {n}": b for b in self.bearings for n in range(1, b.count + 1)}

    @property
    def plans(self) -> list[Plan]:
        return [plan for b in self.bearings for plan in (b.housing, b.journal)]


def plan_for_one(plan: Plan, characteristic: Characteristic) -> Plan:
    """The plan for measuring one characteristic of a part."""
    return replace(
        plan, characteristics=(characteristic,), sorting=plan.sorting_on(characteristic), notes=()
    )
