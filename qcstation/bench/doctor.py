"""The checks of `qcstation doctor`, which looks a station over and changes nothing."""

import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from typing import Literal

from qcstation.clock import now
from qcstation.errors import Refusal
from qcstation.gauges.config import line_of
from qcstation.gauges.gauge import Gauge
from qcstation.gauges.ports import Connection
from qcstation.records.data_format import FORMAT
from qcstation.records.ledger import check_head, open_records
from qcstation.records.sqlite_file import SQLITE_VERSION, check_pages, format_of, translate_errors
from qcstation.station.station_file import Station
from qcstation.text import count_of

_LITTLE_ROOM = 200_000_000


@dataclass(frozen=True)
class Finding:
    """The result of one check."""

    level: Literal["ok", "warning", "problem"]
    subject: str
    message: str


def examine(station: Station) -> Iterator[Finding]:
    """Checks the parts, assemblies, ports, calibrations and database of a station."""
    sizes = f"{count_of(len(station.gauges), 'gauge')}, {count_of(len(station.plans), 'part')}"
    yield Finding("ok", "station file", f"{station.path}: {sizes}")
    for part in station.plans:
        try:
            plan = station.proven_plan(part)
        except Refusal as refusal:
            yield Finding("problem", f"part {part}", str(refusal))
            continue
        checks = "; ".join(f"{c.name} {c.limits or 'go / no-go'}" for c in plan.characteristics)
        yield Finding("ok", f"part {part}", checks)
    for name in station.assemblies:
        try:
            yield Finding("ok", f"assembly {name}", station.proven_assembly(name).description)
        except Refusal as refusal:
            yield Finding("problem", f"assembly {name}", str(refusal))
    for gauge in {gauge.port: gauge for gauge in station.gauges.values()}.values():
        yield from _examine_port(gauge)
    for gauge in station.gauges.values():
        yield _examine_calibration(gauge)
    try:
        with translate_errors(station.database):
            yield from _examine_database(station.database)
    except Refusal as refusal:
        yield Finding("problem", "database", str(refusal))


def _examine_port(gauge: Gauge) -> Iterator[Finding]:
    if line := line_of(gauge):
        try:
            Connection(gauge.port, line).close()
        except Refusal as refusal:
            yield Finding("problem", f"port {gauge.port}", str(refusal))
        else:
            yield Finding("ok", f"port {gauge.port}", "opens")


def _examine_calibration(gauge: Gauge) -> Finding:
    subject, calibration, today = f"gauge {gauge.name}", gauge.calibration, now().date()
    if not calibration.due:
        return Finding("warning", subject, "no calibration_due, so reports cannot show its status")
    if calibration.overdue(today):
        return Finding(
            "problem", subject, f"calibration was due {calibration.due}: it cannot record"
        )
    level: Literal["ok", "warning"] = "warning" if calibration.due_soon(today) else "ok"
    return Finding(level, subject, f"calibration is due {calibration.due}")


def _examine_database(path: Path) -> Iterator[Finding]:
    nearest = next(place for place in (path, *path.parents) if place.exists())
    folder = nearest if nearest.is_dir() else nearest.parent
    if not (os.access(nearest, os.W_OK) and os.access(folder, os.W_OK)):
        yield Finding("problem", "database", f"{nearest} is not writable. Check its permissions.")
    if (free := shutil.disk_usage(folder).free) < _LITTLE_ROOM:
        yield Finding("warning", "database", f"only {free // 1_000_000} MB are free on its disk")
    if path.drive.startswith("\\\\"):
        yield Finding("problem", "database", "it is on a network share. Keep it on this computer.")
    sqlite = f"SQLite {SQLITE_VERSION}"
    if not (version := format_of(path)):
        yield Finding("ok", "database", f"{path} will be made with the first batch ({sqlite})")
        return
    check_pages(path)
    with open_records(path) as records:
        entries = count_of(check_head(records, path).seq, "entry", "entries")
    yield Finding("ok", "database", f"{path}: format {version}, {entries}, sound ({sqlite})")
    if version < FORMAT:
        size = path.stat().st_size
        yield Finding(
            "warning" if size < free else "problem",
            "database",
            f"the next command that writes will upgrade it to format {FORMAT}, after making a copy"
            f" that needs {ceil(size / 1_000_000)} MB of the {free // 1_000_000} MB that are free",
        )
