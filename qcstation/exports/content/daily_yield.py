"""Pieces and yield by day and part, on this computer's calendar."""

import pandas as pd
from sqlalchemy import func, literal_column, select
from sqlmodel import col

from qcstation.exports.content.selection import ExportSelection
from qcstation.inspection.verdicts import COUNTED_VERDICTS
from qcstation.records.event_details import local_time
from qcstation.records.queries import valid_pieces
from qcstation.records.tables import Piece


def daily_yield(extract: ExportSelection) -> pd.DataFrame:
    """A row for each day and part, with the columns pieces, pass, fail, undecided and yield."""
    # SQL knows no portable local day, so it counts by the minute and pandas does the rest.
    minute = func.substr(func.coalesce(Piece.measured, Piece.time), 1, 16).label("utc_minute")
    days = []
    for batch in extract.batches:
        query = (
            select(minute, col(Piece.verdict), func.count().label("pieces"))
            .where(*valid_pieces(batch), *extract.period.pieces())
            .group_by(literal_column("utc_minute"), col(Piece.verdict))
        )
        for counts in pd.read_sql(query, extract.records.connection, chunksize=20_000):
            day = counts["utc_minute"].map(lambda utc: local_time(f"{utc}Z")[:10])
            counts = counts.assign(day=day, part=batch.part)
            days.append(counts.groupby(["day", "part", "verdict"], as_index=False)["pieces"].sum())
    table = pd.concat(days).pivot_table("pieces", ["day", "part"], "verdict", "sum", fill_value=0)
    table = table.reindex(columns=list(COUNTED_VERDICTS), fill_value=0)
    table.insert(0, "pieces", table.sum(axis="columns"))
    table["yield"] = table["pass"] / table["pieces"]
    return pd.DataFrame(table.reset_index())
