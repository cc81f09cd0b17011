from pathlib import Path

import pytest

from qcstation.imports.readings import ImportRequest, import_table
from qcstation.records.access import open_ledger
from qcstation.records.batches import Order
from qcstation.spreadsheets.options import ReadOptions
from qcstation.station.station_file import load_station

from support.spreadsheets import save

STATION = """
[gauges.g]
protocol = "keyboard"
unit = "mm"
[parts.D]
measure.D = { gauge = "g", lower = 11.992, upper = 12.000 }
[parts.RUN]
measure.runout = { gauge = "g", upper = 0.020 }
[parts.PIN]
drawing = "47-11"
measure.D = { gauge = "g", lower = 11.992, upper = 12.000 }
measure.runout = { gauge = "g", upper = 0.020 }
[parts.ROD]
measure.s3 = { gauge = "g", points = ["front", "rear"], lower = 1.972, upper = 1.990 }
measure.look = { method = "visual" }
[parts.SIGNED]
measure.step = { gauge = "g", upper = 0.020, plausible = { lower = -1, upper = 1 } }
"""


@pytest.fixture(scope="session")
def _station(tmp_path_factory):
    config = Path(tmp_path_factory.mktemp("imports"), "station.toml")
    config.write_text(STATION)
    station = load_station(config)
    with open_ledger(station.database):
        return station


@pytest.fixture
def read(_station):
    """Makes a dry run, and gives a line for each piece: its serial, its verdict and its µm.

    The notices of the last run are in `read.said`.
    """

    def read(part, content, columns=(), **hints):
        options = ReadOptions(columns=tuple(dict(columns).items()), **hints)
        request = ImportRequest(save(content), part, "B", "QE", Order(), options, dry_run=True)
        pieces = []
        read.said = " ".join(import_table(_station, request, pieces.append))
        return [
            " ".join([piece.serial, piece.judgement.verdict, *map(_text, piece.results)])
            for piece in pieces
        ]

    return read


def _text(result):
    return result.verdict if result.size is None else f"{result.size / 1000:g}"
