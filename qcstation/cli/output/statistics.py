"""A statistical result in words, as JSON or as a PDF report."""

import textwrap
from pathlib import Path

from qcstation.cli.output.terminal import say, say_json, say_table
from qcstation.errors import Refusal
from qcstation.lengths import Unit
from qcstation.statistics.as_json import json_fields
from qcstation.statistics.as_text import ResultText, describe
from qcstation.statistics.study_rr import GaugeRR
from qcstation.statistics.study_type1 import Type1Result

About = tuple[tuple[str, str], ...]
"""Labelled lines that say what a result is of."""


def say_wording(wording: ResultText, about: About) -> None:
    say(f"{wording.title}\n")
    say_table(about + wording.rows)
    for table in wording.tables:
        say(f"\n{table.title}")
        say_table([table.heading, *table.rows])
    say()
    for warning in wording.warnings:
        say(textwrap.fill(warning, 79, initial_indent="Warning: ", subsequent_indent=" " * 9))
    say(textwrap.fill(wording.conventions, 79))


def report_study(
    result: GaugeRR | Type1Result,
    subject: str,
    about: About,
    *,
    pdf: Path | None,
    as_json: bool,
    more_json: dict[str, object] | None = None,
    unit: Unit = "mm",
    config: Path | None = None,
) -> None:
    """Prints the result of a gauge study, and writes its report if a file is named."""
    if pdf:
        # ReportLab is slow to load, and only the report needs it.
        from qcstation.cli.issuer import issuer_of, optional_station
        from qcstation.exports.pdf.study_report import write_study

        if pdf.suffix.casefold() != ".pdf":
            raise Refusal(f"--output: The report is a PDF. Give {pdf} the ending .pdf.")
        write_study(result, pdf, subject, about, unit, issuer_of(optional_station(config)))
    if as_json:
        say_json(json_fields(result) | (more_json or {}))
        return
    say_wording(describe(result), about)
    if pdf:
        say(f"\nWrote {pdf}")
