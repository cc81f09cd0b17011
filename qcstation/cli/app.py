"""The `qcstation` command: its own options and its exit codes."""

import io
import os
import re
import sys
from itertools import pairwise
from typing import Annotated

import typer

from qcstation import __version__
from qcstation.cli.command_list import COMMANDS
from qcstation.cli.lazy_command import group_with_options
from qcstation.cli.options.common import CONFIG_VARIABLE, Config
from qcstation.cli.output.terminal import say, warn
from qcstation.errors import Refusal


def main() -> None:
    """Runs the command line. A refusal is printed without a traceback, and exits with 2."""
    app = group_with_options(_root, COMMANDS, help_option_names=["-h", "--help"])
    app.no_args_is_help = True
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe has a code page that may lack µ or a customer's name.
            stream.reconfigure(errors="backslashreplace")
    try:
        _refuse_stray_url(sys.argv[1:])
        app(prog_name="qcstation")
    except Refusal as refusal:
        warn(f"qcstation: {refusal}")
        sys.exit(2)
    except UnicodeEncodeError as error:
        if "surrogates" not in error.reason:
            raise
        warn("qcstation: An argument is not valid text. Set the terminal to UTF-8, and retype it.")
        sys.exit(2)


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


def _refuse_stray_url(arguments: list[str]) -> None:
    """Refuses a misplaced plant URL, which an error would quote, password and all."""
    if "sync" in arguments:
        return  # it quotes none of its arguments
    for before, argument in pairwise(["", *arguments]):
        expected = "--plant" in (before, argument.partition("=")[0])
        if not expected and re.search(r"postgres\S*:/", argument, re.IGNORECASE):
            raise Refusal("A database URL goes after --plant, or after `sync --to`. Move it there.")
