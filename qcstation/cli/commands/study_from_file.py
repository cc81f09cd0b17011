"""`study rr` and `type1`: gauge studies from a file. `stored_studies` adds the rest."""

from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.options.common import length_option
from qcstation.cli.options.spreadsheet import DecimalMark, Encoding, Sheet
from qcstation.cli.output.statistics import Output, report
from qcstation.cli.output.terminal import AsJson
from qcstation.schemes.grading import Graded, Grading
from qcstation.spreadsheets.options import ReadOptions

study = typer.Typer(no_args_is_help=True, help="Judge a gauge, at the bench or from a file.")

_TOLERANCE = "The upper limit less the lower limit."

File = Annotated[Path, typer.Argument(metavar="FILE", help="CSV, TSV or xlsx.", show_default=False)]
Scheme = Annotated[
    str | None,
    typer.Option(metavar="NAME|FILE", help="Also give the share likely to be wrongly graded."),
]
Of = Annotated[Graded, typer.Option(help="Which of the scheme's grades.")]


@study.command()
def rr(
    file: File,
    tolerance: Annotated[str | None, typer.Option(metavar="MM", help=_TOLERANCE)] = None,
    scheme: Scheme = None,
    of: Of = "wall",
    output: Output = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    decimal: DecimalMark = None,
    as_json: AsJson = False,
) -> None:
    """Crossed gauge R&R by ANOVA.

    FILE has the columns part, appraiser, trial and value.
    """
    from qcstation.imports.studies import read_crossed
    from qcstation.statistics.study_rr import gauge_rr

    width = None if tolerance is None else length_option("--tolerance", tolerance)
    grading, about = _grading(scheme, of)
    readings = read_crossed(file, width, ReadOptions(encoding, sheet, decimal))
    report(gauge_rr(readings, grading), file.name, about, output, as_json)


@study.command("type1")
def type_1(
    file: File,
    reference: Annotated[str, typer.Option(metavar="MM", help="The master's true size.")],
    tolerance: Annotated[str, typer.Option(metavar="MM", help=_TOLERANCE)],
    scheme: Scheme = None,
    of: Of = "wall",
    output: Output = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    decimal: DecimalMark = None,
    as_json: AsJson = False,
) -> None:
    """Cg, Cgk and bias from repeated readings of one master.

    FILE has the column value.
    """
    from qcstation.imports.studies import read_type1
    from qcstation.statistics.study_type1 import type1

    size, width = length_option("--reference", reference), length_option("--tolerance", tolerance)
    grading, about = _grading(scheme, of)
    readings = read_type1(file, size, width, ReadOptions(encoding, sheet, decimal))
    report(type1(readings, grading), file.name, about, output, as_json)


def _grading(name: str | None, of: Graded) -> tuple[Grading | None, tuple[tuple[str, str], ...]]:
    if name is None:
        return None, ()
    from qcstation.schemes.scheme_file import load_scheme

    scheme = load_scheme(name)
    return scheme.grading(of), (("Grades", f"{scheme.name}, {of}"),)
