"""A scheme as a PDF to hang above the assembly bench."""

from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import product
from pathlib import Path
from typing import NamedTuple

from reportlab.graphics.shapes import Drawing, Rect, String
from reportlab.lib.colors import Color, HexColor
from reportlab.pdfbase.pdfmetrics import stringWidth

from qcstation.exports.content.selection import NO_ISSUER, Issuer
from qcstation.exports.pdf.lettering import BOLD, FONT, Lettering
from qcstation.exports.pdf.page import (
    BAD,
    GREY,
    INK,
    NOTE,
    RED,
    TINT,
    Document,
)
from qcstation.schemes.colours import text_colour_on
from qcstation.schemes.grading import AnyGrade
from qcstation.schemes.proof import prove
from qcstation.schemes.scheme import (
    Choices,
    Scheme,
    chart_notes,
    grades_for_chart,
    pair_text,
    sizes_text,
)
from qcstation.schemes.selection import pair_matrix

_HEIGHT = 330
_KEY_HEIGHT = 44
_MOST_ACROSS = 20
_MOST_IN_KEY = 8
_MOST_ROOMY_ROWS = 8


class _Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    def part(self, left: float, bottom: float, right: float, top: float) -> "_Box":
        """A box within this one, by shares of its width and height."""
        x, y, width, height = self
        return _Box(
            x + left * width, y + bottom * height, (right - left) * width, (top - bottom) * height
        )

    def inset(self, margin: float) -> "_Box":
        x, y, width, height = self
        return _Box(x + margin, y + margin, width - 2 * margin, height - 2 * margin)


class _Sheet(Drawing):
    """A drawing as wide as a document, with that document's lettering."""

    _lettering: Lettering

    def __init__(self, document: Document, height: float) -> None:
        super().__init__(document.width, height)
        self._lettering = document.lettering

    def in_one_font(self, text: str, font: str) -> tuple[str, str]:
        return self._lettering.in_one_font(text, font)


def write_wall_chart(scheme: Scheme, path: Path, issuer: Issuer = NO_ISSUER) -> None:
    # The chart fills its page, so the company goes into the footer.
    about = (issuer.company, scheme.name, f"Printed {datetime.now(UTC):%Y-%m-%d}")
    footer = " · ".join(filter(None, about))
    document = Document(scheme.name, footer=footer, issuer=Issuer(font=issuer.font), landscape=True)
    if problems := prove(scheme).problems:
        document.banner("DO NOT ASSEMBLE TO THIS CHART", f"It fails its check: {problems[0]}", BAD)
    document.paragraph(" ".join(chart_notes(scheme)))
    if cells := pair_matrix(scheme):
        across, down = (
            _blocks(grades_for_chart(g), _MOST_ACROSS) for g in (scheme.housing, scheme.journal)
        )
        for housings, journals in product(across, down):
            document.add(_matrix(scheme, cells, housings, journals, document))
    if scheme.difference and not cells:
        for bands in _blocks(scheme.difference.grades, _MOST_ROOMY_ROWS):
            document.add(_bands(scheme, bands, document))
    for name, table in (scheme.wall_tables if scheme.selects else scheme.tables).items():
        for grades in _blocks(table.grades, _MOST_IN_KEY):
            document.add(_key(name.capitalize(), grades, document))
    _add_overflow_tables(document, scheme, cells)
    document.save(path)


def _add_overflow_tables(
    document: Document, scheme: Scheme, cells: dict[tuple[str, str], Choices]
) -> None:
    """Adds the tables of what a crowded matrix has no room for."""
    if scheme.difference and cells:
        document.heading("By measured diameters")
        document.table(
            ["Band", "Housing minus journal", "Pairs"],
            [
                [band.name, band.range, " or ".join(map(pair_text, scheme.bands[band.name]))]
                for band in scheme.difference.grades
            ],
        )
    elif len(scheme.journal.grades) > _MOST_ROOMY_ROWS:
        others = [
            (f"{housing}.{journal}", " or ".join(map(pair_text, choices[1:])))
            for (housing, journal), choices in cells.items()
            if choices[1:]
        ]
        if others:
            document.heading("Alternatives, by housing and journal")
            document.fields(others, across=4)
    if cells and max(len(scheme.housing.grades), len(scheme.journal.grades)) > 6:
        for title, grading in (("Housings", scheme.housing), ("Journals", scheme.journal)):
            document.heading(title)
            sizes = [
                (g.name, ", ".join(filter(None, (sizes_text(g.range), g.colour))))
                for g in grades_for_chart(grading)
            ]
            document.fields(sizes, across=4)
    elif scheme.difference and not cells:
        housing, journal = scheme.grading("housing").span, scheme.grading("journal").span
        document.paragraph(f"Housing {housing}. Journal {journal}.", NOTE)


def _matrix(
    scheme: Scheme,
    cells: dict[tuple[str, str], Choices],
    housings: Sequence[AnyGrade],
    journals: Sequence[AnyGrade],
    document: Document,
) -> Drawing:
    width = document.width
    height = _HEIGHT - _KEY_HEIGHT if scheme.lower_wall else _HEIGHT  # to leave room for two keys
    drawing = _Sheet(document, height)
    side, top = 112, 48 if len(housings) <= 6 else 30
    across, down = (width - side) / len(housings), (height - top) / len(journals)
    corner = _Box(0, height - top, side, top).inset(2)
    _text(drawing, corner.part(0, 0.5, 1, 1), "Housing across", 11, GREY)
    _text(drawing, corner.part(0, 0, 1, 0.5), "Journal down", 11, GREY)
    for column, housing in enumerate(housings):
        _heading(drawing, _Box(side + column * across, height - top, across, top), housing)
    for row, journal in enumerate(journals):
        y = height - top - (row + 1) * down
        _heading(drawing, _Box(0, y, side, down), journal)
        for column, housing in enumerate(housings):
            box = _Box(side + column * across, y, across, down)
            _cell(drawing, box, scheme, cells[housing.name, journal.name])
    return drawing


