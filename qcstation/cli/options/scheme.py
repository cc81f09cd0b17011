"""The options and the argument that name a scheme."""

from typing import Annotated

import typer

from qcstation.cli.output.terminal import warn
from qcstation.errors import refusals_at
from qcstation.lengths import parse_length
from qcstation.schemes.proof import prove
from qcstation.schemes.scheme import Scheme
from qcstation.schemes.scheme_file import load_scheme

_HELP = "The grading scheme: iso13778-1 to iso13778-6, or a scheme file."

SchemeOption = Annotated[str, typer.Option("--scheme", metavar="SCHEME", help=_HELP)]
SchemeArgument = Annotated[str, typer.Argument(metavar="SCHEME", help=_HELP)]
Undersize = Annotated[
    str | None,
    typer.Option(metavar="MM", help="Journals this much smaller, and walls thicker by half of it."),
]


def load_with_undersize(name: str, undersize: str | None) -> Scheme:
    scheme = load_scheme(name)
    if undersize is None:
        return scheme
    with refusals_at("--undersize"):
        return scheme.with_undersize(parse_length(undersize))


def load_and_check_scheme(name: str, undersize: str | None) -> Scheme:
    """Loads a scheme, and warns if it fails `scheme check`."""
    scheme = load_with_undersize(name, undersize)
    if problems := prove(scheme).problems:
        warn(f"Warning: {name} fails `qcstation scheme check`. {problems[0]}")
    return scheme
