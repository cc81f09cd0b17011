"""A characteristic's limits: the drawing's, however it writes them, over those of a standard."""

from dataclasses import replace
from decimal import Decimal

from qcstation.errors import Refusal, suggest
from qcstation.inspection.metrology import diameter_at_gap
from qcstation.inspection.plan import SUBJECTS, Master
from qcstation.lengths import Limits, length_text, nm
from qcstation.settings import Table
from qcstation.station.part_defaults import PartDefaults

LIMIT_KEYS = ("lower", "upper", "nominal", "tolerance")

_SIDES = ("lower", "upper")
_TOLERANCE = "a number such as 0.25, or the two deviations, such as [-0.3, 0.1]"


def read_limits(
    name: str, table: Table, defaults: PartDefaults, master: Master | None = None
) -> Limits | None:
    """The standard's limits, with each side that the drawing gives put in its place."""
    standard = defaults.limits.get(name)
    drawn, source = _read_drawn(table, master)
    if not drawn:
        return standard
    if drawn.get("lower", 0) > drawn.get("upper", 0) and len(drawn) == 2:
        lower, upper = (length_text(drawn[side], table.unit) for side in _SIDES)
        raise table.refusal(
            "", f"The range is reversed: lower {lower} is above upper {upper}. Swap them."
        )
    nominal = table.length("nominal") if "nominal" in table else None
    if not standard:
        return Limits(drawn.get("lower"), drawn.get("upper"), source, nominal)
    if defaults.sorting and defaults.sorting.characteristic == name:
        _check_limits_meet_grades(table, drawn, standard)
        # A drawing can narrow a scheme, but a size outside every grade always fails.
        drawn = {
            side: limit
            for side, limit in drawn.items()
            if standard.excess(limit) * (1 if side == "lower" else -1) >= 0
        }
    ends = {"lower": standard.lower, "upper": standard.upper}
    kept = [side for side, end in ends.items() if side not in drawn and end is not None]
    if not drawn:
        return standard
    if kept:
        source = f"{next(iter(drawn))}: {source}; {kept[0]}: {standard.source}"
    with table.blame():
        return Limits(
            drawn.get("lower", standard.lower),
            drawn.get("upper", standard.upper),
            source,
            standard.nominal if nominal is None else nominal,
        )


def no_limits(name: str, table: Table, defaults: PartDefaults) -> Refusal:
    """The refusal of a characteristic that has no limits, and that no formula uses."""
    why = defaults.missing.get(name)
    if not why:
        why = f"No standard gives limits for {name} on this part."
        if defaults.limits and name not in SUBJECTS:
            why += f" {suggest(name, defaults.limits)}"
    return table.refusal("", f"{why} For the drawing's limits, add lower and upper.")


def _check_limits_meet_grades(table: Table, drawn: dict[str, int], grades: Limits) -> None:
    above = "lower" in drawn and grades.excess(drawn["lower"]) > 0
    below = "upper" in drawn and grades.excess(drawn["upper"]) < 0
    if above or below:
        raise table.refusal(
            "",
            f"These limits lie outside every grade ({grades.text(table.unit)} {table.unit})."
            " For an undersize, add a key such as undersize = 0.25, which moves the grades.",
        )


def _read_drawn(table: Table, master: Master | None) -> tuple[dict[str, int], str]:
    """The sides that the drawing gives, and how to cite them."""
    ways = [key for key in ("nominal", "gap") if key in table]
    ways += [key for key in _SIDES if key in table][:1]
    if len(ways) > 1:
        raise table.refusal(ways[1], f"The limits are also given by {ways[0]}. Remove one of them.")
    if "gap" in table and master:
        gap = table.table("gap").range()
        limits = [diameter_at_gap(master, end) for end in (gap.lower, gap.upper)]
        ends = " to ".join(length_text(end, table.unit) for end in (gap.lower, gap.upper))
        return dict(zip(_SIDES, limits, strict=True)), f"drawing, as a change of gap of {ends}"
    if "nominal" in table or "tolerance" in table:
        nominal = table.number("nominal")
        limits = [nm(nominal + deviation, table.unit) for deviation in _read_deviations(table)]
        return dict(zip(_SIDES, limits, strict=True)), "drawing"
    return {side: table.length(side) for side in _SIDES if side in table}, "drawing"


def _read_deviations(table: Table) -> list[Decimal]:
    """The lower and the upper deviation. A drawing writes the upper first, so either order does."""
    given = table.values.get("tolerance")
    if not isinstance(given, list):
        tolerance = table.positive("tolerance")
        return [-tolerance, tolerance]
    deviations = sorted(replace(table, values={"tolerance": d}).number("tolerance") for d in given)
    if len(deviations) != 2 or deviations[0] == deviations[1]:
        raise table.refusal("tolerance", f"Expected {_TOLERANCE}, each with its sign.")
    return deviations
