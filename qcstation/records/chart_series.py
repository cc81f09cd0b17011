"""The values that charts and statistics are drawn from, of valid pieces only."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from sqlalchemy import select
from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.inspection.judging import chart_value, is_charted
from qcstation.inspection.patrol_samples import PatrolSamples
from qcstation.inspection.plan import Characteristic, Plan
from qcstation.records.period import ALL_TIME, Period
from qcstation.records.queries import Records, valid_pieces, valid_readings
from qcstation.records.tables import Batch, Piece, Reading


def chart_series(
    records: Records,
    batch: Batch,
    plan: Plan,
    characteristic: Characteristic,
    period: Period = ALL_TIME,
) -> Iterator[int]:
    """Streams the chart value of each piece, in order of measurement."""
    return (value for _, value in _chart_values(records, batch, plan, characteristic, period))


def sample_series(
    records: Records,
    batch: Batch,
    plan: Plan,
    characteristic: Characteristic,
    samples: PatrolSamples,
) -> list[list[int]]:
    """The chart values of each sample of a patrol plan."""
    series: list[list[int]] = [[] for _ in samples.counts]
    for piece, value in _chart_values(records, batch, plan, characteristic, ALL_TIME):
        series[samples.sample_of[piece]].append(value)
    return series


def sizes_by_piece(
    records: Records, batch: Batch, characteristic: Characteristic, period: Period = ALL_TIME
) -> Iterator[tuple[int, dict[int, int]]]:
    """Streams each piece's number with its sizes by point, in order of measurement."""
    query = (
        select(col(Reading.piece), col(Reading.point), col(Reading.value))
        .where(*valid_readings(batch, period), col(Reading.characteristic) == characteristic.name)
        .order_by(col(Reading.seq))
        .execution_options(yield_per=5000)
    )
    for piece, rows in groupby(records.connection.execute(query), itemgetter(0)):
        yield piece, {point: size for _, point, size in rows if size is not None}


def charted_sizes(
    records: Records, batch: Batch, characteristic: Characteristic, period: Period = ALL_TIME
) -> Iterator[tuple[int, list[int]]]:
    """Streams the number and the sizes of each piece that has a chart value."""
    for piece, by_point in sizes_by_piece(records, batch, characteristic, period):
        if is_charted(characteristic, sizes := list(by_point.values())):
            yield piece, sizes


def consecutive_pieces(
    records: Records, batch: Batch, period: Period, first: str | None, count: int
) -> list[Piece]:
    """Up to `count` valid pieces in a row, from the serial `first` or else from the start."""
    where = [*valid_pieces(batch), *period.pieces()]
    if first is not None:
        if not (start := records.first(Piece, *where, col(Piece.serial) == first)):
            raise Refusal(f'Batch "{batch.name}" has no valid piece "{first}". Check the serial.')
        where.append(col(Piece.seq) >= start.seq)
    if pieces := list(records.rows(Piece, *where, order=col(Piece.seq).asc(), limit=count)):
        return pieces
    raise Refusal(f'Batch "{batch.name}" has no valid pieces. Measure a run first.')


def _chart_values(
    records: Records, batch: Batch, plan: Plan, characteristic: Characteristic, period: Period
) -> Iterator[tuple[int, int]]:
    for piece, sizes in charted_sizes(records, batch, characteristic, period):
        yield piece, chart_value(plan, characteristic, sizes)
