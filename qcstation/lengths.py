"""Exact lengths. Every length in the station is a whole number of nanometres."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from qcstation.errors import Refusal

Unit = Literal["mm", "um", "in"]

UM = 1_000
MM = 1_000_000
NANOMETRES: dict[Unit, int] = {"mm": MM, "um": UM, "in": 25_400_000}
UNIT_WORDS: dict[Unit, str] = {"mm": "mm", "um": "µm", "in": "inches"}
"""Each unit as it reads after the word "in"."""

# Decimal() alone would also take "NaN", "1_0", "1e9" and digits of other scripts.
_NUMBER = re.compile(r"[+-]?([0-9]{1,9}([.,][0-9]{0,20})?|[.,][0-9]{1,20})")
_PLAIN_NUMBER = re.compile(r"[+-]?([0-9]{1,20}(\.[0-9]{0,20})?|\.[0-9]{1,20})")


def round_quotient(numerator: int, denominator: int) -> int:
    """The whole number nearest to a quotient, halves up."""
    return (2 * numerator + denominator) // (2 * denominator)


def nm(value: Decimal | Fraction | int | str, unit: Unit = "mm") -> int:
    """A number in `unit` as nanometres, rounded once. Text has a decimal point, not a comma."""
    if isinstance(value, str):
        if not _PLAIN_NUMBER.fullmatch(value):
            raise Refusal(f"{value[:40]!r} is not a number with a decimal point, like 1.994.")
        value = Decimal(value)
    try:
        top, bottom = value.as_integer_ratio()
        return round_quotient(top * NANOMETRES[unit], bottom)
    except (AttributeError, KeyError, OverflowError, ValueError):
        raise Refusal(f"{value} {unit} is not a length. Give a number in mm, um or in.") from None


def parse_number(text: str) -> Decimal:
    """A number as a person types it, with a decimal point or comma."""
    plain = text.strip().replace("−", "-")
    if not _NUMBER.fullmatch(plain):
        raise Refusal(f"{text[:40]!r} is not a number. Write it like 1.994.")
    return Decimal(plain.replace(",", "."))


def parse_length(text: str, unit: Unit = "mm") -> int:
    """The nanometres in a length that a person typed in `unit`."""
    return nm(parse_number(text), unit)


def mm(length: int, places: int = 3) -> str:
    """Millimetres as exact text, with at least `places` decimals."""
    whole, part = divmod(abs(length), MM)
    decimals = f"{part:06}".rstrip("0").ljust(places, "0")
    return f"{'-' if length < 0 else ''}{whole}{'.' if decimals else ''}{decimals}"


def um(length: int) -> str:
    """Micrometres as exact text."""
    return mm(length * 1000, places=0)


def length_text(length: int, unit: Unit = "mm") -> str:
    """A length in a drawing's unit, without the unit's name.

    Millimetres are exact. Inches are given to a ten-millionth, which is 2.54 nm.
    """
    if unit != "in":
        return mm(length) if unit == "mm" else um(length)
    whole, part = divmod(abs(round_quotient(length * 10**7, NANOMETRES["in"])), 10**7)
    decimals = f"{part:07}".rstrip("0").ljust(4, "0")
    return f"{'-' if length < 0 else ''}{whole}.{decimals}"


def deviation_text(length: int, unit: Unit = "mm") -> str:
    """A small difference with its unit: in µm, or for a drawing in inches, in inches."""
    return f"{length_text(length, unit)} in" if unit == "in" else f"{um(length)} µm"


def as_mm(length: int) -> float:
    """Millimetres for JSON and plots. Up to 15 digits, the float prints as the exact value."""
    return length / MM


@dataclass(frozen=True)
class Range:
    """The lengths from `lower` to `upper`, both included."""

    lower: int
    upper: int

    def __post_init__(self) -> None:
        _check_order(self.lower, self.upper)

    def __contains__(self, length: int) -> bool:
        return self.lower <= length <= self.upper

    def __str__(self) -> str:
        return f"{mm(self.lower)} to {mm(self.upper)}"

    @property
    def width(self) -> int:
        return self.upper - self.lower

    @property
    def middle(self) -> Fraction:
        return Fraction(self.lower + self.upper, 2)


@dataclass(frozen=True)
class Limits:
    """Inclusive limits, of which one may be absent, and the table or drawing they came from."""

    lower: int | None
    upper: int | None
    source: str
    nominal: int | None = field(default=None, compare=False)
    """The size that the drawing or designation names, if any. It may lie outside the limits."""

    def __post_init__(self) -> None:
        if self.lower is None and self.upper is None:
            raise Refusal("Limits need a lower limit, an upper limit or both.")
        if self.lower is not None and self.upper is not None:
            _check_order(self.lower, self.upper)

    def __contains__(self, length: int) -> bool:
        return self.excess(length) == 0

    def __str__(self) -> str:
        return self.text("mm")

    def text(self, unit: Unit) -> str:
        """The limits in a drawing's unit, without the unit's name."""
        lower, upper = (length_text(end or 0, unit) for end in (self.lower, self.upper))
        if self.range:
            return f"{lower} to {upper}"
        return f"at most {upper}" if self.lower is None else f"at least {lower}"

    @property
    def range(self) -> Range | None:
        """The range between the limits, or None if one is absent."""
        if self.lower is None or self.upper is None:
            return None
        return Range(self.lower, self.upper)

    def excess(self, length: int) -> int:
        """How far a length lies outside: negative below, positive above, zero within."""
        if self.lower is not None and length < self.lower:
            return length - self.lower
        if self.upper is not None and length > self.upper:
            return length - self.upper
        return 0


def _check_order(lower: int, upper: int) -> None:
    if lower > upper:
        raise Refusal(
            f"The range is reversed: lower {mm(lower)} is above upper {mm(upper)}. Swap them."
        )
