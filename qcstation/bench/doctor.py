"""The checks of `qcstation doctor`, which looks a station over and changes nothing."""

import os
import secrets
import shutil
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from math import ceil
from pathlib import Path
from typing import Literal

from qcstation.clock import now
from qcstation.errors import Refusal
from qcstation.gauges.config import line_of
from qcstation.gauges.gauge import Gauge
from qcstation.gauges.plugins import driver_for
from qcstation.gauges.ports import Connection, PortInUse
from qcstation.inspection.judging import is_wild
from qcstation.inspection.plan import Characteristic, Plan
from qcstation.lengths import NANOMETRES, UM, Unit, length_text, round_quotient
from qcstation.mistakes import mistakes_in
from qcstation.records.access import open_records
from qcstation.records.backups import has_been_used, last_good_backup, require_disk
from qcstation.records.clock_check import clock_problem
from qcstation.records.data_format import FORMAT
from qcstation.records.ledger import check_head
from qcstation.records.lock_file import is_bench_running
from qcstation.records.people import Person, roster_of
from qcstation.records.sqlite_file import (
    SQLITE_VERSION,
    check_pages,
    format_of,
    key_folder,
    translate_errors,
)
from qcstation.records.tables import Head
from qcstation.records.writer import check_wal
from qcstation.schemes.grading import Grade
from qcstation.schemes.proof import overlap_notes
from qcstation.schemes.scheme_file import BUILT_IN
from qcstation.settings import Table
from qcstation.station.part_defaults import read_defaults
from qcstation.station.station_file import Station
from qcstation.text import count_of

SOUND_PART = "sound"
"""The topic of the finding that lists a sound part's limits."""

