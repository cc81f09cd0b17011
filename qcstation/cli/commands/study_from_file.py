"""`qcstation study rr` and `type1`: gauge studies from a file."""

from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson, PdfReport, parse_length_option
from qcstation.cli.options.spreadsheet import DecimalMark, Encoding, Sheet
from qcstation.cli.output.statistics import About, report_study
from qcstation.imports.studies import read_crossed_study, read_type1_study
from qcstation.schemes.grading import Grading, PartKind
from qcstation.schemes.scheme_file import load_scheme
from qcstation.spreadsheets.options import ReadOptions
from qcstation.statistics.study_rr import analyse_rr
from qcstation.statistics.study_type1 import analyse_type1

_TOLERANCE = "The upper limit less the lower limit."

File = Annotated[Path, typer.Argument(metavar="FILE", help="CSV, TSV or xlsx.", show_default=False)]
Scheme = Annotated[
    str | None,
    typer.Option(metavar="NAME|FILE", help="Also give the share likely to be wrongly graded."),
]
Of = Annotated[PartKind, typer.Option(help="Which of the scheme's grades.")]


def rr(
    file: File,
    tolerance: Annotated[str | None, typer.Option(metavar="MM", help=_TOLERANCE)] = None,
    scheme: Scheme = None,
    of: Of = "wall",
    output: PdfReport = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    decimal: DecimalMark = None,
    as_json: AsJson = False,
) -> None:
    """Crossed gauge R&R by ANOVA.

    FILE has the columns part, appraiser, trial and value.
    """
    width = None if tolerance is None else parse_length_option("--tolerance", tolerance)
    grading, about = _load_grading(scheme, of)
    readings = read_crossed_study(file, width, ReadOptions(encoding, sheet, decimal))
    report_study(analyse_rr(readings, grading), file.name, about, pdf=output, as_json=as_json)


def type_1(
    file: File,
    reference: Annotated[str, typer.Option(metavar="MM", help="The master's true size.")],
    tolerance: Annotated[str, typer.Option(metavar="MM", help=_TOLERANCE)],
    scheme: Scheme = None,
    of: Of = "wall",
    output: PdfReport = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    decimal: DecimalMark = None,
    as_json: AsJson = False,
) -> None:
    """Cg, Cgk and bias from repeated readings of one master.

    FILE has the column value.
    """
    size = parse_length_option("--reference", reference)
    width = parse_length_option("--tolerance", tolerance)
    grading, about = _load_grading(scheme, of)
    readings = read_type1_study(file, size, width, ReadOptions(encoding, sheet, decimal))
    report_study(analyse_type1(readings, grading), file.name, about, pdf=output, as_json=as_json)


def _load_grading(name: str | None, of: PartKind) -> tuple[Grading | None, About]:
    """The grades that --scheme and --of name, and the line that names them in the result."""
    if name is None:
        return None, ()
    scheme = load_scheme(name)
    return scheme.grading(of), (("Grades", f"{scheme.name}, {of}"),)
