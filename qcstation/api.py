"""The public Python interface. Whatever is not named here may change in any version."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from qcstation.errors import Refusal
from qcstation.lengths import mm, nm
from qcstation.schemes.proof import prove
from qcstation.schemes.scheme_file import load_scheme
from qcstation.schemes.selection import OutsideScheme, select
from qcstation.standards.iso3547 import bush
from qcstation.standards.iso12129 import fit

# pandas and SQLAlchemy take seconds to load, so only the functions that need them import them.
if TYPE_CHECKING:
    from pandas import DataFrame

    from qcstation.exports.content.selection import ExportSelection

__all__ = [
    "OutsideScheme",
    "Refusal",
    "bush",
    "fit",
    "load_scheme",
    "mm",
    "nm",
    "pieces",
    "prove",
    "readings",
    "select",
]


def readings(
    *,
    config: str | Path | None = None,
    plant: str | None = None,
    batch: str | Sequence[str] | None = None,
    part: str | None = None,
    start: date | str | None = None,
    end: date | str | None = None,
    station: str | None = None,
) -> DataFrame:
    """A row for each reading, with the columns of the CSV export. Void ones have that `status`.

    It reads the bench of the station file `config`, or else the plant at the URL `plant`. `start`
    and `end` are days on this computer's calendar, and both are included.
    """
    from qcstation.exports.data_frames import readings_frame

    with _selection(config, plant, batch, part, (start, end), station) as selection:
        return readings_frame(selection)


def pieces(
    *,
    config: str | Path | None = None,
    plant: str | None = None,
    batch: str | Sequence[str] | None = None,
    part: str | None = None,
    start: date | str | None = None,
    end: date | str | None = None,
    station: str | None = None,
) -> DataFrame:
    """A row for each piece, with its verdict and grade. The arguments are those of `readings`."""
    from qcstation.exports.data_frames import pieces_frame

    with _selection(config, plant, batch, part, (start, end), station) as selection:
        return pieces_frame(selection)


@contextmanager
def _selection(
    config: str | Path | None,
    plant: str | None,
    batch: str | Sequence[str] | None,
    part: str | None,
    days: tuple[date | str | None, date | str | None],
    station: str | None,
) -> Iterator[ExportSelection]:
    from qcstation.exports.data_frames import select_batches
    from qcstation.plant.postgres import open_plant
    from qcstation.records.access import open_records
    from qcstation.records.period import Period
    from qcstation.station.station_file import load_station

    period = Period.parse(*days)
    names = [batch] if isinstance(batch, str) else batch
    if plant is None:
        opened = open_records(load_station(None if config is None else Path(config)).database)
    else:
        opened = open_plant(plant)
    with opened as records:
        yield select_batches(records, names, period, part, station)
