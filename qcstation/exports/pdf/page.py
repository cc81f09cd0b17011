"""The document that every PDF is built in, so that all look alike and users' text stays text.

    document = Document("Inspection report", subtitle="Batch 2611-07", footer="bench-1")
    document.heading("Batch")
    document.fields([("Part", "B30A"), ("Customer", "<b> stays text")])
    document.table(["Grade", "Colour", "Count"], [["B", swatch("#1565c0", "blue"), 12]], right=[2])
    document.paragraph("A remark.", NOTE)
    document.add(drawing)  # any reportlab flowable, up to document.width wide
    document.save(path)  # whole or not at all

Text drawn straight on a canvas or a Drawing uses FONT or BOLD, and goes through `legible`.
"""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import font_roboto
from reportlab.lib.colors import Color, HexColor, toColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    LongTable,
    PageTemplate,
    Paragraph,
)

from qcstation import __version__
from qcstation.exports.atomic_file import atomic_write

FONT, BOLD = "Roboto", "Roboto-Bold"
_REGULAR = TTFont(FONT, font_roboto.font_files["Roboto"])
registerFont(_REGULAR)
registerFont(TTFont(BOLD, font_roboto.font_files["RobotoBold"]))

INK, GREY, RULE, TINT = map(HexColor, ("#1b2430", "#5b6675", "#cdd3db", "#eef1f5"))
ACCENT, RED, GREEN, AMBER = map(HexColor, ("#1f4e79", "#b3261e", "#1e7040", "#9a6200"))

BODY = ParagraphStyle("body", fontName=FONT, fontSize=9, leading=12, textColor=INK, spaceAfter=5)
STRONG = ParagraphStyle("strong", BODY, fontName=BOLD)
NOTE = ParagraphStyle("note", BODY, fontSize=8, leading=10.5, textColor=GREY)
GOOD = ParagraphStyle("good", STRONG, textColor=GREEN)
BAD = ParagraphStyle("bad", STRONG, textColor=RED)
DOUBTFUL = ParagraphStyle("doubtful", STRONG, textColor=AMBER)
_LABEL = ParagraphStyle("label", BODY, textColor=GREY)
_TITLE = ParagraphStyle("title", STRONG, fontSize=20, leading=24, textColor=ACCENT, spaceAfter=2)
_SUBTITLE = ParagraphStyle("subtitle", _LABEL, fontSize=11.5, leading=15, spaceAfter=8)
_HEADINGS = {
    1: ParagraphStyle("h1", STRONG, fontSize=12.5, leading=16, textColor=ACCENT, spaceBefore=12),
    2: ParagraphStyle("h2", STRONG, fontSize=10, leading=13, spaceBefore=8, spaceAfter=3),
}

_MARGIN = 18 * mm
_PADDING = 4
_CHIP = 9
_LOOK_ALIKES = str.maketrans("\t⌀", " Ø")
_STAND_IN = re.compile(r"\[U\+[0-9A-F]{4,6}]")
_STAND_IN_NOTE = "A character that the font lacks is printed as its Unicode number, like [U+8EF8]."


def legible(text: str) -> str:
    """Text in which a character that Roboto lacks stands as its number, such as [U+8EF8]."""
    glyphs = _REGULAR.face.charToGlyph
    return "".join(
        c if c == "\n" or (ord(c) in glyphs and c >= " ") else f"[U+{ord(c):04X}]"
        for c in unicodedata.normalize("NFC", text.translate(_LOOK_ALIKES))
    )


@dataclass(frozen=True)
class Cell:
    """Text for a table or field list, in a style such as BAD, or after chips of colour."""

    text: str
    style: ParagraphStyle = BODY
    chips: tuple[Color, ...] = ()


def swatch(colours: str | Sequence[str], label: str = "") -> Cell:
    """A chip for each colour, given as "#1565c0" or a CSS name, and then the label."""
    chips = [colours] if isinstance(colours, str) else colours
    return Cell(label, chips=tuple(toColor(chip) for chip in chips))


