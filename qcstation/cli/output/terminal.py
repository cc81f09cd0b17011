"""Writes to standard output and standard error, so that users' text cannot steer a terminal."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from qcstation.text import printable


def say(text: str = "") -> None:
    """Prints a result, on standard output."""
    print(printable_lines(text), flush=True)


def warn(text: str) -> None:
    """Prints a message, on standard error."""
    print(printable_lines(text), file=sys.stderr, flush=True)


def say_json(value: object) -> None:
    """Prints a value as one line of JSON."""
    print(json.dumps(value), flush=True)


def say_table(rows: Iterable[Sequence[object]]) -> None:
    """Prints rows in aligned columns. The first row may be a heading."""
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        say("  ".join(map(str.ljust, row, widths)).rstrip())


def has_terminal() -> bool:
    """Whether both standard input and standard output are a terminal."""
    return bool(sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None] | None]:
    """Shows a bar on a terminal, and gives a function that takes the share done."""
    if not sys.stderr.isatty():
        yield None
        return
    # Every command loads this module, and most have no use for Rich.
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=1)
        yield lambda share: bar.update(task, completed=share)


@contextmanager
def quiet_solver() -> Iterator[None]:
    """Discards the stray lines that HiGHS prints, which would spoil JSON or a scheme file."""
    output, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        os.dup2(output, 1)
        os.close(output)
        os.close(nowhere)


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))
