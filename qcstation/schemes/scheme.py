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
Top = Literal["either", "thicker", "thinner", "first"]

MOST_SHELLS = 10**9
"""In one figure of stock."""


@dataclass(frozen=True)
class Scheme:
    name: str
    clearance: Range
    """The diametral clearance that the design requires, with the housing bolted up."""
    housing: Grading
    journal: Grading
    wall: Grading
    swell: Range = field(default=Range(0, 0))
    pairs: dict[str, dict[str, Choices]] = field(default_factory=dict)
    """By housing grade, then journal grade."""
    difference: Grading | None = None
    """Bands of housing minus journal, for a scheme that selects by them instead of `pairs`."""
    bands: dict[str, Choices] = field(default_factory=dict)
    top: Top = "either"
    expansion: dict[Graded, int] = field(default_factory=dict)
    """Thermal expansion of each part, in nm per metre and kelvin."""

    def grading(self, of: Graded) -> Grading:
        gradings = {"wall": self.wall, "housing": self.housing, "journal": self.journal}
        if of not in gradings:
            raise Refusal(f'A scheme grades no "{of}". {suggest(str(of), gradings)}')
        return gradings[of]

    def cell(self, housing: str, journal: str) -> Choices:
        return self.pairs.get(housing, {}).get(journal, ())

    def arranged(self, pair: Pair) -> Pair:
        """The pair with its upper shell first."""
        if self.top not in ("thicker", "thinner"):
            return pair
        thin, thick = sorted(pair, key=lambda name: self.wall[name].range.middle)
        return (thick, thin) if self.top == "thicker" else (thin, thick)

    def clearance_with(self, room: Range, pair: Pair, *, rounded: bool = False) -> Range:
        """The worst case each way, where `room` is housing minus journal.

        Walls count at every size that rounds into their grade, unless `rounded`.
        """
        sizes = self.wall.rounded_sizes if rounded else self.wall.true_sizes
        one, other = (sizes(self.wall[name]) for name in pair)
        return Range(
            room.lower + self.swell.lower - one.upper - other.upper,
            room.upper + self.swell.upper - one.lower - other.lower,
        )

    def keeps(self, clearance: Range) -> bool:
        return clearance.lower in self.clearance and clearance.upper in self.clearance


def room_between(housing: Range, journal: Range) -> Range:
    """Housing minus journal: the room for two walls and the clearance."""
    return Range(housing.lower - journal.upper, housing.upper - journal.lower)


def hull(ranges: list[Range]) -> Range:
    return Range(min(r.lower for r in ranges), max(r.upper for r in ranges))


def pair_text(pair: Pair) -> str:
    return "+".join(pair)


def conventions(scheme: Scheme) -> list[str]:
    """What a reader of the chart must know, a sentence each."""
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
            rules.setdefault(f"Round {{}} to {mm(grading.resolution)}, halves up.", []).append(
                parts
            )
        ends = {grade.range.upper for grade in grading.grades if grade.range.width}
        if any(grade.range.lower in ends for grade in grading.grades if grade.range.width):
            rule = f"For {{}}, a size on a shared edge takes the grade of {grading.edge} size."
            rules.setdefault(rule, []).append(parts)
    for rule, (*others, last) in rules.items():
        lines.append(rule.format(f"{', '.join(others)} and {last}" if others else last))
    return lines


def as_marked(parts: Grading) -> tuple[Grade, ...]:
    """Housing or journal grades for a chart. A part that is not graded carries no paint."""
    only, *others = parts.grades
    return parts.grades if others else (replace(only, colour="ungraded", paints=()),)


def sizes_text(sizes: Range) -> str:
    return str(sizes) if sizes.width else mm(sizes.lower)
