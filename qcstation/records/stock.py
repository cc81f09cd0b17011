"""Graded half bearings on the shelf: what passed, less what was fitted, plus adjustments.

A grade is counted by its name and its limits together, so shells that were sorted before a scheme
was edited are never taken for those that were sorted after.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from qcstation.errors import Refusal, suggest
from qcstation.inspection.engine_plan import Assembly, StockItem
from qcstation.inspection.plan import Plan
from qcstation.lengths import Range
from qcstation.records.event_details import Adjustment
from qcstation.records.event_rows import UnreadableEvent, events_among, having, of_kind
from qcstation.records.events import AssemblyDefined, PairFitted, PairTakenBack, StockAdjusted
from qcstation.records.ledger import Ledger
from qcstation.records.queries import Records, plan_of
from qcstation.records.tables import Batch, Event
from qcstation.schemes.grading import Grade, Grading, grade_names
from qcstation.schemes.scheme import MOST_SHELLS
from qcstation.schemes.selection import match_name
from qcstation.text import LONGEST_REASON, validate_name


class _Bin(NamedTuple):
    """What shells of one part and scheme must have in common to be counted together."""

    grade: str
    sizes: Range


def stock_by_grade(records: Records, item: StockItem) -> Counter[str]:
    """The number of pieces of each grade. It is negative where more were fitted than recorded."""
    counts = _count_bins(records, item)
    return Counter({grade.name: counts[_bin(grade)] for grade in item.grading.grades})


def earlier_grades(records: Records, item: StockItem) -> dict[str, StockItem]:
    """Grades that still have stock, though the scheme has since changed or dropped them.

    Each is an item of its own, by a name that gives the scheme and the grade's limits.
    """
    current = set(map(_bin, item.grading.grades))
    grades: dict[Range, tuple[Grade, ...]] = {}
    for each, count in _count_bins(records, item).items():
        if count and each not in current:
            grades[each.sizes] = (*grades.get(each.sizes, ()), Grade(each.grade, each.sizes))
    return {
        f"{item.scheme} ({sizes})": replace(item, grading=Grading(alike))
        for sizes, alike in grades.items()
    }


def supply_for(records: Records, plan: Plan) -> Counter[str] | None:
    """The stock of a plan's part, if its grading depends on the stock."""
    if plan.sorting and plan.sorting.shortest_supply and (item := stock_item_of(plan)):
        return stock_by_grade(records, item)
    return None


def stock_items(records: Records, plans: Iterable[Plan] = ()) -> list[StockItem]:
    """The items of these plans and of every part ever graded or fitted, by their latest grading."""
    found = [
        item
        for _, event in records.find_events(AssemblyDefined, order=col(Event.time).asc())
        for bearings in event.definition.assembly.bearings
        for item in bearings.stock_items.values()
    ]
    graded = select(col(Batch.part), col(Batch.scheme)).where(col(Batch.scheme).is_not(None))
    latest = [
        records.batches(col(Batch.part) == part, col(Batch.scheme) == scheme, limit=1)[0]
        for part, scheme in records.connection.execute(graded.distinct()).all()
    ]
    found += filter(None, map(stock_item_of, [*map(plan_of, latest), *plans]))
    return [item for _, item in sorted({(each.part, each.scheme): each for each in found}.items())]


def stock_item_of(plan: Plan) -> StockItem | None:
    """The stock item of a plan's part, if that is a graded half bearing."""
    sorting = plan.sorting
    if sorting and sorting.of == "wall":
        return StockItem(plan.part, sorting.scheme, sorting.grading)
    return None


