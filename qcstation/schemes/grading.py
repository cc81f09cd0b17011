"""Sorts one size into a grade. A batch stores its `Grading`, so these fields are a data format."""

from dataclasses import dataclass
from typing import Literal

from qcstation.lengths import Range, nearest

Graded = Literal["wall", "housing", "journal"]


@dataclass(frozen=True)
class Grade:
    name: str
    range: Range
    colour: str | None = None
    """What the operator reads: "blue", "blue + red" or "unpainted"."""
    paints: tuple[str, ...] = ()
    """What screens and reports draw: one #rrggbb for each mark."""


@dataclass(frozen=True)
class Grading:
    """The grades of one kind of part, and the conventions for sorting into them."""

    grades: tuple[Grade, ...]
    edge: Literal["smaller", "larger"] = "smaller"
    """Which of two grades owns the edge they share, or a tie where they overlap."""
    resolution: int | None = None

    @property
    def span(self) -> Range:
        """The outer edges."""
        ranges = [grade.range for grade in self.grades]
        return Range(min(r.lower for r in ranges), max(r.upper for r in ranges))

    def named(self, name: str) -> Grade | None:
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

    def rounded(self, size: int) -> int:
        return nearest(size, self.resolution) * self.resolution if self.resolution else size

    def candidates(self, size: int) -> tuple[Grade, ...]:
        """Every grade whose range holds the size."""
        size = self.rounded(size)
        return tuple(grade for grade in self.grades if size in grade.range)

    def eligible(self, size: int) -> tuple[Grade, ...]:
        """The candidates, less one that only touches an edge which its neighbour owns."""
        holding, size = self.candidates(size), self.rounded(size)
        ending = [g for g in holding if g.range.lower < size == g.range.upper]
        starting = [g for g in holding if g.range.lower == size < g.range.upper]
        if not (ending and starting):
            return holding
        losers = starting if self.edge == "smaller" else ending
        return tuple(grade for grade in holding if grade not in losers)

    def grade(self, size: int) -> Grade | None:
        """The edge's owner, or where grades overlap the one whose middle is nearest."""
        twice = 2 * self.rounded(size)
        side = 1 if self.edge == "smaller" else -1

        def remoteness(grade: Grade) -> tuple[int, int]:
            twice_middle = grade.range.lower + grade.range.upper
            return abs(twice_middle - twice), side * twice_middle

        return min(self.eligible(size), key=remoteness, default=None)
