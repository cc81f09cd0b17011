"""Thermal expansion. Rates are whole nanometres per metre and kelvin."""

from decimal import Decimal
from fractions import Fraction

from qcstation.errors import Refusal, suggest
from qcstation.lengths import parse_number

REFERENCE_TEMPERATURE = 20
"""The temperature in °C at which sizes are stated (ISO 1)."""

# Typical handbook figures. Alloys vary, so a plant's own number is better.
MATERIALS = {"steel": 11_500, "cast iron": 10_500, "aluminium": 22_000, "bronze": 18_000}


def parse_expansion(text: str) -> int:
    """The rate of a named material, or of a coefficient typed in µm per metre and kelvin."""
    word = " ".join(text.casefold().replace("-", " ").replace("aluminum", "aluminium").split())
    if word in MATERIALS:
        return MATERIALS[word]
    remedy = (
        f"Give µm per metre and kelvin, such as 11.5, or a material. {suggest(word, MATERIALS)}"
    )
    try:
        rate = parse_number(text)
    except Refusal:
        raise Refusal(f'The expansion "{text[:40]}" is unknown. {remedy}') from None
    if not Decimal("0.1") <= rate <= 200:
        raise Refusal(f"An expansion of {text} is outside 0.1 to 200. {remedy}")
    return round(rate * 1000)


def growth_factor(rate: int | Fraction, temperature: Decimal) -> Fraction:
    """The factor by which a size grows from the reference temperature."""
    return 1 + Fraction(rate, 10**9) * (Fraction(temperature) - REFERENCE_TEMPERATURE)
