"""Turns one `measure.NAME` table of a part into a characteristic."""

from collections.abc import Mapping
from typing import get_args

from qcstation.errors import suggest
from qcstation.gauges.gauge import Gauge
from qcstation.inspection.metrology import guard_band
from qcstation.inspection.plan import (
    SUBJECTS,
    Characteristic,
    Master,
    Method,
)
from qcstation.lengths import Limits
from qcstation.settings import Table
from qcstation.station.part_defaults import PartDefaults
from qcstation.text import validate_name

MOST_POINTS = 50

_METHOD_HINTS: dict[Method | None, str] = {
    "A": "Clamp the bush in the split block, under the test load.",
    "B": "It must enter the go ring, and not the no-go ring.",
    "C": "Press the bush into the ring gauge, then check its bore.",
    "D": "Pull the tape square round the bush.",
    "visual": "Look the piece over.",
}


def read_characteristic(
    name: str,
    measure: Table,
    defaults: PartDefaults,
    rule: str,
    gauges: Mapping[str, Gauge],
    masters: Mapping[str, Master],
) -> Characteristic:
    """Reads one `measure.NAME` table. `rule` is the part's rule for guard bands."""
    validate_name(name, "characteristic's name")
    method: Method | None = None
    if "method" in measure:
        method = measure.choice("method", get_args(Method))
    hint = measure.text("hint", _METHOD_HINTS.get(method) or defaults.hints.get(name, ""))
    if method in ("B", "visual") or (method == "C" and "gauge" not in measure):
        measure.allow("method", "hint")
        if defaults.sorting and defaults.sorting.characteristic == name:
            raise measure.refusal("method", "A grade needs a size. Name a gauge instead.")
        return Characteristic.check(name, method, hint)

    measure.allow(
        "gauge", "points", "lower", "upper", "plausible", "method", "master", "reference", "hint"
    )
    point_gauges = _read_point_gauges(measure, gauges, defaults.wall_points if name == "s3" else 1)
    limits = _read_limits(name, measure, defaults)
    master = _find_master(measure, masters)
    if method in ("A", "D") and not master:
        raise measure.refusal(
            "method",
            f'Test {method} compares the bush with a setting plug. Add master = "NAME", or'
            " reference = the size at which the gauge shows zero.",
        )
    for gauge in (gauges[gauge_name] for gauge_name in point_gauges if master):
        if (
            gauge.trigger == "settle"
            and gauge.settle.lower is gauge.settle.upper is None
            and not gauge.empty
        ):
            raise measure.refusal(
                "gauge",
                f"On a comparator zero is a good part, so gauge {gauge.name} cannot tell when it"
                " is empty. Give it the values that a part can display, such as"
                " settle = { lower = -0.2, upper = 0.2 }.",
            )
    with measure.blame():
        guard = guard_band(
            limits, max(gauges[gauge_name].uncertainty or 0 for gauge_name in point_gauges), rule
        )
    plausible = measure.table("plausible").range() if "plausible" in measure else None
    return Characteristic(
        name,
        point_gauges,
        limits,
        method=method,
        hint=hint,
        plausible=plausible,
        master=master,
        guard=guard,
    )


def _read_point_gauges(
    measure: Table, gauges: Mapping[str, Gauge], usual_points: int
) -> tuple[str, ...]:
    """The name of the gauge for each point. Several gauges take the points in turn."""
    names = measure.texts("gauge")
    for name in names:
        if name not in gauges:
            raise measure.refusal("gauge", f'There is no gauge "{name}". {suggest(name, gauges)}')
    points = measure.integer("points", 1, MOST_POINTS, len(names) if names[1:] else usual_points)
    if points % len(names):
        raise measure.refusal(
            "points", f"{len(names)} gauges cannot share {points} points. Use a multiple."
        )
    return names * (points // len(names))


def _read_limits(name: str, measure: Table, defaults: PartDefaults) -> Limits:
    """The standard's limits, with each side that the drawing gives put in its place."""
    standard = defaults.limits.get(name)
    drawn = {side: measure.length(side) for side in ("lower", "upper") if side in measure}
    if not drawn:
        if standard:
            return standard
        why = defaults.missing.get(name) or (
            f"No standard gives limits for {name} on this part."
            + (
                f" {suggest(name, defaults.limits)}"
                if defaults.limits and name not in SUBJECTS
                else ""
            )
        )
        raise measure.refusal("", f"{why} For the drawing's limits, add lower and upper.")

    with measure.blame():
        if not standard:
            return Limits(drawn.get("lower"), drawn.get("upper"), "drawing")
        if defaults.sorting:
            Limits(drawn.get("lower"), drawn.get("upper"), "drawing")  # refuses reversed limits
            # A drawing can narrow a scheme, but a size outside every grade always fails.
            drawn = {
                side: limit
                for side, limit in drawn.items()
                if standard.excess(limit) * (1 if side == "lower" else -1) >= 0
            }
        ends = {"lower": standard.lower, "upper": standard.upper}
        kept = [side for side, end in ends.items() if side not in drawn and end is not None]
        source = "drawing" if drawn else standard.source
        if drawn and kept:
            source = f"{next(iter(drawn))}: drawing; {kept[0]}: {standard.source}"
        return Limits(
            drawn.get("lower", standard.lower), drawn.get("upper", standard.upper), source
        )


def _find_master(measure: Table, masters: Mapping[str, Master]) -> Master | None:
    """The master that a characteristic names, a nameless one for its `reference`, or None."""
    if "reference" in measure:
        if "master" in measure:
            raise measure.refusal("reference", "The master has its own size. Remove one of them.")
        return Master("", measure.length("reference"))
    if "master" not in measure:
        return None
    name = measure.text("master")
    if name not in masters:
        raise measure.refusal("master", f"There is no [masters.{name}]. {suggest(name, masters)}")
    return masters[name]
