"""Options that several commands take."""

from typing import Annotated

import typer

from qcstation.errors import refusals_at
from qcstation.lengths import parse_length

OrderNumber = Annotated[str | None, typer.Option("--order", help="The order of a new batch.")]
Lot = Annotated[str | None, typer.Option(help="The material lot of a new batch.")]
Customer = Annotated[str | None, typer.Option(help="The customer of a new batch.")]
Part = Annotated[str, typer.Option(help="The part, as the station file names it.")]
BatchName = Annotated[str, typer.Option("--batch", help="An open batch, or a new one.")]
Operator = Annotated[str, typer.Option(help="Who answers for the readings.")]
By = Annotated[str, typer.Option(metavar="NAME", help="Who decides this.")]
Reason = Annotated[str, typer.Option(metavar="TEXT", help="Why. It goes on record.")]


def length_option(option: str, text: str) -> int:
    with refusals_at(option):
        return parse_length(text)
