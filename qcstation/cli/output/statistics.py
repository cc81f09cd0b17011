"""Gives a statistical result in words, as JSON or on paper."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qcstation.cli.output.terminal import say, say_json, say_table
from qcstation.errors import Refusal

if TYPE_CHECKING:
    from qcstation.statistics.as_text import Wording
    from qcstation.statistics.study_rr import GaugeRR
    from qcstation.statistics.study_type1 import Type1

Output = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Also write a PDF report.")
]


def say_wording(wording: "Wording", about: tuple[tuple[str, str], ...] = ()) -> None:
    say(f"{wording.title}\n")
    say_table(about + wording.rows)
    for table in wording.tables:
        say(f"\n{table.title}")
        say_table([table.heading, *table.rows])
    say()
    for warning in wording.warnings:
        say(textwrap.fill(warning, 79, initial_indent="Warning: ", subsequent_indent=" " * 9))
    say(textwrap.fill(wording.conventions, 79))


def report(
    result: "GaugeRR | Type1",
    subject: str,
    about: tuple[tuple[str, str], ...],
    output: Path | None,
    as_json: bool,
    more_json: dict[str, object] | None = None,
) -> None:
    from qcstation.statistics.as_json import json_fields
    from qcstation.statistics.as_text import describe

    if output:
        from qcstation.exports.pdf.study_report import write_study

        if output.suffix.casefold() != ".pdf":
            raise Refusal(f"--output: The report is a PDF. Give {output} the ending .pdf.")
        write_study(result, output, subject, about)
    if as_json:
        say_json(json_fields(result) | (more_json or {}))
        return
    say_wording(describe(result), about)
    if output:
        say(f"\nWrote {output}")
