"""The document that every PDF is built in, so that all look alike and users' text stays text.

    document = Document("Inspection report", subtitle="Batch 2611-07", footer="bench-1")
    document.banner("REJECTED", "No piece may be delivered.", BAD)
    document.heading("Batch")
    document.fields([("Part", "B30A"), ("Customer", "<b> stays text")])
    document.table(["Grade", "Colour", "Count"], [["B", swatch("#1565c0", "blue"), 12]], right=[2])
    document.paragraph("A remark.", NOTE)
    document.add(drawing)  # any reportlab flowable, up to document.width wide
    document.save(path)  # whole or not at all

Text drawn straight on a canvas or a Drawing uses FONT or BOLD, and goes through the
document's `lettering`.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from reportlab.lib.colors import Color, HexColor, Whiter, toColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    HRFlowable,
    LongTable,
    PageTemplate,
    Paragraph,
    Spacer,
    Table,
)

from qcstation import __version__
from qcstation.exports.atomic_file import atomic_write
from qcstation.exports.content.selection import NO_ISSUER, Issuer
from qcstation.exports.pdf.lettering import BOLD, FONT, Lettering
from qcstation.text import printable

INK, GREY, RULE, TINT = map(HexColor, ("#1b2430", "#5b6675", "#cdd3db", "#eef1f5"))
ACCENT, RED, GREEN, AMBER = map(HexColor, ("#1f4e79", "#b3261e", "#1e7040", "#9a6200"))

BODY = ParagraphStyle("body", fontName=FONT, fontSize=8.5, leading=12, textColor=INK, spaceAfter=5)
STRONG = ParagraphStyle("strong", BODY, fontName=BOLD)
NOTE = ParagraphStyle("note", BODY, fontSize=7.5, leading=10.5, textColor=GREY)
GOOD = ParagraphStyle("good", STRONG, textColor=GREEN)
BAD = ParagraphStyle("bad", STRONG, textColor=RED)
DOUBTFUL = ParagraphStyle("doubtful", STRONG, textColor=AMBER)
_LABEL = ParagraphStyle("label", BODY, textColor=GREY)
_TITLE = ParagraphStyle("title", STRONG, fontSize=18, leading=22, textColor=ACCENT, spaceAfter=2)
_COMPANY = ParagraphStyle("company", STRONG, fontSize=11, leading=14, spaceAfter=0)
_SUBTITLE = ParagraphStyle("subtitle", _LABEL, fontSize=11.5, leading=15, spaceAfter=8)
_HEADINGS = {
    1: ParagraphStyle("h1", STRONG, fontSize=12.5, leading=16, textColor=ACCENT, spaceBefore=12),
    2: ParagraphStyle("h2", STRONG, fontSize=10, leading=13, spaceBefore=8, spaceAfter=3),
}

_MARGIN = 18 * mm
_PADDING = 4
_CHIP = 9
_PAGE_NUMBER = 28 * mm
_MARGIN_TEXT = ParagraphStyle("margin", NOTE, fontSize=7, leading=9)
_STAND_IN_NOTE = "A character that no font has is printed as its Unicode number, like [U+8EF8]."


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
    """An A4 document with the issuer's letterhead, a title, a footer and "Page x of y"."""

    def __init__(
        self,
        title: str,
        *,
        subtitle: str = "",
        footer: str = "",
        issuer: Issuer = NO_ISSUER,
        landscape: bool = False,
    ) -> None:
        self._name = f"{title} · {subtitle}" if subtitle else title
        self._header = self._name
        self._footer, self._author = footer, issuer.company
        self._size = (A4[1], A4[0]) if landscape else A4
        self._story: list[Flowable] = []
        self.lettering = Lettering(issuer.font)
        self.row_padding = 2.5
        """Points above and below the text of a table's rows."""
        self.width: float = self._size[0] - 2 * _MARGIN
        self._add_letterhead(issuer)
        self.paragraph(title, _TITLE)
        if subtitle:
            self.paragraph(subtitle, _SUBTITLE)

    def banner(self, headline: str, text: str, tone: ParagraphStyle, *, large: bool = True) -> None:
        """What a reader must not miss, in the colour of GOOD, DOUBTFUL or BAD.

        A `large` one is about the whole document. It is as large as the title, and if it is one
        line, it heads each page.
        """
        like = _TITLE if large else _HEADINGS[1]
        style = ParagraphStyle("banner", like, textColor=tone.textColor, spaceBefore=0)
        lines = [self._paragraph(headline, style), self._paragraph(text, STRONG)]
        look: list[Any] = [
            ("FONT", (0, 0), (-1, -1), FONT),
            ("BACKGROUND", (0, 0), (-1, -1), Whiter(toColor(tone.textColor), 0.08)),
            ("LINEBEFORE", (0, 0), (0, -1), 3, tone.textColor, "butt"),
            ("LEFTPADDING", (0, 0), (-1, -1), 9),
            *((f"{side}PADDING", (0, 0), (-1, -1), 6) for side in ("TOP", "BOTTOM")),
        ]
        self.add(Table([[lines]], [self.width], style=look, splitInRow=1, spaceAfter=8))
        if large and "\n" not in headline:
            self._header = f"{headline} · {self._name}"

    def lines_to_fill_in(self, *labels: str) -> None:
        """Room for handwriting, such as a signature."""
        self.add(Spacer(0, 14))
        self.fields([(label, "") for label in labels], across=len(labels))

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
            label = min(max(map(self._natural_width, cells[::2])) + 4 * mm, share * 0.45)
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
                [max(map(self._natural_width, column)) for column in columns], self.width
            )
        self._add_grid(cells, [self.width * w / sum(widths) for w in widths], right, headed=True)

    def save(self, path: Path) -> None:
        header = self._margin_text(self._header, self.width)
        # The footer may hold a hash, so it wraps. What three lines cannot hold ends in a "…".
        footer = self._margin_text(self._footer, 2 * (self.width - _PAGE_NUMBER))
        draw_margins = partial(self._draw_margins, header, footer)
        if self.lettering.has_stand_ins:
            self.paragraph(_STAND_IN_NOTE, NOTE)
        height = self._size[1] - 2 * _MARGIN - 4 * mm
        frame = Frame(_MARGIN, _MARGIN + 2 * mm, self.width, height, 0, 0, 0, 0)
        with atomic_write(path) as draft:
            BaseDocTemplate(
                str(draft),
                pagesize=self._size,
                pageTemplates=[PageTemplate(frames=[frame], onPage=draw_margins)],
                title=printable(self._name),
                author=self._author,
                subject="",
                creator=f"qcstation {__version__}",
                initialFontName=FONT,
            ).build(self._story, canvasmaker=partial(_CountingCanvas, self._size[0] - _MARGIN))

    def _add_letterhead(self, issuer: Issuer) -> None:
        code = issuer.supplier_code and f"Supplier code {issuer.supplier_code}"
        details = " · ".join(filter(None, (issuer.address, issuer.site, code)))
        if issuer.company:
            self.paragraph(issuer.company, _COMPANY)
        if details:
            self.paragraph(details, NOTE)
        if issuer.company or details:
            self.add(HRFlowable(width="100%", thickness=0.8, color=ACCENT, spaceAfter=8))

    def _paragraph(self, text: str, style: ParagraphStyle) -> Paragraph:
        return Paragraph(self.lettering.markup(text), style)

    def _natural_width(self, cell: Cell) -> float:
        font, size = cell.style.fontName, cell.style.fontSize
        text = max(self.lettering.width(line, font, size) for line in cell.text.split("\n"))
        return text + _chips_width(cell) + 2 * _PADDING + 1

    def _margin_text(self, text: str, room: float) -> Paragraph:
        whole = text.replace("\n", " ")
        shown = whole[:600]
        while self.lettering.width(shown, FONT, _MARGIN_TEXT.fontSize) > room - 8:
            shown = shown[:-1]
        return self._paragraph(whole if shown == whole else f"{shown}…", _MARGIN_TEXT)

    def _add_grid(
        self, rows: list[list[Cell]], widths: list[float], right: Collection[int], *, headed: bool
    ) -> None:
        style: list[Any] = [
            ("FONT", (0, 0), (-1, -1), FONT),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("LINEBELOW", (0, 0), (-1, -1), 0.4, RULE),
            *((f"{side}PADDING", (0, 0), (-1, -1), _PADDING) for side in ("LEFT", "RIGHT")),
            *((f"{side}PADDING", (0, 0), (-1, -1), self.row_padding) for side in ("TOP", "BOTTOM")),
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

    def _draw_margins(
        self, header: Paragraph, footer: Paragraph, canvas: Canvas, _: BaseDocTemplate
    ) -> None:
        canvas.saveState()
        canvas.setStrokeColor(RULE)
        canvas.setLineWidth(0.5)
        canvas.line(_MARGIN, 16 * mm, _MARGIN + self.width, 16 * mm)
        if canvas.getPageNumber() > 1:
            header.wrap(self.width, _MARGIN)
            header.drawOn(canvas, _MARGIN, self._size[1] - 13.5 * mm)
        height = footer.wrap(self.width - _PAGE_NUMBER, _MARGIN)[1]
        footer.drawOn(canvas, _MARGIN, 12 * mm + 7.5 - height)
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
            self.setFont(FONT, _MARGIN_TEXT.fontSize)
            self.setFillColor(GREY)
            self.drawRightString(self._right, 12 * mm, f"Page {page} of {count}")
            self.endForm()
        super().save()


def _as_cell(value: object) -> Cell:
    return value if isinstance(value, Cell) else Cell("" if value is None else str(value))


def _chips_width(cell: Cell) -> float:
    return len(cell.chips) * (_CHIP + 2) + 2 if cell.chips else 0


def _fit_widths(natural: list[float], room: float) -> list[float]:
    """Column widths that fit the room. Narrow columns keep theirs, so only the widest wrap."""
    for done, width in enumerate(sorted(natural)):
        share = room / (len(natural) - done)
        if width > share:
            return [min(each, share) for each in natural]
        room -= width
    return natural
