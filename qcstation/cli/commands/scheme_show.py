"""`qcstation scheme show`."""

from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson, Config
from qcstation.cli.options.scheme import SchemeArgument, Undersize, load_and_check_scheme
from qcstation.cli.output.scheme import scheme_json
from qcstation.cli.output.scheme_matrix import draw_scheme
from qcstation.cli.output.terminal import say, say_json
from qcstation.errors import Refusal


def show(
    scheme_name: SchemeArgument,
    pdf: Annotated[
        Path | None, typer.Option("--pdf", "-o", metavar="FILE", help="Write a PDF wall chart.")
    ] = None,
    undersize: Undersize = None,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Draw the matrix in colour, or print it as a wall chart."""
    scheme = load_and_check_scheme(scheme_name, undersize)
    if pdf:
        # ReportLab is slow to load, and only the wall chart needs it.
        from qcstation.cli.issuer import issuer_of, optional_station
        from qcstation.exports.pdf.wall_chart import write_wall_chart

        if pdf.suffix.casefold() != ".pdf":
            raise Refusal(f"{pdf}: A wall chart is a PDF. Give a name that ends in .pdf.")
        write_wall_chart(scheme, pdf, issuer_of(optional_station(config)))
    if as_json:
        say_json(scheme_json(scheme))
    elif pdf:
        say(f"Wrote {pdf}.")
    else:
        draw_scheme(scheme)
