"""`qcstation limits` and `fit`: what a standard gives for a designation."""

from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson
from qcstation.cli.output.standards import bush_json, fit_json, say_bush, say_fit
from qcstation.cli.output.terminal import say_json
from qcstation.standards import iso3547, iso12129

# A list, so that a designation typed without quotes is read as well.
Designation = Annotated[
    list[str],
    typer.Argument(
        metavar="DESIGNATION", help="The designation, as it is on the drawing.", show_default=False
    ),
]


def limits(
    designation: Designation,
    edition: Annotated[
        str | None,
        typer.Option(
            metavar="2006|1999",
            help="The standard's edition. Default: the designation's, else 2006.",
        ),
    ] = None,
    backing: Annotated[
        str | None,
        typer.Option(
            metavar="steel|nonferrous", help="The backing's metal. Default: by the material code."
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show the ISO 3547-1 limits of a wrapped bush.

    For example: qcstation limits "ISO 3547 - 30 A 34 x 20 - S5"
    """
    bush = iso3547.bush(" ".join(designation), edition, backing)
    if as_json:
        say_json(bush_json(bush))
    else:
        say_bush(bush)


def fit(designation: Designation, as_json: AsJson = False) -> None:
    """Show the shaft, bore and clearance of an ISO 12129-1 fit.

    For example: qcstation fit "200 PSI 1.12"
    """
    found = iso12129.fit(" ".join(designation))
    if as_json:
        say_json(fit_json(found))
    else:
        say_fit(found)
