"""The dialog that exports a batch or a period, in the background while measuring goes on."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from qcstation.bench.controller import Controller
from qcstation.bench.typed.keys import Expects
from qcstation.clock import now
from qcstation.exports.atomic_file import make_folder
from qcstation.exports.formats import FORMATS
from qcstation.records.period import Period
from qcstation.records.tables import Batch
from qcstation.text import validate_name
from qcstation.ui.background import RunTask, run_command
from qcstation.ui.screens.form import Form, Values, person_field
from qcstation.ui.widgets.fields import Field

_DECIMAL_COMMA = ","
"""Follows a format's name, in the value of its variant with decimal commas."""


class ExportDialog(Form):
    """Asks for a format and a folder, and has `qcstation export` write the file."""

    def __init__(
        self, controller: Controller, batch: Batch, run_task: RunTask, format_name: str = ""
    ) -> None:
        fields = [
            Field("format", "Format", format_name, choices=_format_choices()),
            Field("first", "From", placeholder="YYYY-MM-DD, for all batches of a period"),
            Field("last", "To", placeholder="YYYY-MM-DD"),
            Field("folder", "Folder", str(controller.station.exports)),
        ]
        if controller.has_people:
            signer = person_field(controller, "by", "Signed by")
            hint = "a quality person, if the file is to be signed"
            fields += [
                replace(signer, placeholder=hint),
                Field("secret", "Their secret", expects=Expects.SECRET),
            ]
        super().__init__(f"Export batch {batch.name}", "Export", fields, self._start_export)
        self._station, self._batch, self._run_task = controller.station, batch, run_task

    def _start_export(self, values: Values) -> None:
        period = Period.parse(values["first"], values["last"])
        folder = Path(validate_name(values["folder"], "folder", longest=1000))
        format = FORMATS[values["format"].removesuffix(_DECIMAL_COMMA)]
        subject = (str(period) if period else self._batch.name)[:40]
        # The time keeps an export from replacing one that was already handed on.
        path = folder / format.file_name(f"{subject}-{now():%Y%m%d-%H%M%S}")
        options: dict[str, str | bool] = {
            "format": format.name,
            "output": str(path),
            "from": values["first"],
            "to": values["last"],
            "part": self._batch.part if period and format.one_part else "",
            "decimal-comma": values["format"].endswith(_DECIMAL_COMMA),
            "sign": bool(values.get("by")),
            "by": values.get("by", ""),
        }
        names = [] if period else [self._batch.name]
        export = partial(
            run_command, self._station, "export", options, *names, secret=values.get("secret", "")
        )

        def write() -> str:
            make_folder(folder, "Choose another.")
            return " ".join([*export(), f"Written: {path}"])

        self._run_task("export", write)


def _format_choices() -> dict[str, str]:
    choices = {}
    for format in sorted(FORMATS.values(), key=lambda format: -format.prominence):
        choices[format.name] = format.description
        if format.with_decimal_comma:
            choices[format.name + _DECIMAL_COMMA] = format.with_decimal_comma
    return choices
