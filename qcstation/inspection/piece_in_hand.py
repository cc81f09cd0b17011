"""The piece in hand: which of its points are filled, and which comes next."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from qcstation.inspection.judging import Result
from qcstation.inspection.plan import Plan, Point


@dataclass(frozen=True)
class InHand:
    plan: Plan
    piece: int | None = None
    """Its number in the records, from its first reading on."""
    taken: tuple[tuple[int, Result], ...] = ()
    """Each reading's number in the records, and its result, oldest first."""

    @property
    def results(self) -> list[Result]:
        return [result for _, result in self.taken]

    @property
    def complete(self) -> bool:
        return len(self.taken) == len(self.plan.points)

    def empty_points(self) -> list[Point]:
        filled = {(r.point.characteristic.name, r.point.number) for _, r in self.taken}
        return [p for p in self.plan.points if (p.characteristic.name, p.number) not in filled]

    def next_point(self, *gauges: str) -> Point | None:
        """The first empty point, or the first on one of these gauges."""
        return next((p for p in self.empty_points() if not gauges or p.gauge in gauges), None)

    def one_press(self, fixture: Collection[str]) -> list[str]:
        """The gauges that a press reads, given the fixture of the next point's gauge.

        After a probe has failed, those that answered wait for it, so that they stay in step.
        """
        gauges = list(dict.fromkeys(p.gauge for p in self.empty_points() if p.gauge in fixture))
        read: Mapping[str, int] = Counter(result.point.gauge for result in self.results)
        return [gauge for gauge in gauges if read[gauge] <= read[gauges[0]]]

    def with_reading(self, reading: int, result: Result) -> "InHand":
        return InHand(self.plan, self.piece or reading, (*self.taken, (reading, result)))

    def without(self, reading: int) -> "InHand":
        return replace(self, taken=tuple(entry for entry in self.taken if entry[0] != reading))
