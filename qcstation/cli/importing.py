"""`qcstation import`."""

import gzip
import io
import json
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qcstation.cli.common import AsJson, Config, warn
from qcstation.cli.tables import Dates, DecimalMark, Encoding, Sheet, Timezone
from qcstation.exchange.hints import Hints
from qcstation.lengths import as_mm, mm
from qcstation.text import counted, printable

if TYPE_CHECKING:
    from qcstation.bench.events import Judged

commands = typer.Typer()


@commands.command("import")
def import_(
    file: Annotated[Path, typer.Argument(help="A CSV, TSV or xlsx file.", readable=False)],
    part: Annotated[str, typer.Option(help="The part, as the station file names it.")],
    batch: Annotated[str, typer.Option(help="An open batch, or a new one.")],
    operator: Annotated[str, typer.Option(help="Who answers for these readings.")],
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Check and judge, but record nothing.")
    ] = False,
    again: Annotated[
        bool, typer.Option("--again", help="Take a file that the batch has had before.")
    ] = False,
    order: Annotated[str | None, typer.Option(help="The order of a new batch.")] = None,
    lot: Annotated[str | None, typer.Option(help="The material lot of a new batch.")] = None,
    customer: Annotated[str | None, typer.Option(help="The customer of a new batch.")] = None,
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
    from qcstation.exchange.importing import Request, import_table
    from qcstation.records.batches import Order
    from qcstation.station import load_station

    hints = Hints(encoding, sheet, decimal, dates, timezone)
    request = Request(
        file, part, batch, operator, Order(order, lot, customer), hints, dry_run, again
    )
    verdicts: Counter[str] = Counter()
    # The lines wait for the commit. Packed, a million of them take a few megabytes.
    held = io.BytesIO()
    with gzip.open(held, "wt", 1, "utf-8") as lines, _progress_bar() as progress:

        def judged(piece: "Judged") -> None:
            verdicts[piece.verdict] += 1
            lines.write(_line(piece, as_json) + "\n")

        notices = import_table(load_station(config), request, judged, progress)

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
        warn(f'{done} {counted(verdicts.total(), "piece")} into batch "{batch}": {tally}.')


@contextmanager
def _progress_bar() -> Iterator[Callable[[float], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Reading", total=1)
        yield lambda share: bar.update(task, completed=share)


def _line(piece: "Judged", as_json: bool) -> str:
    grade = piece.grade
    if as_json:
        return json.dumps(
            {
                "serial": piece.serial,
                "verdict": piece.verdict,
                "grade": grade and grade.name,
                "colour": grade and grade.colour,
                "readings": {name: [*map(as_mm, sizes)] for name, sizes in piece.sizes.items()},
            }
        )
    sizes = (" ".join([name, *map(mm, sizes)]) for name, sizes in piece.sizes.items())
    words = [piece.serial, piece.verdict.upper(), grade.name if grade else "", *sizes, piece.reason]
    return printable("  ".join(filter(None, words)))
