"""Options that several commands take. Every command loads this, so it imports nothing heavy."""

from pathlib import Path
from typing import Annotated

import typer

from qcstation.errors import refusals_at
from qcstation.lengths import parse_length

CONFIG_VARIABLE = "QCSTATION_CONFIG"

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")]
Config = Annotated[
    Path | None, typer.Option(envvar=CONFIG_VARIABLE, metavar="FILE", help="The station file.")
]
PdfReport = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Also write a PDF report.")
]

Plant = Annotated[
    str | None,
    typer.Option(metavar="URL", help="Read the plant's PostgreSQL, not this station's records."),
]
AtStation = Annotated[
    str | None, typer.Option(metavar="NAME", help="At the plant: only this station's batches.")
]
Since = Annotated[
    str | None, typer.Option("--from", metavar="YYYY-MM-DD", help="The first day, in local time.")
]
Until = Annotated[
    str | None, typer.Option("--to", metavar="YYYY-MM-DD", help="The last day, included.")
]

OrderNumber = Annotated[
    str | None, typer.Option("--order", help="The order number of a new batch.")
]
Lot = Annotated[str | None, typer.Option(help="The material lot of a new batch.")]
Customer = Annotated[str | None, typer.Option(help="The customer of a new batch.")]
Quantity = Annotated[
    int | None, typer.Option(min=1, max=10**9, metavar="N", help="How many parts a new batch has.")
]
Part = Annotated[str, typer.Option(help="The part, as the station file names it.")]
BatchName = Annotated[str, typer.Option("--batch", help="An open batch, or a new one.")]
Operator = Annotated[str, typer.Option(help="Who answers for the readings.")]
By = Annotated[str, typer.Option(metavar="NAME", help="Who decides this.")]
Reason = Annotated[str, typer.Option(metavar="TEXT", help="Why you do this. It goes on record.")]
StudyNumber = Annotated[
    str, typer.Argument(metavar="NUMBER", help="The study's number, as `study list` gives it.")
]


def parse_length_option(option: str, text: str) -> int:
    """Reads the length given for an option, and names the option in a refusal."""
    with refusals_at(option):
        return parse_length(text)
