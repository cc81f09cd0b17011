"""Reads the designation of a wrapped bush. What the sizes mean is left to `iso3547`.

"Bush ISO 3547 - F30 B 34 x 16 ±0.1 - P1 - M1A N1B - AS" has every part: the article, standard,
type, sizes and series, width tolerance, material, lubrication features and tests. The last two
change no limit. Position decides whether C is a type, a series or a test, and S is a material only
with a digit. Text that cannot be read is refused, never skipped.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from qcstation.errors import Refusal
from qcstation.lengths import MM, Range, mm, parse_length
from qcstation.standards.designation_text import DIAMETER_SIGN, NUMBER, normalise_designation
from qcstation.standards.iso3547_tables import EDITIONS, WALLS

_EXAMPLE = '"ISO 3547 - 30 A 34 x 20 - S5"'
_GOST = "GOST ISO 3547-1-2006"
_UNSEEN_EDITION = "2018"

_parse_size = lru_cache(1024)(parse_length)  # a station's many parts share few sizes


def _compile_pattern(parts: str) -> re.Pattern[str]:
    """Compiles a pattern in which line breaks and comments are ignored, and ~ means " ?"."""
    return re.compile(re.sub(r"\s+#.*|\s*\n\s*", "", parts).replace("~", " ?"))


_NOUN = _compile_pattern(
    rf"""
    (?:
        (?P<flanged>FLANGED? |BUND)?
        (?:
            (?:(?:WRAPPED|ROLLED|PLAIN|BEARING) )*BUSH(?:ING|ES)?
            |(?:GEROLLTE )?(?:GLEIT)?(?:LAGER)?~BUCHSEN?|GLEITLAGER
            |BAGUE(?: ROUL[EÉ]E)?|{normalise_designation("Втулка")}
        )
    )?
    [- ,]*
    """
)
# A part, year or month is only that if it is not the inside diameter.
_NO_SIZE = rf"(?![0-9]|[.,][0-9]|~[A-Z]~{DIAMETER_SIGN}[0-9.,]+~X|~X~{DIAMETER_SIGN}[0-9])"
_STANDARD = _compile_pattern(
    rf"""
    (?:(?:TO|PER|NACH|SELON) )?
    (?:
        (?P<forerunner>DIN~1494)
        |(?:(?P<national>DIN|BS|NF)|(?P<gost>GOST|{normalise_designation("ГОСТ")}))?[- /]?
        (?:EN[- ]?)?(?:ISO|{normalise_designation("ИСО")})[- ]?3547
    )
    (?:~(?:-|PART|TEIL)~1{_NO_SIZE})?
    (?:
        ~[-:]~(?P<year>(?:19|20)[0-9][0-9])(?!~[A-Z]~[0-9.,]+~X)
        (?:~-~(?:0[1-9]|1[0-2]){_NO_SIZE})?
        (?:~\([EF]\))?                              # the language of the copy
    )?
    [- ,.]*
    """
)
_LABEL = "(?:TYPE?|MATERIAL|WERKSTOFF):?~"
_EARLY_MATERIAL = _compile_pattern(rf"(?:{_LABEL}(?P<material>[BPRSTWYZ]~[0-9]{{1,3}})[- ,]+)?")
_SIZES = _compile_pattern(
    rf"""
    (?:(?:TYPE?~)?(?P<type>[CF]))?[- ]*
    {DIAMETER_SIGN}(?P<inside>{NUMBER})~(?P<series>[A-Z])~
    {DIAMETER_SIGN}(?P<outside>{NUMBER})~X~(?P<width>{NUMBER})
    (?:~\(?~(?:
        (?:±|\+~/?~-)~(?P<either>{NUMBER})
        |\+?~(?P<above>{NUMBER})~/~(?:-~|(?=0(?![0-9.,])))(?P<below>{NUMBER})
    )~\)?)?
    (?:~MM)?
    """
)
_CODES = _compile_pattern(
    rf"""
    (?:
        # Only a dash or label tells an unfamiliar material from the x 5 or h11 of a mistyped width.
        (?:[- ,]*{_LABEL}(?=[A-Z]~[0-9])|[- ]*(?=[BPRSTWYZ]~[0-9])|~-[- ]*)
        (?P<material>(?![LMN])[A-Z]~[0-9]{{1,3}}|(?![A-DS]+\b)[A-Z]{{2}}[A-Z0-9]*+)
    )?
    (?P<lubrication>(?:[- ]*(?:[LMN]~[0-9](?:[A-K]| [A-K](?=~[-LMN]))?|L))*)
    (?P<tests>(?:[- ,+]*[A-DS])*)
    [- .]*
    """
)


_BARE_SIZES = _compile_pattern(
    rf"(?<![0-9.,])({NUMBER})~[X/]~{DIAMETER_SIGN}({NUMBER})~X~({NUMBER})"
)
# Letters beside one run of digits, as in PAP 2020 P10, 2020DU or GSM-2023-20.
_MAKERS_NUMBER = _compile_pattern(
    r"(?=.*[A-Z]{2})(?:[A-Z]+(?:-[0-9][A-Z]? )?[- ]*)*+(?P<digits>[0-9]{4,9}+)(?!.*[0-9]~X~[0-9])"
)


@dataclass(frozen=True)
class Standard:
    """The standard that a designation names."""

    name: str  # tidied
    edition: str | None = None  # the edition of ISO 3547-1 that it selects
    note: str | None = None  # where its own text was not consulted


@dataclass(frozen=True)
class Designation:
    """The parts of a designation such as "ISO 3547 - 30 A 34 x 20 - S5". Lengths are in nm."""

    edition: str | None  # where the designation itself settles it
    edition_note: str | None
    flanged: bool
    inside: int
    series: str
    outside: int
    width: int
    width_deviations: Range | None
    material: str | None
    tests: str
    text: str  # tidied


def read_designation(written: str) -> Designation:
    text = normalise_designation(written)
    noun = _NOUN.match(text)
    assert noun  # all of it is optional
    standard, text = _split_standard(text[noun.end() :])
    early = _EARLY_MATERIAL.match(text)
    assert early
    sizes = _SIZES.match(text, early.end())
    if not sizes or sizes["series"] == "X":
        raise Refusal(f'"{written.strip()}" {_explain_unreadable(text)}')
    codes = _CODES.fullmatch(text, sizes.end())
    if not codes or (early["material"] and codes["material"]):
        raise Refusal(
            f'Cannot read "{text[sizes.end() :].strip()}" after the width in "{written.strip()}". '
            "A width tolerance, material code, lubrication codes and tests may follow, in that "
            'order: "30 A 34 x 22 ±0.1 - S5 - M1A N1B - AS".'
        )
    if noun["flanged"] and sizes["type"] == "C":
        raise Refusal(f'"{written.strip()}" is both flanged and of type C. Check the drawing.')

    bush_type = "F" if noun["flanged"] else sizes["type"] or ""
    inside, outside, width = map(_parse_size, sizes.group("inside", "outside", "width"))
    deviations = _width_deviations(sizes)
    material = (early["material"] or codes["material"] or "").replace(" ", "")
    lubrication = re.findall("[LMN][0-9]?[A-K]?", codes["lubrication"].replace(" ", ""))
    tests = "".join(filter(str.isalpha, codes["tests"]))
    size = (
        f"{bush_type}{mm(inside, 0)} {sizes['series']} {mm(outside, 0)} "
        f"x {mm(width, 0)}{_tolerance_text(deviations)}"
    )
    return Designation(
        edition=standard.edition,
        edition_note=standard.note,
        flanged=bush_type == "F",
        inside=inside,
        series=sizes["series"],
        outside=outside,
        width=width,
        width_deviations=deviations,
        material=material or None,
        tests=tests,
        text=" - ".join(
            filter(None, [standard.name, size, material, " ".join(lubrication), tests])
        ),
    )


def _split_standard(text: str) -> tuple[Standard, str]:
    """The standard that is named before or after the rest of a designation, and that rest."""
    named = _STANDARD.search(text)
    if named and named.start() == 0:
        return _read_standard(named), text[named.end() :]
    if named and named.end() == len(text):
        return _read_standard(named), text[: named.start()].rstrip("- ,")
    return Standard("ISO 3547"), text


def _read_standard(named: re.Match[str]) -> Standard:
    year = named["year"]
    if named["forerunner"]:
        note = (
            "DIN 1494 is the forerunner of ISO 3547, and was not consulted. "
            "These are the limits of ISO 3547-1: check them against the drawing."
        )
        return Standard("DIN 1494", note=note)
    if named["gost"]:
        if year not in (None, "2006"):
            raise Refusal(
                f"The limits of a GOST edition of {year} are not known here, only those of "
                f"{_GOST}. Check the year, or give the drawing's limits."
            )
        return Standard(_GOST, "1999")
    if year is None:
        return Standard("ISO 3547")
    if year in EDITIONS:
        return Standard(f"ISO 3547-1:{year}", year)
    # A national edition bears the date of its adoption, which can be years after ISO's.
    if named["national"] and min(EDITIONS) < year < _UNSEEN_EDITION:
        name = f"{named['national']} ISO 3547-1:{year}"
        edition = max(each for each in EDITIONS if each < year)
        note = (
            f"{name} was not consulted. It is assumed to adopt ISO 3547-1:{edition}, "
            "the ISO edition of that time. Its title page says which it adopts."
        )
        return Standard(name, edition, note)
    raise Refusal(
        f"The limits of ISO 3547-1:{year} are not known here, only those of 2006 and 1999. "
        "Name one of those editions if it applies, or give the drawing's limits."
    )


def _explain_unreadable(text: str) -> str:
    """What a text is instead of a designation, and what to type. No series is ever guessed."""
    series = "with the drawing's series (A, B, C, D, E or W) in place of the A"
    if bare := _BARE_SIZES.search(text):
        inside, outside, width = bare.groups()
        return (
            "lacks its series, which decides the limits. "
            f'Type "{inside} A {outside} x {width}", {series}.'
        )
    how = (
        "the inside diameter, series, outside diameter and width in mm, "
        f"then any material code: {_EXAMPLE}."
    )
    maker = _MAKERS_NUMBER.match(text)
    if not maker or re.match("ISO|DIN", text):
        return f"is not an ISO 3547 designation. Write {how}"
    cause = "looks like a maker's number, which does not give the ISO 3547 series."
    if sizes := _sizes_in(maker["digits"]):
        return f'{cause} If its digits are the sizes, type "{sizes}", {series}.'
    return f"{cause} From the drawing or the maker's catalogue, write {how}"


def _sizes_in(digits: str) -> str | None:
    """Digits such as 202320 as the sizes of a designation, if they give a wall that exists."""
    for length in (2, 3):
        inside, outside, width = digits[:length], digits[length : 2 * length], digits[2 * length :]
        if width[1:] and (int(outside) - int(inside)) * MM // 2 in WALLS[EDITIONS[0]]:
            return f"{int(inside)} A {int(outside)} x {int(width)}"
    return None


def _width_deviations(sizes: re.Match[str]) -> Range | None:
    above, below = sizes["either"] or sizes["above"], sizes["either"] or sizes["below"]
    return Range(-parse_length(below), parse_length(above)) if above else None


def _tolerance_text(deviations: Range | None) -> str:
    if deviations is None:
        return ""
    above, below = mm(deviations.upper, 0), mm(-deviations.lower, 0)
    return f" ±{above}" if above == below else f" +{above}/-{below}"
