"""A batch as its amendments leave it. The row that opened it stays as it is in the chain."""

import json
from collections import namedtuple
from collections.abc import Iterable
from typing import cast

from qcstation.records.event_details import Amendment
from qcstation.records.tables import Batch, table_of, values_of

COLUMNS = {"name": "name", "order": "order_number", "lot": "material_lot", "customer": "customer"}
"""The column of each value that can be amended. The quantity is in the plan."""

# It reads and compares like the row that a query gives.
_AmendedBatch = namedtuple("_AmendedBatch", table_of(Batch).columns.keys())  # type: ignore[misc]


def with_amendments(batch: Batch, amendments: Iterable[Amendment]) -> Batch:
    """A batch with the latest value of all that was amended. Its lot keeps its sampling plan."""
    latest = {what: value for each in amendments for what, value in each.after.items()}
    if not latest:
        return batch
    values = values_of(Batch, batch)
    values |= {column: latest[what] for what, column in COLUMNS.items() if what in latest}
    if quantity := latest.get("quantity"):
        plan = json.loads(batch.plan)
        plan.setdefault("sampling", {})["quantity"] = int(quantity)
        values["plan"] = json.dumps(plan)
    return cast(Batch, _AmendedBatch(**values))
