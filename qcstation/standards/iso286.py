"""ISO 286: the tolerance grades that bearing housings, bores and shafts use."""

from qcstation.lengths import UM, Range
from qcstation.standards.size_bands import band_entry

LARGEST = 1250  # mm

# Size up to, in mm: IT4, IT5, IT6 and IT7 in µm.
_GRADES = {
    3: (3, 4, 6, 10),
    6: (4, 5, 8, 12),
    10: (4, 6, 9, 15),
    18: (5, 8, 11, 18),
    30: (6, 9, 13, 21),
    50: (7, 11, 16, 25),
    80: (8, 13, 19, 30),
    120: (10, 15, 22, 35),
    180: (12, 18, 25, 40),
    250: (14, 20, 29, 46),
    315: (16, 23, 32, 52),
    400: (18, 25, 36, 57),
    500: (20, 27, 40, 63),
    630: (22, 32, 44, 70),
    800: (25, 36, 50, 80),
    1000: (28, 40, 56, 90),
    LARGEST: (33, 47, 66, 105),
}


def tolerance(grade: int, size: int) -> int:
    """The width of IT4, IT5, IT6 or IT7 at a nominal size."""
    return band_entry(_GRADES, size)[grade - 4] * UM


def hole_limits(grade: int, size: int) -> Range:
    """The limits of an H hole, such as H7 for grade 7."""
    return Range(size, size + tolerance(grade, size))
