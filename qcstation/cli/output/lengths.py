"""Lengths and ranges, as every command gives them."""

from qcstation.lengths import Limits, Range, as_mm, um


def length_json(length: int | None) -> float | None:
    return None if length is None else as_mm(length)


def range_json(limits: Range | Limits | None) -> dict[str, object] | None:
    if limits is None:
        return None
    ends: dict[str, object] = {
        "lower": length_json(limits.lower),
        "upper": length_json(limits.upper),
    }
    return ends | {"source": limits.source} if isinstance(limits, Limits) else ends


def in_mm_and_um(sizes: Range) -> str:
    return f"{sizes} mm ({um(sizes.lower)} to {um(sizes.upper)} µm)"
