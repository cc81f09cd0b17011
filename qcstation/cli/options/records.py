"""Opens the records that --config or --plant names."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from qcstation.inspection.plan import Plan
from qcstation.plant.postgres import open_plant
from qcstation.records.access import open_ledger, open_records
from qcstation.records.ledger import Ledger
from qcstation.records.queries import Records
from qcstation.station.station_file import load_station


def open_station_records(
    config: Path | None, plant: str | None = None
) -> AbstractContextManager[Records]:
    """Opens the station's records for reading, or the plant's if its URL is given."""
    return open_records(load_station(config).database) if plant is None else open_plant(plant)


@contextmanager
def open_station_ledger(config: Path | None) -> Iterator[Ledger]:
    """Opens the station's records for writing, but refuses to create them."""
    database = load_station(config).database
    with open_records(database):
        pass  # It refuses a database that is missing or cannot be read.
    with open_ledger(database) as ledger:
        yield ledger


def station_plans(config: Path | None, plant: str | None) -> list[Plan]:
    """The plans in the station file. Someone who reads the plant's records needs no such file."""
    return [] if plant else list(load_station(config).plans.values())
