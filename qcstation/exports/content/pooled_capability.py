"""Capability from the records. Batches are pooled only where one index can describe them."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import nan

import numpy as np

from qcstation.inspection.judging import chart_value, describe_chart_value, is_charted
from qcstation.inspection.plan import Characteristic, Plan
from qcstation.lengths import Limits
from qcstation.records.stored_batch import StoredBatch
from qcstation.records.tables import Batch, Event, Piece
from qcstation.statistics.batch_chart import ControlChart, Integers
from qcstation.statistics.capability_text import LISTED_SIGNALS
from qcstation.statistics.capability_verdict import Target
from qcstation.statistics.control_limits import FEWEST_POINTS
from qcstation.statistics.distribution_names import Distribution
from qcstation.statistics.point_capability import (
    Analysis,
    CharacteristicCapability,
    PieceSizes,
    characteristic_capability,
)

_NAMED_BATCHES = 8
_USUAL_DISTRIBUTIONS: dict[str, Distribution] = {"concentricity": "rayleigh"}


@dataclass(frozen=True)
class Pool:
    """One characteristic of one part, in the batches that share its limits and points."""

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
class Choices:
    """What is asked for in place of what the part says."""

    subgroup: int | None = None
    rules: str | None = None
    distribution: Distribution | None = None
    target: float | None = None
    run: Sequence[Piece] = ()
    """Consecutive pieces of one batch, which alone are assessed, as machine capability."""


@dataclass(frozen=True)
class Assessment:
    """The capability of a pool."""

    pool: Pool
    figures: CharacteristicCapability
    """The figures without the pieces that were left out."""
    every_piece: CharacteristicCapability
    left_out: Sequence[tuple[Batch, Event]]
    benches: Sequence[tuple[str, CharacteristicCapability]]
    """The figures of each bench by its name, if there are several."""
    target: Target | None
    run: Sequence[Piece]
    step: float
    """The gauge's step, in nanometres."""
    incomplete: int
    """Valid pieces that are not charted: they failed before all of these points were read."""
    doubts: Sequence[str]
    """What the batches include that qualifies any index of them."""
    signals: Sequence[tuple[str, str]]
    """The latest signals: the serial of each one's piece or those of its subgroup, and its text."""


def pools(batches: Sequence[StoredBatch]) -> list[Pool]:
    """The pools of batches that are given oldest first. What has no limits has none."""
    members = defaultdict(list)
    latest = {}
    for stored in batches:
        plan = stored.plan
        for each in plan.characteristics:
            if limits := each.limits:
                points = (describe_chart_value(plan, each), each.point_names)
                key = (plan.part, each.name, limits.lower, limits.upper, points)
                members[key].append(stored)
                latest[key] = (plan, each, limits)
    versions = Counter(key[:2] for key in members)
    return [Pool(members[key], *latest[key], split=versions[key[:2]] > 1) for key in members]


def assess(pool: Pool, choices: Choices | None = None) -> Assessment:
    """Works out a pool's capability as its latest plan says, unless `choices` say otherwise."""
    choices = choices or Choices()
    analysis, run = _analysis(pool, choices), choices.run
    sizes, numbers = _read_sizes(pool, analysis.subgroup)
    if run:
        within = (run[0].piece <= numbers) & (numbers <= run[-1].piece)
        sizes, numbers = sizes.only(within), numbers[within]

    excluded, left_out = np.zeros(len(numbers), dtype=bool), []
    for place, stored in enumerate(pool.members):
        for number, row in stored.exclusions.items():
            if (rows := (sizes.batches == place) & (numbers == number)).any():
                excluded |= rows
                left_out.append((stored.batch, row))

    every_piece = characteristic_capability(sizes, analysis)
    benches = []
    for name, places in _benches(pool):
        own = np.isin(sizes.batches, places)
        found = characteristic_capability(
            sizes.only(own), replace(analysis, rules="none"), excluded[own]
        )
        benches.append((name, found))
    pieces = len(run) or sum(stored.tally.pieces for stored in pool.members)
    figures = characteristic_capability(sizes, analysis, excluded) if left_out else every_piece
    return Assessment(
        pool=pool,
        figures=figures,
        every_piece=every_piece,
        left_out=left_out,
        benches=benches,
        target=analysis.target,
        run=run,
        step=analysis.step,
        incomplete=pieces - every_piece.charted.n,
        doubts=_doubts(pool.members),
        signals=list(_cite_signals(pool, figures.charted.chart, sizes, numbers)),
    )


