"""Options and output that the commands share."""

import json
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated

import typer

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
