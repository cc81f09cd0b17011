"""What the records can tell the planning of a build: the stock, and the sizes of its parts."""

from collections import Counter
from collections.abc import Collection, Iterable

from qcstation.errors import Refusal
from qcstation.inspection.engine_plan import StockItem
from qcstation.inspection.plan import Plan
from qcstation.lengths import Range
from qcstation.records.chart_series import chart_series
from qcstation.records.queries import Records, plan_of
from qcstation.records.stock import Stock, stock_items_of
from qcstation.schemes.grading import Grading, Half
from qcstation.schemes.scheme import Scheme


def usable_stock(
    records: Records, plans: Collection[Plan], part: str, scheme: Scheme, half: Half
) -> Counter[str]:
    """A part's stock in the wall grades that a scheme has for one half.

    The part must have been graded by that scheme with the same limits, since a grade's name
    alone does not say how thick its half bearings are.
    """
    items = stock_items_of(part, Stock(records).items(plans))
    wanted = StockItem(part, scheme.name, scheme.grading("wall", half))
    gradings = {item.scheme: item.grading for item in items}
    walls = _limits_by_grade(wanted.grading)
    made_for = {plan.sorting.half for plan in plans if plan.part == part and plan.sorting}
    if scheme.lower_wall and made_for - {half, None}:
        raise Refusal(f"{part} is not the {half} shell. Give the upper part first, then the lower.")
    if scheme.name not in gradings or _limits_by_grade(gradings[scheme.name]) != walls:
        raise Refusal(
            f"The stock of {part} is graded by {'; '.join(gradings)}, whose wall grades are"
            " not those of this scheme. Give the part's own scheme, and its --undersize if any."
        )
    return Stock(records).by_grade(wanted)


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
