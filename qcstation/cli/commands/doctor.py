"""`qcstation doctor`."""

from collections.abc import Iterator
from contextlib import suppress

import typer

from qcstation.audit.findings import ALTERED_VALUE, Audit, Entry, time_text
from qcstation.audit.verify_warnings import ClockCheck
from qcstation.bench.doctor import Finding, examine
from qcstation.cli.options.common import AsJson, Config
from qcstation.cli.output.doctor import findings_json, say_findings
from qcstation.cli.output.terminal import say_json
from qcstation.errors import Refusal
from qcstation.records.access import open_records
from qcstation.records.ledger import check_head
from qcstation.station.station_file import Station, load_station

_RECENT_ENTRIES = 100_000


def doctor(as_json: AsJson = False, config: Config = None) -> None:
    """Check the station file, gauges, database, backups and plant. It changes nothing."""
    station = load_station(config)
    station.check()
    findings = examine(station, [*_examine_times(station), *_examine_plant(station)])
    if as_json:
        say_json(findings_json(findings))
    else:
        say_findings(findings)
    if any(finding.level == "problem" for finding in findings):
        raise typer.Exit(1)


def _examine_times(station: Station) -> Iterator[Finding]:
    """Finds where time runs backwards in the recent entries. `verify` looks at all of them."""
    audit = Audit()
    check = ClockCheck(audit)
    # The check of the database reports one that is missing or damaged.
    with suppress(Refusal, *ALTERED_VALUE), open_records(station.database) as records:
        head = check_head(records, station.database)
        for entry in records.entries(head.station, after=head.seq - _RECENT_ENTRIES):
            check.take(Entry._make(entry))
    for step in audit.clock_steps:
        yield Finding(
            "ok" if step.person else "warning",
            "clock",
            f"time runs backwards at entry {step.entry}, from {time_text(step.earlier_time)} to"
            f" {time_text(step.time)}. {step.person or 'Nobody'} has answered for it",
        )


def _examine_plant(station: Station) -> Iterator[Finding]:
    if "plant" in station.settings:
        from qcstation.plant.health import examine_sync

        if found := examine_sync(station):
            yield Finding(found[0], "plant", found[1])
