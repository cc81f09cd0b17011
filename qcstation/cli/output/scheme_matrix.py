"""Draws a scheme in the terminal."""

from collections.abc import Iterator, Sequence

from rich.console import Console
from rich.table import Table
from rich.text import Text

from qcstation.schemes.colours import text_colour_on
from qcstation.schemes.grading import AnyGrade
from qcstation.schemes.scheme import Choices, Scheme, chart_notes, grades_for_chart, sizes_text
from qcstation.schemes.selection import pair_matrix


def draw_scheme(scheme: Scheme) -> None:
    """Prints a scheme's conventions, its grades and its matrix, in the colours of the paints."""
    console = Console(markup=False, emoji=False, highlight=False)
    console.print(scheme.name, style="bold")
    console.print("\n".join(chart_notes(scheme)))
    for table in _tables(scheme, console.width):
        console.print()
        console.print(table)


def _tables(scheme: Scheme, width: int) -> Iterator[Table]:
    if scheme.difference:
        rows = [
            [Text(band.name), Text(sizes_text(band.range)), _pairs(scheme, scheme.bands[band.name])]
            for band in scheme.difference.grades
        ]
        yield _table(["Band", "Housing minus journal", "Pair"], rows)
    walls = {name: table.grades for name, table in scheme.wall_tables.items()}
    diameters = {
        "housing": grades_for_chart(scheme.housing),
        "journal": grades_for_chart(scheme.journal),
    }
    for name, of_part in (walls | diameters).items():
        rows = [
            [_swatch(grade, " "), Text(sizes_text(grade.range)), Text(grade.colour or "")]
            for grade in of_part
        ]
        if rows:
            yield _table([name.capitalize(), "mm", "Colour"], rows)
    # Last, so that it is what stays on the screen.
    if cells := pair_matrix(scheme):
        yield from _matrix(scheme, cells, width)


def _matrix(scheme: Scheme, cells: dict[tuple[str, str], Choices], width: int) -> Iterator[Table]:
    """The matrix, journals down and housings across, in as many blocks as the terminal needs."""
    housings, journals = ([g.name for g in p.grades] for p in (scheme.housing, scheme.journal))
    pad, gap = (" ", 2) if len(housings) <= 6 else ("", 1)
    drawn = {place: _pairs(scheme, choices, pad) for place, choices in cells.items()}
    column = max(text.cell_len for text in (*drawn.values(), *map(Text, housings))) + gap
    per_block = max((width - max(map(len, journals)) - 1) // column, 1)
    for start in range(0, len(housings), per_block):
        block = housings[start : start + per_block]
        rows = [[Text(j, "bold"), *(drawn[h, j] for h in block)] for j in journals]
        table = _table(["", *block], rows, gap)
        table.title, table.min_width = "Housing across, journal down", 28
        yield table


def _table(headings: Sequence[str], rows: Sequence[Sequence[Text]], gap: int = 2) -> Table:
    table = Table(box=None, padding=(0, gap, 0, 0), pad_edge=False, title_justify="left")
    for heading in headings:
        table.add_column(Text(heading), overflow="fold")
    for row in rows:
        table.add_row(*row)
    return table


def _pairs(scheme: Scheme, choices: Choices, pad: str = " ") -> Text:
    pairs = [Text("+").join(_swatch(g, pad) for g in scheme.grades_of(pair)) for pair in choices]
    return Text("\nor ").join(pairs) if pairs else Text("no pair", "bold")


def _swatch(grade: AnyGrade, pad: str) -> Text:
    """A grade's name on its paint, then a stripe for each further mark."""
    chip = Text()
    for place, paint in enumerate(grade.paints):
        chip.append(
            pad if place else f"{pad}{grade.name}{pad}", f"{text_colour_on(paint)} on {paint}"
        )
    return chip or Text(f"{pad}{grade.name}{pad}")
