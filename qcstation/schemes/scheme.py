"""A selective-assembly scheme. Records store it, so these fields are a data format."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, get_args, overload

from qcstation.errors import Refusal, suggest
from qcstation.lengths import Range, mm
from qcstation.schemes.grading import (
    HALVES,
    AnyGrade,
    GradeTable,
    Grading,
    Half,
    PartKind,
    Stamps,
    grade_names,
)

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
    """The grades of housings, journals and walls, and the pairs of half bearings that suit them.

    It holds only what its drawing or manual gives. What follows from a missing figure is None.
    """

    name: str
    clearance: Range | None = None
    """The diametral clearance that the design requires, with the housing bolted up."""
    housing: GradeTable = field(default=Stamps())
    journal: GradeTable = field(default=Stamps())
    wall: GradeTable = field(default=Stamps())
    """The grades of both shells, or of the upper one if there is a `lower_wall`."""
    swell: Range = field(default=Range(0, 0))
    """How much the housing's bore grows when it is bolted up round the half bearings."""
    pairs: dict[str, dict[str, Choices]] = field(default_factory=dict)
    """The choices of each cell, by housing grade and then journal grade."""
    difference: Grading | None = None
    """Bands of housing minus journal, for a scheme that selects by them instead of `pairs`."""
    bands: dict[str, Choices] = field(default_factory=dict)
    """The choices of each band of `difference`, by its name."""
    top: TopShell = "either"
    expansion: dict[PartKind, int] = field(default_factory=dict)
    """Thermal expansion of each part, in nm per metre and kelvin."""
    lower_wall: GradeTable | None = None
    undersize: int = 0
    """How much smaller its journals are than those of its file."""

    @property
    def walls(self) -> tuple[GradeTable, GradeTable]:
        """The grades of the upper shell, and of the lower."""
        return self.wall, self.lower_wall or self.wall

    @property
    def wall_tables(self) -> dict[str, GradeTable]:
        """The one or two tables of wall grades, by what a person calls them."""
        if self.lower_wall:
            return {"upper wall": self.wall, "lower wall": self.lower_wall}
        return {"wall": self.wall}

    @property
    def tables(self) -> dict[str, GradeTable]:
        return {"housing": self.housing, "journal": self.journal, **self.wall_tables}

    @property
    def selects(self) -> bool:
        """Whether it is meant for picking pairs, and not only for grading."""
        return all(table.grades for table in self.tables.values())

    @property
    def missing_sizes(self) -> str:
        """The sizes that it lacks for working out a clearance, in words. Empty if none."""
        missing = [name for name, table in self.tables.items() if isinstance(table, Stamps)]
        return f"{listed(missing, 'or')} sizes" if missing else ""

    @property
    def missing_figures(self) -> str:
        """All that it lacks for proving its clearance, in words. Empty if nothing."""
        missing = (self.missing_sizes, "" if self.clearance else "required clearance")
        return " and no ".join(filter(None, missing))

    @cached_property
    def shells(self) -> dict[str, AnyGrade]:
        """Every kind of half bearing, by the name under which it is counted."""
        return {
            self.shell_name(half, grade.name): grade
            for half, table in zip(HALVES, self.walls, strict=True)
            for grade in table.grades
        }

    def shell_name(self, half: Half, grade: str) -> str:
        """The grade's name, or "upper A" if two wall tables have a name in common."""
        return f"{half} {grade}" if self._walls_share_names else grade

    def shells_in(self, pair: Pair) -> Counter[str]:
        """What a pair takes from the stock, by the names of `shells`."""
        return Counter(map(self.shell_name, HALVES, pair))

    def grades_of(self, pair: Pair) -> tuple[AnyGrade, AnyGrade]:
        upper, lower = self.walls
        return upper[pair[0]], lower[pair[1]]

    def grading(self, of: PartKind, half: Half | None = None) -> Grading:
        """The grading of one kind of part. It is refused if the scheme lacks its sizes."""
        name: str = of
        if of == "wall" and self.lower_wall:
            if not half:
                raise Refusal(
                    "The scheme has an upper and a lower wall table. Say which half is meant:"
                    ' half = "upper" on a part, or --half upper in a command.'
                )
            name = f"{half} wall"
        if name not in self.tables:
            remedy = suggest(str(name), get_args(PartKind))
            raise Refusal(f'A scheme grades no "{name}". {remedy}')
        if not isinstance(table := self.tables[name], Grading):
            raise Refusal(
                f"The scheme gives no {name} sizes, so a measured {name} cannot be graded. If you"
                f" have them, add them under [{name.replace(' ', '_')}]."
            )
        return table

    def require_pairs(self) -> None:
        if not self.selects:
            raise Refusal(
                "The scheme has no pairs, so it can grade parts but not select shells. Add"
                ' [pairs], with a line such as 1.A = ["B+B"] for each housing and journal stamp.'
            )

    def cell(self, housing: str, journal: str) -> Choices:
        """The choices for a housing grade with a journal grade. Empty if none are listed."""
        return self.pairs.get(housing, {}).get(journal, ())

    def arranged(self, pair: Pair) -> Pair:
        """The pair with its upper shell first."""
        if self.top not in ("thicker", "thinner"):
            return pair
        walls = self.grading("wall")
        thin, thick = sorted(pair, key=lambda name: walls[name].range.middle)
        return (thick, thin) if self.top == "thicker" else (thin, thick)

    def walls_of(self, pair: Pair, *, rounded: bool = False) -> Range | None:
        """The least and greatest sum of a pair's two walls.

        A wall may have any size that rounds into its grade. With `rounded`, only the rounded sizes
        count.
        """
        upper, lower = (
            table.sizes(name, rounded=rounded) for table, name in zip(self.walls, pair, strict=True)
        )
        return upper and lower and Range(upper.lower + lower.lower, upper.upper + lower.upper)

    def clearance_with(
        self, room: Range | None, pair: Pair, *, rounded: bool = False
    ) -> Range | None:
        """The least and greatest clearance with a pair, where `room` is housing minus journal."""
        if not (room and (walls := self.walls_of(pair, rounded=rounded))):
            return None
        return Range(
            room.lower + self.swell.lower - walls.upper, room.upper + self.swell.upper - walls.lower
        )

    def breaks(self, clearance: Range | None) -> bool:
        """Whether a range of clearances is known to reach beyond the required one."""
        if not (clearance and self.clearance):
            return False
        return clearance.lower not in self.clearance or clearance.upper not in self.clearance

    def with_undersize(self, undersize: int) -> "Scheme":
        """The scheme for journals ground smaller, and so for walls thicker by half as much."""

        def shifted(table: Grading, by: int) -> Grading:
            if by % (table.resolution or 1):
                raise Refusal(
                    f"It would move sizes by {mm(abs(by))} mm, which the scheme's resolution of"
                    f" {mm(table.resolution or 1)} cannot show. Give this undersize its own scheme."
                )
            if table.span.lower + by <= 0:
                raise Refusal("It is as large as the journal. Give it like 0.25.")
            return table.shifted(by)

        def moved(table: GradeTable, by: int) -> GradeTable:
            return shifted(table, by) if isinstance(table, Grading) else table

        if undersize < 0:
            raise Refusal("An undersize has no minus sign. Give it like 0.25.")
        if not undersize:
            return self
        return replace(
            self,
            name=f"{self.name}, {mm(undersize, 2)} mm undersize",
            journal=moved(self.journal, -undersize),
            wall=moved(self.wall, undersize // 2),
            lower_wall=self.lower_wall and moved(self.lower_wall, undersize // 2),
            difference=self.difference and shifted(self.difference, undersize),
            undersize=undersize,
        )

    def with_two_parts(self) -> "Scheme":
        """The scheme for upper and lower shells that are different parts.

        A mixed pair that may go in either way up is then two pairs, since they draw on different
        stocks.
        """

        def both_ways(choices: Choices) -> Choices:
            if self.top != "either":
                return choices
            return tuple(dict.fromkeys(way for a, b in choices for way in ((a, b), (b, a))))

        return replace(
            self,
            lower_wall=self.walls[1],
            top="first",
            pairs={h: {j: both_ways(c) for j, c in row.items()} for h, row in self.pairs.items()},
            bands={band: both_ways(choices) for band, choices in self.bands.items()},
        )

    @cached_property
    def _walls_share_names(self) -> bool:
        upper, lower = ({name.casefold() for name in grade_names(table)} for table in self.walls)
        return bool(self.lower_wall and upper & lower)


@overload
def room_between(housing: Range, journal: Range) -> Range: ...
@overload
def room_between(housing: Range | None, journal: Range | None) -> Range | None: ...
def room_between(housing: Range | None, journal: Range | None) -> Range | None:
    """Housing minus journal: the room for two walls and the clearance."""
    if not (housing and journal):
        return None
    return Range(housing.lower - journal.upper, housing.upper - journal.lower)


def enclosing_range(ranges: list[Range]) -> Range:
    return Range(min(r.lower for r in ranges), max(r.upper for r in ranges))


def pair_text(pair: Pair) -> str:
    return "+".join(pair)


def chart_notes(scheme: Scheme) -> list[str]:
    """The sentences under a scheme's chart: clearance, swell, upper shell, rounding and edges."""
    lines = [f"Diametral clearance {scheme.clearance} mm."] if scheme.clearance else []
    if scheme.swell.upper:
        subject = "It" if lines else "The clearance"
        lines.append(f"{subject} includes a swell of {sizes_text(scheme.swell)}.")
    if scheme.selects and scheme.missing_figures:
        lines.append(unproved_text(scheme))
    if scheme.selects and scheme.top != "either":
        which = "" if scheme.top == "first" else f", the {scheme.top},"
        lines.append(f"The first shell of a pair{which} goes on top.")
    tables = {f"{name}s": table for name, table in scheme.tables.items()}
    rules: dict[str, list[str]] = {}
    for parts, grading in (tables | {"differences": scheme.difference}).items():
        if not isinstance(grading, Grading):
            continue
        if grading.resolution:
            rule = f"Round {{}} to {mm(grading.resolution)}, halves up."
            rules.setdefault(rule, []).append(parts)
        ends = {grade.range.upper for grade in grading.grades if grade.range.width}
        if any(grade.range.lower in ends for grade in grading.grades if grade.range.width):
            rule = f"For {{}}, a size on a shared edge takes the grade of {grading.edge} size."
            rules.setdefault(rule, []).append(parts)
    return lines + [rule.format(listed(parts, "and")) for rule, parts in rules.items()]


def unproved_text(scheme: Scheme) -> str:
    return f"The clearance is not proved, since the scheme gives no {scheme.missing_figures}."


def grades_for_chart(parts: GradeTable) -> tuple[AnyGrade, ...]:
    """Housing or journal grades as a chart shows them. A sole grade is "ungraded" and unpainted."""
    if len(parts.grades) != 1:
        return parts.grades
    return (replace(parts.grades[0], colour="ungraded", paints=()),)


def sizes_text(sizes: Range | None) -> str:
    """A range in mm, written as one size if its ends are equal."""
    if not sizes:
        return "no sizes given"
    return str(sizes) if sizes.width else mm(sizes.lower)


def clearance_text(clearance: Range | None) -> str:
    return f"{clearance} mm" if clearance else "not known"


def listed(words: Iterable[str], conjunction: str) -> str:
    """Words as a sentence lists them: "a, b and c"."""
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last
