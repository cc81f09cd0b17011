"""Chooses a font for each letter: Open Sans, else the station's font, else the system's."""

import os
import unicodedata
from collections.abc import Iterator
from functools import cache
from hashlib import sha256
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from xml.sax.saxutils import escape

from reportlab.pdfbase.pdfmetrics import registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont
from ttf_opensans import OPENSANS_BOLD, OPENSANS_REGULAR

from qcstation.errors import Refusal

FONT, BOLD = "OpenSans", "OpenSans-Bold"
_OPEN_SANS = TTFont(FONT, OPENSANS_REGULAR.path)
registerFont(_OPEN_SANS)
registerFont(TTFont(BOLD, OPENSANS_BOLD.path))

# Wide-ranging fonts with TrueType outlines, which are all that ReportLab embeds.
_SYSTEM_FONTS = (
    *("msyh.ttc", "simsun.ttc", "msjh.ttc", "yugothr.ttc", "malgun.ttf", "tahoma.ttf"),
    *("wqy-microhei.ttc", "wqy-zenhei.ttc", "droidsansfallbackfull.ttf", "uming.ttc"),
    *("ipag.ttf", "nanumgothic.ttf", "dejavusans.ttf", "arial unicode.ttf", "seguisym.ttf"),
)
_LOOK_ALIKES = str.maketrans("\t⌀", " Ø")


class Lettering:
    """Sets the text of one document. A letter that no font has stands as its number: [U+8EF8]."""

    def __init__(self, station_font: Path | None = None) -> None:
        self._station_font = _load_station_font(station_font) if station_font else None
        self.has_stand_ins = False

    def markup(self, text: str) -> str:
        """Text for a Paragraph, in which nothing of the user's is markup."""
        runs = (
            f'<font name="{font}">{escape(run)}</font>' if font else escape(run)
            for font, run in self._runs(text)
        )
        return "".join(runs).replace("\n", "<br/>")

    def width(self, text: str, font: str, size: float) -> float:
        return sum(stringWidth(run, other or font, size) for other, run in self._runs(text))

    def in_one_font(self, text: str, font: str = FONT) -> tuple[str, str]:
        """A text and its font, for a drawing, where one string cannot mix fonts."""
        text = _normalise(text)
        if not (found := self._font_with(text)):
            return "".join(c if _has(_OPEN_SANS, c) else self._stand_in(c) for c in text), font
        return text, font if found is _OPEN_SANS else found.fontName

    def _runs(self, text: str) -> Iterator[tuple[str | None, str]]:
        """Stretches of text, each with the font that it needs if Open Sans will not do."""
        if text.isascii() and text.isprintable():
            yield None, text
            return
        for font, letters in groupby(map(self._letter, _normalise(text)), itemgetter(0)):
            yield font, "".join(letter for _, letter in letters)

    def _letter(self, letter: str) -> tuple[str | None, str]:
        font = _OPEN_SANS if letter == "\n" else self._font_with(letter)
        if not font:
            return None, self._stand_in(letter)
        return None if font is _OPEN_SANS else font.fontName, letter

    def _font_with(self, text: str) -> TTFont | None:
        # ReportLab would set these from left to right, and so spell a name backwards.
        if any(c < " " or unicodedata.bidirectional(c) in ("R", "AL") for c in text):
            return None
        return next((font for font in self._fonts() if _has(font, text)), None)

    def _fonts(self) -> Iterator[TTFont]:
        yield from filter(None, (_OPEN_SANS, self._station_font))
        yield from filter(None, map(_load, _system_font_files()))

    def _stand_in(self, letter: str) -> str:
        self.has_stand_ins = True
        return f"[U+{ord(letter):04X}]"


def _normalise(text: str) -> str:
    return unicodedata.normalize("NFC", text.translate(_LOOK_ALIKES))


def _has(font: TTFont, text: str) -> bool:
    return all(letter >= " " and font.face.charToGlyph.get(ord(letter)) for letter in text)


def _load_station_font(path: Path) -> TTFont:
    if not path.is_file():
        raise Refusal(f"[station] font: There is no file {path}. Correct it, or leave it out.")
    if not (font := _load(path)):
        raise Refusal(
            f"[station] font: {path} is not a TrueType font that may be embedded."
            " Name another .ttf or .ttc file, or leave it out."
        )
    return font


@cache
def _load(path: Path) -> TTFont | None:
    try:
        font = TTFont(sha256(os.fsencode(path)).hexdigest()[:12], path)
    except Exception:  # ReportLab meets a damaged font with whatever error its bytes lead to.
        return None
    registerFont(font)
    return font


@cache
def _system_font_files() -> list[Path]:
    folders = (
        f"{os.environ.get('WINDIR', 'C:/Windows')}/Fonts",
        *("/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts"),
        *map(os.path.expanduser, ("~/.local/share/fonts", "~/.fonts")),
    )
    found = {
        name.casefold(): Path(place, name)
        for folder in folders
        for place, _, names in os.walk(folder)
        for name in names
    }
    return [found[name] for name in _SYSTEM_FONTS if name in found]
