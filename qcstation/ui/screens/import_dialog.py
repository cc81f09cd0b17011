"""The dialog that imports a file of readings, after a dry run has shown what it would record."""

import re
from functools import partial

from qcstation.bench.controller import Controller
from qcstation.errors import Refusal
from qcstation.records.history import BatchHistory
from qcstation.text import validate_name
from qcstation.ui.background import RunTask, run_command
from qcstation.ui.screens.form import Form, Values, person_field
from qcstation.ui.widgets.fields import Field

_REPEATS = {"": "Refuse a file that the batch has had", "again": "Take it again"}
_OPTIONS = {
    "--column": "Type what follows each --column into Columns, with ; between.",
    "--again": 'For --again, choose "Take it again" in Repeats.',
}


class ImportDialog(Form):
    """Asks for a file and its batch, and has `qcstation import` check it and then record it."""

    def __init__(
        self, controller: Controller, chosen: BatchHistory | None, run_task: RunTask
    ) -> None:
        batch = chosen.batch if chosen else None
        is_open = chosen and chosen.standing.state == "open"
        operator = controller.job.operator if controller.job else ""
        fields = [
            Field("file", "File", placeholder="the path of a CSV, xlsx or DFQ file"),
            Field("part", "Part", batch.part if batch else ""),
            Field(
                "batch",
                "Batch",
                batch.name if batch and is_open else "",
                "an open batch, or a new one",
            ),
            person_field(controller, "operator", "Operator", operator),
            Field("column", "Columns", placeholder="if headings differ: s3=Wall; serial=No."),
            Field("again", "Repeats", choices=_REPEATS),
        ]
        note = "Nothing is recorded until you have seen what the file holds."
        super().__init__("Import readings", "Check", fields, self._check, note=note, slow=True)
        self._station, self._run_task = controller.station, run_task

    def finish(self, outcome: object) -> None:
        assert isinstance(outcome, tuple)
        values, findings = outcome

        def start(_: Values) -> None:
            self._run_task("import", partial(self._import, values, dry_run=False))

        super().finish(outcome)
        self.app.push_screen(Form("Import readings?", "Import", [], start, note=findings))

    def _check(self, values: Values) -> tuple[Values, str]:
        for name in "part", "batch", "operator":
            validate_name(values[name], name)
        try:
            return values, self._import(values, dry_run=True)
        except Refusal as refusal:
            raise Refusal(_with_fields_for_options(str(refusal))) from refusal

    def _import(self, values: Values, *, dry_run: bool) -> str:
        # Windows puts quotes around a path that is copied from its Explorer.
        file = validate_name(values["file"].strip('"'), "file's path", longest=1000)
        options: dict[str, str | bool | list[str]] = {
            **{name: values[name] for name in ("part", "batch", "operator")},
            "column": [each.strip() for each in values["column"].split(";")],
            "again": bool(values["again"]),
            "dry-run": dry_run,
        }
        *notices, summary = run_command(self._station, "import", options, file)
        return "\n".join([summary, *notices])


def _with_fields_for_options(refusal: str) -> str:
    """A refusal of the command, and where the form has the options that it names."""
    named = dict.fromkeys(re.findall(r"(?<![\w-])--[a-z][a-z-]+", refusal))
    hints = (_OPTIONS.get(each, f"{each} needs the command `qcstation import`.") for each in named)
    return "\n".join([refusal, *hints])
