"""The values that charts and statistics are drawn from: one a piece, valid pieces only."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from sqlalchemy import ColumnElement, select
from sqlmodel import col

from qcstation.inspection.judging import chart_value, is_charted
from qcstation.inspection.plan import Characteristic, Plan
from qcstation.records.queries import Records, in_batch, valid_pieces
from qcstation.records.tables import Batch, EventKind, Piece, Reading


def chart_series(
    records: Records,
    batch: Batch,
    plan: Plan,
    characteristic: Characteristic,
    *pieces: ColumnElement[bool],
) -> Iterator[int]:
    """In order of measurement."""
    withdrawn = {event.refers for event in records.events(batch, EventKind.WITHDRAWN)}
    query = (
        select(col(Reading.piece), col(Reading.seq), col(Reading.value))
        .where(
            *in_batch(Reading, batch),
            col(Reading.characteristic) == characteristic.name,
            col(Reading.piece).in_(select(col(Piece.piece)).where(*valid_pieces(batch), *pieces)),
        )
        .order_by(col(Reading.seq))
        .execution_options(yield_per=5000)
    )
    for _, rows in groupby(records.connection.execute(query), itemgetter(0)):
        sizes = [size for _, seq, size in rows if size is not None and seq not in withdrawn]
        if is_charted(characteristic, sizes):
            yield chart_value(plan, characteristic, sizes)
