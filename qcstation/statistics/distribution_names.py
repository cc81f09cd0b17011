"""The distributions that can be fitted. They are apart from scipy, as the bench needs the names."""

from typing import Literal

Distribution = Literal["normal", "rayleigh", "folded-normal", "lognormal", "weibull"]

TITLES: dict[Distribution, str] = {
    "normal": "normal",
    "rayleigh": "Rayleigh",
    "folded-normal": "folded normal",
    "lognormal": "lognormal",
    "weibull": "Weibull",
}
