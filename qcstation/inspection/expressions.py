"""The arithmetic of one computed point: its exact value, and how sure that is."""

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

PointKey = tuple[str, int]
"""A characteristic's name and a point's number."""

_OPERATIONS: dict[str, Callable[[Sequence[Fraction]], Fraction]] = {
    "+": lambda values: operator.add(*values),
    "-": lambda values: operator.sub(*values),
    "*": lambda values: operator.mul(*values),
    "/": lambda values: operator.truediv(*values),
    "abs": lambda values: abs(values[0]),
    "min": min,
    "max": max,
    "mean": lambda values: sum(values, Fraction()) / len(values),
    "range": lambda values: max(values) - min(values),
}


@dataclass(frozen=True, eq=False)
class Expression:
    """A number, a measured point, or an operation on other expressions."""

    operation: str = ""
    operands: tuple["Expression", ...] = ()
    number: Fraction = Fraction()
    point: PointKey | None = None

    @cached_property
    def inputs(self) -> frozenset[PointKey]:
        """The measured points that it needs."""
        own = frozenset({self.point} if self.point else ())
        return own.union(*(operand.inputs for operand in self.operands))

    @cached_property
    def terms(self) -> int:
        """How many numbers and points it holds when it is written out in full."""
        return sum(operand.terms for operand in self.operands) or 1

    def value(self, sizes: Mapping[PointKey, Fraction]) -> Fraction:
        """Its exact value. It raises ZeroDivisionError if it has none."""
        if self.point:
            return sizes[self.point]
        if not self.operation:
            return self.number
        return _OPERATIONS[self.operation]([operand.value(sizes) for operand in self.operands])


class NotLinear(Exception):
    """The uncertainty depends on the sizes, since they are multiplied or divided by each other."""


def combined_uncertainty(expression: Expression, of_points: Mapping[PointKey, int]) -> int:
    """The root of the sum of squares of each independent reading's share, rounded up."""
    if not any(of_points[point] for point in expression.inputs):
        return 0
    return math.ceil(_total(_shares(expression, of_points)))


def _total(shares: Mapping[Hashable, float]) -> float:
    return math.hypot(*shares.values())


def _shares(expression: Expression, of_points: Mapping[PointKey, int]) -> dict[Hashable, float]:
    """How much of the expression's error comes from each independent source."""
    operation, operands = expression.operation, expression.operands
    if not operation:
        return {expression.point: of_points[expression.point]} if expression.point else {}
    shares = [_shares(operand, of_points) for operand in operands]
    if operation in ("min", "max", "range", "abs"):
        # Any of the operands may be the one that counts, so the least sure are taken.
        worst = sorted(map(_total, shares), reverse=True)[: 2 if operation == "range" else 1]
        return {(operation, expression.inputs): math.hypot(*worst)}

    left, right = operands[0], operands[-1]
    if operation == "mean":
        weights = [1 / len(operands)] * len(operands)
    elif operation in ("+", "-"):
        weights = [1, 1 if operation == "+" else -1]
    elif not right.inputs:
        factor = float(right.value({}))
        weights = [factor if operation == "*" else 1 / factor, 0]
    elif operation == "*" and not left.inputs:
        weights = [0, float(left.value({}))]
    else:
        raise NotLinear
    combined: dict[Hashable, float] = defaultdict(float)
    for weight, own in zip(weights, shares, strict=True):
        for source, share in own.items():
            combined[source] += weight * share
    return combined
