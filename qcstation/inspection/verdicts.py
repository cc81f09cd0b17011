"""Verdicts, and the reasons for them. A reason is data until `str` puts it into words."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from qcstation.inspection.plan import Point
from qcstation.lengths import deviation_text


class Verdict(StrEnum):
    """What became of a point or a piece. The values are stored, and printed for scripts."""

    PASS = "pass"
    FAIL = "fail"
    UNDECIDED = "undecided"
    ABANDONED = "abandoned"
    """A piece that was ended early with no failed point. It counts nowhere."""


COUNTED_VERDICTS = (Verdict.PASS, Verdict.FAIL, Verdict.UNDECIDED)
"""The verdicts of pieces that count towards a batch's totals."""


@dataclass(frozen=True)
class OutOfLimits:
    """A size beyond a limit, by `excess`, which is negative below the lower one."""

    point: Point
    excess: int
    within_guard_band: bool = False

    def __str__(self) -> str:
        excess = deviation_text(abs(self.excess), self.point.characteristic.unit)
        text = f"{self.point} {'high' if self.excess > 0 else 'low'} by {excess}"
        return f"{text}, within the guard band" if self.within_guard_band else text


@dataclass(frozen=True)
class NearLimit:
    """A size inside a limit, but by less than the gauge can vouch for."""

    point: Point
    side: Literal["lower", "upper"]

    def __str__(self) -> str:
        return f"{self.point} too near its {self.side} limit"


@dataclass(frozen=True)
class BetweenGrades:
    """A size in a gap that a scheme leaves between two grades."""

    point: Point
    size: int

    def __str__(self) -> str:
        return f"{self.point} {self.point.size_text(self.size)} lies between grades"


@dataclass(frozen=True)
class NoGo:
    """A go / no-go check that was answered with no-go."""

    point: Point

    def __str__(self) -> str:
        return f"{self.point} no-go"


@dataclass(frozen=True)
class NoValue:
    """A formula that divided by zero, or by next to nothing."""

    point: Point

    def __str__(self) -> str:
        return f"{self.point} cannot be computed from these readings"


@dataclass(frozen=True)
class ExtraReading:
    """A reading that had no point to fill. `point` is the last that its gauge read."""

    point: Point
    size: int | None

    def __str__(self) -> str:
        name = self.point.characteristic.name
        if self.size is None:
            return f"an answer for {name} came out of turn"
        limits = self.point.characteristic.limits
        out = ", out of limits," if limits and self.size not in limits else ""
        return f"{name} {self.point.size_text(self.size)}{out} had no point to fill"


@dataclass(frozen=True)
class SecondSerial:
    """A scan that came while a piece with another serial was in hand."""

    serial: str

    def __str__(self) -> str:
        return f"{self.serial} was scanned before it was finished"


@dataclass(frozen=True)
class Recorded:
    """A reason read back from the records, which keep it in words."""

    text: str

    def __str__(self) -> str:
        return self.text


Doubt = ExtraReading | SecondSerial
"""Why a piece may hold readings of more than one part."""

Reason = OutOfLimits | NearLimit | BetweenGrades | NoGo | NoValue | Doubt | Recorded


def reasons_text(reasons: Iterable[Reason]) -> str | None:
    """The reasons in one line, as records and scripts get them. None if there are none."""
    return "; ".join(map(str, reasons)) or None
