"""Sorts one size into a grade. A batch stores its `Grading`, so these fields are a data format."""

from dataclasses import dataclass, replace
from typing import Literal

from qcstation.lengths import Range, round_quotient

PartKind = Literal["wall", "housing", "journal"]
"""The kinds of part that a scheme grades. Half bearings are graded by their wall."""
Half = Literal["upper", "lower"]
HALVES: tuple[Half, Half] = ("upper", "lower")


@dataclass(frozen=True)
class Grade:
    """A named range of sizes, and the paint that marks parts in it."""

    name: str
    range: Range
    colour: str | None = None
    """The colour as the operator reads it: "blue", "blue + red" or "unpainted"."""
    paints: tuple[str, ...] = ()
    """The colour as screens and reports draw it: one #rrggbb for each mark."""


@dataclass(frozen=True)
class Grading:
    """The grades of one kind of part, and the conventions for sorting into them."""

    grades: tuple[Grade, ...]
    edge: Literal["smaller", "larger"] = "smaller"
    """Which of two grades owns the edge they share, or a tie where they overlap."""
    resolution: int | None = None
    """The step to which a size is rounded before it is graded, if any."""

    @property
    def span(self) -> Range:
        """The range from the smallest size of any grade to the largest."""
        ranges = [grade.range for grade in self.grades]
        return Range(min(r.lower for r in ranges), max(r.upper for r in ranges))

    def named(self, name: str) -> Grade | None:
        """The grade with this name, or None."""
        return next((grade for grade in self.grades if grade.name == name), None)

    def __getitem__(self, name: str) -> Grade:
        grade = self.named(name)
        if grade is None:
            raise KeyError(name)
        return grade

    def rounded_sizes(self, grade: Grade) -> Range:
        """The least and greatest rounded size in a grade."""
        step = self.resolution or 1
        return Range(-(-grade.range.lower // step) * step, grade.range.upper // step * step)

    def true_sizes(self, grade: Grade) -> Range:
        """The bounds of the sizes that round into a grade."""
        sizes, half = self.rounded_sizes(grade), (self.resolution or 0) // 2
        return Range(sizes.lower - half, sizes.upper + half)

    def sizes(self, name: str, *, rounded: bool = False) -> Range:
        """The true sizes of the grade with this name, or its rounded ones."""
        return self.rounded_sizes(self[name]) if rounded else self.true_sizes(self[name])

    def shifted(self, by: int) -> "Grading":
        """The same grades, with every size larger by one amount."""
        moved = (
            replace(g, range=Range(g.range.lower + by, g.range.upper + by)) for g in self.grades
        )
        return replace(self, grades=tuple(moved))

    def rounded(self, size: int) -> int:
        """A size rounded to the resolution, halves up."""
        return round_quotient(size, self.resolution) * self.resolution if self.resolution else size

    def candidates(self, size: int) -> tuple[Grade, ...]:
        """Every grade whose range holds the size, once it is rounded."""
        size = self.rounded(size)
        return tuple(grade for grade in self.grades if size in grade.range)

    def eligible(self, size: int) -> tuple[Grade, ...]:
        """The grades that a size may get: its candidates, less one that loses a shared edge."""
        holding, size = self.candidates(size), self.rounded(size)
        ending = [g for g in holding if g.range.lower < size == g.range.upper]
        starting = [g for g in holding if g.range.lower == size < g.range.upper]
        if not (ending and starting):
            return holding
        losers = starting if self.edge == "smaller" else ending
        return tuple(grade for grade in holding if grade not in losers)

    def grade(self, size: int) -> Grade | None:
        """The grade of a size, or None if it is outside every grade.

        Where grades overlap, the one whose middle is nearest wins.
        """
        twice = 2 * self.rounded(size)
        side = 1 if self.edge == "smaller" else -1

        def distance_from_middle(grade: Grade) -> tuple[int, int]:
            twice_middle = grade.range.lower + grade.range.upper
            return abs(twice_middle - twice), side * twice_middle

        return min(self.eligible(size), key=distance_from_middle, default=None)


@dataclass(frozen=True)
class Stamp:
    """A grade that a chart names without giving its sizes."""

    name: str
    range: None = None
    colour: str | None = None
    paints: tuple[str, ...] = ()


@dataclass(frozen=True)
class Stamps:
    """The grades of a kind of part whose sizes a scheme does not give. There may be none."""

    grades: tuple[Stamp, ...] = ()

    def __getitem__(self, name: str) -> Stamp:
        return {stamp.name: stamp for stamp in self.grades}[name]

    def sizes(self, name: str, *, rounded: bool = False) -> None:
        return None


AnyGrade = Grade | Stamp
GradeTable = Grading | Stamps


def grade_names(table: GradeTable) -> list[str]:
    return [grade.name for grade in table.grades]


def grade_label(grade: AnyGrade) -> str:
    """A grade's name, with its colour if it has one: "B (yellow)"."""
    return f"{grade.name} ({grade.colour})" if _has_colour_to_name(grade) else grade.name


def name_and_colour(grade: AnyGrade) -> str:
    """A grade as a caption gives it: "B, yellow"."""
    return f"{grade.name}, {grade.colour}" if _has_colour_to_name(grade) else grade.name


def _has_colour_to_name(grade: AnyGrade) -> bool:
    return isinstance(grade, Grade) or grade.colour not in (None, grade.name.casefold())
