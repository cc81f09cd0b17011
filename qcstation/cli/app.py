"""The `qcstation` command: its own options and its exit codes."""

import logging
import os
import re
import sys
from itertools import pairwise
from typing import Annotated

import typer

from qcstation import __version__
from qcstation.cli.command_list import COMMANDS
from qcstation.cli.lazy_command import group_with_options
from qcstation.cli.log_file import keep_log
from qcstation.cli.options.common import CONFIG_VARIABLE, Config
from qcstation.cli.output.terminal import say, warn
from qcstation.cli.shutdown import clean_shutdown
from qcstation.cli.streams import OutputFailure, guard_streams
from qcstation.errors import Refusal

_REFUSED = 2
_UNEXPECTED_ERROR = 3
_INTERRUPTED = 130


def main() -> None:
    """Runs the command line. It never shows a traceback, and only a check that says no gives 1."""
    with guard_streams(), clean_shutdown(), keep_log():
        try:
            _run(sys.argv[1:])
        except Refusal as refusal:
            # `| head` closes the output on purpose.
            if not (isinstance(refusal, OutputFailure) and refusal.reader_left):
                warn(f"qcstation: {refusal}")
            sys.exit(_REFUSED)
        except KeyboardInterrupt:
            sys.exit(_INTERRUPTED)
        except Exception as error:
            logging.getLogger(__name__).exception("The command stopped.")
            warn(f"qcstation: An unexpected error ({type(error).__name__}) stopped the command.")
            sys.exit(_UNEXPECTED_ERROR)


def _run(arguments: list[str]) -> None:
    app = group_with_options(_root, COMMANDS, help_option_names=["-h", "--help"])
    app.no_args_is_help = True
    _refuse_stray_url(arguments)
    try:
        # Given no arguments, Typer on Windows would expand ~, $ and * in a batch's name.
        app(arguments, prog_name="qcstation")
    except UnicodeEncodeError as error:
        if "surrogates" not in error.reason:
            raise
        raise Refusal(
            "An argument is not valid text. Set the terminal to UTF-8, and retype it."
        ) from None
    except SystemExit as exit_:
        if isinstance(exit_.__context__, typer.Abort):  # input ended at a prompt; Typer gives 1
            sys.exit(_REFUSED)
        raise
    finally:
        sys.stdout.flush()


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
