"""The looks of a workbook's cells, and the stylesheet that numbers them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from qcstation.inspection.verdicts import Verdict
from qcstation.schemes.colours import text_colour_on

Look = tuple[tuple[str, object], ...]
"""The properties that `Stylesheet` reads, with their values. Looks add up, and the later wins."""

_FIRST_OWN_FORMAT = 164
_APPLIED = ("NumberFormat", "Font", "Fill", "Border", "Alignment")
_ALIGNMENT = {
    "horizontal": "align",
    "vertical": "valign",
    "wrapText": "text_wrap",
    "indent": "indent",
}


def look(**properties: object) -> Look:
    return tuple(properties.items())


HEADLINE = look(bold=True, font_size=20)
TITLE = look(bold=True, font_size=16, font_color="#1f4e79")
SECTION = look(bold=True, font_size=13, font_color="#1f4e79")
HEADING = look(bold=True, font_color="#ffffff", bg_color="#1f4e79", text_wrap=True, valign="top")
QUIET = look(font_color="#5b6675")
WRAPPED = look(text_wrap=True, valign="top")
GOOD = look(font_color="#1e7040")
BAD = look(bold=True, font_color="#9c0006", bg_color="#ffc7ce")
DOUBTFUL = look(font_color="#7a4d00", bg_color="#ffeb9c")
VOID = look(italic=True, font_color="#7f7f7f")
LEFT, CENTRED, RIGHT = look(align="left"), look(align="center"), look(align="right")
TIME = look(num_format="yyyy-mm-dd hh:mm:ss", align="left")
DAY = look(num_format="yyyy-mm-dd", align="left")
SHARE = look(num_format="0.0%")
VERDICTS: dict[str, Look] = {Verdict.PASS: GOOD, Verdict.FAIL: BAD, Verdict.UNDECIDED: DOUBTFUL}


class Styled(NamedTuple):
    """A cell with a look on top of its column's."""

    value: object
    look: Look


@dataclass(frozen=True)
class Column:
    heading: str
    width: float = 12
    look: Look = ()


@cache
def paint_look(paints: tuple[str, ...]) -> Look:
    """The look of a grade's paints. The first fills the cell, and a second is its right edge."""
    if not paints:
        return ()
    edge = look(right_edge=paints[1]) if paints[1:] else ()
    return look(bg_color=paints[0], font_color=text_colour_on(paints[0])) + edge


class Stylesheet:
    """Gives each look the number that cells know it by, and lists them as ECMA-376 has it."""

    def __init__(self) -> None:
        # A spreadsheet takes the first two fills to be these, whatever the file says.
        fills = (f'<fill><patternFill patternType="{p}"/></fill>' for p in ("none", "gray125"))
        self._lists: dict[str, list[str]] = {
            "numFmts": [],
            "fonts": [],
            "fills": [*fills],
            "borders": [],
            "cellStyleXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'],
            "cellXfs": [],
            "cellStyles": ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
        }
        self._formats: dict[object, int] = {None: 0}
        self.number_of = cache(self._add)
        self.number_of(())

    def xml(self) -> str:
        return "".join(
            f'<{name} count="{len(items)}">{"".join(items)}</{name}>'
            for name, items in self._lists.items()
            if items
        )

    def _add(self, style: Look) -> int:
        has = dict(style)
        if (code := has.get("num_format")) not in self._formats:
            self._formats[code] = number = _FIRST_OWN_FORMAT + len(self._formats)
            self._place("numFmts", f'<numFmt numFmtId="{number}" formatCode="{code}"/>')
        font = [f"<{tag}/>" for tag, key in (("b", "bold"), ("i", "italic")) if has.get(key)]
        font.append(f'<sz val="{has.get("font_size", 11)}"/>')
        font.append(_colour("color", has.get("font_color", "#000000")))
        font.append('<name val="Calibri"/><family val="2"/>')
        fill = 0
        if ground := has.get("bg_color"):
            solid = f'<patternFill patternType="solid">{_colour("fgColor", ground)}</patternFill>'
            fill = self._place("fills", f"<fill>{solid}</fill>")
        right = _edge("right", "thick", has.get("right_edge"))
        bottom = _edge("bottom", "thin", has.get("bottom_edge"))
        ids = {
            "numFmtId": self._formats[code],
            "fontId": self._place("fonts", f"<font>{''.join(font)}</font>"),
            "fillId": fill,
            "borderId": self._place("borders", f"<border><left/>{right}<top/>{bottom}</border>"),
            "xfId": 0,
        }
        applied = {f"apply{part}": 1 for part in _APPLIED}
        alignment = {name: has[key] for name, key in _ALIGNMENT.items() if key in has}
        xf = f"<xf {_attributes(ids | applied)}><alignment {_attributes(alignment)}/></xf>"
        return self._place("cellXfs", xf)

    def _place(self, name: str, item: str) -> int:
        """The place of an item in one of the lists, to which it is added if need be."""
        if item not in (items := self._lists[name]):
            items.append(item)
        return items.index(item)


def _colour(tag: str, colour: object) -> str:
    return f'<{tag} rgb="FF{str(colour).removeprefix("#").upper()}"/>'


def _edge(side: str, line: str, colour: object) -> str:
    return f'<{side} style="{line}">{_colour("color", colour)}</{side}>' if colour else f"<{side}/>"


def _attributes(values: Mapping[str, object]) -> str:
    return " ".join(f'{name}="{str(value).lower()}"' for name, value in values.items())
