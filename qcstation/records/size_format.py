"""Sizes on the screen and on paper, with as many decimals down a column as their gauge gives."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import ceil, log10

from qcstation.inspection.judging import judge_point
from qcstation.inspection.plan import Characteristic, Plan, Point
from qcstation.lengths import NANOMETRES, Limits, Range, Unit, length_text, round_quotient

FEWEST_PLACES: dict[Unit, int] = {"mm": 3, "in": 4}
MOST_PLACES: dict[Unit, int] = {"mm": 6, "in": 7}


@dataclass(frozen=True)
class SizeFormat:
    """How the sizes of one characteristic are printed."""

    unit: Unit
    places: int
    limits: Limits | None
    judged_at: tuple[Plan, Point] | None = None
    """Where the sizes are judged, so that none is rounded into a guard band or another grade."""

    def text(self, size: int) -> str:
        """A size, rounded to the nearest figure that would be judged as it is."""
        scale, unit = 10**self.places, NANOMETRES[self.unit]
        nearest = round_quotient(size * scale, unit)
        for digits in (nearest, nearest - 1, nearest + 1):
            rounded = round_quotient(digits * unit, scale)
            if rounded == size or self._outcome(rounded) == self._outcome(size):
                whole, part = divmod(abs(digits), scale)
                return f"{'-' if digits < 0 else ''}{whole}.{part:0{self.places}}"
        return self.exact_text(size)

    def exact_text(self, size: int) -> str:
        """A limit or a nominal size, which is filled up with zeros but never rounded."""
        whole, _, decimals = length_text(size, self.unit).partition(".")
        return f"{whole}.{decimals:0<{self.places}}"

    def range_text(self, sizes: Limits | Range) -> str:
        """Limits or a grade's range, without the unit's name."""
        lower, upper = (self.exact_text(end or 0) for end in (sizes.lower, sizes.upper))
        if sizes.lower is None:
            return f"at most {upper}"
        return f"at least {lower}" if sizes.upper is None else f"{lower} to {upper}"

    def _outcome(self, size: int) -> object:
        if self.judged_at:
            plan, point = self.judged_at
            sorting = plan.sorting_on(point.characteristic)
            return judge_point(plan, point, size).verdict, sorting and sorting.grading.grade(size)
        excess = self.limits.excess(size) if self.limits else 0
        return (excess > 0) - (excess < 0)


def exact_places(sizes: Iterable[int], unit: Unit) -> int:
    """The decimals that show all these sizes exactly."""
    decimals = (length_text(size, unit).partition(".")[2] for size in sizes)
    return max(map(len, decimals), default=FEWEST_PLACES[unit])


def size_format(
    characteristic: Characteristic,
    sizes: Iterable[int],
    gauge_step: Callable[[], float],
    plan: Plan | None = None,
) -> SizeFormat:
    """The format that shows these sizes exactly, unless a correction gave them false digits.

    `gauge_step` gives nanometres, and is called only where that is in question. Without the
    `plan`, a rounded size is kept only on its own side of the limits.
    """
    unit, limits = characteristic.unit, characteristic.limits
    fewest, places = FEWEST_PLACES[unit], exact_places(sizes, unit)
    if places > fewest + 1 and (step := gauge_step()):
        # A step that heat or a gain has made slightly finer earns no further decimal.
        of_gauge = min(max(ceil(log10(NANOMETRES[unit] / step) - 0.1), fewest), MOST_PLACES[unit])
        places = places if places <= of_gauge + 1 < MOST_PLACES[unit] else min(places, of_gauge)
    ends = (limits.lower, limits.upper) if limits else ()
    of_limits = exact_places((end for end in ends if end is not None), unit)
    name, judged_at = characteristic.name, None
    if plan:
        judged_at = plan, next(each for each in plan.points if each.characteristic.name == name)
    return SizeFormat(unit, of_limits if of_limits == places + 1 else places, limits, judged_at)