def _doubts(batches: Sequence[StoredBatch]) -> list[str]:
    doubts = {
        "a rejected batch": any(stored.state == "rejected" for stored in batches),
        "readings of a gauge that drifted": any(stored.has_drift for stored in batches),
        "imported readings": any(stored.has_imports for stored in batches),
    }
    return [doubt for doubt, holds in doubts.items() if holds]


def _cite_signals(
    pool: Pool, chart: ControlChart, sizes: PieceSizes, numbers: Integers
) -> Iterator[tuple[str, str]]:
    """The latest signals, each with its serials, by which a piece is found on the floor."""
    if not chart.signals:
        return
    charted = ~np.isnan(sizes.charted)
    places, numbers = sizes.batches[charted], numbers[charted]
    changes = np.diff(places) | np.diff(sizes.samples[charted])
    edges = [0, *(np.flatnonzero(changes) + 1).tolist(), len(numbers)]
    firsts = [np.arange(first, end, chart.subgroup) for first, end in pairwise(edges)]
    starts = np.concatenate([*firsts, edges[-1:]])
    for signal in chart.signals[-LISTED_SIGNALS:]:
        first, last = starts[signal.point - 1], starts[signal.point] - 1
        stored = pool.members[places[first]]
        pieces = (stored.piece_numbered(int(numbers[row])) for row in sorted({first, last}))
        serials = " to ".join(piece.serial for piece in pieces if piece)
        yield f"{serials} of {stored.batch.name}" if pool.members[1:] else serials, signal.message


def _analysis(pool: Pool, choices: Choices) -> Analysis:
    plan, characteristic = pool.plan, pool.characteristic
    name = characteristic.name
    frozen = {stored.plan.charting.controls.get(name) for stored in pool.members}
    # The part's target is a Ppk. A machine is usually asked for more.
    least = choices.target or (None if choices.run else plan.required_ppk)
    stated = choices.distribution or characteristic.distribution
    return Analysis(
        limits=pool.limits,
        point_names=[point.name for point in plan.points if point.characteristic.name == name],
        subject=characteristic.subject,
        distribution=stated or _USUAL_DISTRIBUTIONS.get(name, "normal"),
        target=Target(float(least), machine=bool(choices.run)) if least else None,
        subgroup=plan.charting.subgroup if choices.subgroup is None else choices.subgroup,
        rules=choices.rules or plan.charting.rules,
        control=frozen.pop() if len(frozen) == 1 else None,
        step=_step(pool),
    )


def _step(pool: Pool) -> float:
    """The finest gauge step in the largest batches, as a few pieces can look coarser by chance."""
    steps, pieces = [], 0
    for stored in sorted(pool.members, key=lambda stored: -stored.tally.pieces):
        steps.append(stored.reading_step(pool.characteristic.name))
        if (pieces := pieces + stored.tally.pieces) >= FEWEST_POINTS:
            break
    return min(filter(None, steps), default=0)


def _read_sizes(pool: Pool, subgroup: int) -> tuple[PieceSizes, Integers]:
    """The sizes of a pool's valid pieces, and the number that each has in its batch."""
    plan, characteristic = pool.plan, pool.characteristic
    points = range(1, len(characteristic.gauges) + 1)
    cells = array("d")
    for place, stored in enumerate(pool.members):
        samples = stored.samples if 1 < subgroup == stored.plan.charting.subgroup else None
        for number, by_point in stored.sizes_by_piece(characteristic):
            read = list(by_point.values())
            has_value = is_charted(characteristic, read)
            value = chart_value(plan, characteristic, read) if has_value else nan
            cells.extend((place, samples.sample_of[number] if samples else 0, number, value))
            cells.extend([by_point.get(point, nan) for point in points])
    table = np.frombuffer(cells, dtype=np.float64).reshape(-1, 4 + len(points))
    if table[:, 1].any():  # A piece that was measured again returns to its sample.
        table = table[np.lexsort((table[:, 1], table[:, 0]))]
    places, in_samples, numbers = table[:, :3].T.astype(np.int64)
    sizes = PieceSizes(table[:, 4:], charted=table[:, 3], batches=places, samples=in_samples)
    return sizes, numbers


def _benches(pool: Pool) -> Iterator[tuple[str, list[int]]]:
    """The name of each of several benches, and the places of its batches in the pool."""
    names = {batch.station: batch.station_name for batch in pool.batches}
    if len(names) == 1:
        return
    namesakes = Counter(names.values())
    for station, name in sorted(names.items(), key=lambda pair: pair[::-1]):
        places = [place for place, batch in enumerate(pool.batches) if batch.station == station]
        yield f"{name} ({station})" if namesakes[name] > 1 else name, places
