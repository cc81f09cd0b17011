"""Options and output that the commands share."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from qcstation.errors import Refusal
from qcstation.lengths import Limits, Range, as_mm
from qcstation.text import printable

CONFIG_VARIABLE = "QCSTATION_CONFIG"

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")]
Config = Annotated[
    Path | None, typer.Option(envvar=CONFIG_VARIABLE, metavar="FILE", help="The station file.")
]


def say(text: str = "") -> None:
    print(_harmless(text), flush=True)


def warn(text: str) -> None:
    print(_harmless(text), file=sys.stderr, flush=True)


def say_json(value: object) -> None:
    print(json.dumps(value), flush=True)


def say_table(rows: Iterable[Sequence[object]]) -> None:
    """Aligned columns. The first row may be a heading."""
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        say("  ".join(map(str.ljust, row, widths)).rstrip())


def need_terminal(remedy: str) -> None:
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        raise Refusal(f"The screen needs a terminal. {remedy}")


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None] | None]:
    """On a terminal, gives a function that takes the share done."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=1)
        yield lambda share: bar.update(task, completed=share)


def range_json(limits: Range | Limits | None) -> dict[str, float | str | None] | None:
    if limits is None:
        return None
    ends = {"lower": limits.lower, "upper": limits.upper}
    shown: dict[str, float | str | None] = {
        name: None if end is None else as_mm(end) for name, end in ends.items()
    }
    if isinstance(limits, Limits):
        shown["source"] = limits.source
    return shown


def _harmless(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))
