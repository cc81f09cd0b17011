"""Sizes with the same decimals down a column: as many as their gauge gives."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from math import ceil, log10

from qcstation.inspection.plan import Characteristic
from qcstation.lengths import NANOMETRES, Limits, Range, Unit, length_text, round_quotient

FEWEST_PLACES: dict[Unit, int] = {"mm": 3, "in": 4}
MOST_PLACES: dict[Unit, int] = {"mm": 6, "in": 7}


@dataclass(frozen=True)
class SizeFormat:
    """How the sizes of one characteristic are printed."""

    unit: Unit
    places: int
    limits: Limits | None

    def text(self, size: int) -> str:
        """A size, rounded to the nearest figure that lies on its own side of the limits."""
        scale, unit = 10**self.places, NANOMETRES[self.unit]
        nearest = round_quotient(size * scale, unit)
        for digits in (nearest, nearest - 1, nearest + 1):
            if self._side(round_quotient(digits * unit, scale)) == self._side(size):
                return f"{Decimal(digits).scaleb(-self.places):f}"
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

    def _side(self, size: int) -> int:
        excess = self.limits.excess(size) if self.limits else 0
        return (excess > 0) - (excess < 0)


def size_format(
    characteristic: Characteristic, sizes: Iterable[int], gauge_step: Callable[[], float]
) -> SizeFormat:
    """The format that shows these sizes exactly, unless a correction gave them false digits.

    `gauge_step` gives nanometres, and is called only where that is in question.
    """
    unit, limits = characteristic.unit, characteristic.limits
    fewest = FEWEST_PLACES[unit]

    def exact_places(lengths: Iterable[int]) -> int:
        return max((len(length_text(n, unit).partition(".")[2]) for n in lengths), default=fewest)

    places = exact_places(sizes)
    if places > fewest + 1 and (step := gauge_step()):
        # A step that heat or a gain has made slightly finer earns no further decimal.
        of_gauge = min(max(ceil(log10(NANOMETRES[unit] / step) - 0.1), fewest), MOST_PLACES[unit])
        places = places if places <= of_gauge + 1 < MOST_PLACES[unit] else min(places, of_gauge)
    ends = (limits.lower, limits.upper) if limits else ()
    of_limits = exact_places(end for end in ends if end is not None)
    return SizeFormat(unit, of_limits if of_limits == places + 1 else places, limits)
