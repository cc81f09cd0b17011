"""The option and the argument that name a scheme."""

from typing import Annotated

import typer

from qcstation.cli.output.terminal import warn
from qcstation.schemes.proof import prove
from qcstation.schemes.scheme import Scheme
from qcstation.schemes.scheme_file import load_scheme

_HELP = "iso13778-1 to iso13778-6, or a scheme file."

SchemeOption = Annotated[str, typer.Option("--scheme", metavar="SCHEME", help=_HELP)]
SchemeArgument = Annotated[str, typer.Argument(metavar="SCHEME", help=_HELP)]


def load_and_check_scheme(name: str) -> Scheme:
    """Loads a scheme, and warns if it fails `scheme check`."""
    scheme = load_scheme(name)
    if problems := prove(scheme).problems:
        warn(f"Warning: {name} fails `qcstation scheme check`. {problems[0]}")
    return scheme
