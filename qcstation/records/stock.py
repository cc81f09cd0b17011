"""Graded half bearings on the shelf: what passed, less what was fitted, plus adjustments.

A grade is counted by its name and its limits together, so shells that were sorted before a scheme
was edited are never taken for those that were sorted after.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from operator import attrgetter

from qcstation.errors import Refusal, suggest
from qcstation.inspection.engine_plan import StockItem
from qcstation.inspection.plan import Plan
from qcstation.lengths import Range
from qcstation.records.engines import event_at
from qcstation.records.event_details import Adjustment
from qcstation.records.event_rows import read_as
from qcstation.records.events import AssemblyDefined, StockAdjusted
from qcstation.records.ledger import Ledger
from qcstation.records.people import Actor, quality_name
from qcstation.records.queries import Records, plan_of
from qcstation.records.stock_totals import stock_item_of as stock_item_of
from qcstation.records.stock_totals import stock_items_in, stock_totals
from qcstation.records.tables import Batch, Event
from qcstation.schemes.grading import Grade, Grading, grade_names
from qcstation.schemes.scheme import MOST_SHELLS
from qcstation.schemes.selection import match_name
from qcstation.text import validate_reason


class Stock:
    """The stock of every part at one moment: a bench's own, or at the plant that of all benches."""

    def __init__(self, records: Records) -> None:
        self._records = records
        self._stations = [stock_totals(records, head.station) for head in records.heads()]

    def by_grade(self, item: StockItem) -> Counter[str]:
        """The number of shells of each grade, negative where more were fitted than recorded."""
        counts = self._counts(item)
        return Counter({each.name: counts[each.name, each.range] for each in item.grading.grades})

    def earlier_grades(self, item: StockItem) -> dict[str, StockItem]:
        """Grades that still have stock, though the scheme has since changed or dropped them.

        Each is an item of its own, by a name that gives the scheme and the grade's limits.
        """
        current = {(grade.name, grade.range) for grade in item.grading.grades}
        grades: dict[Range, tuple[Grade, ...]] = {}
        for (name, sizes), count in self._counts(item).items():
            if count and (name, sizes) not in current:
                grades[sizes] = (*grades.get(sizes, ()), Grade(name, sizes))
        return {
            f"{item.scheme} ({sizes})": replace(item, grading=Grading(alike))
            for sizes, alike in grades.items()
        }

    def items(self, plans: Iterable[Plan] = ()) -> list[StockItem]:
        """The items of these plans and of all parts ever graded or fitted, as last graded."""
        records = self._records
        assemblies: dict[tuple[str, int], Event] = {}
        batches: list[Batch] = []
        for totals in self._stations:
            for shelf in (each for part in totals.shelves.values() for each in part.values()):
                if shelf.batch:
                    batches.append(records.batch_of(totals.station, shelf.batch))
                elif seq := shelf.assembly:
                    assemblies[totals.station, seq] = event_at(records, totals.station, seq)
        found = [
            item
            for row in sorted(assemblies.values(), key=attrgetter("time"))
            for item in stock_items_in(read_as(AssemblyDefined, row).definition.assembly)
        ]
        batches.sort(key=attrgetter("time"))
        found += filter(None, map(stock_item_of, [*map(plan_of, batches), *plans]))
        latest = {(each.part, each.scheme): each for each in found}
        return [latest[key] for key in sorted(latest)]

    def _counts(self, item: StockItem) -> Counter[tuple[str, Range]]:
        """The stock of an item's part and scheme, by each grade and all the limits it ever had."""
        counts: Counter[tuple[str, Range]] = Counter()
        for totals in self._stations:
            for each in totals.shelf(item.part, item.scheme).bins:
                current = item.grading.named(each.grade)
                if sizes := each.sizes or (current.range if current else None):
                    counts[each.grade, sizes] += each.count
        return counts


def supply_for(records: Records, plan: Plan) -> Counter[str] | None:
    """The stock of a plan's part, if its grading depends on the stock."""
    if plan.sorting and plan.sorting.shortest_supply and (item := stock_item_of(plan)):
        return Stock(records).by_grade(item)
    return None


def adjust(
    ledger: Ledger,
    item: StockItem,
    grade: str,
    number: int,
    person: Actor,
    reason: str,
    *,
    counted: bool = False,
) -> int:
    """Adds `number` to a grade, or sets it to that if it was `counted`. Gives the new stock."""
    reason = validate_reason(reason)
    names = grade_names(item.grading)
    if not (name := match_name(grade, names)):
        raise Refusal(f'Part {item.part} has no grade "{grade}". {suggest(grade, names)}')
    if abs(number) > MOST_SHELLS:
        raise Refusal(f"The limit is {MOST_SHELLS:,} half bearings. Check the figure.")
    with ledger.transaction():
        by = quality_name(ledger.records, person)
        held = Stock(ledger.records).by_grade(item)[name]
        change = number - held if counted else number
        if change < 0 and held + change < 0:
            raise Refusal(
                f"Grade {name} of {item.part} has {held} on record, so {-change} cannot go."
                " Count the shelf, and enter that."
            )
        adjustment = Adjustment(item.scheme, {name: change}, item.grading[name].range)
        ledger.record(StockAdjusted(item.part, adjustment, reason), by)
    return held + change


def stock_items_of(part: str, items: list[StockItem]) -> list[StockItem]:
    """The items of one part, one for each scheme. A part with none is refused."""
    if found := [item for item in items if item.part == part]:
        return found
    remedy = suggest(part, (item.part for item in items))
    raise Refusal(f'No stock is kept of "{part}": only graded half bearings have any. {remedy}')
