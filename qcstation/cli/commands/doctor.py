"""`qcstation doctor`."""

from collections.abc import Iterator

import typer

from qcstation.bench.doctor import Finding, examine
from qcstation.cli.options.common import AsJson, Config
from qcstation.cli.output.doctor import findings_json, say_findings
from qcstation.cli.output.terminal import say_json
from qcstation.station.station_file import Station, load_station


def doctor(as_json: AsJson = False, config: Config = None) -> None:
    """Check the station file, gauges, database, backups and plant. It changes nothing."""
    station = load_station(config)
    station.check()
    findings = examine(station, _examine_plant(station))
    if as_json:
        say_json(findings_json(findings))
    else:
        say_findings(findings)
    if any(finding.level == "problem" for finding in findings):
        raise typer.Exit(1)


def _examine_plant(station: Station) -> Iterator[Finding]:
    if "plant" in station.settings:
        from qcstation.plant.health import examine_sync

        if found := examine_sync(station):
            yield Finding(found[0], "plant", found[1])
