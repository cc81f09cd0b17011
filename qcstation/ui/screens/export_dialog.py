"""The dialog that exports a batch or a period, in the background while measuring goes on."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from textual.app import App

from qcstation.clock import now
from qcstation.errors import Refusal
from qcstation.exports.atomic_file import make_folder
from qcstation.exports.formats import FORMATS, Format, export
from qcstation.records.engines import find_engines
from qcstation.records.ledger import open_records
from qcstation.records.listings import batches_in
from qcstation.records.period import Period
from qcstation.records.tables import Batch
from qcstation.station.station_file import Station
from qcstation.text import printable, validate_name
from qcstation.ui.screens.form import Field, Form


@dataclass(frozen=True)
class _Choice:
    label: str
    format: Format
    decimal_comma: bool = False


def _choices() -> Iterator[_Choice]:
    for format in sorted(FORMATS.values(), key=lambda format: -format.prominence):
        yield _Choice(format.description, format)
        if format.with_decimal_comma:
            yield _Choice(format.with_decimal_comma, format, decimal_comma=True)


_CHOICES = tuple(_choices())


class ExportDialog(Form):
    """Asks for a format and a folder. `on_progress` gets the share done, and None at the end."""

    def __init__(
        self, station: Station, batch: Batch, on_progress: Callable[[float | None], None]
    ) -> None:
        labels = {str(index): choice.label for index, choice in enumerate(_CHOICES)}
        fields = [
            Field("format", "Format", choices=labels),
            Field("first", "From", placeholder="YYYY-MM-DD, for all batches of a period"),
            Field("last", "To", placeholder="YYYY-MM-DD"),
            Field("folder", "Folder", str(station.exports)),
        ]
        super().__init__(f"Export batch {batch.name}", "Export", fields, self._start_export)
        self._station, self._batch, self._on_progress = station, batch, on_progress

    def _start_export(self, values: dict[str, str]) -> None:
        period = Period.parse(values["first"], values["last"])
        folder = Path(validate_name(values["folder"], "folder", longest=1000))
        choice = _CHOICES[int(values["format"])]
        subject = (str(period) if period else self._batch.name)[:40]
        # The time keeps an export from replacing one that was already handed on.
        path = folder / choice.format.file_name(f"{subject}-{now():%Y%m%d-%H%M%S}")
        # The worker belongs to the app, since it outlives this dialog.
        self.app.run_worker(partial(self._write, self.app, choice, period, path), thread=True)

    def _write(self, app: App[Any], choice: _Choice, period: Period, path: Path) -> None:
        part = self._batch.part if choice.format.one_part else None
        with_engines = period and choice.format.engines == "with batches"
        try:
            make_folder(path.parent, "Choose another.")
            with open_records(self._station.database) as records:
                export(
                    records,
                    batches_in(records, period, part) if period else [self._batch],
                    choice.format,
                    path,
                    period=period,
                    engines=find_engines(records, period=period) if with_engines else (),
                    site=self._station.site,
                    decimal_comma=choice.decimal_comma,
                    progress=self._on_progress,
                )
        except Refusal as refusal:
            app.notify(printable(str(refusal)), severity="error", timeout=30, markup=False)
        else:
            app.notify(printable(f"Written: {path}"), timeout=10, markup=False)
        finally:
            self._on_progress(None)
