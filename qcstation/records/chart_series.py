"""The values that charts and statistics are drawn from: one a piece, valid pieces only."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from sqlalchemy import select
from sqlmodel import col

from qcstation.inspection.judging import chart_value, is_charted
from qcstation.inspection.plan import Characteristic, Plan
from qcstation.records.period import ALL_TIME, Period
from qcstation.records.queries import Records, valid_readings
from qcstation.records.tables import Batch, Reading


def chart_series(
    records: Records,
    batch: Batch,
    plan: Plan,
    characteristic: Characteristic,
    period: Period = ALL_TIME,
) -> Iterator[int]:
    """Streams the chart value of each piece, in order of measurement."""
    query = (
        select(col(Reading.piece), col(Reading.value))
        .where(*valid_readings(batch, period), col(Reading.characteristic) == characteristic.name)
        .order_by(col(Reading.seq))
        .execution_options(yield_per=5000)
    )
    for _, rows in groupby(records.connection.execute(query), itemgetter(0)):
        sizes = [size for _, size in rows if size is not None]
        if is_charted(characteristic, sizes):
            yield chart_value(plan, characteristic, sizes)
