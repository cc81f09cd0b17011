"""`study rr` and `type1`: gauge studies from a file. `stored_studies` adds the rest."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qcstation.assembly.grading import Graded, Grading
from qcstation.cli.common import AsJson, say, say_json, say_table
from qcstation.cli.tables import DecimalMark, Encoding, Sheet
from qcstation.errors import Refusal
from qcstation.exchange.hints import Hints
from qcstation.lengths import parse_length

if TYPE_CHECKING:
    from qcstation.statistics.gauge_rr import GaugeRR
    from qcstation.statistics.type1 import Type1
    from qcstation.statistics.wording import Wording

study = typer.Typer(no_args_is_help=True, help="Judge a gauge, at the bench or from a file.")

_TOLERANCE = "The upper limit less the lower limit."

File = Annotated[Path, typer.Argument(metavar="FILE", help="CSV, TSV or xlsx.", show_default=False)]
Scheme = Annotated[
    str | None,
    typer.Option(metavar="NAME|FILE", help="Also give the share likely to be wrongly graded."),
]
Of = Annotated[Graded, typer.Option(help="Which of the scheme's grades.")]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Also write a PDF report.")
]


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
    from qcstation.exchange.study_file import read_crossed
    from qcstation.statistics.gauge_rr import gauge_rr

    width = None if tolerance is None else _length(tolerance, "--tolerance")
    grading, about = _grading(scheme, of)
    readings = read_crossed(file, width, Hints(encoding, sheet, decimal))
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
    from qcstation.exchange.study_file import read_type1
    from qcstation.statistics.type1 import type1

    size, width = _length(reference, "--reference"), _length(tolerance, "--tolerance")
    grading, about = _grading(scheme, of)
    readings = read_type1(file, size, width, Hints(encoding, sheet, decimal))
    report(type1(readings, grading), file.name, about, output, as_json)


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


def _length(text: str, option: str) -> int:
    try:
        return parse_length(text)
    except Refusal as refusal:
        raise Refusal(f"{option}: {refusal}") from None


def _grading(name: str | None, of: Graded) -> tuple[Grading | None, tuple[tuple[str, str], ...]]:
    if name is None:
        return None, ()
    from qcstation.assembly.scheme_file import load_scheme

    scheme = load_scheme(name)
    return scheme.grading(of), (("Grades", f"{scheme.name}, {of}"),)


def report(
    result: "GaugeRR | Type1",
    subject: str,
    about: tuple[tuple[str, str], ...],
    output: Path | None,
    as_json: bool,
    more_json: dict[str, object] | None = None,
) -> None:
    from qcstation.statistics.fields import fields
    from qcstation.statistics.wording import worded

    if output:
        from qcstation.exchange.study_report import write_study

        if output.suffix.casefold() != ".pdf":
            raise Refusal(f"--output: The report is a PDF. Give {output} the ending .pdf.")
        write_study(result, output, subject, about)
    if as_json:
        say_json(fields(result) | (more_json or {}))
        return
    say_wording(worded(result), about)
    if output:
        say(f"\nWrote {output}")
