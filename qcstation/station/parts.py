"""Turns the `[parts]` and `[masters]` tables of a station file into inspection plans."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from difflib import get_close_matches

from qcstation.gauges.config import read_expansion
from qcstation.gauges.gauge import Gauge
from qcstation.inspection.metrology import GUARD_RULES
from qcstation.inspection.plan import (
    JUDGING_RULES,
    STEEL,
    Characteristic,
    Charting,
    Master,
    Plan,
)
from qcstation.lengths import nm
from qcstation.mistakes import Collector
from qcstation.schemes.scheme import Scheme
from qcstation.settings import Table
from qcstation.station.characteristics import PartContext, read_characteristic
from qcstation.station.computed import names_in, read_computed, read_formulas
from qcstation.station.part_defaults import PartDefaults, check_keys, in_its_unit, read_defaults
from qcstation.station.sampling import read_sampling, read_subgroup
from qcstation.statistics.run_rules import DEFAULT_RULES, selection
from qcstation.text import validate_name

_SOURCE_KEYS = ("designation", "backing", "scheme", "grades", "fit", "compute")
_LABELS = ("description", "drawing", "revision", "customer_part")
_COMMON_KEYS = (
    "measure",
    "compute",
    "unit",
    "order",
    "expansion",
    "guard",
    "subgroup",
    "rules",
    "baseline",
    "sample",
    "acceptance",
    "capability",
    *_LABELS,
)


def read_master(name: str, table: Table) -> Master:
    table = in_its_unit(table)
    table.allow("size", "unit", "expansion", "every_minutes", "every_pieces", "drift")
    minutes, pieces = (
        table.integer(key, 1, 1_000_000) if key in table else None
        for key in ("every_minutes", "every_pieces")
    )
    drift = nm(table.positive("drift"), table.unit) if "drift" in table else None
    return Master(
        name,
        table.length("size"),
        read_expansion(table) or STEEL,
        minutes,
        pieces,
        drift,
        states_unit="unit" in table,
    )


def read_plan(
    name: str,
    part: Table,
    scheme: Scheme | None,
    gauges: Mapping[str, Gauge],
    masters: Mapping[str, Master],
) -> Plan:
    """Reads one `[parts.NAME]` table. `scheme` is the one that it names, if any."""
    part, collector = in_its_unit(part), Collector()
    with collector:
        check_keys(part, _COMMON_KEYS)
    if collector.mistakes and ("measure" not in part or any(map(_is_misspelt_source, part))):
        collector.raise_any()  # all that follows from the missing key would mislead
    with collector:
        defaults = read_defaults(part, scheme)
        characteristics = _read_characteristics(part, defaults, gauges, masters)
    with collector:
        expansion = read_expansion(part)
    with collector:
        fixed_order = part.choice("order", ("any", "fixed"), "any") == "fixed"
    with collector:
        sampling = read_sampling(part)
        subgroup = read_subgroup(part, sampling)
        charting = Charting(subgroup, _read_rules(part), part.text("baseline", ""))
    collector.raise_any()
    with part.blame():
        plan = Plan(
            part=validate_name(name, "part name"),
            description=part.text("description", defaults.description),
            characteristics=characteristics,
            sorting=defaults.sorting,
            expansion=expansion,
            charting=charting,
            drawing=part.text("drawing", ""),
            revision=part.text("revision", ""),
            customer_part=part.text("customer_part", ""),
            notes=(*defaults.notes, *_uncorrected_crush(part, characteristics)),
            judging_rules=JUDGING_RULES,
            fixed_order=fixed_order,
            sampling=sampling,
            required_ppk=_read_required_ppk(part),
        )
    bore = any(c.name == "D_i_ch" or c.method == "C" for c in plan.characteristics)
    if bore and any(c.name == "s3" for c in plan.characteristics):
        raise part.refusal(
            "measure",
            "ISO 3547-1 (clause 5) forbids checking both the wall (s3) and the bore (D_i_ch,"
            " test C) of a bush. Keep the one that the drawing gives.",
        )
    return plan


def _read_required_ppk(part: Table) -> Decimal | None:
    if "capability" not in part:
        return None
    if (required := part.positive("capability")) > 10:
        raise part.refusal("capability", f"Expected a Ppk such as 1.33, not {required}.")
    return required


def _read_rules(part: Table) -> str:
    words = part.texts("rules") if "rules" in part else [DEFAULT_RULES]
    with part.blame("rules"):
        return selection(words)


def _is_misspelt_source(key: str) -> bool:
    """Whether a key is nearly one of those that a part's limits come from."""
    return key not in _SOURCE_KEYS and bool(get_close_matches(key.casefold(), _SOURCE_KEYS))


def _read_characteristics(
    part: Table, defaults: PartDefaults, gauges: Mapping[str, Gauge], masters: Mapping[str, Master]
) -> tuple[Characteristic, ...]:
    rule = part.choice("guard", GUARD_RULES, GUARD_RULES[0])
    context = PartContext(defaults, rule, names_in(read_formulas(part)), gauges, masters)
    read = part.read_each("measure", lambda name, table: read_characteristic(name, table, context))
    if not (measured := list(read.values())):
        raise part.refusal("measure", 'Nothing is measured. Add measure.s3 = { gauge = "..." }.')
    return *measured, *read_computed(part, measured, context)


def _uncorrected_crush(part: Table, measured: Sequence[Characteristic]) -> Iterator[str]:
    for each in measured if "expansion" in part else ():
        if each.method == "crush" and not each.clamping.diameter:
            yield f"{each.name} is not corrected to 20 °C, since it has no `diameter`."
