"""`qcstation import`."""

import gzip
import io
import sys
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from qcstation.bench.events import FinishedPiece
from qcstation.cli.options.common import (
    AsJson,
    BatchName,
    Config,
    Customer,
    Lot,
    Operator,
    OrderNumber,
    Part,
    Quantity,
)
from qcstation.cli.options.spreadsheet import Dates, DecimalMark, Encoding, Sheet, Timezone
from qcstation.cli.output.piece import piece_line
from qcstation.cli.output.terminal import progress_bar, warn
from qcstation.imports.readings import ImportRequest, import_table
from qcstation.inspection.verdicts import Verdict
from qcstation.records.batches import Order
from qcstation.records.ledger import open_records
from qcstation.records.lots import lot_result
from qcstation.spreadsheets.options import ReadOptions
from qcstation.station.station_file import load_station
from qcstation.text import count_of


def import_(
    file: Annotated[Path, typer.Argument(help="A CSV, TSV or xlsx file.", readable=False)],
    part: Part,
    batch: BatchName,
    operator: Operator,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Check and judge, but record nothing.")
    ] = False,
    again: Annotated[
        bool, typer.Option("--again", help="Take a file that the batch has had before.")
    ] = False,
    order: OrderNumber = None,
    lot: Lot = None,
    customer: Customer = None,
    quantity: Quantity = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    decimal: DecimalMark = None,
    dates: Dates = None,
    timezone: Timezone = None,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Judge, grade and record the readings in a table: all of them, or none.

    The table has a row a piece and a column a characteristic (s3, or s3_1 and s3_2 for points),
    and may have the columns serial and time. Sizes are in mm unless a heading says otherwise.
    """
    request = ImportRequest(
        file=file,
        part=part,
        batch=batch,
        operator=operator,
        order=Order(order, lot, customer, quantity),
        hints=ReadOptions(encoding, sheet, decimal, dates, timezone),
        dry_run=dry_run,
        again=again,
    )
    station = load_station(config)
    verdicts: Counter[Verdict] = Counter()
    # The lines wait for the commit. Packed, a million of them take a few megabytes.
    held = io.BytesIO()
    with gzip.open(held, "wt", 1, "utf-8") as lines, progress_bar("Reading") as progress:

        def hold_line(piece: FinishedPiece) -> None:
            verdicts[piece.verdict] += 1
            lines.write(piece_line(piece, as_json=as_json) + "\n")

        notices = import_table(station, request, hold_line, progress)
    if not dry_run:
        with open_records(station.database) as records:
            if result := lot_result(records, records.batch(batch)):
                notices.append(f"{result}.")

    held.seek(0)
    try:
        with gzip.open(held, "rt", encoding="utf-8") as lines:
            sys.stdout.writelines(lines)
        sys.stdout.flush()
    finally:  # also after `| head`, since the pieces are recorded all the same
        for notice in notices:
            warn(notice)
        tally = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
        done = "Dry run, nothing recorded. Would import" if dry_run else "Imported"
        warn(f'{done} {count_of(verdicts.total(), "piece")} into batch "{batch}": {tally}.')
