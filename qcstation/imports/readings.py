"""Judges and records a file of readings, as the bench would have."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from qcstation.bench.open_batch import open_or_resume, plan_notice
from qcstation.errors import Refusal
from qcstation.imports.part_check import PartCheck
from qcstation.imports.piece_checks import doubts_about, results_of
from qcstation.imports.reading_cells import Cell
from qcstation.imports.reading_gatherer import ReadingGatherer
from qcstation.imports.reading_layouts import READING_LAYOUTS, layouts_for
from qcstation.imports.stated_pieces import PieceReader, StatedPiece
from qcstation.inspection.judging import Judgement, Result, judge
from qcstation.inspection.plan import Plan
from qcstation.inspection.verdicts import Verdict
from qcstation.records.as_text import local_time
from qcstation.records.batches import Order, imports_of
from qcstation.records.event_details import ImportedFile
from qcstation.records.events import DoubtRaised, FileImported, Work
from qcstation.records.import_draft import open_import_draft
from qcstation.records.imports import unfinished_import
from qcstation.records.ledger import Ledger
from qcstation.records.people import operator_name
from qcstation.records.pieces import PieceWriter, Serials, write_reading
from qcstation.records.queries import Records, plan_of
from qcstation.records.tables import Batch
from qcstation.spreadsheets.options import NO_OPTIONS, ReadOptions
from qcstation.spreadsheets.reader import ReportProgress, read_table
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


class ImportedPiece(NamedTuple):
    """A piece that was judged, with the results of its points in the order of the plan."""

    plan: Plan
    serial: str
    judgement: Judgement
    results: Sequence[Result]


def import_table(
    station: Station,
    request: ImportRequest,
    on_piece: Callable[[ImportedPiece], None],
    progress: ReportProgress | None = None,
) -> list[str]:
    """Imports every piece or none, and gives what it understood and other notices for the user.

    `on_piece` hears of each piece before the commit, so it must show nothing until this returns.
    """
    with open_import_draft(station.database) as draft:
        operator = operator_name(draft.records, request.operator)
        batch = open_or_resume(station, draft, request.part, request.batch, operator, request.order)
        plan, hints = plan_of(batch), request.hints
        layouts = layouts_for(plan, hints)
        with read_table(
            request.file, layouts, hints, usual_unit=plan.unit, progress=progress
        ) as table:
            digest = table.sha256()
            name = os.fsencode(request.file.name).decode(errors="replace")
            event = FileImported(digest, ImportedFile(name, hints))
            recorded = draft.pieces_recorded(batch, event)
            if unfinished := unfinished_import(draft.records, batch):
                notices = [f"An earlier run recorded {unfinished.progress}. This adds the rest."]
            else:
                notices = list(_earlier_imports(draft.records, batch, digest, request))
            parts = PartCheck(table, plan, station.plans, hints)
            notices += parts.check_surroundings()
            if table.layout in READING_LAYOUTS:
                reader: PieceReader = ReadingGatherer(table, plan, parts, hints)
            else:
                reader = PieceReader(table, plan, parts, hints)
            for piece in _write_pieces(draft, batch, reader, operator, recorded):
                on_piece(piece)
            parts.check_notes()
            if table.sha256() != digest:
                raise Refusal(f"{request.file} changed while it was read. Import it again.")
        if not request.dry_run:
            draft.write(batch, event, operator)
    if table.zone_assumed:
        zone = datetime.now().astimezone().tzname()
        notices.append(f"Times that state no zone were read in this computer's ({zone}).")
    if notice := plan_notice(station, batch):
        notices.append(notice)
    return [*reader.interpretation(), *notices]


def _write_pieces(
    ledger: Ledger, batch: Batch, reader: PieceReader, operator: str, recorded: int
) -> Iterator[ImportedPiece]:
    """Writes the pieces after the first so many, which an earlier run has recorded."""
    plan = reader.plan
    writer = PieceWriter(ledger, batch, plan, operator)
    for stated, cells, results in islice(_complete_pieces(reader), recorded, None):
        serial = _free_serial(reader, stated, writer.serials)
        piece = ledger.seq + 1
        for cell in cells:
            write_reading(ledger, batch, piece, cell.result, cell.origin, operator)
        doubts = doubts_about(plan, stated, results) if stated.rejection else ()
        for doubt in doubts:
            ledger.record(DoubtRaised(Work(piece=piece), str(doubt)), operator, batch)
        _, judgement = writer.write(piece, results, serial, doubts=doubts, measured=stated.measured)
        yield ImportedPiece(plan, serial, judgement, results)


def _complete_pieces(reader: PieceReader) -> Iterator[tuple[StatedPiece, list[Cell], list[Result]]]:
    """The pieces that can be judged, each with its measured cells and all its results.

    A reject may lack readings, as one that is ended early at the bench does.
    """
    plan, table = reader.plan, reader.table
    points, has_pieces = plan.measured_points, False
    count = len(points)
    for piece in reader:
        cells = [*filter(None, piece.cells[:count])]
        results = results_of(reader, piece, cells)
        if len(cells) == count or judge(plan, results).verdict is Verdict.FAIL:
            has_pieces = True
            yield piece, cells, results
        elif not piece.is_marked_incomplete:
            raise reader.missing_reading(piece, points[piece.cells.index(None)])
        elif cells:
            table.leave_out(piece.line, "a piece that lacks a valid reading", piece.serial or "")
    if not has_pieces:
        raise reader.no_pieces()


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


def _free_serial(reader: PieceReader, piece: StatedPiece, serials: Serials) -> str:
    if piece.serial is None:
        return serials.next_number()
    try:
        return serials.validate(piece.serial)
    except Refusal:
        raise reader.table.source.refusal(
            piece.line,
            reader.table.columns[reader.serial_column or ""].heading,
            f'Serial "{piece.serial}" is already in the batch, or earlier in the file. Delete one'
            " of the two, or void the recorded piece if this is a new measurement of it.",
        ) from None
