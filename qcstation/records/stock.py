"""Graded half bearings on the shelf: what passed, less what was fitted, plus adjustments."""

import json
from collections import Counter

from sqlmodel import col

from qcstation.inspection.plan import Plan
from qcstation.records.queries import Records
from qcstation.records.tables import Batch, Event, Kind


def stock(records: Records, part: str, scheme: str) -> Counter[str]:
    """Pieces of each grade. A grade means nothing outside its scheme, so others are left out.

    The detail of a `fitted` or `adjusted` event holds `scheme` and `change`, a count by grade.
    """
    counts: Counter[str] = Counter()
    for batch in records.batches(col(Batch.part) == part, col(Batch.scheme) == scheme):
        if records.state(batch) != "rejected":
            counts.update(records.tally(batch).grades)
    moves = col(Event.kind).in_([Kind.FITTED.value, Kind.ADJUSTED.value])
    for event in records.rows(Event, moves, col(Event.subject) == part):
        detail = json.loads(event.detail or "")
        if detail["scheme"] == scheme:
            counts.update(detail["change"])
    return counts


def supply_for(records: Records, plan: Plan) -> Counter[str] | None:
    """The stock, for a part whose grading depends on it."""
    if plan.sorting and plan.sorting.shortest_supply:
        return stock(records, plan.part, plan.sorting.scheme)
    return None
