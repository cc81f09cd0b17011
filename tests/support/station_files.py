"""Station files with one keyboard gauge, `hand`, written to the working folder."""

from pathlib import Path

import pytest

from qcstation.errors import Refusal
from qcstation.station.station_file import load_station

PIN = 'measure.D = { gauge = "hand", lower = 11.992, upper = 12.000 }\n'

# Its clearance is 0.032 to 0.056.
ROD_SCHEME = """
name = "Rod"
clearance = { lower = 0.026, upper = 0.060 }
housing.1 = { lower = 50.000, upper = 50.006 }
journal.A = { lower = 46.000, upper = 46.006 }
wall.mid = { lower = 1.975, upper = 1.981, colour = "green" }
pairs.1.A = ["mid+mid"]
"""


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")


def write_station(tables="", *, include="[]", gauge=""):
    hand = f'[gauges.hand]\nprotocol = "keyboard"\nunit = "mm"\n{gauge}'
    write("station.toml", f"[station]\ninclude = {include}\n{hand}\n{tables}")


def many(part, count=2000):
    """Parts P0, P1 and so on. A # in `part` stands for its number."""
    return "".join(f"[parts.P{n}]\n{part.replace('#', str(n))}\n" for n in range(count))


def mistakes():
    """The lines of the refusal of the station file."""
    with pytest.raises(Refusal) as refusal:
        load_station().check()
    return str(refusal.value).splitlines()
