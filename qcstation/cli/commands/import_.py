"""`qcstation import`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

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
from qcstation.cli.options.spreadsheet import (
    Columns,
    Dates,
    DecimalMark,
    Encoding,
    OddRows,
    Sheet,
    Timezone,
    Unit,
    parse_columns,
)
from qcstation.cli.output.imported_lines import ImportedLines
from qcstation.cli.output.terminal import progress_bar, warn
from qcstation.imports.readings import ImportRequest, import_table
from qcstation.records.access import open_records
from qcstation.records.batches import Order
from qcstation.records.lots import lot_result
from qcstation.spreadsheets.options import ReadOptions
from qcstation.station.station_file import load_station
from qcstation.text import count_of


def import_(
    file: Annotated[Path, typer.Argument(help="A CSV file, a workbook or a DFQ.", readable=False)],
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
    column: Columns = None,
    unit: Unit = None,
    odd_rows: OddRows = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    decimal: DecimalMark = None,
    dates: Dates = None,
    timezone: Timezone = None,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Judge, grade and record the readings in a file.

    It may have a row a piece (serial, s3_1, s3_2, time), a column a piece, or a row a reading
    (serial, characteristic, value), or be a Q-DAS DFQ. Sizes are in the part's unit unless the file
    gives another. Try --dry-run first: it says what it understood.
    """
    request = ImportRequest(
        file=file,
        part=part,
        batch=batch,
        operator=operator,
        order=Order(order, lot, customer, quantity),
        hints=ReadOptions(
            encoding, sheet, decimal, dates, timezone, parse_columns(column), unit, odd_rows
        ),
        dry_run=dry_run,
        again=again,
    )
    station = load_station(config)
    lines = ImportedLines(as_json=as_json)
    with progress_bar("Reading") as progress:
        notices = import_table(station, request, lines.add, progress)
    if not dry_run:
        with open_records(station.database) as records:
            if result := lot_result(records, records.batch(batch)):
                notices.append(f"{result}.")

    verdicts = lines.verdicts
    try:
        sys.stdout.writelines(lines.blocks())
        sys.stdout.flush()
    finally:  # also after `| head`, since the pieces are recorded all the same
        for notice in notices:
            warn(notice)
        tally = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
        done = "Dry run, nothing recorded. Would import" if dry_run else "Imported"
        warn(f'{done} {count_of(verdicts.total(), "piece")} into batch "{batch}": {tally}.')
