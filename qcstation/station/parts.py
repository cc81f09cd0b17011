"""Turns the `[parts]` and `[masters]` tables of a station file into inspection plans."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import get_args

from qcstation.errors import suggest
from qcstation.gauges.gauge import Gauge
from qcstation.inspection.metrology import GUARD_RULES, guard_band
from qcstation.inspection.plan import (
    JUDGING_RULES,
    STEEL,
    SUBJECTS,
    Characteristic,
    Charting,
    Master,
    Method,
    Plan,
    Sorting,
)
from qcstation.lengths import Limits, nm
from qcstation.schemes.colours import with_colours
from qcstation.schemes.grading import Graded
from qcstation.schemes.scheme import Scheme
from qcstation.settings import Table
from qcstation.standards.iso3547 import bush
from qcstation.standards.iso3547_tables import BACKINGS, EDITIONS
from qcstation.standards.iso12129 import fit
from qcstation.statistics.run_rules import RULE_SETS
from qcstation.text import validate_name

MOST_POINTS = 50

_PART_KINDS: dict[str, Graded] = {"s3": "wall", "D_H": "housing", "D_J": "journal"}
_KEYS_OF_KIND = {
    "designation": ("edition", "backing"),
    "scheme": ("colours", "every_point", "shortest_supply"),
    "fit": (),
}
_LABELS = ("description", "drawing", "revision", "customer_part")
_COMMON_KEYS = ("measure", "order", "expansion", "guard", "subgroup", "rules", "baseline", *_LABELS)

_BUSH_HINTS = {
    "s3": "Measure away from dents, holes and grooves.",
    "D_i_ch": "Press the bush fully into the ring gauge.",
    "D_o": "Close the split fully: a loose bush springs open.",
}
_SCHEME_HINTS = {
    "s3": "Measure the crown, at 90° to the split.",
    "D_H": "Measure square to the split, without bearings.",
    "D_J": "Find the journal's largest diameter.",
}
_METHOD_HINTS: dict[Method | None, str] = {
    "A": "Clamp the bush in the split block, under the test load.",
    "B": "It must enter the go ring, and not the no-go ring.",
    "C": "Press the bush into the ring gauge, then check its bore.",
    "D": "Pull the tape square round the bush.",
    "visual": "Look the piece over.",
}


@dataclass(frozen=True)
class _PartDefaults:
    """What a standard or a scheme gives for a part. The part's own keys override it."""

    description: str = ""
    limits: Mapping[str, Limits] = field(default_factory=dict)
    missing: Mapping[str, str] = field(default_factory=dict)
    hints: Mapping[str, str] = field(default_factory=dict)
    wall_points: int = 1
    sorting: Sorting | None = None
    notes: tuple[str, ...] = ()


def read_master(name: str, table: Table) -> Master:
    table.allow("size", "expansion", "every_minutes", "every_pieces", "drift")
    minutes, pieces = (
        table.integer(key, 1, 1_000_000) if key in table else None
        for key in ("every_minutes", "every_pieces")
    )
    drift = nm(table.positive("drift")) if "drift" in table else None
    return Master(
        name, table.length("size"), _read_expansion(table) or STEEL, minutes, pieces, drift
    )


def read_plan(
    name: str,
    part: Table,
    scheme: Scheme | None,
    gauges: Mapping[str, Gauge],
    masters: Mapping[str, Master],
) -> Plan:
    """Reads one `[parts.NAME]` table. `scheme` is the one that it names, if any."""
    _check_keys(part)
    measures = part.tables("measure")
    if not measures:
        raise part.refusal("measure", 'Nothing is measured. Add measure.s3 = { gauge = "..." }.')
    defaults = _defaults_from_scheme(part, scheme) if scheme else _defaults_from_standard(part)
    rule = part.choice("guard", GUARD_RULES, GUARD_RULES[0])
    with part.blame():
        plan = Plan(
            part=validate_name(name, "part name"),
            description=part.text("description", defaults.description),
            characteristics=tuple(
                _read_characteristic(key, measure, defaults, rule, gauges, masters)
                for key, measure in measures.items()
            ),
            sorting=defaults.sorting,
            expansion=_read_expansion(part),
            charting=Charting(
                part.integer("subgroup", 1, 25, 1),
                part.choice("rules", RULE_SETS, RULE_SETS[0]),
                part.text("baseline", ""),
            ),
            drawing=part.text("drawing", ""),
            revision=part.text("revision", ""),
            customer_part=part.text("customer_part", ""),
            notes=defaults.notes,
            judging_rules=JUDGING_RULES,
            fixed_order=part.choice("order", ("any", "fixed"), "any") == "fixed",
        )
    bore = any(c.name == "D_i_ch" or c.method == "C" for c in plan.characteristics)
    if bore and "s3" in measures:
        raise part.refusal(
            "measure",
            "ISO 3547-1 (clause 5) forbids checking both the wall (s3) and the bore (D_i_ch,"
            " test C) of a bush. Keep the one that the drawing gives.",
        )
    return plan


