"""ISO 12129-1: the fit of a shaft in a plain bearing, by mean relative clearance ψ."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from qcstation.errors import Refusal
from qcstation.lengths import MM, UM, Limits, Range, mm, parse_length, parse_number
from qcstation.standards import iso286
from qcstation.standards.designation_text import DIAMETER_SIGN, NUMBER, normalise_designation

SOURCE = "ISO 12129-1:1995 Table 1"


class _PsiColumn(NamedTuple):
    """One ψ of Table 1. Sizes are in mm, and the shaft is IT6 beyond `it5_up_to`."""

    over: int
    it4_up_to: int
    it5_up_to: int
    least_clearances: tuple[int, ...]  # µm, a band each; the shaft's upper deviation, negated


# fmt: off
_BAND_ENDS = (
    30, 35, 40, 45, 50, 55, 60, 70, 80, 90, 100, 110, 120, 140, 160, 180, 200,
    225, 250, 280, 315, 355, 400, 450, 500, 560, 630, 710, 800, 900, 1000, 1120, 1250,
)
_COLUMNS = {
    "0.56": _PsiColumn(over=35, it4_up_to=60, it5_up_to=110, least_clearances=(
        12, 14, 18, 19, 22, 20, 26, 29, 35, 40, 36, 40, 52, 63, 69,
        82, 96, 106, 125, 141, 165, 187, 215, 240, 276, 310, 358, 403, 459, 508, 578,
    )),
    "0.8": _PsiColumn(over=25, it4_up_to=45, it5_up_to=100, least_clearances=(
        15, 17, 21, 25, 25, 26, 30, 36, 44, 50, 58, 56, 64, 72, 88, 104, 115,
        133, 153, 170, 196, 222, 256, 289, 329, 367, 419, 471, 539, 607, 687, 763, 863,
    )),
    "1.12": _PsiColumn(over=25, it4_up_to=40, it5_up_to=70, least_clearances=(
        23, 27, 33, 34, 40, 43, 48, 57, 60, 67, 78, 89, 100, 113, 136, 158, 175,
        201, 229, 255, 291, 329, 376, 425, 481, 537, 609, 685, 781, 879, 991, 1102, 1242,
    )),
    "1.32": _PsiColumn(over=25, it4_up_to=35, it5_up_to=70, least_clearances=(
        29, 34, 36, 43, 49, 53, 60, 70, 75, 84, 97, 110, 123, 139, 166, 192, 213,
        243, 276, 308, 351, 396, 452, 510, 576, 643, 728, 819, 932, 1049, 1181, 1314, 1479,
    )),
    "1.6": _PsiColumn(over=25, it4_up_to=35, it5_up_to=60, least_clearances=(
        37, 43, 47, 55, 63, 68, 76, 80, 96, 108, 124, 140, 156, 176, 208, 240, 267,
        303, 343, 382, 434, 490, 558, 629, 709, 791, 895, 1007, 1143, 1287, 1447, 1611, 1811,
    )),
    "1.9": _PsiColumn(over=25, it4_up_to=30, it5_up_to=60, least_clearances=(
        45, 48, 58, 67, 77, 84, 93, 99, 118, 133, 152, 171, 190, 215, 253, 291, 324,
        366, 414, 462, 523, 590, 671, 756, 851, 950, 1074, 1208, 1370, 1542, 1732, 1929, 2166,
    )),
    "2.24": _PsiColumn(over=25, it4_up_to=0, it5_up_to=60, least_clearances=(
        51, 59, 71, 82, 93, 102, 113, 121, 144, 162, 184, 207, 229, 259, 304, 348, 388,
        439, 495, 552, 624, 704, 799, 901, 1013, 1130, 1276, 1436, 1626, 1831, 2055, 2289, 2569,
    )),
    "3.15": _PsiColumn(over=25, it4_up_to=0, it5_up_to=60, least_clearances=(
        76, 89, 105, 120, 136, 149, 165, 180, 212, 239, 271, 302, 334, 377, 440, 503, 561,
        632, 711, 793, 895, 1009, 1143, 1287, 1445, 1613, 1852, 2046, 2313, 2605, 2920, 3254, 3647,
    )),
}
# fmt: on

_SHAFT_CORRECTED = (
    "Table 1 prints the shaft as {} µm, which is not the width of its tolerance grade. "
    "The corrected deviations are used."
)
_CLEARANCE_CORRECTED = (
    "Table 1 prints the clearance as {} µm, which its shaft and bore do not give. "
    "The shaft is as printed, and the clearance is computed from it."
)
# By the band's upper end and ψ.
_RULINGS = {
    (45, "0.56"): _CLEARANCE_CORRECTED.format("14 to 31"),
    (50, "1.32"): _SHAFT_CORRECTED.format("-50 / -60"),
    (55, "2.24"): _CLEARANCE_CORRECTED.format("102 to 144"),
    (70, "0.56"): _CLEARANCE_CORRECTED.format("20 to 53"),
    (70, "1.12"): _CLEARANCE_CORRECTED.format("57 to 90"),
    (80, "2.24"): _SHAFT_CORRECTED.format("-144 / -162"),
    (120, "0.56"): _SHAFT_CORRECTED.format("-36 / -60"),
    (120, "1.32"): _SHAFT_CORRECTED.format("-122 / -145"),
    (180, "0.8"): _CLEARANCE_CORRECTED.format("104 to 179"),
    (200, "3.15"): _CLEARANCE_CORRECTED.format("581 to 636"),
    (355, "2.24"): _CLEARANCE_CORRECTED.format("704 to 799"),
    (500, "1.12"): _SHAFT_CORRECTED.format("-481 / -520"),
    (630, "3.15"): (
        "The mean clearance is 35 µm more than the formula of clause 4 gives. "
        "The figures are used as printed. Check the drawing."
    ),
}

_DESIGNATION = re.compile(
    r"(?:(?:DIN|BS)? ?ISO ?12129(?:-1(?![0-9]))?(?::1995)?[- ]*)?"
    rf"{DIAMETER_SIGN}(?P<size>{NUMBER}) ?(?:MM)?[- ]*"
    rf"(?:PSI|Ψ) ?(?:_?M)? ?=? ?(?P<psi>{NUMBER}) ?‰?"
)


@dataclass(frozen=True)
class Fit:
    """The limits of a shaft and its bore, and the clearance between them."""

    designation: str
    size: int
    shaft: Limits
    bore: Limits
    clearance: Range  # diametral
    notes: tuple[str, ...]


def fit(designation: str) -> Fit:
    """The fit that a designation such as "Ø200 PSI 1,12" names."""
    written = _DESIGNATION.fullmatch(normalise_designation(designation))
    if not written:
        raise Refusal(
            f'"{designation.strip()}" is not an ISO 12129-1 fit. Write the diameter in mm, then '
            'the mean relative clearance in ‰: "Ø200 PSI 1,12".'
        )
    size = parse_length(written["size"])
    psi = f"{parse_number(written['psi']).normalize():f}"
    if not _is_defined(size, psi):
        raise Refusal(
            f"{_designation_text(size, psi)} is undefined: {_why_undefined(size, psi)}. "
            f"Nearest: {' or '.join(_nearest_fits(size, psi))}."
        )

    column = _COLUMNS[psi]
    ends = [end for end in _BAND_ENDS if end > column.over]
    band = min(end for end in ends if size <= end * MM)
    grade = 4 + (band > column.it4_up_to) + (band > column.it5_up_to)
    largest = size - column.least_clearances[ends.index(band)] * UM
    smallest = largest - iso286.tolerance(grade, size)
    bore = iso286.hole_limits(grade + 1, size)
    return Fit(
        designation=_designation_text(size, psi),
        size=size,
        shaft=Limits(smallest, largest, f"{SOURCE}, IT{grade}"),
        bore=Limits(bore.lower, bore.upper, f"{SOURCE}, H{grade + 1}"),
        clearance=Range(bore.lower - largest, bore.upper - smallest),
        notes=(_RULINGS[band, psi],) if (band, psi) in _RULINGS else (),
    )


def _designation_text(size: int, psi: str) -> str:
    """A fit's designation as the standard spells it, with decimal commas."""
    return f"Ø{mm(size, 0)} PSI {psi}".replace(".", ",")


