"""Lists of batches and of studies, narrowed by what a user asks for."""

from sqlmodel import col

from qcstation.records.period import Period
from qcstation.records.queries import Records, at_station
from qcstation.records.search import batches_matching
from qcstation.records.studies import Study, studies
from qcstation.records.tables import Batch, Event
from qcstation.records.trace import is_named


def list_batches(
    records: Records, period: Period, *, search: str, station: str | None, limit: int
) -> list[Batch]:
    """The batches that were opened in the period and match the search, the newest first."""
    opened = period.holds(col(Batch.time))
    return records.batches(*batches_matching(search), *opened, *at_station(station), limit=limit)


def list_studies(records: Records, period: Period, gauge: str | None) -> list[Study]:
    """The studies that were begun in the period, the newest first.

    `gauge` is a name or an asset number, and keeps only the studies of that gauge.
    """
    begun = studies(records, *period.holds(col(Event.time)))
    return [study for study in begun if not gauge or is_named(study.design.gauge, gauge)]