def _check_keys(part: Table) -> None:
    """Refuses unknown keys, and those that belong to another kind of part."""
    kinds = [kind for kind in _KEYS_OF_KIND if kind in part]
    if len(kinds) > 1:
        raise part.refusal(kinds[1], f"A part has a {kinds[0]} or a {kinds[1]}. Remove one.")
    part.allow(*_KEYS_OF_KIND, *(k for keys in _KEYS_OF_KIND.values() for k in keys), *_COMMON_KEYS)
    for kind, keys in _KEYS_OF_KIND.items():
        for key in keys:
            if key in part and kind not in part:
                raise part.refusal(key, f"This needs a {kind}. Add one, or remove {key}.")


def _defaults_from_standard(part: Table) -> _PartDefaults:
    if "designation" in part:
        edition = part.choice("edition", EDITIONS) if "edition" in part else None
        backing = part.choice("backing", BACKINGS) if "backing" in part else None
        with part.blame("designation"):
            found = bush(part.text("designation"), edition, backing)
        return _PartDefaults(
            description=found.designation,
            limits=found.characteristics,
            missing=found.missing,
            hints=_BUSH_HINTS,
            wall_points=found.wall_points,
            notes=tuple(found.notes),
        )
    if "fit" in part:
        with part.blame("fit"):
            shaft_fit = fit(part.text("fit"))
        limits = {"D_J": shaft_fit.shaft, "D_H": shaft_fit.bore}
        return _PartDefaults(shaft_fit.designation, limits, notes=tuple(shaft_fit.notes))
    return _PartDefaults()


def _defaults_from_scheme(part: Table, scheme: Scheme) -> _PartDefaults:
    graded = [name for name in part.table("measure") if name in _PART_KINDS]
    if len(graded) != 1:
        raise part.refusal(
            "measure",
            "A graded part measures exactly one of s3 (half bearings), D_H (housings) and"
            " D_J (journals). Make a part for each.",
        )
    [name] = graded
    with part.blame("scheme"):
        grading = with_colours(scheme.grading(_PART_KINDS[name]), part.table("colours"))
    if part.flag("shortest_supply") and name != "s3":
        raise part.refusal("shortest_supply", "Only half bearings are kept in stock. Remove it.")
    sorting = Sorting(
        name,
        _PART_KINDS[name],
        scheme.name,
        grading,
        every_point=part.flag("every_point"),
        shortest_supply=part.flag("shortest_supply"),
    )
    source = scheme.name if "scheme" in scheme.name.casefold() else f"scheme {scheme.name}"
    limits = Limits(grading.span.lower, grading.span.upper, source)
    return _PartDefaults(scheme.name, {name: limits}, hints=_SCHEME_HINTS, sorting=sorting)


def _read_characteristic(
    name: str,
    measure: Table,
    defaults: _PartDefaults,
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


def _read_limits(name: str, measure: Table, defaults: _PartDefaults) -> Limits:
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


def _read_expansion(table: Table) -> Decimal | None:
    if "expansion" not in table:
        return None
    expansion = table.number("expansion")
    if not Decimal("0.01") <= expansion <= 300:
        raise table.refusal("expansion", "Give it in µm/(m·K), such as 11.5 for steel.")
    return expansion
