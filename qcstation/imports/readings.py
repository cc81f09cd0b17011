"""Judges and records a table of readings, a row a piece, as the bench would have."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from qcstation.bench.events import FinishedPiece
from qcstation.bench.open_batch import open_or_resume, plan_notice
from qcstation.errors import Refusal
from qcstation.inspection.computing import with_computed
from qcstation.inspection.judging import Result, is_wild, judge_check, judge_point
from qcstation.inspection.plan import Plan, Point
from qcstation.lengths import mm, nm
from qcstation.records.as_text import local_time
from qcstation.records.batches import Order, imports_of
from qcstation.records.dry_run import open_dry_run
from qcstation.records.encoding import timestamp
from qcstation.records.event_details import ImportedFile
from qcstation.records.events import FileImported
from qcstation.records.ledger import Ledger, open_ledger
from qcstation.records.pieces import Origin, PieceWriter, Serials, write_reading
from qcstation.records.queries import Records, plan_of
from qcstation.records.tables import Batch
from qcstation.spreadsheets.headers import normalise
from qcstation.spreadsheets.options import NO_OPTIONS, ReadOptions
from qcstation.spreadsheets.reader import ReportProgress, Row, SheetTable, read_table
from qcstation.station.characteristics import MOST_POINTS
from qcstation.station.station_file import Station
from qcstation.text import count_of, validate_name

_LABELS = {
    "serial": ("serial number", "serial no", "serial nr", "S/N"),
    "time": ("timestamp", "date time", "measured at"),
    "date": (),
}
# Not yes, no, 1 or 0, which could as well say whether a fault was found.
_CHECKS = {
    **dict.fromkeys(("go", "pass", "passed", "ok", "good", "io"), True),
    **dict.fromkeys(("nogo", "fail", "failed", "nok", "notok", "ng", "bad", "nio"), False),
}


@dataclass(frozen=True)
class ImportRequest:
    """A file of readings, the batch that it goes into, and how to read it."""

    file: Path
    part: str
    batch: str
    operator: str
    order: Order
    hints: ReadOptions = NO_OPTIONS
    dry_run: bool = False
    again: bool = False
    """Whether to take a file that this batch has had before."""


def import_table(
    station: Station,
    request: ImportRequest,
    on_piece: Callable[[FinishedPiece], None],
    progress: ReportProgress | None = None,
) -> list[str]:
    """Imports every row or none, and gives the notices for the user.

    `on_piece` hears of each piece before the commit, so it must show nothing until this returns.
    """
    operator = validate_name(request.operator, "operator's name")
    open_writer = open_dry_run if request.dry_run else open_ledger
    with open_writer(station.database) as ledger, ledger.transaction():
        batch = open_or_resume(
            station, ledger, request.part, request.batch, operator, request.order
        )
        plan = plan_of(batch)
        with _open_table(request, plan, progress) as table:
            _check_no_surplus(table, plan)
            digest = table.sha256()
            notices = list(_earlier_imports(ledger.records, batch, digest, request))
            name = os.fsencode(request.file.name).decode(errors="replace")
            ledger.record(FileImported(digest, ImportedFile(name, request.hints)), operator, batch)
            for piece in _write_pieces(ledger, batch, plan, table, operator):
                on_piece(piece)
            if table.sha256() != digest:
                raise Refusal(f"{request.file} changed while it was read. Import it again.")
        if table.zone_assumed:
            zone = datetime.now().astimezone().tzname()
            notices.append(f"Times that state no zone were read in this computer's ({zone}).")
        if table.ignored:
            notices.append(f"Columns that were not read: {', '.join(table.ignored)}.")
        if notice := plan_notice(station, batch):
            notices.append(notice)
    return notices


def _write_pieces(
    ledger: Ledger, batch: Batch, plan: Plan, table: SheetTable, operator: str
) -> Iterator[FinishedPiece]:
    writer = PieceWriter(ledger, batch, plan, operator)
    serials = writer.serials
    columns = [(_column_name(point), point) for point in plan.measured_points]
    labels = _labels_in(table, plan)
    for row in table:
        serial = _serial_of(row, serials) if "serial" in labels else serials.next_number()
        readings = [_judge_cell(plan, point, row, column) for column, point in columns]
        results = with_computed(plan, [result for result, _ in readings])
        piece = 0
        for result, raw in readings:
            seq = write_reading(ledger, batch, piece, result, Origin("imported", raw), operator)
            piece = piece or seq
        _, judgement = writer.write(piece, results, serial, measured=_time_of(row, labels))
        yield FinishedPiece.of(plan, piece, serial, judgement, results)


def _column_name(point: Point) -> str:
    name = point.characteristic.name
    return f"{name}_{point.number}" if len(point.characteristic.gauges) > 1 else name


def _labels(plan: Plan) -> list[str]:
    """The columns that describe a piece. A characteristic of the same name comes first."""
    own = {normalise(_column_name(point)) for point in plan.measured_points}
    return [label for label in _LABELS if label not in own]


def _labels_in(table: SheetTable, plan: Plan) -> set[str]:
    return {label for label in _labels(plan) if label in table}


def _surplus_columns(plan: Plan) -> dict[str, Point]:
    """Names of points that the plan lacks, each with the last point that it has."""
    own = {normalise(_column_name(point)) for point in plan.measured_points}
    last = {point.characteristic.name: point for point in plan.measured_points}
    return {
        column: point
        for name, point in last.items()
        for number in range(point.number + 1, MOST_POINTS + 2)
        if normalise(column := f"{name}_{number}") not in own
    }


def _open_table(
    request: ImportRequest, plan: Plan, progress: ReportProgress | None
) -> AbstractContextManager[SheetTable]:
    aliases: dict[str, Sequence[str]] = {}
    for point in plan.measured_points:
        characteristic, column = point.characteristic, _column_name(point)
        if column in aliases:
            raise Refusal(
                f"Part {plan.part} has two points that would be in a column {column}."
                " Rename a characteristic."
            )
        names = (characteristic.name, characteristic.title)
        aliases[column] = [
            f"{name}{word}{point.number}" for name in names for word in ("_", " point ")
        ]
        if column == characteristic.name:
            aliases[column] = [*aliases[column], characteristic.title]
    return read_table(
        request.file,
        list(aliases),
        [*_labels(plan), *_surplus_columns(plan)],
        aliases={**_LABELS, **aliases},
        hints=request.hints,
        progress=progress,
    )


def _check_no_surplus(table: SheetTable, plan: Plan) -> None:
    """Refuses columns of points that the plan lacks: one of them could fail a piece."""
    for name, last in _surplus_columns(plan).items():
        if name in table:
            raise Refusal(
                f'{table.place}: There is a column "{table.columns[name].heading}", but'
                f" {last.characteristic.name} has {count_of(last.number, 'point')} in this batch."
                " Delete the column, or raise `points` in the station file and use a new batch."
            )


def _earlier_imports(
    records: Records, batch: Batch, digest: str, request: ImportRequest
) -> Iterator[str]:
    """A notice for each earlier import of the file. One into this batch is refused."""
    for into, event in imports_of(records, digest):
        notice = (
            f'{request.file}: The same file was already imported into batch "{into.name}"'
            f" by {event.person} on {local_time(event.time)}."
        )
        if into.name == batch.name and not request.again:
            raise Refusal(f"{notice} If these really are further readings, add --again.")
        yield notice


def _serial_of(row: Row, serials: Serials) -> str:
    serial = row.text("serial")
    if serial.casefold().rstrip(".:") in {"min", "max"}:
        raise row.refusal("serial", f'"{serial}" is a summary of other rows. Delete the row.')
    try:
        return serials.checked(serial)
    except Refusal:
        raise row.refusal(
            "serial",
            f'Serial "{serial}" is already in the batch, or in an earlier row. Delete one of the'
            " rows, or void the recorded piece if this is a new measurement of it.",
        ) from None


def _judge_cell(plan: Plan, point: Point, row: Row, column: str) -> tuple[Result, str]:
    """The judged point, and the raw text from which `verify` judges it again."""
    characteristic = point.characteristic
    if characteristic.is_check:
        word = row.text(column)
        go = _CHECKS.get(normalise(word))
        if go is None or "?" in word:
            raise row.refusal(column, f'"{word}" is not a result. Write go or no-go.')
        return judge_check(point, go), "go" if go else "no-go"

    number, unit = row.quantity(column)
    size = nm(number, unit)
    if is_wild(characteristic, size):
        raise row.refusal(
            column,
            f"{mm(size)} mm is implausible for limits of {characteristic.limits}. Correct it, or"
            f' put its unit in the heading, like "{column} [in]". If such sizes are real, set'
            " `plausible` in the station file and use a new batch.",
        )
    return judge_point(plan, point, size), f"{number:f} {unit}"


def _time_of(row: Row, labels: set[str]) -> str | None:
    if not labels & {"time", "date"}:
        return None
    column = "time" if "time" in labels else "date"
    time = row.time(column, day="date" if "date" in labels else None)
    # A day's grace, for a measuring machine whose clock or zone is wrong.
    if time > datetime.now(UTC) + timedelta(days=1):
        raise row.refusal(
            column, f"{time:%d %B %Y} is in the future. Correct it, or this computer's clock."
        )
    return timestamp(time)
