"""Options of the commands that read a table. The reader's refusals name them."""

from typing import Annotated

import typer

from qcstation.spreadsheets import options

Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Code page of a text file, such as cp1252, if it is asked."),
]
Sheet = Annotated[
    str | None, typer.Option(metavar="NAME", help="Sheet of a workbook, if several would do.")
]
DecimalMark = Annotated[
    options.DecimalMark | None,
    typer.Option(help="Decimal mark, if numbers could be read two ways."),
]
Dates = Annotated[options.DateOrder | None, typer.Option(help="Order of dates such as 01/02/2026.")]
Timezone = Annotated[
    str | None,
    typer.Option(
        metavar="ZONE",
        help="Zone of times that state none: UTC, +01:00 or Europe/Berlin. Default: this PC's.",
    ),
]
