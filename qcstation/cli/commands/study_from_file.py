"""`qcstation study rr` and `type1`: gauge studies from a file."""

from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson, Config, PdfReport, parse_length_option
from qcstation.cli.options.spreadsheet import (
    Columns,
    DecimalMark,
    Encoding,
    OddRows,
    Sheet,
    Unit,
    parse_columns,
)
from qcstation.cli.output.statistics import About, report_study
from qcstation.cli.output.terminal import warn
from qcstation.imports.studies import read_crossed_study, read_type1_study
from qcstation.schemes.grading import Grading, PartKind
from qcstation.schemes.scheme_file import load_scheme
from qcstation.spreadsheets.options import ReadOptions
from qcstation.statistics.study_rr import analyse_rr
from qcstation.statistics.study_type1 import analyse_type1
from qcstation.text import validate_name

_TOLERANCE = "The upper limit less the lower limit."

File = Annotated[
    Path,
    typer.Argument(
        metavar="FILE", help="The readings, as a CSV file or a workbook.", show_default=False
    ),
]
Scheme = Annotated[
    str | None,
    typer.Option(metavar="NAME|FILE", help="Also give the share likely to be wrongly graded."),
]
Of = Annotated[PartKind, typer.Option(help="Which of the scheme's grades.")]
Gauge = Annotated[str | None, typer.Option(metavar="TEXT", help="The gauge, for the report.")]
Part = Annotated[str | None, typer.Option(metavar="TEXT", help="What it measured, for the report.")]
Date = Annotated[str | None, typer.Option(metavar="TEXT", help="The study's date, for the report.")]
Approver = Annotated[str | None, typer.Option(metavar="NAME", help="Who approves the report.")]


def rr(
    file: File,
    tolerance: Annotated[str | None, typer.Option(metavar="MM", help=_TOLERANCE)] = None,
    scheme: Scheme = None,
    of: Of = "wall",
    output: PdfReport = None,
    gauge: Gauge = None,
    part: Part = None,
    date: Date = None,
    approver: Approver = None,
    column: Columns = None,
    unit: Unit = None,
    odd_rows: OddRows = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    decimal: DecimalMark = None,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Work out a crossed gauge R&R from a file, by ANOVA.

    FILE has the columns part, appraiser and value, or a column for each trial, each part or each
    appraiser.
    """
    width = None if tolerance is None else parse_length_option("--tolerance", tolerance)
    grading, grades = _load_grading(scheme, of)
    about = _describe(gauge=gauge, part=part, date=date, approver=approver) + grades
    hints = ReadOptions(
        encoding, sheet, decimal, columns=parse_columns(column), unit=unit, odd_rows=odd_rows
    )
    readings, understood = read_crossed_study(file, width, hints)
    report_study(
        analyse_rr(readings, grading), file.name, about, pdf=output, as_json=as_json, config=config
    )
    warn("\n".join(understood))


def type_1(
    file: File,
    reference: Annotated[str, typer.Option(metavar="MM", help="The master's true size.")],
    tolerance: Annotated[str, typer.Option(metavar="MM", help=_TOLERANCE)],
    scheme: Scheme = None,
    of: Of = "wall",
    output: PdfReport = None,
    gauge: Gauge = None,
    part: Part = None,
    date: Date = None,
    approver: Approver = None,
    column: Columns = None,
    unit: Unit = None,
    odd_rows: OddRows = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    decimal: DecimalMark = None,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Work out Cg, Cgk and bias from a file of a master's readings.

    FILE has the column value.
    """
    size = parse_length_option("--reference", reference)
    width = parse_length_option("--tolerance", tolerance)
    grading, grades = _load_grading(scheme, of)
    about = _describe(gauge=gauge, part=part, date=date, approver=approver) + grades
    hints = ReadOptions(
        encoding, sheet, decimal, columns=parse_columns(column), unit=unit, odd_rows=odd_rows
    )
    readings, understood = read_type1_study(file, size, width, hints)
    report_study(
        analyse_type1(readings, grading),
        file.name,
        about,
        pdf=output,
        as_json=as_json,
        config=config,
    )
    warn("\n".join(understood))


def _describe(
    *, gauge: str | None, part: str | None, date: str | None, approver: str | None
) -> About:
    """The lines that say what was studied, for the options that are given."""
    given = (
        ("Gauge", "gauge", gauge),
        ("Measuring", "part", part),
        ("Measured", "date", date),
        ("Approver", "approver", approver),
    )
    return tuple((label, validate_name(text, what)) for label, what, text in given if text)


def _load_grading(name: str | None, of: PartKind) -> tuple[Grading | None, About]:
    """The grades that --scheme and --of name, and the line that names them in the result."""
    if name is None:
        return None, ()
    scheme = load_scheme(name)
    return scheme.grading(of), (("Grades", f"{scheme.name}, {of}"),)
