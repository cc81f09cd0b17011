"""Pieces and yield by day and part, on this computer's calendar."""

from collections import Counter, defaultdict
from collections.abc import Iterable

import pandas as pd

from qcstation.inspection.verdicts import COUNTED_VERDICTS, Verdict
from qcstation.records.as_text import local_time
from qcstation.records.stored_batch import StoredBatch


def daily_yield(batches: Iterable[StoredBatch]) -> pd.DataFrame:
    """A row for each day and part, with the columns pieces, pass, fail, undecided and yield."""
    days: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for stored in batches:
        for minute, verdict, pieces in stored.counts_by_minute():
            days[local_time(f"{minute}Z")[:10], stored.batch.part][verdict] += pieces
    table = pd.DataFrame(
        [(*day, *(days[day][verdict] for verdict in COUNTED_VERDICTS)) for day in sorted(days)],
        columns=["day", "part", *COUNTED_VERDICTS],
    )
    table.insert(2, "pieces", table[list(COUNTED_VERDICTS)].sum(axis="columns"))
    table["yield"] = table[Verdict.PASS] / table["pieces"]
    return table
