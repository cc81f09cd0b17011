"""The capability of a characteristic at each of its points. A piece fails on any one of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np
from numpy.typing import NDArray

from qcstation.lengths import Limits
from qcstation.statistics.batch_chart import Floats, Integers
from qcstation.statistics.capability import Capability, capability
from qcstation.statistics.capability_verdict import CapabilityVerdict, Target, judge_capability
from qcstation.statistics.control_limits import ControlLimits
from qcstation.statistics.distribution_names import Distribution


@dataclass(frozen=True, eq=False)
class PieceSizes:
    """The sizes of pieces in the order they were made, a row each. NaN stands for none."""

    points: Floats
    """A column for each point."""
    charted: Floats
    """The one value of each piece that its control chart plots."""
    batches: Integers
    """A number that the pieces of one batch share."""
    samples: Integers
    """A number that the pieces of one patrol sample share. No subgroup spans two."""

    def only(self, rows: NDArray[np.bool_] | slice) -> "PieceSizes":
        return PieceSizes(
            self.points[rows], self.charted[rows], self.batches[rows], self.samples[rows]
        )


@dataclass(frozen=True)
class Analysis:
    """What the sizes of a characteristic are held against, and how they are charted."""

    limits: Limits
    point_names: Sequence[str]
    subject: str
    distribution: Distribution
    target: Target | None
    subgroup: int
    rules: str
    control: ControlLimits | None
    """Frozen limits for the charted values."""
    step: float


@dataclass(frozen=True)
class PointCapability:
    number: int
    name: str
    capability: Capability
    verdict: CapabilityVerdict | None
    """None where there is no target."""


@dataclass(frozen=True)
class CharacteristicCapability:
    """Each point's capability, and the chart of the one value of each piece."""

    points: tuple[PointCapability, ...]
    charted: Capability
    """Its indices are those of the characteristic only where there is one point."""
    pieces: int
    below: int
    """The pieces with a reading below the limits. One that is out on both sides counts once."""
    above: int

    @property
    def worst_first(self) -> list[PointCapability]:
        """The points by their Ppk. One without a Ppk comes first if it has rejects, else last."""

        def rank(point: PointCapability) -> float:
            found = point.capability
            return found.ppk.value if found.ppk else -inf if found.below + found.above else inf

        return sorted(self.points, key=rank)

    @property
    def worst(self) -> PointCapability:
        return self.worst_first[0]

    def at_worst_point(self, label: str) -> str:
        """A label, followed by the name of the worst point if there are several."""
        return f"{label}, {self.worst.name}" if self.points[1:] else label

    @property
    def verdict(self) -> CapabilityVerdict | None:
        """Capable only if every point is. The reason is that of the point that decides."""
        judged = [(point, point.verdict) for point in self.worst_first if point.verdict]
        if not judged:
            return None
        point, verdict = min(judged, key=lambda each: (False, None, True).index(each[1].capable))
        if len(self.points) == 1:
            return verdict
        where = "every point" if verdict.capable else point.name
        return replace(verdict, reason=f"at {where}, {verdict.reason}")


def characteristic_capability(
    sizes: PieceSizes, analysis: Analysis, left_out: NDArray[np.bool_] | None = None
) -> CharacteristicCapability:
    """Works out every point. The pieces that are `left_out` leave gaps in the charts."""

    def series(values: Floats, rules: str, control: ControlLimits | None) -> Capability:
        read = ~np.isnan(values)
        kept = values if left_out is None else np.where(left_out, np.nan, values)
        changes = np.diff(sizes.batches[read]) | np.diff(sizes.samples[read])
        return capability(
            kept[read],
            analysis.limits,
            analysis.subgroup,
            rules,
            control,
            subject=analysis.subject,
            breaks=(np.flatnonzero(changes) + 1).tolist(),
            distribution=analysis.distribution,
            step=analysis.step,
        )

    charted = series(sizes.charted, analysis.rules, analysis.control)
    names, target = analysis.point_names, analysis.target
    each = [series(column, "none", None) for column in sizes.points.T] if names[1:] else [charted]
    points = tuple(
        PointCapability(number, name, found, judge_capability(found, target) if target else None)
        for number, (name, found) in enumerate(zip(names, each, strict=True), 1)
    )
    readings = sizes.points if left_out is None else sizes.points[~left_out]
    below, above = _count_rejects(readings, analysis.limits)
    pieces = int(np.count_nonzero(~np.isnan(readings).all(axis=1)))
    return CharacteristicCapability(points, charted, pieces, below, above)


def _count_rejects(readings: Floats, limits: Limits) -> tuple[int, int]:
    """The pieces below and above the limits, each on the side where it is furthest out."""
    lower = -inf if limits.lower is None else limits.lower
    upper = inf if limits.upper is None else limits.upper
    under = np.fmax.reduce(lower - readings, axis=1, initial=0)
    over = np.fmax.reduce(readings - upper, axis=1, initial=0)
    above = int(np.count_nonzero(over > under))
    return int(np.count_nonzero(under + over)) - above, above
