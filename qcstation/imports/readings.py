"""Judges and records a table of readings, a row a piece, as the bench would have."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import islice
from pathlib import Path

from qcstation.bench.events import FinishedPiece
from qcstation.bench.open_batch import open_or_resume, plan_notice
from qcstation.errors import Refusal
from qcstation.imports.reading_cells import CellReader
from qcstation.imports.reading_columns import check_no_surplus, labels_in, open_table
from qcstation.records.as_text import local_time
from qcstation.records.batches import Order, imports_of
from qcstation.records.encoding import timestamp
from qcstation.records.event_details import ImportedFile
from qcstation.records.events import FileImported
from qcstation.records.import_draft import open_import_draft
from qcstation.records.imports import unfinished_import
from qcstation.records.ledger import Ledger
from qcstation.records.people import operator_name
from qcstation.records.pieces import Origin, PieceWriter, Serials, write_reading
from qcstation.records.queries import Records, plan_of
from qcstation.records.tables import Batch
from qcstation.spreadsheets.options import NO_OPTIONS, ReadOptions
from qcstation.spreadsheets.reader import ReportProgress
from qcstation.spreadsheets.rows import Row
from qcstation.station.station_file import Station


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
    with open_import_draft(station.database) as draft:
        operator = operator_name(draft.records, request.operator)
        batch = open_or_resume(station, draft, request.part, request.batch, operator, request.order)
        plan = plan_of(batch)
        with open_table(request.file, plan, request.hints, progress) as table:
            check_no_surplus(table, plan)
            digest = table.sha256()
            name = os.fsencode(request.file.name).decode(errors="replace")
            event = FileImported(digest, ImportedFile(name, request.hints))
            recorded = draft.pieces_recorded(batch, event)
            if unfinished := unfinished_import(draft.records, batch):
                notices = [f"An earlier run recorded {unfinished.progress}. This adds the rest."]
            else:
                notices = list(_earlier_imports(draft.records, batch, digest, request))
            cells = CellReader(plan, table)
            for piece in _write_pieces(draft, batch, cells, operator, recorded):
                on_piece(piece)
            if table.sha256() != digest:
                raise Refusal(f"{request.file} changed while it was read. Import it again.")
        if not request.dry_run:
            draft.write(batch, event, operator)
        if cells.inches_assumed:
            notices.append("Numbers that state no unit were read in inches.")
        if table.zone_assumed:
            zone = datetime.now().astimezone().tzname()
            notices.append(f"Times that state no zone were read in this computer's ({zone}).")
        if table.ignored:
            notices.append(f"Columns that were not read: {', '.join(table.ignored)}.")
        if notice := plan_notice(station, batch):
            notices.append(notice)
    return notices


def _write_pieces(
    ledger: Ledger, batch: Batch, cells: CellReader, operator: str, recorded: int
) -> Iterator[FinishedPiece]:
    plan, table = cells.plan, cells.table
    writer = PieceWriter(ledger, batch, plan, operator)
    serials = writer.serials
    labels = labels_in(table, plan)
    for row in islice(table, recorded, None):
        serial = _serial_of(row, serials) if "serial" in labels else serials.next_number()
        results, raws = cells.read(row)
        piece = 0
        for result, raw in zip(results, raws, strict=False):
            seq = write_reading(ledger, batch, piece, result, Origin("imported", raw), operator)
            piece = piece or seq
        _, judgement = writer.write(piece, results, serial, measured=_time_of(row, labels))
        yield FinishedPiece.of(plan, piece, serial, judgement, results)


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
