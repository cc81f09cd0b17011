"""Turns the `[assemblies]` tables of a station file into plans for engines."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from qcstation.errors import suggest
from qcstation.inspection.engine_plan import Assembly, Bearings, plan_for_one
from qcstation.inspection.plan import JUDGING_RULES, NO_GAUGE, Characteristic, Plan, Sorting
from qcstation.lengths import Limits
from qcstation.schemes.grading import Graded
from qcstation.schemes.scheme import Scheme
from qcstation.schemes.scheme_file import load_scheme
from qcstation.settings import Table
from qcstation.text import validate_name

MOST_JOURNALS = 40

_CHARACTERISTICS: dict[Graded, str] = {"wall": "s3", "housing": "D_H", "journal": "D_J"}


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
    if "shells" in table:
        shells = _graded_part_plan(table, "shells", "wall", plans)
        assert shells.sorting
        scheme = schemes[shells.part]
        in_colour = replace(scheme, wall=shells.sorting.grading)
    else:
        with table.blame("scheme"):
            shells, scheme = None, load_scheme(table.text("scheme"), folder)
        in_colour = scheme

    def plan_for(of: Graded) -> Plan:
        if of not in table:
            return _keyboard_plan(scheme, of)
        plan = _graded_part_plan(table, of, of, plans)
        if schemes[plan.part] != scheme:
            raise table.refusal(
                of, f"Part {plan.part} and the shells have different schemes. Give both the same."
            )
        [graded] = filter(plan.sorting_on, plan.characteristics)
        return plan_for_one(plan, graded)

    return Bearings(
        validate_name(name, "bearings' name", longest=20),
        table.integer("count", 1, MOST_JOURNALS),
        in_colour,
        shells.part if shells else None,
        plan_for("housing"),
        plan_for("journal"),
    )


def _graded_part_plan(table: Table, key: str, of: Graded, plans: Mapping[str, Plan]) -> Plan:
    """The plan of the part that `key` names, which must be graded as this kind of part."""
    name = table.text(key)
    fitting = {part: p for part, p in plans.items() if p.sorting and p.sorting.of == of}
    if name not in fitting:
        raise table.refusal(
            key,
            f'"{name}" is not a part with a scheme and measure.{_CHARACTERISTICS[of]}.'
            f" {suggest(name, fitting)}",
        )
    return fitting[name]


def _keyboard_plan(scheme: Scheme, of: Graded) -> Plan:
    """The plan for a housing or journal that has no part of its own, and so is always typed."""
    name, grading = _CHARACTERISTICS[of], scheme.grading(of)
    limits = Limits(grading.span.lower, grading.span.upper, f"scheme {scheme.name}")
    sorting = Sorting(name, of, scheme.name, grading)
    typed = Characteristic(name, (NO_GAUGE,), limits)
    return Plan("", "", (typed,), sorting, judging_rules=JUDGING_RULES)
