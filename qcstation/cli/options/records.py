"""How commands reach the records."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from qcstation.records.ledger import Ledger
    from qcstation.records.queries import Records

Plant = Annotated[
    str | None,
    typer.Option(metavar="URL", help="Read the plant's PostgreSQL, not this station's records."),
]
AtStation = Annotated[
    str | None, typer.Option(metavar="NAME", help="At the plant: only this station's batches.")
]
Since = Annotated[
    str | None, typer.Option("--from", metavar="YYYY-MM-DD", help="The first day, in local time.")
]
Until = Annotated[
    str | None, typer.Option("--to", metavar="YYYY-MM-DD", help="The last day, included.")
]


@contextmanager
def open_station_records(config: Path | None, plant: str | None = None) -> Iterator["Records"]:
    from qcstation.records.ledger import open_records
    from qcstation.station.station_file import load_station

    if plant is None:
        opened = open_records(load_station(config).database)
    else:
        from qcstation.plant.postgres import open_plant

        opened = open_plant(plant)
    with opened as records:
        yield records


@contextmanager
def open_station_ledger(config: Path | None) -> Iterator["Ledger"]:
    """The ledger of a station that already has records."""
    from qcstation.records.ledger import open_ledger
    from qcstation.station.station_file import load_station

    with open_station_records(config):
        pass
    with open_ledger(load_station(config).database) as ledger:
        yield ledger
