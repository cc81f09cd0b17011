"""The figures of ISO 3547-1. docs/reference/methods.md lists the rulings behind them.

Pairs are lower and upper, in µm. Size bands go by their upper end in mm (see `band_entry`).
"""

from typing import NamedTuple

from qcstation.lengths import nm
from qcstation.standards.iso286 import LARGEST

Deviations = tuple[int, int]

EDITIONS = ("2006", "1999")
BACKINGS = ("steel", "nonferrous")
SERIES = {"2006": "ABCDEW", "1999": "ABCDW"}

# Where each edition gives each subject.
CITATIONS = {
    "wall": {"2006": "Table 5", "1999": "Table 3"},
    "bore": {"2006": "Table 6", "1999": "Table 4"},
    "outside": {"2006": "Table 7", "1999": "Table 6"},
    "flange": {"2006": "Table 3"},
    "chamfers": {"2006": "Table 4", "1999": "Table 2"},
    "roughness": {"2006": "Table 9", "1999": "Table 7"},
    "housing": {"2006": "Table 8", "1999": "clause 4"},
    "installed bore": {"2006": "clause 5", "1999": "clause 4"},
    "swell": {"2006": "clause 7", "1999": "clause 6"},
    "ring gauge": {"1999": "Table 5"},
}

# Deviations of s3 (2006 Table 5, 1999 Table 3): nominal wall, series, then D_o up to.
WALL: dict[int, dict[str, dict[int, Deviations]]] = {
    nm("0.5"): {"A": {LARGEST: (-15, 0)}, "B": {LARGEST: (-30, 0)}},
    nm("0.75"): {"A": {LARGEST: (-15, 0)}, "B": {LARGEST: (-20, 0)}, "C": {LARGEST: (150, 250)}},
    nm("1"): {
        "A": {LARGEST: (-15, 0)},
        "B": {LARGEST: (-20, 5)},
        "C": {LARGEST: (150, 250)},
        "D": {LARGEST: (-45, -20)},
        "E": {LARGEST: (70, 110)},
    },
    nm("1.5"): {
        "A": {LARGEST: (-15, 0)},
        "B": {LARGEST: (-25, 5)},
        "C": {LARGEST: (150, 250)},
        "D": {LARGEST: (-55, -25)},
        "E": {LARGEST: (70, 110)},
    },
    nm("2"): {
        "A": {LARGEST: (-15, 0)},
        "B": {LARGEST: (-30, 5)},
        "C": {LARGEST: (150, 250)},
        "D": {LARGEST: (-65, -30)},
        "E": {LARGEST: (70, 110)},
    },
    nm("2.5"): {
        "A": {80: (-20, 0), 120: (-25, 0), LARGEST: (-30, 0)},
        "B": {80: (-40, 5), 120: (-60, -10), LARGEST: (-85, -35)},
        "C": {LARGEST: (150, 300)},
        "D": {LARGEST: (-85, -40)},
        "E": {LARGEST: (70, 140)},
    },
}
WALLS = {"2006": list(WALL), "1999": [wall for wall in WALL if wall != nm("0.5")]}

# Series W (2006 Table 6, 1999 Table 4): the upper deviation of D_i,ch, by D_i. The lower is 0.
BORE = {10: 36, 18: 43, 30: 52, 50: 62, 80: 74, 120: 87, 175: 100}
CONCENTRICITY = 50

# The ring gauge's excess over D_o, by D_o (1999 Table 5).
RING_GAUGE = {10: 8, 18: 9, 30: 11, 50: 13, 80: 15, 120: 18, 180: 20}

# Deviations of D_o (2006 Table 7, 1999 Table 6). The last band of 1999 has no upper end.
_STEEL = {10: (25, 55), 18: (30, 65), 30: (35, 75), 50: (45, 85), 80: (55, 100), 120: (70, 120)}
_NONFERROUS = {
    10: (45, 75),
    18: (50, 80),
    30: (55, 95),
    50: (65, 110),
    80: (75, 125),
    120: (90, 140),
}
OUTSIDE: dict[tuple[str, str], dict[int, Deviations]] = {
    ("2006", "steel"): _STEEL | {180: (100, 170), 305: (125, 255)},
    ("1999", "steel"): _STEEL | {140: (100, 170), LARGEST: (125, 225)},
    ("2006", "nonferrous"): _NONFERROUS | {180: (120, 190), 305: (145, 245)},
    ("1999", "nonferrous"): _NONFERROUS | {140: (120, 190), LARGEST: (145, 245)},
}