def _bands(scheme: Scheme, bands: Sequence[AnyGrade], document: Document) -> Drawing:
    width = document.width
    down = min((_HEIGHT - 20) / len(bands), 80)
    drawing = _Sheet(document, down * len(bands) + 20)
    _text(drawing, _Box(0, drawing.height - 20, width / 2, 20), "Housing minus journal", 11, GREY)
    for row, band in enumerate(reversed(bands)):
        box = _Box(0, row * down, width, down)
        label = box.part(0, 0, 0.5, 1).inset(1)
        _fill(drawing, label, TINT)
        _text(drawing, label, f"{band.name}:  {sizes_text(band.range)}", 22, font=BOLD)
        _cell(drawing, box.part(0.5, 0, 1, 1), scheme, scheme.bands[band.name])
    return drawing


def _key(title: str, walls: Sequence[AnyGrade], document: Document) -> Drawing:
    width = document.width
    drawing = _Sheet(document, _KEY_HEIGHT)
    _text(drawing, _Box(0, 0, 112, 34), title, 11, GREY)
    across = (width - 112) / max(len(walls), 3)
    for column, grade in enumerate(walls):
        box = _Box(112 + column * across, 0, across, 34).inset(2)
        _chip(drawing, box.part(0, 0, 0.33, 1), grade)
        _text(drawing, box.part(0.33, 0.5, 1, 1), grade.colour or "", 11, font=BOLD)
        _text(drawing, box.part(0.33, 0, 1, 0.5), sizes_text(grade.range), 10)
    return drawing


def _heading(drawing: _Sheet, box: _Box, grade: AnyGrade) -> None:
    box = box.inset(1)
    _fill(drawing, box, TINT)
    if box.height < 26:
        _text(drawing, box.part(0, 0, 0.3, 1), grade.name, 12, font=BOLD)
        _text(drawing, box.part(0.3, 0, 1, 1), sizes_text(grade.range), 9)
    elif box.width < 70:
        _text(drawing, box.part(0, 0.4, 1, 1), grade.name, 12, font=BOLD)
        _text(drawing, box.part(0, 0, 1, 0.4), sizes_text(grade.range), 9)
    else:
        high = min(box.height, 46)
        box = _Box(box.x, box.y + (box.height - high) / 2, box.width, high)
        _chip(drawing, box.part(0.08, 0.45, 0.45, 0.92), grade)
        _text(drawing, box.part(0.45, 0.45, 1, 0.92), grade.colour or "", 10)
        _text(drawing, box.part(0, 0, 1, 0.42), sizes_text(grade.range), 11, font=BOLD)


def _cell(drawing: _Sheet, box: _Box, scheme: Scheme, choices: Choices) -> None:
    if not choices:
        _text(drawing, box, "no pair", 12, RED, BOLD)
        return
    roomy = box.height > 34
    box = box.part(0.06, 0, 0.94, 1).inset(min(box.width, box.height) * 0.06)
    if roomy and len(choices) > 1:
        others = ", ".join(map(pair_text, choices[1:]))
        _text(drawing, box.part(0, 0, 1, 0.22), f"or {others}", 12, font=BOLD)
        box = box.part(0, 0.22, 1, 1)
    for left, grade in zip((0, 0.5), scheme.grades_of(choices[0]), strict=True):
        shell = box.part(left, 0, left + 0.5, 1)
        if roomy:
            _text(drawing, shell.part(0, 0, 1, 0.25), grade.colour or "", 12)
            shell = shell.part(0, 0.25, 1, 1)
        _chip(drawing, shell, grade)


def _chip(drawing: _Sheet, box: _Box, grade: AnyGrade) -> None:
    """Draws a grade's name on its paint, further marks as stripes, and no paint as dashes."""
    main, *stripes = grade.paints or ("#ffffff",)
    face = 1 - 0.25 * len(stripes)
    _fill(drawing, box, HexColor(main))
    for place, paint in enumerate(stripes):
        left = face + 0.25 * place
        _fill(drawing, box.part(left, 0, left + 0.25, 1), HexColor(paint))
    outline = {"strokeColor": GREY, "strokeDashArray": None if grade.paints else [3, 2]}
    _fill(drawing, box, None, **outline)
    _text(drawing, box.part(0, 0, face, 1), grade.name, 60, HexColor(text_colour_on(main)), BOLD)


def _fill(drawing: _Sheet, box: _Box, colour: Color | None, **outline: object) -> None:
    shape = Rect(*box)
    shape.setProperties({"fillColor": colour, "strokeColor": None, "strokeWidth": 0.5, **outline})
    drawing.add(shape)


def _text(
    drawing: _Sheet, box: _Box, text: str, largest: float, colour: Color = INK, font: str = FONT
) -> None:
    """Draws text centred in a box, as large as fits."""
    text, font = drawing.in_one_font(text, font)
    size = min(largest, box.height * 0.8, box.width * 0.9 / max(stringWidth(text, font, 1), 0.1))
    x, y = box.x + box.width / 2, box.y + box.height / 2 - size * 0.35
    drawing.add(
        String(x, y, text, fontName=font, fontSize=size, fillColor=colour, textAnchor="middle")
    )


def _blocks(grades: Sequence[AnyGrade], most: int) -> list[Sequence[AnyGrade]]:
    return [grades[start : start + most] for start in range(0, len(grades), most)]
