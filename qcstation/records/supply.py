"""What the records can tell the planning of a build: the stock, and the sizes of its parts."""

from collections.abc import Iterable
from dataclasses import dataclass

from qcstation.errors import Refusal
from qcstation.inspection.plan import Plan
from qcstation.lengths import Range
from qcstation.records.chart_series import chart_series
from qcstation.records.queries import Records, plan_of
from qcstation.records.stock import stock, stock_items, stock_items_of
from qcstation.schemes.grading import Grading
from qcstation.schemes.scheme import Scheme


@dataclass(frozen=True)
class UsableStock:
    """The half bearings of one part that a build can count on, by grade."""

    counts: dict[str, int]
    below_zero: dict[str, int]
    """The grades of which more were fitted than recorded. `counts` has them as none."""


def usable_stock(records: Records, plans: Iterable[Plan], part: str, scheme: Scheme) -> UsableStock:
    """A part's stock in the wall grades of a scheme.

    The part must have been graded by that scheme with the same limits, since a grade's name
    alone does not say how thick its half bearings are.
    """
    items = stock_items_of(part, stock_items(records, plans))
    gradings = {item.scheme: item.grading for item in items}
    walls = _limits_by_grade(scheme.wall)
    if scheme.name not in gradings or _limits_by_grade(gradings[scheme.name]) != walls:
        raise Refusal(
            f"The stock of {part} is graded by {'; '.join(gradings)}, whose wall grades are"
            " not those of this scheme. Give the part's own scheme."
        )
    held = stock(records, part, scheme.name)
    return UsableStock(
        counts={grade: max(held[grade], 0) for grade in walls},
        below_zero={grade: held[grade] for grade in walls if held[grade] < 0},
    )


def measured_sizes(records: Records, batch_names: Iterable[str], characteristic: str) -> list[int]:
    """One size for each valid piece of these batches, rejects too."""
    sizes: list[int] = []
    for batch in map(records.batch, dict.fromkeys(batch_names)):
        plan = plan_of(batch)
        found = [c for c in plan.characteristics if c.name == characteristic and c.limits]
        if not found:
            raise Refusal(
                f'Batch "{batch.name}" of {batch.part} has no {characteristic}. Name a batch'
                " that measured it."
            )
        sizes += chart_series(records, batch, plan, found[0])
    return sizes


def _limits_by_grade(grading: Grading) -> dict[str, Range]:
    return {grade.name: grade.range for grade in grading.grades}
