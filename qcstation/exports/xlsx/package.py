"""The zip file of a workbook: its sheets one after another, then the parts that list them."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from itertools import chain, islice
from pathlib import Path
from tempfile import SpooledTemporaryFile, gettempdir
from zipfile import ZIP64_LIMIT, ZIP_DEFLATED, ZipFile

from qcstation.errors import Refusal
from qcstation.exports.atomic_file import atomic_write
from qcstation.exports.xlsx.styles import HEADING, WRAPPED, Column, Styled, Stylesheet
from qcstation.exports.xlsx.worksheet import (
    LINE,
    NAMESPACE,
    Layout,
    Worksheet,
    column_letters,
    wrapped_height,
    xml_text,
)

MOST_ROWS = 1_048_576

_KEPT_IN_MEMORY = 16_000_000
"""The bytes of a sheet beyond which its rows wait in the temporary folder."""
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE_TYPE = "application/vnd.openxmlformats-package"
_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"


class Workbook:
    """Adds sheets to a workbook, in the order of their tabs."""

    def __init__(self, archive: ZipFile, header: str) -> None:
        self._archive, self._header, self._stylesheet = archive, header, Stylesheet()
        self._sheets: dict[str, Worksheet] = {}

    @contextmanager
    def sheet(self, name: str, layout: Layout) -> Iterator[Worksheet]:
        """A sheet to fill inside the block. Its name is one of ours, and never a user's text."""
        with SpooledTemporaryFile(_KEPT_IN_MEMORY) as spool:
            self._sheets[name] = sheet = Worksheet(layout, self._stylesheet, spool)
            try:
                yield sheet
                sheet.flush()
            except OSError as error:
                with suppress(OSError):  # Closing tries the same write again.
                    spool.close()
                raise Refusal(
                    f"Cannot write in the temporary folder {gettempdir()}: {error.strerror}. A"
                    " workbook needs 1.5 kB there for each reading. Free some space, or export CSV."
                ) from None
            # Some spreadsheets refuse the headers for large files on a small one.
            large = spool.tell() > ZIP64_LIMIT // 2
            part = f"xl/worksheets/sheet{len(self._sheets)}.xml"
            with self._archive.open(part, "w", force_zip64=large) as file:
                file.writelines(chain([_DECLARATION.encode()], sheet.xml(self._header)))

    def table(
        self,
        name: str,
        columns: Sequence[Column],
        rows: Iterable[Sequence[object]],
        *,
        frozen: int,
        printed: int,
    ) -> None:
        """A sheet of rows, continued on "name 2" and so on past Excel's last row.

        The `frozen` first columns stay in view, and the `printed` first ones go on paper.
        """
        wraps = any(("text_wrap", True) in column.look for column in columns)
        widths = [column.width for column in columns]
        layout = Layout(widths, frozen=frozen, printed=printed)
        rows = iter(rows)
        number, first = 1, list(islice(rows, 1))
        while first or number == 1:
            with self.sheet(name if number == 1 else f"{name} {number}", layout) as sheet:
                sheet.set_looks([each.look + WRAPPED if wraps else each.look for each in columns])
                sheet.add_row([Styled(each.heading, HEADING) for each in columns], 2 * LINE + 2)
                for row in islice(chain(first, rows), MOST_ROWS - 1):
                    sheet.add_row(row, wrapped_height(row, widths) if wraps else None)
            number, first = number + 1, list(islice(rows, 1))

    def finish(self, title: str) -> None:
        sheets = [f"worksheets/sheet{n}.xml" for n in range(1, len(self._sheets) + 1)]
        types = {f"xl/{sheet}": f"{_SHEET_TYPE}.worksheet" for sheet in sheets} | {
            "xl/workbook.xml": f"{_SHEET_TYPE}.sheet.main",
            "xl/styles.xml": f"{_SHEET_TYPE}.styles",
            "docProps/core.xml": f"{_PACKAGE_TYPE}.core-properties",
        }
        styles = self._stylesheet.xml()
        parts = {
            "xl/workbook.xml": self._index(),
            "xl/styles.xml": f'<styleSheet xmlns="{NAMESPACE}">{styles}</styleSheet>',
            "xl/_rels/workbook.xml.rels": _relationships(
                dict.fromkeys(sheets, f"{_RELATIONS}/worksheet")
                | {"styles.xml": f"{_RELATIONS}/styles"}
            ),
            "docProps/core.xml": _properties(title),
            "_rels/.rels": _relationships(
                {
                    "xl/workbook.xml": f"{_RELATIONS}/officeDocument",
                    "docProps/core.xml": f"{_PACKAGE}/relationships/metadata/core-properties",
                }
            ),
            "[Content_Types].xml": _content_types(types),
        }
        for name, xml in parts.items():
            self._archive.writestr(name, _DECLARATION + xml)

    def _index(self) -> str:
        """The list of sheets, with what each table filters and prints."""
        tabs, ranges = [], []
        for place, (name, sheet) in enumerate(self._sheets.items()):
            tabs.append(f'<sheet name="{name}" sheetId="{place + 1}" r:id="rId{place + 1}"/>')
            if not (printed := sheet.layout.printed):
                continue
            widest, last = column_letters(len(sheet.layout.widths) - 1), sheet.rows
            named = {
                '_FilterDatabase" hidden="1': f"$A$1:${widest}${last}",
                "Print_Area": f"$A$1:${column_letters(printed - 1)}${last}",
                "Print_Titles": "$1:$1",
            }
            ranges += [
                f'<definedName name="_xlnm.{kind}" localSheetId="{place}">\'{name}\'!{cells}'
                "</definedName>"
                for kind, cells in named.items()
            ]
        names = f"<definedNames>{''.join(ranges)}</definedNames>" if ranges else ""
        return (
            f'<workbook xmlns="{NAMESPACE}" xmlns:r="{_RELATIONS}"><bookViews><workbookView/>'
            f"</bookViews><sheets>{''.join(tabs)}</sheets>{names}</workbook>"
        )


@contextmanager
def open_workbook(path: Path, title: str, header: str) -> Iterator[Workbook]:
    """A new workbook, which is written whole when the block ends, or not at all.

    `header` is printed on every page. Excel takes at most 250 characters there.
    """
    with (
        atomic_write(path) as draft,
        draft.open("wb") as file,
        ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        workbook = Workbook(archive, header)
        yield workbook
        workbook.finish(title)


def _relationships(types: dict[str, str]) -> str:
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{kind}" Target="{target}"/>'
        for number, (target, kind) in enumerate(types.items(), 1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{listed}</Relationships>'


def _content_types(types: dict[str, str]) -> str:
    listed = "".join(
        f'<Override PartName="/{part}" ContentType="{kind}+xml"/>' for part, kind in types.items()
    )
    return (
        f'<Types xmlns="{_PACKAGE}/content-types">'
        f'<Default Extension="rels" ContentType="{_PACKAGE_TYPE}.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{listed}</Types>'
    )


def _properties(title: str) -> str:
    return (
        f'<cp:coreProperties xmlns:cp="{_PACKAGE}/metadata/core-properties"'
        ' xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/"'
        ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">'
        f'<dc:title>{xml_text(title)}</dc:title><dcterms:created xsi:type="dcterms:W3CDTF">'
        f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}</dcterms:created></cp:coreProperties>"
    )
