"""Runs slow work beside the screen, so that it can neither stop the bench nor delay a verdict."""

import logging
import os
import subprocess
import sys
from collections.abc import Callable, Mapping
from threading import Thread
from typing import TypeVar

from textual.dom import DOMNode

from qcstation.errors import Refusal
from qcstation.station.station_file import Station

Outcome = TypeVar("Outcome")
RunTask = Callable[[str, Callable[[], str]], None]
"""Takes the name of a task, such as "export", and work that returns a message for the user."""


def in_thread(
    owner: DOMNode,
    work: Callable[[], Outcome],
    on_done: Callable[[Outcome], object],
    on_failure: Callable[[str], object],
    *,
    wait_at_exit: bool = True,
) -> None:
    """Calls `work` on a thread. Its outcome or its error comes back, if `owner` is still there."""

    def run() -> None:
        try:
            outcome = work()
        except Refusal as refusal:
            owner.call_later(on_failure, str(refusal))
        except Exception as error:
            logging.getLogger(__name__).exception("Work in the background failed")
            owner.call_later(on_failure, f"That failed unexpectedly, with {error!r}.")
        else:
            owner.call_later(on_done, outcome)

    if wait_at_exit:
        owner.app.run_worker(run, name="background", description="background", thread=True)
    else:
        Thread(target=run, name="background", daemon=True).start()


def run_command(
    station: Station,
    command: str,
    options: Mapping[str, str | bool | list[str]],
    *names: str,
    secret: str = "",
) -> list[str]:
    """Runs a command of qcstation on this station, and gives the lines that it wrote as remarks.

    It gets a process of its own, since a thread that draws a report or reads a workbook would
    take turns with the verdicts. An option that is empty or false is left out.
    """
    flags = [
        f"--{key}" if value is True else f"--{key}={value}"
        for key, given in {"config": str(station.path), **options}.items()
        for value in (given if isinstance(given, list) else [given])
        if value
    ]
    done = subprocess.run(
        [sys.executable, "-P", "-m", "qcstation", command, *flags, "--", *names],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        env=os.environ | {"PYTHONIOENCODING": "utf-8", "QCSTATION_SECRET": secret},
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    remarks = done.stderr.strip().splitlines()
    if done.returncode:
        cause = "\n".join(remarks).replace("qcstation: ", "", 1)
        raise Refusal(cause or f"The {command} was stopped before it ended. Try it again.")
    return remarks
