"""From what a gauge indicates to the size of the part at 20 °C, and how sure that is."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from statistics import NormalDist

from qcstation.errors import Refusal
from qcstation.inspection.plan import Characteristic, Guard, Master, Plan
from qcstation.lengths import Limits, round_quotient, um
from qcstation.schemes.thermal_expansion import growth_factor

GUARD_RULES = ("iso14253-1", "U", "none")

_PI = Fraction("3.14159265358979323846264338328")
# Test A reads the gap of a split block, which is half the girth; test D reads all of it.
_DIAMETER_PER_INDICATION = {"A": 2 / _PI, "D": 1 / _PI}
_CONFORMANCE = 0.95
GAINS = Fraction("0.8"), Fraction("1.25")
"""The least and most gain that two masters may give. Beyond them, one was wrong or dirty."""


@dataclass(frozen=True)
class Conditions:
    """Everything besides the plan that stands between an indication and a size."""

    reversed: bool = False
    zero: int = 0
    """What the gauge indicated on the master."""
    part_temperature: Decimal | None = None
    master_temperature: Decimal | None = None
    """Where there is no master, it is the gauge's own temperature."""
    second: int | None = None
    """What the gauge indicated on the second master."""
    gauge_expansion: Decimal | None = None


def size_of(plan: Plan, characteristic: Characteristic, indicated: int, on: Conditions) -> int:
    """The size at 20 °C that an indication stands for, rounded once."""
    master = characteristic.master
    change = on.zero - indicated if on.reversed else indicated - on.zero
    if not master and plan.expansion is None:
        return change

    size = change * gain_of(characteristic, on)
    part_growth = _growth(plan.expansion, on.part_temperature)
    if not master:
        size *= _growth(on.gauge_expansion, on.master_temperature) / part_growth
    elif characteristic.method == "crush":
        # What grows with heat is the shell's half circumference, not the little that stands proud.
        half_circumference = _PI / 2 * (characteristic.clamping.diameter or 0)
        master_growth = _growth(master.expansion, on.master_temperature)
        size += master.size - half_circumference * (part_growth - master_growth)
    else:
        size = (size + master.size * _growth(master.expansion, on.master_temperature)) / part_growth
    return round_quotient(size.numerator, size.denominator)


def gain_of(characteristic: Characteristic, on: Conditions) -> Fraction:
    """How much the size changes for each unit that the gauge shows."""
    first, second = characteristic.master, characteristic.second_master
    if not first or not second or on.second is None:
        return _DIAMETER_PER_INDICATION.get(characteristic.method or "", Fraction(1))
    sizes = [each.size * _growth(each.expansion, on.master_temperature) for each in (first, second)]
    shown = on.zero - on.second if on.reversed else on.second - on.zero
    return (sizes[1] - sizes[0]) / shown if shown else Fraction(0)


def diameter_at_gap(master: Master, gap: int) -> int:
    """The outside diameter at which test A shows this change of gap."""
    size = master.size + gap * _DIAMETER_PER_INDICATION["A"]
    return round_quotient(size.numerator, size.denominator)


def guard_band(limits: Limits, uncertainty: int, rule: str) -> Guard:
    """The undecided zone for a gauge of expanded uncertainty U (k = 2)."""
    if rule == "none" or not uncertainty:
        return Guard()
    width = limits.range.width if limits.range else math.inf
    if rule == "U":
        guard = Guard(uncertainty, uncertainty)
    else:
        error = NormalDist(0, uncertainty / 2)
        guard = Guard(_acceptable_margin(error, width), math.floor(error.inv_cdf(_CONFORMANCE)))
    if 2 * guard.inside > width:
        raise Refusal(
            f"With an uncertainty of {um(uncertainty)} µm no reading could prove a piece to be"
            f' within {limits}. Use a finer gauge, or set guard = "none".'
        )
    return guard


def _acceptable_margin(error: NormalDist, width: float) -> int:
    """The least distance from a limit at which a piece conforms with 95 % probability."""
    low, high = 0, math.ceil(min(width / 2 + 1, 4 * error.stdev))
    while low < high:
        margin = (low + high) // 2
        if error.cdf(width - margin) - error.cdf(-margin) >= _CONFORMANCE:
            high = margin
        else:
            low = margin + 1
    return low


def _growth(expansion: Decimal | None, temperature: Decimal | None) -> Fraction:
    if expansion is None or temperature is None:
        return Fraction(1)
    return growth_factor(Fraction(expansion) * 1000, temperature)