class Document:
    """An A4 document with a title, a footer and "Page x of y"."""

    def __init__(
        self, title: str, *, subtitle: str = "", footer: str = "", landscape: bool = False
    ) -> None:
        self._name = f"{title} · {subtitle}" if subtitle else title
        self._footer = footer
        self._size = (A4[1], A4[0]) if landscape else A4
        self._story: list[Flowable] = []
        self._has_stand_ins = False
        self.width: float = self._size[0] - 2 * _MARGIN
        self.paragraph(title, _TITLE)
        if subtitle:
            self.paragraph(subtitle, _SUBTITLE)

    def add(self, flowable: Flowable) -> None:
        self._story.append(flowable)

    def heading(self, text: str, level: int = 1, room: float = 30 * mm) -> None:
        """A heading of level 1 or 2. It starts a new page unless `room` is left on this one."""
        self.add(CondPageBreak(room))
        self.paragraph(text, _HEADINGS[level])

    def paragraph(self, text: str, style: ParagraphStyle = BODY) -> None:
        self.add(self._paragraph(text, style))

    def fields(self, pairs: Iterable[tuple[str, object]], across: int = 1) -> None:
        """Labels with their values, `across` pairs to a line."""
        cells = [c for label, value in pairs for c in (Cell(label, _LABEL), _as_cell(value))]
        cells += [Cell("")] * (-len(cells) % (2 * across))
        rows = [cells[start : start + 2 * across] for start in range(0, len(cells), 2 * across)]
        if rows:
            share = self.width / across
            label = min(max(map(_natural_width, cells[::2])) + 4 * mm, share * 0.45)
            self._add_grid(rows, [label, share - label] * across, (), headed=False)

    def table(
        self,
        headings: Sequence[str],
        rows: Iterable[Sequence[object]],
        *,
        right: Collection[int] = (),
        widths: Sequence[float] | None = None,
    ) -> None:
        """A table whose headings repeat on each page. A cell is a Cell, or anything printable.

        `right` lists the columns of numbers. `widths` are proportions, else fitted to the text.
        """
        cells = [[Cell(text, STRONG) for text in headings], *([*map(_as_cell, r)] for r in rows)]
        if widths is None:
            columns = zip(*cells, strict=True)
            widths = _fit_widths(
                [max(map(_natural_width, column)) for column in columns], self.width
            )
        self._add_grid(cells, [self.width * w / sum(widths) for w in widths], right, headed=True)

    def save(self, path: Path) -> None:
        if self._has_stand_ins or _STAND_IN.search(legible(self._footer)):
            self.paragraph(_STAND_IN_NOTE, NOTE)
        height = self._size[1] - 2 * _MARGIN - 4 * mm
        frame = Frame(_MARGIN, _MARGIN + 2 * mm, self.width, height, 0, 0, 0, 0)
        with atomic_write(path) as draft:
            BaseDocTemplate(
                str(draft),
                pagesize=self._size,
                pageTemplates=[PageTemplate(frames=[frame], onPage=self._draw_margins)],
                title=legible(self._name),
                author="",
                subject="",
                creator=f"qcstation {__version__}",
                initialFontName=FONT,
            ).build(self._story, canvasmaker=partial(_CountingCanvas, self._size[0] - _MARGIN))

    def _paragraph(self, text: str, style: ParagraphStyle) -> Paragraph:
        shown = legible(text)
        self._has_stand_ins |= bool(_STAND_IN.search(shown))
        return Paragraph(escape(shown).replace("\n", "<br/>"), style)

    def _add_grid(
        self, rows: list[list[Cell]], widths: list[float], right: Collection[int], *, headed: bool
    ) -> None:
        style: list[Any] = [
            ("FONT", (0, 0), (-1, -1), FONT),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("LINEBELOW", (0, 0), (-1, -1), 0.4, RULE),
            *((f"{side}PADDING", (0, 0), (-1, -1), _PADDING) for side in ("LEFT", "RIGHT")),
            *((f"{side}PADDING", (0, 0), (-1, -1), 2.5) for side in ("TOP", "BOTTOM")),
        ]
        if headed:
            style.append(("BACKGROUND", (0, 0), (-1, 0), TINT))
        content = [[self._content(c, right=i in right) for i, c in enumerate(row)] for row in rows]
        self.add(
            LongTable(
                content, widths, style=style, repeatRows=int(headed), splitInRow=1, spaceAfter=7
            )
        )

    def _content(self, cell: Cell, *, right: bool) -> Flowable:
        style = cell.style
        if cell.chips:
            style = ParagraphStyle("swatch", style, leftIndent=_chips_width(cell))
        elif right:
            style = ParagraphStyle("number", style, alignment=TA_RIGHT)
        paragraph = self._paragraph(cell.text, style)
        return _Swatch(cell.chips, paragraph) if cell.chips else paragraph

    def _draw_margins(self, canvas: Canvas, _: BaseDocTemplate) -> None:
        canvas.saveState()
        canvas.setStrokeColor(RULE)
        canvas.setLineWidth(0.5)
        canvas.line(_MARGIN, 16 * mm, _MARGIN + self.width, 16 * mm)
        canvas.setFillColor(GREY)
        canvas.setFont(FONT, 7.5)
        if canvas.getPageNumber() > 1:
            canvas.drawString(
                _MARGIN, self._size[1] - 13 * mm, _cut_to_width(self._name, self.width)
            )
        # The footer may hold a hash, so it wraps. What three lines cannot hold ends in a "…".
        room = self.width - 28 * mm
        style = ParagraphStyle("footer", NOTE, fontSize=7.5, leading=9)
        footer = Paragraph(escape(_cut_to_width(self._footer, 2 * room)), style)
        footer.drawOn(canvas, _MARGIN, 12 * mm + 7.5 - footer.wrap(room, _MARGIN)[1])
        canvas.restoreState()


