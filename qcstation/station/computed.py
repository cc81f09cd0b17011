"""Turns the `compute.NAME` tables of a part into characteristics."""

import re
from collections.abc import Mapping, Sequence

from qcstation.inspection.expressions import NotLinear, combined_uncertainty
from qcstation.inspection.formulas import (
    MOST_FORMULAS,
    FormulaError,
    Values,
    parse_formulas,
)
from qcstation.inspection.plan import NO_GAUGE, Characteristic, formula_inputs
from qcstation.lengths import nm
from qcstation.mistakes import Collector
from qcstation.settings import Table
from qcstation.station.characteristics import PartContext, read_balloon, read_distribution
from qcstation.station.drawing_limits import LIMIT_KEYS
from qcstation.text import validate_name


def read_formulas(part: Table) -> dict[str, str]:
    """The text of each formula, by the name of what it computes."""
    tables = part.tables("compute")
    if len(tables) > MOST_FORMULAS:
        raise part.refusal("compute", f"The limit is {MOST_FORMULAS} formulas. Use fewer.")
    for name in tables.keys() & set(part.table("measure")):
        raise part.table("compute").refusal(name, f"{name} is also measured. Rename one of them.")
    return {name: table.text("formula") for name, table in tables.items()}


def names_in(formulas: Mapping[str, str]) -> frozenset[str]:
    return frozenset(name for text in formulas.values() for name in re.findall(r"\w+", text))


def read_computed(
    part: Table, measured: Sequence[Characteristic], context: PartContext
) -> list[Characteristic]:
    tables, formulas = part.tables("compute"), read_formulas(part)
    inputs, collector, computed = formula_inputs(measured), Collector(), []
    uncertainties = {
        (each.name, number): context.gauges[gauge].uncertainty or 0
        for each in measured
        for number, gauge in enumerate(each.gauges, 1)
        if gauge
    }
    for name, table in tables.items():
        with collector:
            try:
                values = parse_formulas(formulas, inputs, only=name)[name]
            except FormulaError as error:
                raise tables[error.name].refusal("formula", str(error)) from None
            computed.append(_read_one(name, table, values, uncertainties, context))
    collector.raise_any()
    return computed


def _read_one(
    name: str,
    table: Table,
    values: Values,
    uncertainties: Mapping[tuple[str, int], int],
    context: PartContext,
) -> Characteristic:
    table.allow("formula", "balloon", "uncertainty", "distribution", *LIMIT_KEYS)
    with table.blame():
        validate_name(name, "characteristic's name")
    limits, uncertainty = context.limits(name, table), 0
    if "uncertainty" in table:
        uncertainty = nm(table.positive("uncertainty"), table.unit)
    elif limits and context.guard_rule != "none":
        try:
            uncertainty = max(combined_uncertainty(e, uncertainties) for e in values.expressions)
        except NotLinear:
            raise table.refusal(
                "formula",
                "It multiplies or divides by a size, so its guard band does not follow from the"
                " gauges. Give this characteristic its own `uncertainty`.",
            ) from None
    return Characteristic(
        name,
        (NO_GAUGE,) * len(values.expressions),
        limits,
        guard=context.guard(table, limits, uncertainty),
        unit=table.unit,
        balloon=read_balloon(table),
        point_names=values.point_names,
        formula=table.text("formula"),
        distribution=read_distribution(table),
    )
