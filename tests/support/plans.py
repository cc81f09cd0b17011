"""Plans from a few lines of a station file."""

from pathlib import Path

from qcstation.station.station_file import load_station

_GAUGE = '[gauges.g]\nprotocol = "mitutoyo-mux"\nport = "COM3"\nunit = "mm"\n'


def plan_from(part, gauge=""):
    """The plan of a part on gauge `g`. The file is written to the working folder."""
    path = Path("station.toml")
    path.write_text(f"{_GAUGE}{gauge}\n[parts.P]\n{part}", encoding="utf-8")
    return load_station(path).proven_plan("P")
