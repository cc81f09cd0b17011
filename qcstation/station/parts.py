"""Turns the `[parts]` and `[masters]` tables of a station file into inspection plans."""

from collections.abc import Mapping

from qcstation.gauges.config import read_expansion
from qcstation.gauges.gauge import Gauge
from qcstation.inspection.metrology import GUARD_RULES
from qcstation.inspection.plan import (
    JUDGING_RULES,
    STEEL,
    Charting,
    Master,
    Plan,
)
from qcstation.lengths import nm
from qcstation.schemes.scheme import Scheme
from qcstation.settings import Table
from qcstation.station.characteristics import read_characteristic
from qcstation.station.part_defaults import check_keys, read_defaults
from qcstation.statistics.run_rules import RULE_SETS
from qcstation.text import validate_name

_LABELS = ("description", "drawing", "revision", "customer_part")
_COMMON_KEYS = ("measure", "order", "expansion", "guard", "subgroup", "rules", "baseline", *_LABELS)


def read_master(name: str, table: Table) -> Master:
    table.allow("size", "expansion", "every_minutes", "every_pieces", "drift")
    minutes, pieces = (
        table.integer(key, 1, 1_000_000) if key in table else None
        for key in ("every_minutes", "every_pieces")
    )
    drift = nm(table.positive("drift")) if "drift" in table else None
    return Master(
        name, table.length("size"), read_expansion(table) or STEEL, minutes, pieces, drift
    )


def read_plan(
    name: str,
    part: Table,
    scheme: Scheme | None,
    gauges: Mapping[str, Gauge],
    masters: Mapping[str, Master],
) -> Plan:
    """Reads one `[parts.NAME]` table. `scheme` is the one that it names, if any."""
    check_keys(part, _COMMON_KEYS)
    measures = part.tables("measure")
    if not measures:
        raise part.refusal("measure", 'Nothing is measured. Add measure.s3 = { gauge = "..." }.')
    defaults = read_defaults(part, scheme)
    rule = part.choice("guard", GUARD_RULES, GUARD_RULES[0])
    with part.blame():
        plan = Plan(
            part=validate_name(name, "part name"),
            description=part.text("description", defaults.description),
            characteristics=tuple(
                read_characteristic(key, measure, defaults, rule, gauges, masters)
                for key, measure in measures.items()
            ),
            sorting=defaults.sorting,
            expansion=read_expansion(part),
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
