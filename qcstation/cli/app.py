"""The `qcstation` command: its subcommands, its own options and its exit codes."""

import io
import os
import re
import sys
from itertools import pairwise
from typing import Annotated

import typer

from qcstation import __version__
from qcstation.cli.lazy_command import Command, LazyCommand, group, group_with_options
from qcstation.cli.options.common import CONFIG_VARIABLE, Config
from qcstation.cli.output.terminal import say, warn
from qcstation.errors import Refusal

# In the order of the help page.
COMMANDS: list[Command] = [
    LazyCommand("demo", "demo:demo"),
    LazyCommand("bench", "bench:bench"),
    LazyCommand("record", "record:record"),
    LazyCommand("init", "init:init"),
    LazyCommand("doctor", "doctor:doctor"),
    LazyCommand("limits", "limits_fit:limits"),
    LazyCommand("fit", "limits_fit:fit"),
    LazyCommand("grade", "grade_select:grade"),
    LazyCommand("select", "grade_select:select"),
    LazyCommand("sample", "sample:sample"),
    LazyCommand("simulate", "simulate:simulate"),
    group(
        "gauge",
        "Find a gauge, and see what it sends.",
        [
            LazyCommand("list", "gauge:list_"),
            LazyCommand("probe", "gauge:probe"),
            LazyCommand("read", "gauge:read"),
        ],
    ),
    LazyCommand("batches", "batch:list_"),
    LazyCommand("void", "batch:void"),
    LazyCommand("remeasure", "batch:remeasure"),
    group(
        "batch",
        "Open, close, reopen, release or reject a batch.",
        [
            LazyCommand("open", "batch:open_"),
            LazyCommand("close", "batch:close"),
            LazyCommand("reopen", "batch:reopen"),
            LazyCommand("release", "batch:release"),
            LazyCommand("reject", "batch:reject"),
        ],
    ),
    LazyCommand("import", "import_:import_"),
    LazyCommand("export", "export:export_"),
    LazyCommand("trace", "trace:trace"),
    LazyCommand("verify", "verify_backup:verify"),
    LazyCommand("backup", "verify_backup:backup"),
    LazyCommand("assemble", "assemble:assemble"),
    LazyCommand("stock", "stock:list_", [LazyCommand("adjust", "stock:adjust")]),
    group(
        "scheme",
        "Show, check, design and plan stock for a scheme.",
        [
            LazyCommand("show", "scheme_show:show"),
            LazyCommand("check", "scheme_check:check"),
            LazyCommand("design", "scheme_design:design"),
            LazyCommand("demand", "scheme_demand:demand"),
        ],
    ),
    LazyCommand("match", "match:match"),
    LazyCommand("stats", "stats:stats"),
    LazyCommand("exclude", "exclude:exclude"),
    group(
        "study",
        "Judge a gauge, at the bench or from a file.",
        [
            LazyCommand("rr", "study_from_file:rr"),
            LazyCommand("type1", "study_from_file:type_1"),
            LazyCommand("run", "study_at_bench:run"),
            LazyCommand("resume", "study_at_bench:resume"),
            LazyCommand("list", "study_list_show:list_"),
            LazyCommand("show", "study_list_show:show"),
        ],
    ),
    # It refuses stray arguments itself, since Typer would repeat them, password and all.
    LazyCommand("sync", "sync:sync", allow_extra_args=True, ignore_unknown_options=True),
]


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
