"""How a part is sampled. A batch stores this in its plan, so these fields are a data format."""

from dataclasses import dataclass, field

from qcstation.errors import Refusal
from qcstation.standards.mil_std_105e import USUAL_LEVEL, Severity, code_letter, single_plan
from qcstation.text import count_of

LARGEST_LOT = 10**9


@dataclass(frozen=True)
class Patrol:
    """So many pieces from the running process, every so many minutes."""

    size: int
    every_minutes: int

    def __str__(self) -> str:
        interval = "minute" if self.every_minutes == 1 else f"{self.every_minutes} minutes"
        return f"{count_of(self.size, 'piece')} every {interval}"


@dataclass(frozen=True)
class LotPlan:
    """The sample of one lot, and how many defective pieces accept and reject it."""

    size: int
    accept: int
    reject: int
    severity: Severity | None = None
    """None for a stated sample."""
    discontinued: bool = False
    """So many lots were rejected before this one that no sample can accept it."""
    resubmitted: bool = False
    """The lot was rejected before, so it has no say in the severity of later ones."""


@dataclass(frozen=True)
class Acceptance:
    """What a part asks of its lots: an `aql` and a `level`, or else a `size` and `accept`."""

    aql: str | None = None
    level: str = USUAL_LEVEL
    size: int = 0
    accept: int = 0

    def plan_for(self, quantity: int | None, severity: Severity = "normal") -> LotPlan:
        size, accept = self.size, self.accept
        if self.aql:
            if not quantity:
                raise Refusal(
                    "The sample for an AQL depends on the size of the lot."
                    " Give the quantity (--quantity N)."
                )
            cell = single_plan(code_letter(quantity, self.level), self.aql, severity)
            size, accept = cell.size, cell.accept
        size = min(size, quantity or size)
        accept = min(accept, size - 1)
        return LotPlan(size, accept, accept + 1, severity if self.aql else None)

    def describe(self, lot: LotPlan) -> str:
        """A lot's plan in words, with where it came from."""
        numbers = f"sample {lot.size}, accept {lot.accept}, reject {lot.reject}"
        if not self.aql:
            return numbers.capitalize()
        return f"MIL-STD-105E, level {self.level}, AQL {self.aql}, {lot.severity}: {numbers}"


@dataclass(frozen=True)
class Sampling:
    """A part's sampling plans. `quantity` and `lot` are one batch's, and are set as it opens."""

    patrol: Patrol | None = None
    acceptance: Acceptance | None = None
    quantity: int | None = field(default=None, compare=False)
    lot: LotPlan | None = field(default=None, compare=False)

    @property
    def lot_text(self) -> str | None:
        """The plan of the batch's lot in words, if it has one."""
        return self.acceptance.describe(self.lot) if self.acceptance and self.lot else None


def parse_quantity(text: str) -> int | None:
    """The size of a lot as it was typed, or None if nothing was."""
    if not text:
        return None
    if not (text.isdecimal() and len(text) <= 10 and 1 <= int(text) <= LARGEST_LOT):
        raise Refusal(f'"{text}" is not a quantity. Type the number of pieces, such as 1200.')
    return int(text)
