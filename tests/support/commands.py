"""Any command in a process of its own, forked from the server that `Recording` uses."""

import multiprocessing
import os
import sys

import support.recording  # noqa: F401 - its list of modules must not replace the longer one below

_SERVER = multiprocessing.get_context("forkserver")
_SERVER.set_forkserver_preload(
    ["qcstation.cli.app", "qcstation.cli.commands.record", "qcstation.cli.commands.import_"]
)


def start_command(*arguments):
    """Starts a command whose output goes nowhere, and gives its process."""
    process = _SERVER.Process(target=_run, args=(arguments,))
    process.start()
    return process


def _run(arguments):
    from qcstation.cli.app import main

    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    sys.argv = ["qcstation", *map(str, arguments)]
    main()