# Material codes, as patterns. ISO 3547-4 defines them; only P1 and P2 are confirmed.
# Longer codes are makers' own, and follow no rule.
MATERIALS = {"steel": "P[12]|[SRTZ][0-9]", "nonferrous": "[YWB][0-9]"}
# The series that 1999 Table 3 names for a material.
MATERIAL_SERIES = {"P1": "B", "P2": "D"}

# The three classes of width tolerance, ± in µm.
_A, _B, _C = 250, 500, 750

# Cylindrical bushes (2006 Table 2): nominal wall, D_i, then each preferred width with its class.
WIDTHS: dict[int, dict[int, dict[int, int]]] = {
    nm("0.5"): {
        2: {3: _A, 5: _A},
        3: {3: _A, 5: _A, 6: _A},
        4: {3: _A, 4: _A, 6: _A},
        5: {5: _A, 8: _A, 10: _A},
        6: {4: _A, 6: _A, 8: _A, 10: _A},
        8: {6: _A, 8: _A, 10: _A, 12: _A},
        10: {8: _A, 10: _A, 12: _A},
    },
    nm("0.75"): {
        2: {3: _A, 5: _A},
        3: {3: _A, 5: _A, 6: _A},
        4: {3: _A, 4: _A, 6: _A, 10: _A},
    },
    nm("1"): {
        3: {3: _A, 4: _A, 5: _A, 6: _A},
        4: {3: _A, 4: _A, 6: _A},
        6: {5: _A, 6: _A, 7: _A, 8: _A, 10: _A},
        7: {5: _A, 7: _A, 10: _A, 12: _A},
        8: {5: _A, 6: _A, 7: _A, 8: _A, 10: _A, 12: _A},
        9: {10: _A},
        10: {6: _A, 7: _A, 8: _A, 10: _A, 12: _A, 15: _B, 20: _B},
        12: {6: _A, 7: _A, 8: _A, 10: _A, 12: _A, 15: _B, 20: _B, 25: _B},
        13: {10: _A, 15: _B, 20: _B},
        14: {10: _A, 12: _A, 15: _B, 20: _B, 25: _B},
        15: {10: _A, 12: _A, 15: _B, 20: _B, 25: _B},
        16: {10: _A, 12: _A, 15: _B, 20: _B, 25: _B},
        17: {15: _B, 20: _B},
        18: {10: _A, 15: _B, 20: _B, 25: _B},
    },
    nm("1.5"): {
        8: {10: _B, 12: _B},
        10: {10: _A, 12: _A, 15: _A, 20: _A},
        12: {10: _B, 12: _B, 15: _B},
        13: {10: _B, 12: _B, 15: _B, 20: _B},
        14: {10: _B, 12: _B, 15: _B, 20: _B},
        15: {10: _A, 12: _A, 15: _A, 20: _A, 25: _A},
        16: {10: _A, 12: _A, 15: _A, 20: _B, 25: _A},
        18: {15: _A, 20: _B, 25: _B},
        20: {12: _A, 15: _A, 20: _B, 25: _B, 30: _B},
        22: {15: _A, 20: _B, 25: _B, 30: _B},
        24: {15: _A, 20: _B, 25: _B, 30: _B},
        25: {15: _A, 20: _B, 25: _B, 30: _B},
        28: {20: _B, 25: _B, 30: _B},
    },
    nm("2"): {
        28: {15: _A, 20: _A, 25: _A, 30: _B, 50: _B},
        30: {15: _A, 20: _A, 25: _A, 30: _B, 40: _B},
        32: {20: _A, 30: _B, 40: _B},
        35: {20: _A, 30: _B, 40: _B, 50: _B},
        38: {20: _A, 30: _B, 40: _B},
        40: {20: _A, 30: _B, 40: _B, 50: _B},
    },
    nm("2.5"): {
        45: {20: _A, 30: _A, 40: _B, 50: _B},
        50: {20: _A, 25: _A, 30: _A, 40: _B, 50: _B, 60: _B},
        55: {20: _A, 30: _A, 40: _B, 60: _B},
        60: {20: _A, 30: _A, 40: _B, 50: _B, 70: _C},
        65: {30: _A, 50: _B, 70: _C},
        70: {30: _A, 50: _B, 70: _C},
        75: {40: _B, 60: _B, 80: _C},
        80: {40: _B, 60: _B, 80: _C, 100: _C},
        85: {40: _B, 60: _B, 80: _C, 100: _C},
        90: {40: _B, 60: _B, 100: _C},
        95: {60: _B, 100: _C},
        100: {50: _B, 60: _B, 100: _C, 115: _C},
        105: {60: _B, 100: _C, 115: _C},
        110: {60: _B, 100: _C, 115: _C},
        115: {50: _B, 60: _B, 70: _B, 100: _C},
        120: {50: _B, 60: _B, 100: _C},
        125: {60: _B, 100: _C},
        130: {60: _B, 100: _C},
        135: {60: _B, 80: _B, 100: _C},
        140: {60: _B, 100: _C},
        150: {60: _B, 80: _B, 100: _C},
        160: {60: _B, 80: _B, 100: _C},
        170: {100: _C},
        180: {100: _C},
        200: {100: _C},
        220: {100: _C},
        250: {100: _C},
        300: {100: _C},
    },
}


