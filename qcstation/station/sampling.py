"""Reads the keys `sample` and `acceptance` of a part."""

from qcstation.inspection.sampling import Acceptance, Patrol, Sampling
from qcstation.settings import Table
from qcstation.standards.mil_std_105e import LEVELS, USUAL_LEVEL, parse_aql
from qcstation.statistics.control_limits import LARGEST_SUBGROUP

_MINUTES_IN_A_WEEK = 7 * 24 * 60


def read_sampling(part: Table) -> Sampling:
    return Sampling(
        patrol=_read_patrol(part.table("sample")) if "sample" in part else None,
        acceptance=_read_acceptance(part.table("acceptance")) if "acceptance" in part else None,
    )


def read_subgroup(part: Table, sampling: Sampling) -> int:
    """The size of the chart's subgroups. Under a patrol plan it is that of a sample."""
    patrol = sampling.patrol
    subgroup = part.integer("subgroup", 1, LARGEST_SUBGROUP, patrol.size if patrol else 1)
    if patrol and subgroup != patrol.size:
        raise part.refusal(
            "subgroup", f"Each sample of {patrol.size} is one subgroup. Remove this key."
        )
    return subgroup


def _read_patrol(table: Table) -> Patrol:
    table.allow("size", "every_minutes")
    return Patrol(
        table.integer("size", 1, LARGEST_SUBGROUP),
        table.integer("every_minutes", 1, _MINUTES_IN_A_WEEK),
    )


def _read_acceptance(table: Table) -> Acceptance:
    table.allow("aql", "level", "size", "accept")
    if set(table) not in ({"aql"}, {"aql", "level"}, {"size"}, {"size", "accept"}):
        raise table.refusal(
            "",
            'Give either an AQL, as in { aql = 1.5, level = "II" }, or a sample, as in'
            " { size = 27, accept = 0 }.",
        )
    if "size" in table:
        size = table.integer("size", 1, 1_000_000)
        return Acceptance(size=size, accept=table.integer("accept", 0, size - 1, 0))
    with table.blame("aql"):
        aql = parse_aql(str(table.number("aql")))
    return Acceptance(aql, table.choice("level", LEVELS, USUAL_LEVEL))
