"""Lists of batches and of studies, narrowed by what a user asks for."""

from sqlalchemy import and_, exists, or_
from sqlmodel import col

from qcstation.records.period import Period
from qcstation.records.queries import Records, at_station
from qcstation.records.search import batches_matching
from qcstation.records.studies import Study, studies
from qcstation.records.tables import Batch, Event, Piece
from qcstation.records.trace import is_named


def list_batches(
    records: Records, period: Period, *, search: str, station: str | None, limit: int
) -> list[Batch]:
    """The batches that were opened in the period and match the search, the newest first."""
    opened = period.holds(col(Batch.time))
    return records.batches(*batches_matching(search), *opened, *at_station(station), limit=limit)


def batches_in(
    records: Records, period: Period, part: str | None = None, station: str | None = None
) -> list[Batch]:
    """The batches with a piece in the period, and empty ones opened in it, the oldest first."""
    where = at_station(station) + ([col(Batch.part) == part] if part else [])
    if period:
        pieces = exists().where(
            col(Piece.station) == col(Batch.station), col(Piece.batch) == col(Batch.seq)
        )
        empty = and_(*period.holds(col(Batch.time)), ~pieces)
        where.append(or_(pieces.where(*period.pieces()), empty))
    return records.batches(*where)[::-1]


def list_studies(records: Records, period: Period, gauge: str | None) -> list[Study]:
    """The studies that were begun in the period, the newest first.

    `gauge` is a name or an asset number, and keeps only the studies of that gauge.
    """
    begun = studies(records, *period.holds(col(Event.time)))
    return [study for study in begun if not gauge or is_named(study.design.gauge, gauge)]
