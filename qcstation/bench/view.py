"""What the bench gives a screen to draw."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from qcstation.bench.events import FinishedPiece
from qcstation.bench.mastering import Obstacle
from qcstation.inspection.judging import Result, judge
from qcstation.inspection.piece_in_hand import InHand
from qcstation.inspection.plan import Point
from qcstation.inspection.verdicts import Reason
from qcstation.records.queries import Tally


@dataclass(frozen=True)
class View:
    """All that a screen shows, at one moment."""

    in_hand: InHand
    results: tuple[Result, ...]
    """Of the piece in hand, or until there is one, of the last."""
    mastering: Point | None
    obstacle: Obstacle | None
    wild: tuple[Point, int] | None
    """A size that waits to be confirmed."""
    live: int | None
    links: Mapping[str, bool]
    temperatures: tuple[Decimal, Decimal] | None
    halted: str | None

    @property
    def failing(self) -> tuple[Reason, ...]:
        """Why the piece in hand will fail, whatever its other points show."""
        return judge(self.in_hand.plan, self.in_hand.results).reasons


@dataclass(frozen=True)
class BatchView(View):
    serial: str
    verdict: FinishedPiece | None
    """The last piece, until the next one's first reading."""
    recent: tuple[FinishedPiece, ...]
    tally: Tally
    signals: tuple[str, ...]
