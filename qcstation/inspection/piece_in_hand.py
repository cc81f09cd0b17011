"""The piece in hand: what has happened to it so far, and which of its points comes next."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final

from qcstation.inspection.computing import with_computed
from qcstation.inspection.judging import Result
from qcstation.inspection.plan import Plan, Point
from qcstation.inspection.verdicts import Doubt


@dataclass(frozen=True)
class Readings:
    """The points that one press filled: one, or one for each probe of a fixture."""

    results: tuple[Result, ...]

    @property
    def gauges(self) -> frozenset[str]:
        return frozenset(result.point.gauge for result in self.results)


@dataclass(frozen=True)
class Serial:
    """The name of the piece."""

    text: str
    scanned: bool = True
    """False where it is a voided piece's, which redo cannot take back."""


@dataclass(frozen=True)
class MasterReadings:
    """The masters that one press read, before the piece's first reading."""

    points: tuple[Point, ...]

    @property
    def gauges(self) -> frozenset[str]:
        return frozenset(point.gauge for point in self.points)


HistoryItem = Readings | Serial | MasterReadings | Doubt


class PieceInHand:
    """The piece that the next reading belongs to. Until its first reading it is only expected.

    It never changes. It is a plain class because a verdict waits while two of them are made.
    """

    def __init__(
        self, plan: Plan, history: tuple[HistoryItem, ...] = (), *, begun: bool = False
    ) -> None:
        self.plan: Final = plan
        self.history: Final = history
        """All that happened since the last piece and still stands. Redo takes back the last."""
        self.presses: Final = [item for item in history if isinstance(item, Readings)]
        self.begun: Final = begun or bool(self.presses)
        """It has a reading on record, even if that was taken back, so it must be ended."""
        self.results: Final = [result for press in self.presses for result in press.results]
        self.all_results: Final = with_computed(plan, self.results)
        """Its readings, and each computed point whose inputs are in."""
        filled = {result.point.key for result in self.results}
        self.empty_points: Final = [p for p in plan.measured_points if p.key not in filled]

    @property
    def serial(self) -> str | None:
        return next((item.text for item in self.history if isinstance(item, Serial)), None)

    @property
    def was_scanned_first(self) -> bool:
        scans_and_readings = (item for item in self.history if isinstance(item, Serial | Readings))
        first = next(scans_and_readings, None)
        return isinstance(first, Serial) and first.scanned

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return tuple(item for item in self.history if isinstance(item, Doubt))

    @property
    def next_point(self) -> Point:
        """The point that NEXT names. A piece with none is finished, and no longer in hand."""
        return self.empty_points[0]

    def points_for(self, gauges: Sequence[str]) -> list[Point | None]:
        """The point that each value of one press would fill, given the gauge that it came from."""
        in_turn = not self.plan.fixed_order or self.next_point.gauge in gauges
        empty = self.empty_points if in_turn else []
        by_gauge = {gauge: iter([p for p in empty if p.gauge == gauge]) for gauge in gauges}
        return [next(by_gauge[gauge], None) for gauge in gauges]

    def plus(self, *items: HistoryItem) -> "PieceInHand":
        return PieceInHand(self.plan, (*self.history, *items), begun=self.begun)

    def without(self, *items: HistoryItem) -> "PieceInHand":
        kept = (each for each in self.history if not any(each is item for item in items))
        return PieceInHand(self.plan, tuple(kept), begun=self.begun)
