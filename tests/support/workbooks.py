"""Reads exported workbooks back with openpyxl."""

from pathlib import Path

from openpyxl import load_workbook

RED, AMBER, GREEN = "FF9C0006", "FF7A4D00", "FF1E7040"


def opened(path):
    with Path(path).open("rb") as file:
        return load_workbook(file)


def table(sheet):
    """The cells of each row, by their headings."""
    headings, *rows = sheet.iter_rows()
    return [{h.value: cell for h, cell in zip(headings, row, strict=True)} for row in rows]


def block(page, title):
    """The values of each row of a page's table, without its headings or its empty cells."""
    rows = [[cell for cell in row if cell is not None] for row in page.values]
    below = rows[rows.index([title]) + 2 :]
    return below[: below.index([])]


def largest_words(sheet):
    """The text and colour of each cell that has the sheet's largest type."""
    cells = [cell for row in sheet.iter_rows() for cell in row if cell.value]
    largest = max(cell.font.sz for cell in cells)
    return [(cell.value, cell.font.color.rgb) for cell in cells if cell.font.sz == largest]


def text_of(sheet):
    return " ".join(str(cell) for row in sheet.values for cell in row if cell is not None)
