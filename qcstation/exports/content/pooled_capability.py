"""Capability from the records. Batches are pooled only where one index can describe them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from qcstation.inspection.judging import describe_chart_value
from qcstation.inspection.plan import Characteristic, Plan
from qcstation.lengths import Limits
from qcstation.records.stored_batch import StoredBatch
from qcstation.records.tables import Batch
from qcstation.statistics.capability import Capability, capability
from qcstation.text import count_of

_NAMED_BATCHES = 8


@dataclass(frozen=True)
class Pool:
    """One characteristic of one part, in the batches that share its limits and charted value."""

    members: Sequence[StoredBatch]
    plan: Plan
    """The plan of the latest batch."""
    characteristic: Characteristic
    limits: Limits
    split: bool
    """Other batches of the part went into another pool."""

    @property
    def batches(self) -> list[Batch]:
        return [stored.batch for stored in self.members]

    @property
    def charted(self) -> str:
        """Which value of each piece is charted, in words."""
        return describe_chart_value(self.plan, self.characteristic)

    @property
    def batch_names(self) -> str:
        names = [f"{batch.name} at {batch.station_name}" for batch in self.batches]
        if len(names) > _NAMED_BATCHES:
            return f"{len(names)} batches, from {names[0]} to {names[-1]}"
        return ", ".join(names)


@dataclass(frozen=True)
class Assessment:
    """The capability of a pool."""

    pool: Pool
    capability: Capability
    incomplete: int
    """Valid pieces that have no value: they failed before all of these points were read."""

    @property
    def remarks(self) -> Iterator[str]:
        """What the figures do not cover."""
        pool = self.pool
        if pool.split:
            yield "Batches with other limits or points for this characteristic are shown apart."
        if self.incomplete:
            rejects = count_of(self.incomplete, "reject")
            yield f"Left out: {rejects} of another cause, ended before this was fully read."
        if len(pool.characteristic.gauges) > 1 and not pool.plan.sorting_on(pool.characteristic):
            yield "Rejects here are means outside the limits. A piece fails on any one reading."


def pools(batches: Sequence[StoredBatch]) -> list[Pool]:
    """The pools of batches that are given oldest first. Go / no-go checks have none."""
    members = defaultdict(list)
    latest = {}
    for stored in batches:
        plan = stored.plan
        for each in plan.characteristics:
            if limits := each.limits:
                charted = describe_chart_value(plan, each)
                key = (plan.part, each.name, limits.lower, limits.upper, charted)
                members[key].append(stored)
                latest[key] = (plan, each, limits)
    versions = Counter(key[:2] for key in members)
    return [Pool(members[key], *latest[key], split=versions[key[:2]] > 1) for key in members]


def assess(pool: Pool, subgroup: int | None = None, rules: str | None = None) -> Assessment:
    """Works out a pool's capability as its plan says, unless `subgroup` or `rules` are given."""
    plan, characteristic = pool.plan, pool.characteristic
    series = (stored.chart_series(plan, characteristic) for stored in pool.members)
    runs = [np.fromiter(values, np.float64) for values in series]
    pieces = sum(stored.tally.pieces for stored in pool.members)
    frozen = {stored.plan.charting.controls.get(characteristic.name) for stored in pool.members}
    result = capability(
        np.concatenate(runs),
        pool.limits,
        plan.charting.subgroup if subgroup is None else subgroup,
        rules or plan.charting.rules,
        frozen.pop() if len(frozen) == 1 else None,
        subject=characteristic.subject,
        breaks=np.cumsum([len(run) for run in runs]).tolist(),
    )
    return Assessment(pool, result, pieces - result.n)