_LEVELS = ("problem", "warning", "ok")
_LITTLE_ROOM = 200_000_000
_OLD_BACKUP = timedelta(days=2)
_THIMBLE_TURN = 500 * UM  # of a metric micrometer; an inch one's is longer
_ROUND_FIGURES: dict[Unit, int] = {"mm": 10 * UM, "in": NANOMETRES["in"] // 1000}
_SWEEP_TRIGGERS = {
    "request": 'trigger = "request" to have it asked',
    "settle": 'trigger = "settle" if it sends values all the time',
}


@dataclass(frozen=True)
class Finding:
    """The result of one check."""

    level: Literal["ok", "warning", "problem"]
    subject: str
    message: str
    topic: str = ""
    """For a finding about a part: what it shares with others that can be summed up with it."""


def examine(station: Station, others: Iterable[Finding] = ()) -> list[Finding]:
    """What the checks of a station find: problems first, then warnings, then what is in order.

    `others` are the findings of checks that a bench knows nothing about.
    """
    findings = [*_examine_station(station), *others]
    return sorted(findings, key=lambda finding: _LEVELS.index(finding.level))


def _examine_station(station: Station) -> Iterator[Finding]:
    sizes = f"{count_of(len(station.gauges), 'gauge')}, {count_of(len(station.plans), 'part')}"
    if included := station.sections.included:
        sizes += f", {count_of(len(included), 'included file')}"
    yield Finding("ok", "station file", f"{station.path}: {sizes}")
    yield from _examine_parts(station)
    yield from _examine_masters(station)
    yield from _examine_expansion(station)
    for name in station.assemblies:
        try:
            yield Finding("ok", f"assembly {name}", station.proven_assembly(name).description)
        except Refusal as refusal:
            yield Finding("problem", f"assembly {name}", str(refusal))
    bench_is_running = _is_bench_running(station.database)
    for gauge in {gauge.port: gauge for gauge in station.gauges.values()}.values():
        yield from _examine_port(gauge, bench_is_running=bench_is_running)
    for gauge in station.gauges.values():
        yield _examine_calibration(gauge)
    try:
        with translate_errors(station.database):
            yield from _examine_database(station)
    except Refusal as refusal:
        yield Finding("problem", "database", str(refusal))
    if station.backups:
        yield from _examine_backup_folder(station.backups, station.database)


def _examine_parts(station: Station) -> Iterator[Finding]:
    assumptions: dict[tuple[str, ...], list[str]] = {}  # by notes, which many parts share
    for part, table in station.sections.tables["parts"].items():
        subject = f"part {part}"
        try:
            plan = station.proven_plan(part)
        except Refusal as refusal:
            yield Finding("problem", subject, str(refusal), mistakes_in(refusal)[0].message)
            continue
        if problems := list(_sweep_problems(plan, station.gauges)):
            yield from (Finding("problem", subject, problem, problem) for problem in problems)
            continue
        checks = "; ".join(map(_describe, plan.characteristics))
        if plan.sorting and "grades" in table:
            grades = (_describe_grade(each, plan.unit) for each in plan.sorting.grading.grades)
            checks += f"; grades {', '.join(grades)}"
        yield Finding("ok", subject, checks, SOUND_PART)
        if plan.notes not in assumptions:
            assumptions[plan.notes] = _assumptions_of(plan, table)
        scheme = station.schemes.get(part)
        unproved = scheme and scheme.pairs and scheme.missing_figures
        scheme_notes = station.proof_of(scheme).notes if scheme and unproved else ()
        for note in (*assumptions[plan.notes], *scheme_notes, *_overlaps_of(plan, table)):
            yield Finding("warning", subject, note, note)
        for characteristic in plan.characteristics:
            if advice := _advise_plausible(characteristic, plan.unit):
                yield Finding("warning", subject, advice, "plausible")
            if advice := _query_micrometres(characteristic):
                yield Finding("warning", subject, advice, "micrometres")


def _sweep_problems(plan: Plan, gauges: Mapping[str, Gauge]) -> Iterator[str]:
    """What to do about each sweep whose gauge is neither polled nor set up to stream."""
    for characteristic in plan.characteristics:
        if characteristic.method != "sweep":
            continue
        gauge = gauges[characteristic.gauges[0]]
        if gauge.trigger == "button":
            possible = driver_for(gauge).triggers
            ways = [way for trigger, way in _SWEEP_TRIGGERS.items() if trigger in possible]
            remedy = f"Give it {', or '.join(ways)}" if ways else "Use a gauge that can stream"
            yield (
                f"{characteristic.name} is a sweep, but gauge {gauge.name} is set up to send one"
                f" value at each press of its button. {remedy}"
            )


def _query_micrometres(characteristic: Characteristic) -> str | None:
    """Queries whole millimetres as the limits of a size that drawings often give in µm."""
    limits = characteristic.limits
    if not limits or not (characteristic.formula or characteristic.method == "crush"):
        return None
    ends = [end for end in (limits.lower, limits.upper) if end]
    if not ends or any(end % NANOMETRES["mm"] for end in ends):
        return None
    return (
        f"the limits of {characteristic.name} are whole millimetres. If the drawing gives µm,"
        " divide them by 1000"
    )


def _describe(characteristic: Characteristic) -> str:
    if not (limits := characteristic.limits):
        return f"{characteristic.name} {'go / no-go' if characteristic.is_check else 'no limits'}"
    text = f"{characteristic.name} {limits.text(characteristic.unit)}"
    return f"{text} in" if characteristic.unit == "in" else text


def _describe_grade(grade: Grade, unit: Unit) -> str:
    lower, upper = (length_text(end, unit) for end in (grade.range.lower, grade.range.upper))
    return f"{grade.name} {lower} to {upper}"


def _assumptions_of(plan: Plan, table: Table) -> list[str]:
    """A plan's notes, less those on limits that the standard lacks: a sound part needs none."""
    lacking = read_defaults(table, None).missing.values() if "designation" in table else ()
    return [note for note in plan.notes if note not in lacking]


def _overlaps_of(plan: Plan, table: Table) -> Iterable[str]:
    """Notes on a part's overlapping grades, unless they are the standard's or are put to use."""
    if not plan.sorting or plan.sorting.shortest_supply or table.text("scheme", "") in BUILT_IN:
        return ()
    return overlap_notes("Grade", plan.sorting.grading)


def _advise_plausible(characteristic: Characteristic, unit: Unit) -> str | None:
    """A `plausible` to add, where a good piece misread by a thimble's turn would be a reject."""
    span = characteristic.limits and characteristic.limits.range
    exempt = characteristic.plausible or characteristic.master or characteristic.formula
    if not span or span.lower < _THIMBLE_TURN or exempt:
        return None
    misreadings = span.upper - _THIMBLE_TURN, span.lower + _THIMBLE_TURN
    margin = (_THIMBLE_TURN - span.width) // 2  # halfway from a limit to the nearest misreading
    if margin < _THIMBLE_TURN // 10 or all(is_wild(characteristic, size) for size in misreadings):
        return None
    step = _ROUND_FIGURES[unit]
    lower, upper = (
        Decimal(round_quotient(end, step) * step) / NANOMETRES[unit]
        for end in (span.lower - margin, span.upper + margin)
    )
    return (
        f"{characteristic.name} misread by one turn of a thimble would be a reject. To have it"
        f" asked for again, add plausible = {{ lower = {lower}, upper = {upper} }}"
    )


def _examine_masters(station: Station) -> Iterator[Finding]:
    """Asks for the `drift` of each master that a part uses."""
    unwatched = {
        master.name: None
        for plan in station.plans.values()
        for characteristic in plan.characteristics
        for master in (characteristic.master, characteristic.second_master)
        if master and master.name and not master.drift
    }
    advice = (
        "it has no drift, so any mastering is accepted and no piece is ever flagged. Give it one"
        " of about a tenth of the tolerance, such as drift = 0.002"
    )
    return (Finding("warning", f"master {name}", advice, "drift") for name in unwatched)


def _examine_expansion(station: Station) -> Iterator[Finding]:
    """Asks for the expansion of each gauge whose own scale measures a part that is corrected."""
    parts: dict[str, dict[str, None]] = defaultdict(dict)
    for plan in station.plans.values():
        for point in plan.points if plan.expansion else ():
            if point.gauge and not point.characteristic.master:
                parts[point.gauge][plan.part] = None
    for gauge, (first, *others) in parts.items():
        if station.gauges[gauge].expansion is None:
            named = f"{first} and {len(others)} more" if others else first
            yield Finding(
                "warning",
                f"gauge {gauge}",
                f"with no master, part {named} is corrected to 20 °C but this gauge's scale is"
                " not. Give the gauge its own expansion, such as expansion = 11.5 for steel",
            )


def _is_bench_running(database: Path) -> bool:
    try:
        return database.exists() and is_bench_running(database)
    except (Refusal, OSError):  # the check of the database says what is wrong
        return False


def _examine_port(gauge: Gauge, *, bench_is_running: bool) -> Iterator[Finding]:
    if not (line := line_of(gauge)):
        return
    subject = f"port {gauge.port}"
    if bench_is_running and "://" in gauge.port:
        # A serial server may drop the bench for a second client.
        yield Finding("ok", subject, "not tried, since the bench is running")
        return
    try:
        Connection(gauge.port, line).close()
    except Refusal as refusal:
        if bench_is_running and isinstance(refusal, PortInUse):
            yield Finding("ok", subject, "in use, since the bench is running")
        else:
            yield Finding("problem", subject, str(refusal))
    else:
        yield Finding("ok", subject, "opens")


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


def _examine_database(station: Station) -> Iterator[Finding]:
    path = station.database
    existing = next(place for place in (path, *path.parents) if place.exists())
    folder = existing if existing.is_dir() else existing.parent
    if not (os.access(existing, os.W_OK) and _takes_files(folder)):
        yield Finding("problem", "database", f"{existing} is not writable. Check its permissions.")
    if (free := shutil.disk_usage(folder).free) < _LITTLE_ROOM:
        yield Finding("warning", "database", f"only {free // 1_000_000} MB are free on its disk")
    if path.drive.startswith("\\\\"):
        yield Finding("problem", "database", "it is on a network share. Keep it on this computer.")
    sqlite = f"SQLite {SQLITE_VERSION}"
    if not (version := format_of(path)):
        if has_been_used(path):
            missing = f"{path} is missing, and had records. Run `qcstation restore`."
            yield Finding("problem", "database", missing)
        else:
            yield Finding("ok", "database", f"{path} will be made with the first batch ({sqlite})")
        return
    check_wal(path)
    check_pages(path)
    with open_records(path) as records:
        head = check_head(records, path)
        wrong_clock = clock_problem(records, head.station, now())
        people = roster_of(records).people.values()
    if wrong_clock:
        yield Finding("problem", "clock", wrong_clock)
    yield from _examine_keys(people, key_folder(path))
    yield _examine_last_backup(station, head)
    entries = count_of(head.seq, "entry", "entries")
    yield Finding("ok", "database", f"{path}: format {version}, {entries}, sound ({sqlite})")
    if version < FORMAT:
        size = path.stat().st_size
        yield Finding(
            "warning" if size < free else "problem",
            "database",
            f"the next command that writes will upgrade it to format {FORMAT}, after making a copy"
            f" that needs {ceil(size / 1_000_000)} MB of the {free // 1_000_000} MB that are free",
        )


def _examine_keys(people: Iterable[Person], folder: Path) -> Iterator[Finding]:
    for person in people:
        if person.may_sign and not (folder / str(person.account.key_file)).exists():
            yield Finding(
                "warning",
                f"person {person.name}",
                f"cannot sign, as their key is not in {folder}. Copy the files of a backup's .keys"
                " folder there",
            )


def _examine_last_backup(station: Station, head: Head) -> Finding:
    remedy = "Run `qcstation backup`"
    if not station.backups:
        remedy += ", and name a folder for daily ones as `backups` in [station]"
    if not (backup := last_good_backup(station.database, head.station)):
        return Finding("warning" if head.seq else "ok", "backup", f"none is known. {remedy}")
    age, lacking = now() - backup.time, max(0, head.seq - backup.entries)
    if age < timedelta(0):
        return Finding("warning", "backup", f"{backup.file} is dated ahead. Check the clock")
    hours = age // timedelta(hours=1)
    old = count_of(age.days, "day") if hours >= 48 else count_of(hours, "hour")
    holds = f"lacks {count_of(lacking, 'entry', 'entries')}" if lacking else "holds every entry"
    text = f"the last good one is {old if hours else 'under an hour'} old and {holds}"
    if not os.path.exists(backup.file):  # noqa: PTH110 - never raises
        return Finding("warning", "backup", f"{text}, but cannot be found at {backup.file}")
    if lacking and age > _OLD_BACKUP:
        return Finding("warning", "backup", f"{text}: {backup.file}. {remedy}")
    return Finding("ok", "backup", f"{text}: {backup.file}")


def _examine_backup_folder(folder: Path, database: Path) -> Iterator[Finding]:
    try:
        require_disk(folder, database)
        with translate_errors(folder):
            existing = folder if folder.exists() else folder.parent
            if not _takes_files(existing):
                raise Refusal(f"{existing} is not writable. Check its permissions.")
            if database.exists() and existing.stat().st_dev == database.stat().st_dev:
                message = f"{folder} is on the same disk as the records, and would die with them"
                yield Finding("warning", "daily backups", message)
    except Refusal as refusal:
        yield Finding("problem", "daily backups", str(refusal))


def _takes_files(folder: Path) -> bool:
    """Tries to make a file in a folder, since `os.access` calls every Windows folder writable."""
    probe = folder / f".qcstation-{secrets.token_hex(6)}.part"
    try:
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError:
        return False
    return True
