"""The reference pages name every key, kind of event and column that the code has."""

import re
from pathlib import Path
from typing import get_args

import pytest

from qcstation.exports.content import fitting_rows, reading_rows
from qcstation.gauges.plugins import driver_class, protocols
from qcstation.plant.background_sync import plant_url
from qcstation.records.events import AnyEvent
from qcstation.settings import Table
from qcstation.station.station_file import load_station
from qcstation.statistics.run_rules import RULE_NAMES, RULE_SETS

FOLDER = Path(__file__).parent.parent / "docs" / "reference"

EVERY_KIND_OF_TABLE = """
plant.url = "postgresql://plant-db/quality"
gauges.dial = { protocol = "mahr-c1202", port = "COM3" }
masters.RING.size = 30
assemblies.E4.bearings.main = { count = 5, scheme = "scheme.toml" }

[parts.P]
sample = { size = 5, every_minutes = 60 }
acceptance = { aql = 1.5 }
measure.D_o = { gauge = "dial", method = "A", master = "RING", upper = 30 }
measure.crush = { gauge = "dial", method = "crush", reference = 0.06, upper = 0.08 }
measure.turn = { gauge = "dial", method = "sweep" }
measure.look = { method = "visual" }
compute.runout = { formula = "range(turn)", upper = 0.01 }
"""
SCHEME = """
wall.A = { lower = 1.972, upper = 1.978, colour = { name = "rot", paint = "red" } }
pairs.1.A = ["A+A"]
"""
HEADINGS = {
    "station": "Station",
    "plant": "Station",
    "gauges": "Gauges",
    "masters": "Masters",
    "parts": "Parts",
    "assemblies": "Assemblies",
}


def names_on(page, heading=None):
    """What a page, or one section of it, has as `name`, `[name]` or `[name.NAME]`."""
    text = (FOLDER / page).read_text("utf-8")
    if heading:
        text = text.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return set(re.findall(r"`\[?([\w-]+)(?:\.NAME)?]?`", text))


def test_every_key_is_described_under_its_table(tmp_path, monkeypatch):
    allowed = []
    monkeypatch.setattr(Table, "allow", lambda table, *keys: allowed.append((table, keys)))
    (tmp_path / "station.toml").write_text(EVERY_KIND_OF_TABLE)
    (tmp_path / "scheme.toml").write_text(SCHEME)
    station = load_station(tmp_path)
    station.check()
    plant_url(station)

    checked = set()
    for table, keys in allowed:
        is_scheme = table.file.endswith("scheme.toml")
        heading = "Scheme files" if is_scheme else HEADINGS.get(table.place.split(".")[0])
        assert set(keys) - names_on("station-file.md", heading) == set(), table.place
        checked.add(heading)
    assert checked == {None, "Scheme files", *HEADINGS.values()}


@pytest.mark.parametrize(
    ("page", "heading", "names"),
    [
        ("records.md", "Events", [event.kind for event in get_args(AnyEvent)]),
        ("records.md", "CSV", [column.name for column in reading_rows.COLUMNS]),
        ("records.md", "CSV", [column.name for column in fitting_rows.COLUMNS]),
        ("protocols.md", None, protocols()),
        ("protocols.md", None, [key for name in protocols() for key in driver_class(name).keys]),
        ("methods.md", "Control charts", [*RULE_SETS, *RULE_NAMES]),
    ],
    ids=["events", "readings", "fittings", "protocols", "protocols' keys", "run rules"],
)
def test_every_name_is_described(page, heading, names):
    assert names
    assert set(names) - names_on(page, heading) == set()
