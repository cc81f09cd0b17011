"""Graded half bearings on the shelf: what passed, less what was fitted, plus adjustments."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from sqlalchemy import select
from sqlmodel import col

from qcstation.errors import Refusal, suggest
from qcstation.inspection.plan import Plan
from qcstation.records.event_details import Adjustment
from qcstation.records.event_rows import having, of_kind, read_event
from qcstation.records.events import AssemblyDefined, PairFitted, PairTakenBack, StockAdjusted
from qcstation.records.ledger import Ledger
from qcstation.records.queries import Records, plan_of
from qcstation.records.tables import Batch, Event
from qcstation.schemes.grading import Grading
from qcstation.schemes.scheme import MOST_SHELLS
from qcstation.schemes.selection import known_name
from qcstation.text import LONGEST_REASON, validate_name


@dataclass(frozen=True)
class StockItem:
    """The half bearings of one part. A grade means nothing outside its scheme."""

    part: str
    scheme: str
    grading: Grading


def stock(records: Records, part: str, scheme: str) -> Counter[str]:
    """The number of pieces of each grade. It is negative where more were fitted than recorded."""
    counts: Counter[str] = Counter()
    for batch in records.batches(col(Batch.part) == part, col(Batch.scheme) == scheme):
        if records.state(batch) != "rejected":
            counts.update(records.tally(batch).grades)
    moves = of_kind(PairFitted, PairTakenBack, StockAdjusted)
    for row in records.rows(Event, moves, *having(StockAdjusted, part=part)):
        match read_event(row):
            case (
                PairFitted(fitting=move)
                | PairTakenBack(change=move)
                | StockAdjusted(adjustment=move)
            ) if move.scheme == scheme:
                counts.update(move.change)
    return counts


def supply_for(records: Records, plan: Plan) -> Counter[str] | None:
    """The stock of a plan's part, if its grading depends on the stock."""
    if plan.sorting and plan.sorting.shortest_supply:
        return stock(records, plan.part, plan.sorting.scheme)
    return None


def stock_items(records: Records, plans: Iterable[Plan] = ()) -> list[StockItem]:
    """The items of these plans and of every part ever graded or fitted, by their latest grading."""
    found = [
        StockItem(bearings.shells, bearings.scheme.name, bearings.scheme.wall)
        for _, event in records.find_events(AssemblyDefined, order=col(Event.time).asc())
        for bearings in event.definition.assembly.bearings
        if bearings.shells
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
    names = [each.name for each in item.grading.grades]
    if not (name := known_name(grade, names)):
        raise Refusal(f'Part {item.part} has no grade "{grade}". {suggest(grade, names)}')
    if abs(number) > MOST_SHELLS:
        raise Refusal(f"The limit is {MOST_SHELLS:,} half bearings. Check the figure.")
    with ledger.transaction():
        held = stock(ledger.records, item.part, item.scheme)[name]
        change = number - held if counted else number
        if change < 0 and held + change < 0:
            raise Refusal(
                f"Grade {name} of {item.part} has {held} on record, so {-change} cannot go."
                " Count the shelf, and enter that."
            )
        adjustment = Adjustment(item.scheme, {name: change})
        ledger.record(StockAdjusted(item.part, adjustment, reason), person)
    return held + change


def stock_items_of(part: str, items: list[StockItem]) -> list[StockItem]:
    """The items of one part, one for each scheme. A part with none is refused."""
    if found := [item for item in items if item.part == part]:
        return found
    remedy = suggest(part, (item.part for item in items))
    raise Refusal(f'No stock is kept of "{part}": only graded half bearings have any. {remedy}')
