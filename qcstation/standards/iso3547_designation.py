"""Reads the designation of a wrapped bush. What the sizes mean is left to `iso3547`."""

import re
from dataclasses import dataclass

from qcstation.errors import Refusal
from qcstation.lengths import Range, mm, parse_length
from qcstation.standards.designation_text import DIAMETER_SIGN, NUMBER, normalise_designation
from qcstation.standards.iso3547_tables import EDITIONS

_EXAMPLE = '"ISO 3547 - 30 A 34 x 20 - S5"'
_GOST = "GOST ISO 3547-1-2006"


def _compile_pattern(parts: str) -> re.Pattern[str]:
    """Compiles a pattern in which line breaks and comments are ignored, and ~ means " ?"."""
    return re.compile(re.sub(r"\s+#.*|\s*\n\s*", "", parts).replace("~", " ?"))


_HEAD = _compile_pattern(
    rf"""
    (?:(?:WRAPPED )?BUSH|BAGUE(?: ROUL[EÉ]E)?|{normalise_designation("Втулка")})?[- ]*
    (?:
        (?:DIN|BS|(?P<gost>GOST|{normalise_designation("ГОСТ")}))?~
        (?:ISO|{normalise_designation("ИСО")})~3547
        (?:~-~1(?![0-9.,]|~[A-Z]~[0-9.,]+~X))?      # the part, unless it starts the sizes
        (?:~[-:]~(?P<year>(?:19|20)[0-9][0-9])(?!~[A-Z]~[0-9.,]+~X))?
        [- ]*
    )?
    """
)
_SIZES = _compile_pattern(
    rf"""
    (?P<type>[CF])?[- ]*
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
    r"""
    (?:
        # Only a dash tells an unfamiliar material from the x 5 or h11 of a mistyped width.
        (?:[- ]*(?=[BPRSTWYZ]~[0-9](?![0-9]))|~-[- ]*)
        (?P<material>(?![LMN])[A-Z]~[0-9]{1,2}|(?![A-DS]+\b)[A-Z]{2}[A-Z0-9]*+)
    )?
    (?P<lubrication>(?:[- ]*(?:[LMN]~[0-9](?:[A-K]| [A-K](?=~[-LMN]))?|L))*)
    (?P<tests>(?:[- ,+]*[A-DS])*)
    [- .]*
    """
)


@dataclass(frozen=True)
class Designation:
    """The parts of a designation such as "ISO 3547 - 30 A 34 x 20 - S5". Lengths are in nm."""

    edition: str | None  # where the designation itself settles it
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
    head = _HEAD.match(text)
    sizes = head and _SIZES.match(text, head.end())
    if not head or not sizes:
        raise Refusal(
            f'"{written.strip()}" is not an ISO 3547 designation. Write the inside diameter, '
            f"series, outside diameter and width in mm, then any material code: {_EXAMPLE}."
        )
    codes = _CODES.fullmatch(text, sizes.end())
    if not codes:
        raise Refusal(
            f'Cannot read "{text[sizes.end() :].strip()}" after the width in "{written.strip()}". '
            "A width tolerance, material code, lubrication codes and tests may follow, in that "
            'order: "30 A 34 x 22 ±0.1 - S5 - M1A N1B - AS".'
        )

    inside, outside, width = (parse_length(sizes[name]) for name in ("inside", "outside", "width"))
    deviations = _width_deviations(sizes)
    standard, edition = _standard_and_edition(head)
    material = (codes["material"] or "").replace(" ", "")
    lubrication = re.findall("[LMN][0-9]?[A-K]?", codes["lubrication"].replace(" ", ""))
    tests = "".join(filter(str.isalpha, codes["tests"]))
    size = (
        f"{sizes['type'] or ''}{mm(inside, 0)} {sizes['series']} {mm(outside, 0)} "
        f"x {mm(width, 0)}{_tolerance_text(deviations)}"
    )
    return Designation(
        edition=edition,
        flanged=sizes["type"] == "F",
        inside=inside,
        series=sizes["series"],
        outside=outside,
        width=width,
        width_deviations=deviations,
        material=material or None,
        tests=tests,
        text=" - ".join(filter(None, [standard, size, material, " ".join(lubrication), tests])),
    )


def _standard_and_edition(head: re.Match[str]) -> tuple[str, str | None]:
    """The standard's tidied name, and the edition that it selects."""
    year = head["year"]
    if head["gost"]:
        if year not in (None, "2006"):
            raise Refusal(
                f"The limits of a GOST edition of {year} are not known here, only those of "
                f"{_GOST}. Check the year, or give the drawing's limits."
            )
        return _GOST, "1999"
    if year is None:
        return "ISO 3547", None
    if year not in EDITIONS:
        raise Refusal(
            f"The limits of ISO 3547-1:{year} are not known here, only those of 2006 and 1999. "
            "Name one of those editions if it applies, or give the drawing's limits."
        )
    return f"ISO 3547-1:{year}", year


def _width_deviations(sizes: re.Match[str]) -> Range | None:
    above, below = sizes["either"] or sizes["above"], sizes["either"] or sizes["below"]
    return Range(-parse_length(below), parse_length(above)) if above else None


def _tolerance_text(deviations: Range | None) -> str:
    if deviations is None:
        return ""
    above, below = mm(deviations.upper, 0), mm(-deviations.lower, 0)
    return f" ±{above}" if above == below else f" +{above}/-{below}"
