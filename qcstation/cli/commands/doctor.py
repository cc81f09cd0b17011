"""`qcstation doctor`."""

import typer

from qcstation.bench.doctor import examine
from qcstation.cli.options.common import AsJson, Config
from qcstation.cli.output.doctor import findings_json, say_findings
from qcstation.cli.output.terminal import say_json
from qcstation.station.station_file import load_station


def doctor(as_json: AsJson = False, config: Config = None) -> None:
    """Check the station file, ports, calibration and database. It changes nothing."""
    station = load_station(config)
    station.check()
    findings = examine(station)
    if as_json:
        say_json(findings_json(findings))
    else:
        say_findings(findings)
    if any(finding.level == "problem" for finding in findings):
        raise typer.Exit(1)
