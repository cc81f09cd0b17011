"""The `qcstation` command."""

import io
import os
import re
import sys
from importlib import import_module
from itertools import pairwise
from typing import Annotated

import typer

from qcstation import __version__
from qcstation.cli.output.terminal import CONFIG_VARIABLE, Config, say, warn
from qcstation.errors import Refusal

# Each module has a Typer named `commands`. This is the order of the help page.
MODULES = [
    "bench",
    "init_doctor",
    "limits_fit",
    "grade_select",
    "gauge",
    "batch",
    "import_",
    "export",
    "trace",
    "verify_backup",
    "assemble_stock",
    "scheme",
    "match",
    "stats",
    "study_at_bench",
    "sync",
]

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for module in MODULES:
    app.add_typer(import_module(f"qcstation.cli.commands.{module}").commands)


@app.callback(invoke_without_command=True)
def _root(
    config: Config = None,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Check, grade and record plain bearings. New here? Run `qcstation demo`."""
    if version:
        say(f"qcstation {__version__}")
        raise typer.Exit
    if config:
        # Commands read the variable, so --config works before the command as well as after it.
        os.environ[CONFIG_VARIABLE] = str(config)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe has a code page that may lack µ or a customer's name.
            stream.reconfigure(errors="backslashreplace")
    try:
        _check_no_stray_url(sys.argv[1:])
        app(prog_name="qcstation")
    except Refusal as refusal:
        warn(f"qcstation: {refusal}")
        sys.exit(2)
    except UnicodeEncodeError as error:
        if "surrogates" not in error.reason:
            raise
        warn("qcstation: An argument is not valid text. Set the terminal to UTF-8, and retype it.")
        sys.exit(2)


def _check_no_stray_url(arguments: list[str]) -> None:
    """In any other place the plant's URL would be quoted in an error, password and all."""
    if "sync" in arguments:
        return  # it quotes none of its arguments
    for before, argument in pairwise(["", *arguments]):
        expected = "--plant" in (before, argument.partition("=")[0])
        if not expected and re.search(r"postgres\S*:/", argument, re.IGNORECASE):
            raise Refusal("A database URL goes after --plant, or after `sync --to`. Move it there.")
