"""Exports from the screen, written in the background while measuring goes on."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from qcstation.clock import now
from qcstation.errors import Refusal
from qcstation.exports.atomic_file import make_folder
from qcstation.exports.formats import HOLD_BOTH, batches_in, export, file_name
from qcstation.records.engines import find_engines
from qcstation.records.ledger import open_records
from qcstation.records.period import Period
from qcstation.records.tables import Batch
from qcstation.text import printable, validate_name
from qcstation.ui.screens.form import Field, Form

if TYPE_CHECKING:
    from qcstation.ui.app import BenchApp

_FORMATS = {
    "pdf": "PDF inspection report",
    "xlsx": "Excel workbook",
    "csv": "CSV",
    "csv;": "CSV with semicolons and decimal commas",
    "labels": "PDF bin labels",
    "dfq": "Q-DAS transfer file",
    "json": "JSON that proves itself",
}


def export_form(app: "BenchApp", batch: Batch) -> Form:
    def submit(values: dict[str, str]) -> None:
        period = Period.parse(values["first"], values["last"])
        folder = Path(validate_name(values["folder"], "folder", longest=1000))
        kind = values["format"]
        subject = (str(period) if period else batch.name)[:40]
        # The time keeps an export from replacing one that was already handed on.
        path = folder / file_name(f"{subject}-{now():%Y%m%d-%H%M%S}", kind.rstrip(";"))
        app.run_worker(partial(_write, app, batch, period, kind, path), thread=True)

    fields = [
        Field("format", "Format", choices=_FORMATS),
        Field("first", "From", placeholder="YYYY-MM-DD, for all batches of a period"),
        Field("last", "To", placeholder="YYYY-MM-DD"),
        Field("folder", "Folder", str(app.station.exports)),
    ]
    return Form(f"Export batch {batch.name}", "Export", fields, submit)


def _write(app: "BenchApp", batch: Batch, period: Period, kind: str, path: Path) -> None:
    def progress(share: float) -> None:
        app.export_progress = share

    part = batch.part if kind == "dfq" else None  # a Q-DAS file holds one part
    try:
        make_folder(path.parent, "Choose another.")
        with open_records(app.station.database) as records:
            export(
                records,
                batches_in(records, period, part) if period else [batch],
                kind.rstrip(";"),
                path,
                period=period,
                engines=find_engines(records, period=period)
                if period and kind in HOLD_BOTH
                else (),
                site=app.station.site,
                decimal_comma=kind.endswith(";"),
                progress=progress,
            )
    except Refusal as refusal:
        app.notify(printable(str(refusal)), severity="error", timeout=30, markup=False)
    else:
        app.notify(printable(f"Written: {path}"), timeout=10, markup=False)
    finally:
        app.export_progress = None
