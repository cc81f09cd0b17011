"""Finds the unit that a cell, a heading or a title states."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from qcstation.errors import Refusal
from qcstation.lengths import Unit

_SPELLINGS: dict[Unit, str] = {
    "mm": "mm мм millimetre millimetres millimeter millimeters",
    "um": "um μm мкм micron microns micrometre micrometres micrometer micrometers mikrometer",
    "in": "in in. inch inches zoll pouce pouces pulgadas дюйм дюймы дюймах \" ″ ''",
}
# Keys are casefolded, which makes the micro sign a Greek mu.
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# These are refused, rather than taken for millimetres or for another column's name.
OTHER_UNITS = {"m", "cm", "nm", "mil", "mils", "thou", "μin", "uin", "microinch", "microinches"}
UNIT_HEADINGS = (
    *("unit", "units", "uom", "unit of measure", "unit of measurement"),
    *("einheit", "masseinheit", "unité", "unidad", "ед. изм", "единица"),
)
# Among other words these are more often a preposition, a quotation, an instrument or a torque.
AMBIGUOUS = {"in", "in.", '"', "''", "m", "nm", "mil", "um", "micrometer", "mikrometer"}

_SYSTEMS = {"metric": "mm", "imperial": "in", "english": "in"}
_NAMES: dict[Unit, str] = {"mm": "mm", "um": "µm", "in": "inches"}


def _any_of(words: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(words, key=len, reverse=True)))


_ANY = _any_of({*UNITS, *OTHER_UNITS})
_CLEAR = _any_of({*UNITS, *OTHER_UNITS} - AMBIGUOUS)
# "Unit: inch" or "Values are in mm", but not "Unit in use".
_LABELLED = re.compile(
    rf"\b(?:{_any_of(UNIT_HEADINGS)}|dimensions|values)[\s:=,;|(\[]+(?:(?:are|is) )?(?:in )?"
    rf"(?!in \w)({_ANY}|{_any_of(_SYSTEMS)})(?![\w/])"
)
# "in inches", "(in)", or a cell of its own.
_DECLARED = re.compile(
    rf"(?:\b(?:in|en|в) (?=(?:{_CLEAR}|um|in)\b)|[(\[]|(?:^|\t)(?=(?:{_CLEAR}|um)(?:\t|$)))"
    rf"(?!m\b|nm\b)({_ANY})(?=[)\]]|(?<![(\[]in)(?![\w/]))"
)
# "measured in inches", or "Imperial".
_REMARKED = re.compile(
    rf"(?:\bin |\bunits?[ :=]+|^(?=imperial$))({_CLEAR}|imperial)(?![\w/])", re.MULTILINE
)
# Anywhere, but not in "hh:mm" or "µm/m".
_MENTIONED = re.compile(rf"(?<![^\W\d_])(?<![./:])({_CLEAR})(?![^\W\d_]|/)")
# "1 µm" or "(µm); 1": the unit is that figure's.
_FIGURE = re.compile(
    rf"(?:[0-9]*[.,]?[0-9]+[ -]*|\t[0-9.,]+\t)(?:{_CLEAR}|um)\b"
    rf"|\b(?:{_CLEAR}|um)[)\]]?[\s:=]+[-+±]?[0-9]+(?:[.,][0-9]+)?(?=\t|$)"
)


@dataclass(frozen=True)
class TitleUnits:
    """The units in the lines round a table."""

    stated: frozenset[str]
    """Those given as the table's, as in "Unit: inch" or "Wall (µm)"."""
    mentioned: frozenset[str]
    """Those that may or may not be, as in "Inch series"."""

    @classmethod
    def of(
        cls, titles: Iterable[str], labels: Iterable[str] = (), remarks: Iterable[str] = ()
    ) -> "TitleUnits":
        """Reads titles, whose cells are parted by tabs, and the cells that are not read.

        A label counts only in the form "Unit: inch". A remark in a row can only raise a doubt.
        """
        stated = {word for each in labels for word in _LABELLED.findall(each.casefold())}
        mentioned = set(_REMARKED.findall("\n".join(remarks).casefold()))
        for title in map(str.casefold, titles):
            stated.update(_LABELLED.findall(title))
            # "Resolution 1 µm" says nothing of the sizes, but "at most 0.0008 inch" may.
            rest = _FIGURE.sub(lambda found: _small_inches(found[0]), title)
            stated.update(_DECLARED.findall(rest))
            mentioned.update(_MENTIONED.findall(rest))
        return cls(_canonical(stated), _canonical(mentioned))

    def unit(self, usual: Unit) -> Unit | None:
        """The unit that the titles give to bare numbers, if any. A doubtful one is refused."""
        named = self.stated | self.mentioned
        if len(named | (self.stated or {usual})) > 1:
            raise Refusal(
                "The number has no unit, and a title or a remark speaks of"
                f" {' and '.join(sorted(map(_name_of, named)))}. Put the unit in the heading, or"
                " add --unit mm, um or in."
            )
        return parse_unit(min(self.stated)) if self.stated else None


def is_unit(word: str) -> bool:
    """Whether a word is a unit of length, even one that is refused."""
    return word.casefold() in UNITS or word.casefold() in OTHER_UNITS


def parse_unit(word: str) -> Unit:
    if unit := UNITS.get(word.casefold()):
        return unit
    raise Refusal(f'"{word[:40]}" is not a unit here. Use mm, µm or in.')


def unit_among(text: str) -> str:
    """The word in a text that can only be a unit, as in "Runout inch max". It may have none."""
    found = _MENTIONED.search(text.casefold())
    return found[1] if found else ""


def unit_name(unit: Unit) -> str:
    return _NAMES[unit]


def _name_of(word: str) -> str:
    return unit_name(UNITS[word]) if word in UNITS else word


def _small_inches(figure: str) -> str:
    is_inches = UNITS.get(unit_among(figure)) == "in"
    return "of inch size" if is_inches and re.search("[.,]0", figure) else ""


def _canonical(words: Iterable[str]) -> frozenset[str]:
    return frozenset(UNITS.get(word) or _SYSTEMS.get(word, word) for word in words)
