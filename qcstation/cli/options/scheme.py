"""What the commands that work on a scheme share."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from qcstation.cli.output.terminal import warn
from qcstation.lengths import Range, um
from qcstation.schemes.scheme import Scheme

SCHEME_HELP = "iso13778-1 to iso13778-6, or a scheme file."
SchemeName = Annotated[str, typer.Option("--scheme", metavar="SCHEME", help=SCHEME_HELP)]


def checked_scheme(name: str) -> Scheme:
    """The scheme, after a warning if it fails its check."""
    from qcstation.schemes.proof import prove
    from qcstation.schemes.scheme_file import load_scheme

    scheme = load_scheme(name)
    if problems := prove(scheme).problems:
        warn(f"Warning: {name} fails `qcstation scheme check`. {problems[0]}")
    return scheme


def in_mm_and_um(sizes: Range) -> str:
    return f"{sizes} mm ({um(sizes.lower)} to {um(sizes.upper)} µm)"


@contextmanager
def quiet_solver() -> Iterator[None]:
    """HiGHS now and then prints a line of its own, which would spoil JSON or a scheme file."""
    output, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        os.dup2(output, 1)
        os.close(output)
        os.close(nowhere)
