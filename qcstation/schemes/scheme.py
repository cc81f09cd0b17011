"""A selective-assembly scheme. Records store it, so these fields are a data format."""

from dataclasses import dataclass, field, replace
from typing import Literal

from qcstation.errors import Refusal, suggest
from qcstation.lengths import Range, mm
from qcstation.schemes.grading import Grade, Graded, Grading

Pair = tuple[str, str]
"""Two wall grades. Where the scheme says which shell goes on top, that one is first."""
Choices = tuple[Pair, ...]
"""The pairs that may be fitted, the preferred one first."""
TopShell = Literal["either", "thicker", "thinner", "first"]
"""Which shell of a pair goes on top. With "first", it is the one that is written first."""

MOST_SHELLS = 10**9
"""The largest count of half bearings that one figure of stock may give."""


@dataclass(frozen=True)
class Scheme:
    """The grades of housings, journals and walls, and the pairs of half bearings that suit them."""

    name: str
    clearance: Range
    """The diametral clearance that the design requires, with the housing bolted up."""
    housing: Grading
    journal: Grading
    wall: Grading
    swell: Range = field(default=Range(0, 0))
    """How much the housing's bore grows when it is bolted up round the half bearings."""
    pairs: dict[str, dict[str, Choices]] = field(default_factory=dict)
    """The choices of each cell, by housing grade and then journal grade."""
    difference: Grading | None = None
    """Bands of housing minus journal, for a scheme that selects by them instead of `pairs`."""
    bands: dict[str, Choices] = field(default_factory=dict)
    """The choices of each band of `difference`, by its name."""
    top: TopShell = "either"
    expansion: dict[Graded, int] = field(default_factory=dict)
    """Thermal expansion of each part, in nm per metre and kelvin."""

    def grading(self, of: Graded) -> Grading:
        """The grading of one kind of part."""
        gradings = {"wall": self.wall, "housing": self.housing, "journal": self.journal}
        if of not in gradings:
            raise Refusal(f'A scheme grades no "{of}". {suggest(str(of), gradings)}')
        return gradings[of]

    def cell(self, housing: str, journal: str) -> Choices:
        """The choices for a housing grade with a journal grade. Empty if none are listed."""
        return self.pairs.get(housing, {}).get(journal, ())

    def arranged(self, pair: Pair) -> Pair:
        """The pair with its upper shell first."""
        if self.top not in ("thicker", "thinner"):
            return pair
        thin, thick = sorted(pair, key=lambda name: self.wall[name].range.middle)
        return (thick, thin) if self.top == "thicker" else (thin, thick)

    def clearance_with(self, room: Range, pair: Pair, *, rounded: bool = False) -> Range:
        """The least and greatest clearance with a pair, where `room` is housing minus journal.

        A wall may have any size that rounds into its grade. With `rounded`, only the rounded sizes
        count.
        """
        sizes = self.wall.rounded_sizes if rounded else self.wall.true_sizes
        one, other = (sizes(self.wall[name]) for name in pair)
        return Range(
            room.lower + self.swell.lower - one.upper - other.upper,
            room.upper + self.swell.upper - one.lower - other.lower,
        )

    def keeps(self, clearance: Range) -> bool:
        """Whether a range of clearances lies wholly within the required clearance."""
        return clearance.lower in self.clearance and clearance.upper in self.clearance


def room_between(housing: Range, journal: Range) -> Range:
    """Housing minus journal: the room for two walls and the clearance."""
    return Range(housing.lower - journal.upper, housing.upper - journal.lower)


def enclosing_range(ranges: list[Range]) -> Range:
    return Range(min(r.lower for r in ranges), max(r.upper for r in ranges))


def pair_text(pair: Pair) -> str:
    return "+".join(pair)


def conventions(scheme: Scheme) -> list[str]:
    """The sentences under a scheme's chart: clearance, swell, upper shell, rounding and edges."""
    lines = [f"Diametral clearance {scheme.clearance} mm."]
    if scheme.swell.upper:
        lines.append(f"It includes a swell of {sizes_text(scheme.swell)}.")
    if scheme.top != "either":
        which = "" if scheme.top == "first" else f", the {scheme.top},"
        lines.append(f"The first shell of a pair{which} goes on top.")
    gradings = {"housings": scheme.housing, "journals": scheme.journal, "walls": scheme.wall}
    if scheme.difference:
        gradings["differences"] = scheme.difference
    rules: dict[str, list[str]] = {}
    for parts, grading in gradings.items():
        if grading.resolution:
            rule = f"Round {{}} to {mm(grading.resolution)}, halves up."
            rules.setdefault(rule, []).append(parts)
        ends = {grade.range.upper for grade in grading.grades if grade.range.width}
        if any(grade.range.lower in ends for grade in grading.grades if grade.range.width):
            rule = f"For {{}}, a size on a shared edge takes the grade of {grading.edge} size."
            rules.setdefault(rule, []).append(parts)
    for rule, (*others, last) in rules.items():
        lines.append(rule.format(f"{', '.join(others)} and {last}" if others else last))
    return lines


def as_marked(parts: Grading) -> tuple[Grade, ...]:
    """Housing or journal grades as a chart shows them. A sole grade is "ungraded" and unpainted."""
    only, *others = parts.grades
    return parts.grades if others else (replace(only, colour="ungraded", paints=()),)


def sizes_text(sizes: Range) -> str:
    """A range in mm, written as one size if its ends are equal."""
    return str(sizes) if sizes.width else mm(sizes.lower)
