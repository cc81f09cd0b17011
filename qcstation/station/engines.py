"""Turns the `[assemblies]` tables of a station file into plans for engines."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from qcstation.errors import suggest
from qcstation.inspection.engine_plan import Assembly, Bearings, plan_for_one
from qcstation.inspection.plan import JUDGING_RULES, NO_GAUGE, Characteristic, Plan, Sorting
from qcstation.lengths import Limits
from qcstation.schemes.grading import HALVES, PartKind, Stamps
from qcstation.schemes.scheme import Scheme
from qcstation.schemes.scheme_file import load_scheme
from qcstation.settings import Table
from qcstation.text import validate_name

MOST_JOURNALS = 40

_CHARACTERISTICS: dict[PartKind, str] = {"wall": "s3", "housing": "D_H", "journal": "D_J"}
_KINDS: dict[str, PartKind] = {"shells": "wall", "housing": "housing", "journal": "journal"}
_DIFFERENT = "have different schemes or undersizes. Give both the same."


def read_assembly(
    name: str, table: Table, plans: Mapping[str, Plan], schemes: Mapping[str, Scheme], folder: Path
) -> Assembly:
    """Reads one `[assemblies.NAME]` table. `plans` and `schemes` are the station's, by part."""
    table.allow("description", "bearings")
    kinds = table.tables("bearings")
    if not kinds:
        raise table.refusal(
            "bearings", 'There are none. Add bearings.main = { count = 5, shells = "PART" }.'
        )
    with table.blame():
        return Assembly(
            validate_name(name, "assembly's name"),
            table.text("description", ""),
            tuple(
                _read_bearings(kind, each, plans, schemes, folder) for kind, each in kinds.items()
            ),
        )


def _read_bearings(
    name: str, table: Table, plans: Mapping[str, Plan], schemes: Mapping[str, Scheme], folder: Path
) -> Bearings:
    table.allow("count", "shells", "scheme", "housing", "journal")
    if ("shells" in table) == ("scheme" in table):
        raise table.refusal(
            "",
            'Give either shells = "PART", a part of graded half bearings, or if no stock is kept,'
            ' scheme = "NAME".',
        )
    shells = _shell_plans(table, plans, schemes) if "shells" in table else []
    if shells:
        scheme = schemes[shells[0].part]
    else:
        with table.blame("scheme"):
            scheme = load_scheme(table.text("scheme"), folder)
    with table.blame("shells" if shells else "scheme"):
        scheme.require_pairs()

    def plan_for(of: PartKind) -> Plan:
        if of not in table:
            return _keyboard_plan(scheme, of)
        plan = _graded_part_plan(table, of, table.text(of), plans)
        theirs = schemes[plan.part]
        if of == "housing" and not theirs.undersize:  # a housing is the same for any undersize
            theirs = theirs.with_undersize(scheme.undersize)
        if theirs != scheme:
            raise table.refusal(of, f"Part {plan.part} and the shells {_DIFFERENT}")
        [graded] = filter(plan.sorting_on, plan.characteristics)
        if graded.formula:
            raise table.refusal(
                of, f"Part {plan.part} computes its {graded.name}. Name a part that measures it."
            )
        return plan_for_one(plan, graded)

    return Bearings(
        validate_name(name, "bearings' name", longest=20),
        table.integer("count", 1, MOST_JOURNALS),
        _in_colours_of(shells, scheme),
        shells[0].part if shells else None,
        plan_for("housing"),
        plan_for("journal"),
        lower_shells=shells[1].part if shells[1:] else None,
    )


def _shell_plans(
    table: Table, plans: Mapping[str, Plan], schemes: Mapping[str, Scheme]
) -> list[Plan]:
    """The plan of the one part that `shells` names, or those of its upper and its lower part."""
    names = table.texts("shells")
    if len(names) > 2:
        raise table.refusal("shells", 'Name one part, or two: shells = ["UPPER", "LOWER"].')
    upper, lower = (_graded_part_plan(table, "shells", n, plans) for n in (names[0], names[-1]))
    for half, plan in zip(HALVES, (upper, lower), strict=True):
        if plan.sorting and plan.sorting.half not in (half, None):
            raise table.refusal(
                "shells",
                f'Part {plan.part} has half = "{plan.sorting.half}", so it cannot be the {half}'
                ' shell. Name a part for each half: shells = ["UPPER", "LOWER"].',
            )
    if schemes[upper.part] != schemes[lower.part]:
        raise table.refusal("shells", f"Parts {upper.part} and {lower.part} {_DIFFERENT}")
    return [upper] if upper is lower else [upper, lower]


def _in_colours_of(shells: list[Plan], scheme: Scheme) -> Scheme:
    """The scheme with the wall grades of these parts, which may have colours of their own."""
    match [plan.sorting.grading for plan in shells if plan.sorting]:
        case [both]:
            return replace(scheme, wall=both)
        case [upper, lower]:
            return replace(scheme.with_two_parts(), wall=upper, lower_wall=lower)
    return scheme


def _graded_part_plan(table: Table, key: str, name: str, plans: Mapping[str, Plan]) -> Plan:
    """The plan of a part named under `key`, which must be graded as that kind of part."""
    of = _KINDS[key]
    fitting = {part: p for part, p in plans.items() if p.sorting and p.sorting.of == of}
    if name not in fitting:
        raise table.refusal(
            key,
            f'"{name}" is not a part with a scheme and measure.{_CHARACTERISTICS[of]}.'
            f" {suggest(name, fitting)}",
        )
    return fitting[name]


def _keyboard_plan(scheme: Scheme, of: PartKind) -> Plan:
    """The plan for a housing or journal that has no part of its own, and so is always typed."""
    name, grading = _CHARACTERISTICS[of], scheme.tables[of]
    if isinstance(grading, Stamps):
        stamp = Characteristic(name, (NO_GAUGE,), None)
        return Plan("", "", (stamp,), judging_rules=JUDGING_RULES)
    limits = Limits(grading.span.lower, grading.span.upper, f"scheme {scheme.name}")
    sorting = Sorting(name, of, scheme.name, grading)
    typed = Characteristic(name, (NO_GAUGE,), limits)
    return Plan("", "", (typed,), sorting, judging_rules=JUDGING_RULES)