def _is_defined(size: int, psi: str) -> bool:
    return psi in _COLUMNS and _COLUMNS[psi].over * MM < size <= _BAND_ENDS[-1] * MM


def _why_undefined(size: int, psi: str) -> str:
    if psi not in _COLUMNS:
        return f"{SOURCE} has only ψ {', '.join(_COLUMNS)} ‰"
    return f"at ψ {psi} ‰, {SOURCE} runs from over {_COLUMNS[psi].over} up to {_BAND_ENDS[-1]} mm"


def _nearest_fits(size: int, psi: str) -> list[str]:
    """Fits to suggest: the next ψ either side at this size, and the nearest size with this ψ."""
    at_size = [each for each in _COLUMNS if _is_defined(size, each)]
    fits = [(size, each) for each in _neighbouring_psis(psi, at_size)]
    if psi in _COLUMNS or not fits:
        for each in [psi] if psi in _COLUMNS else _neighbouring_psis(psi, list(_COLUMNS)):
            too_small = size <= _COLUMNS[each].over * MM
            fits.append(((_COLUMNS[each].over + 1 if too_small else _BAND_ENDS[-1]) * MM, each))
    return [f'"{_designation_text(*each)}"' for each in fits]


def _neighbouring_psis(psi: str, choices: list[str]) -> list[str]:
    below = [each for each in choices if Decimal(each) < Decimal(psi)]
    above = [each for each in choices if Decimal(each) > Decimal(psi)]
    return below[-1:] + above[:1]