def adjust(
    ledger: Ledger,
    item: StockItem,
    grade: str,
    number: int,
    person: str,
    reason: str,
    *,
    counted: bool = False,
) -> int:
    """Adds `number` to a grade, or sets it to that if it was `counted`. Gives the new stock."""
    person, reason = (
        validate_name(person, "person's name"),
        validate_name(reason, "reason", LONGEST_REASON),
    )
    names = grade_names(item.grading)
    if not (name := match_name(grade, names)):
        raise Refusal(f'Part {item.part} has no grade "{grade}". {suggest(grade, names)}')
    if abs(number) > MOST_SHELLS:
        raise Refusal(f"The limit is {MOST_SHELLS:,} half bearings. Check the figure.")
    with ledger.transaction():
        held = stock_by_grade(ledger.records, item)[name]
        change = number - held if counted else number
        if change < 0 and held + change < 0:
            raise Refusal(
                f"Grade {name} of {item.part} has {held} on record, so {-change} cannot go."
                " Count the shelf, and enter that."
            )
        adjustment = Adjustment(item.scheme, {name: change}, item.grading[name].range)
        ledger.record(StockAdjusted(item.part, adjustment, reason), person)
    return held + change


def stock_items_of(part: str, items: list[StockItem]) -> list[StockItem]:
    """The items of one part, one for each scheme. A part with none is refused."""
    if found := [item for item in items if item.part == part]:
        return found
    remedy = suggest(part, (item.part for item in items))
    raise Refusal(f'No stock is kept of "{part}": only graded half bearings have any. {remedy}')


def _bin(grade: Grade) -> _Bin:
    return _Bin(grade.name, grade.range)


def _count_bins(records: Records, item: StockItem) -> Counter[_Bin]:
    """The stock of an item's part and scheme, under all the limits that its grades ever had."""
    counts: Counter[_Bin] = Counter()
    history: list[tuple[str, Grading]] = []
    for batch in records.batches(col(Batch.part) == item.part, col(Batch.scheme) == item.scheme):
        if graded := stock_item_of(plan_of(batch)):
            history.append((batch.time, graded.grading))
            if records.state(batch) != "rejected":
                grades = records.tally(batch).grades
                counts.update({_bin(g): grades[g.name] for g in graded.grading.grades})

    assemblies, uppers = {}, set()
    for row, defined in records.find_events(AssemblyDefined, order=col(Event.time).asc()):
        assemblies[row.station, row.seq] = assembly = defined.definition.assembly
        for bearings in assembly.bearings:
            for used in bearings.stock_items.values():
                if (used.part, used.scheme) == (item.part, item.scheme):
                    history.append((row.time, used.grading))
                    uppers.add(bearings.shells)
    for upper in uppers:
        counts.subtract(_fitted_shells(records, item, upper, assemblies))

    history.sort(key=lambda entry: entry[0])
    adjusted = records.rows(Event, of_kind(StockAdjusted), *having(StockAdjusted, part=item.part))
    for row, event in events_among(adjusted, StockAdjusted):
        if event.adjustment.scheme == item.scheme:
            for grade, change in event.adjustment.change.items():
                sizes = event.adjustment.sizes or _limits_at(row.time, grade, history, item)
                if sizes:
                    counts[_Bin(grade, sizes)] += change
    return counts


def _fitted_shells(
    records: Records,
    item: StockItem,
    upper: str | None,
    assemblies: Mapping[tuple[str, int], Assembly],
) -> Iterator[_Bin]:
    """Each of an item's shells that is in an engine, in a pair whose upper shell is of `upper`."""
    of_part = having(PairFitted, part=upper)
    taken_back = {
        (row.station, event.fitting)
        for row, event in events_among(
            records.rows(Event, of_kind(PairTakenBack), *of_part), PairTakenBack
        )
    }
    for row, event in events_among(records.rows(Event, of_kind(PairFitted), *of_part), PairFitted):
        if (row.station, row.seq) in taken_back:
            continue
        try:
            bearings = assemblies[row.station, event.assembly].positions[event.fitting.position]
            for used, grade in zip(bearings.stock_items.values(), event.fitting.pair, strict=False):
                if (used.part, used.scheme) == (item.part, item.scheme):
                    yield _bin(used.grading[grade])
        except KeyError:
            raise UnreadableEvent(row) from None


def _limits_at(
    time: str, grade: str, history: list[tuple[str, Grading]], item: StockItem
) -> Range | None:
    """A grade's limits as last recorded before a time, or else as first known after it."""
    before = [grading for recorded, grading in history if recorded <= time]
    after = [grading for recorded, grading in history if recorded > time]
    named = (grading.named(grade) for grading in (*reversed(before), *after, item.grading))
    return next((found.range for found in named if found), None)
