"""The values that a formula can have when its inputs are known only to their decimals."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from qcstation.inspection.expressions import Expression, PointKey
from qcstation.lengths import NANOMETRES, Unit


@dataclass(frozen=True)
class Interval:
    """The numbers from `low` to `high`, in the unit of a part's drawing."""

    low: Fraction
    high: Fraction

    @classmethod
    def rounding_to(cls, number: Decimal, unit: Unit, part_unit: Unit) -> "Interval":
        """Every length that would be written as this number, with its decimals."""
        half = Fraction(10) ** int(number.as_tuple().exponent) / 2 * NANOMETRES[unit]
        half = max(half, Fraction(1))  # a workbook's binary fractions are not that exact
        middle, per_unit = Fraction(number) * NANOMETRES[unit], NANOMETRES[part_unit]
        return cls((middle - half) / per_unit, (middle + half) / per_unit)

    def overlaps(self, other: "Interval") -> bool:
        return self.low <= other.high and other.low <= self.high


def possible_values(expression: Expression, inputs: Mapping[PointKey, Interval]) -> Interval:
    """Bounds on an expression's value. It raises ZeroDivisionError if a divisor could be zero."""
    if expression.point:
        return inputs[expression.point]
    if not expression.operation:
        return Interval(expression.number, expression.number)
    operands = [possible_values(operand, inputs) for operand in expression.operands]
    lows, highs = [each.low for each in operands], [each.high for each in operands]
    match expression.operation:
        case "+":
            return Interval(lows[0] + lows[1], highs[0] + highs[1])
        case "-":
            return Interval(lows[0] - highs[1], highs[0] - lows[1])
        case "min":
            return Interval(min(lows), min(highs))
        case "max":
            return Interval(max(lows), max(highs))
        case "mean":
            return Interval(sum(lows, Fraction()) / len(lows), sum(highs, Fraction()) / len(highs))
        case "range":
            return Interval(max(max(lows) - min(highs), Fraction()), max(highs) - min(lows))
        case "abs":
            return Interval(max(lows[0], -highs[0], Fraction()), max(-lows[0], highs[0]))
        case "*":
            factors = [lows[1], highs[1]]
        case "/" if lows[1] <= 0 <= highs[1]:
            raise ZeroDivisionError
        case "/":
            factors = [1 / lows[1], 1 / highs[1]]
        case unknown:
            raise NotImplementedError(unknown)
    products = [end * factor for end in (lows[0], highs[0]) for factor in factors]
    return Interval(min(products), max(products))