class _Swatch(Flowable):
    def __init__(self, chips: Sequence[Color], label: Paragraph) -> None:
        super().__init__()
        self._chips, self._label = chips, label

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self._text_height = self._label.wrap(width, height)[1]
        self.width, self.height = width, max(self._text_height, BODY.leading)
        return self.width, self.height

    def draw(self) -> None:
        self._label.drawOn(self.canv, 0, self.height - self._text_height)
        self.canv.setStrokeColor(GREY)  # so that white shows
        self.canv.setLineWidth(0.4)
        for place, chip in enumerate(self._chips):
            self.canv.setFillColor(chip)
            self.canv.rect(place * (_CHIP + 2), self.height - _CHIP - 1.5, _CHIP, _CHIP, fill=1)


class _CountingCanvas(Canvas):
    """A canvas that numbers its pages, through forms that are drawn once the count is known."""

    def __init__(self, right: float, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._right = right

    def showPage(self) -> None:
        self.doForm(f"page{self.getPageNumber()}")
        super().showPage()

    def save(self) -> None:
        count = self.getPageNumber() - 1
        for page in range(1, count + 1):
            self.beginForm(f"page{page}")
            self.setFont(FONT, 7.5)
            self.setFillColor(GREY)
            self.drawRightString(self._right, 12 * mm, f"Page {page} of {count}")
            self.endForm()
        super().save()


def _as_cell(value: object) -> Cell:
    return value if isinstance(value, Cell) else Cell("" if value is None else str(value))


def _chips_width(cell: Cell) -> float:
    return len(cell.chips) * (_CHIP + 2) + 2 if cell.chips else 0


def _natural_width(cell: Cell) -> float:
    lines = legible(cell.text).split("\n")
    text = max(stringWidth(line, cell.style.fontName, cell.style.fontSize) for line in lines)
    return text + _chips_width(cell) + 2 * _PADDING + 1


def _fit_widths(natural: list[float], room: float) -> list[float]:
    """Column widths that fit the room. Narrow columns keep theirs, so only the widest wrap."""
    for done, width in enumerate(sorted(natural)):
        share = room / (len(natural) - done)
        if width > share:
            return [min(each, share) for each in natural]
        room -= width
    return natural


def _cut_to_width(text: str, room: float) -> str:
    whole = shown = legible(text.replace("\n", " "))
    shown = shown[:600]
    while stringWidth(shown, FONT, 7.5) > room - 8:
        shown = shown[:-1]
    return whole if shown == whole else f"{shown}…"