class Flange(NamedTuple):
    """One row of 2006 Table 3. `widths` has the ± tolerance in µm of each preferred width."""

    diameter: int  # mm
    deviations: Deviations
    widths: dict[str, int]


# Flanged bushes (2006 Table 3), by D_i and D_o.
FLANGES = {
    (6, 8): Flange(12, (-800, 500), {"4": _A, "8": _A}),
    (8, 10): Flange(15, (-800, 500), {"5.5": _A, "7.5": _A, "9.5": _A}),
    (10, 12): Flange(18, (-800, 500), {"7": _A, "9": _A, "12": _A, "17": _B}),
    (12, 14): Flange(20, (-800, 500), {"7": _A, "9": _A, "12": _A, "17": _B}),
    (14, 16): Flange(22, (-800, 500), {"12": _A, "17": _B}),
    (15, 17): Flange(23, (-800, 500), {"9": _A, "12": _A, "17": _B}),
    (16, 18): Flange(24, (-800, 500), {"12": _A, "17": _B}),
    (18, 20): Flange(26, (-800, 500), {"12": _A, "17": _B, "22": _B}),
    (20, 23): Flange(30, (-800, 1000), {"11.5": _A, "16.5": _A, "21.5": _B}),
    (25, 28): Flange(35, (-800, 1000), {"11.5": _A, "16.5": _A, "21.5": _B}),
    (30, 34): Flange(42, (-800, 1000), {"16": _A, "26": _B}),
    (35, 39): Flange(47, (-800, 1000), {"16": _A, "26": _B}),
    (40, 44): Flange(52, (-800, 2000), {"16": _A, "26": _B}),
    (45, 50): Flange(58, (-800, 2000), {"16": _A, "26": _B}),
}
FLANGE_THICKNESS = {
    nm("1"): (800, 1050),
    nm("1.5"): (1300, 1600),
    nm("2"): (1800, 2100),
    nm("2.5"): (2300, 2600),
}

# Sizes of the machined outside, rolled outside and inside chamfer (2006 Table 4, 1999 Table 2).
_CHAMFERS = {
    nm("0.5"): ((100, 300), (100, 300), (50, 300)),
    nm("0.75"): ((200, 800), (200, 800), (100, 400)),
    nm("1"): ((200, 1000), (200, 1000), (100, 600)),
    nm("1.5"): ((200, 1000), (200, 1000), (100, 700)),
    nm("2"): ((800, 1600), (600, 1400), (100, 700)),
    nm("2.5"): ((1200, 2400), (800, 1600), (200, 1000)),
}
CHAMFERS = {
    "2006": _CHAMFERS,
    "1999": _CHAMFERS | {nm("1"): ((200, 1000), (200, 1000), (100, 500))},
}

# Ra in nm (2006 Table 9, 1999 Table 7).
BORE_ROUGHNESS = {"A": 800, "B": 1600, "C": 6300, "D": 1600, "E": 6300, "W": 1600}
BACK_ROUGHNESS = 1600
OTHER_ROUGHNESS = 25_000

# 1999 Table 3: the span in which the nominal steel layer s1 lies, and its ± tolerance.
STEEL_LAYER = {
    nm("0.75"): ((380, 530), 80),
    nm("1"): ((450, 680), 130),
    nm("1.5"): ((850, 1100), 150),
    nm("2"): ((1300, 1550), 200),
    nm("2.5"): ((1800, 2050), 200),
}
