"""Lengths as the numbers of a workbook. A cell holds every digit, and its format shows a few."""

from collections.abc import Iterable
from dataclasses import dataclass

from qcstation.exports.xlsx.styles import RIGHT, VERDICTS, Look, Styled, look
from qcstation.inspection.plan import Plan
from qcstation.inspection.verdicts import Verdict
from qcstation.lengths import Unit, as_mm, length_text
from qcstation.records.as_text import characteristic_named, size_text
from qcstation.records.size_format import FEWEST_PLACES, MOST_PLACES, SizeFormat


@dataclass(frozen=True)
class Decimals:
    """The unit and the decimals that all the sizes of a column are shown with."""

    unit: Unit
    places: int

    @classmethod
    def of(cls, formats: Iterable[SizeFormat], unit: Unit) -> "Decimals":
        """Enough decimals for the finest of some formats. An inch part's mm need one more."""
        places = (each.places + (each.unit != unit) for each in formats)
        return cls(unit, min(max(places, default=FEWEST_PLACES[unit]), MOST_PLACES[unit]))

    @property
    def look(self) -> Look:
        return look(num_format=f"{0:.{self.places}f}") + RIGHT

    @property
    def exact_look(self) -> Look:
        """The look of limits and masters, which are filled up with zeros but never rounded."""
        further = "#" * (MOST_PLACES[self.unit] - self.places)
        return look(num_format=f"{0:.{self.places}f}{further}") + RIGHT

    def cell(self, plan: Plan, name: str, size: int | None, verdict: str = Verdict.PASS) -> Styled:
        """A size of the named characteristic, in its verdict's colour unless it passed.

        One that the column's decimals would round across a limit shows all its digits.
        """
        style = () if verdict == Verdict.PASS else VERDICTS[verdict]
        if size is None:
            return Styled(None, style)
        limits = characteristic_named(plan, name).limits
        rounded, truthful = (
            SizeFormat(self.unit, self.places, each).text(size) for each in (None, limits)
        )
        number = as_mm(size) if self.unit == "mm" else float(size_text(plan, name, size))
        return Styled(number, style if rounded == truthful else style + self.exact_look)


def length_number(length: int | None, unit: Unit = "mm") -> float | None:
    if length is None:
        return None
    return as_mm(length) if unit == "mm" else float(length_text(length, unit))
