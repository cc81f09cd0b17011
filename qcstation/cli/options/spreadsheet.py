"""Options of the commands that read a table. The reader's refusals name them."""

from typing import Annotated

import typer

from qcstation import lengths
from qcstation.errors import Refusal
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
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="NAME=HEADING",
        help="Which column is which, such as D=Diameter. May be repeated.",
    ),
]
Unit = Annotated[lengths.Unit | None, typer.Option(help="Unit of sizes that state none.")]
OddRows = Annotated[
    options.OddRows | None,
    typer.Option(help="What to do with rows unlike the others, such as limits and means."),
]


def parse_columns(given: list[str] | None) -> tuple[tuple[str, str], ...]:
    """The names and headings that `--column` gives."""
    columns: dict[str, str] = {}
    for text in given or ():
        name, equals, heading = (part.strip() for part in text.partition("="))
        if not (name and equals):
            raise Refusal(f'--column: "{text}" is not NAME=HEADING. Write it like D=Diameter.')
        if name in columns or (heading and heading in columns.values()):
            raise Refusal(f'--column: "{text}" repeats a name or a heading. Give each once.')
        columns[name] = heading
    return tuple(columns.items())
