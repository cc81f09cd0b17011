"""Scheme files for tests."""

from pathlib import Path

from qcstation.schemes.scheme_file import load_scheme

ROD = """\
name = "Rod bearing"
clearance = { lower = 0.026, upper = 0.050 }

[housing]
1 = { lower = 50.000, upper = 50.006 }
2 = { lower = 50.006, upper = 50.012 }
[journal]
A = { lower = 46.000, upper = 46.006 }
[wall]
thin = { lower = 1.972, upper = 1.978, colour = "yellow" }
mid = { lower = 1.978, upper = 1.984, colour = "green" }
thick = { lower = 1.984, upper = 1.990, colour = "blue" }

[pairs]
1.A = ["mid+mid", "thin+thick"]
2.A = ["mid+thick"]
"""

# Printed gaps, selection by difference, swell, odd marks, and the thicker shell on top.
MAIN = """\
name = "Main [/x] <b>"
clearance = { lower = 0.018, upper = 0.046 }
swell = { lower = 0.002, upper = 0.004 }
resolution = 0.001
top = "thicker"
expansion = { housing = "aluminium", journal = 11.5 }

[housing]
X = { lower = 52.000, upper = 52.018 }
[journal]
X = { lower = 47.982, upper = 48.000 }
[wall]
01 = { lower = 1.986, upper = 1.989, colour = "unpainted" }
02 = { lower = 1.990, upper = 1.993, colour = "blue + red" }
03 = { lower = 1.994, upper = 1.997, colour = { name = "grün", paint = "green" } }
04 = { lower = 1.998, upper = 2.001, colour = "#FF8800" }

[difference]
low = { lower = 4.000, upper = 4.011, pairs = ["01+01"] }
mid = { lower = 4.012, upper = 4.023, pairs = ["02+03", "01+04"] }
high = { lower = 4.024, upper = 4.036, pairs = ["04+04"] }
"""

CHART = """\
name = "Manual"

[pairs]
1.A = ["green+green"]
1.B = ["green+STD2"]
2.A = ["green+STD2"]
2.B = ["STD2+STD2"]
"""

# Housing minus journal is 5.010 to 5.022 in cell 1.X, and 5.013 to 5.025 in cell 2.X.
HALVES = """\
name = "Halves"
clearance = { lower = 0.020, upper = 0.044 }

[housing]
1 = { lower = 60.010, upper = 60.013 }
2 = { lower = 60.013, upper = 60.016 }
[journal]
X = { lower = 54.991, upper = 55.000 }
[upper_wall]
A = { lower = 2.500, upper = 2.503, colour = "red" }
B = { lower = 2.503, upper = 2.506, colour = "green" }
[lower_wall]
A = { lower = 2.478, upper = 2.481, colour = "green" }
B = { lower = 2.481, upper = 2.484, colour = "black" }

[pairs]
1.X = ["A+A"]
2.X = ["A+B", "B+A"]
"""


def saved(text, old="", new=""):
    """Writes plant.toml with one change. With no `old`, the new text goes first."""
    assert old in text
    Path("plant.toml").write_text(text.replace(old, new if old else f"{new}\n", 1), "utf-8")
    return "plant.toml"


def loaded(text, old="", new=""):
    return load_scheme(saved(text, old, new))
