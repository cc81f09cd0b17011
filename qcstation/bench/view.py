"""What a job gives a screen to draw."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from qcstation.bench.events import FinishedPiece
from qcstation.bench.machine.states import Mastering, Phase, Stopped
from qcstation.bench.mastering import Obstacle
from qcstation.inspection.judging import Result, judge
from qcstation.inspection.lot_result import LotResult
from qcstation.inspection.patrol_samples import PatrolStatus
from qcstation.inspection.piece_in_hand import PieceInHand
from qcstation.inspection.plan import Point
from qcstation.inspection.verdicts import Reason
from qcstation.records.queries import Tally


@dataclass(frozen=True)
class View:
    """All that a screen shows, at one moment."""

    phase: Phase
    in_hand: PieceInHand
    results: tuple[Result, ...]
    """The readings of the piece in hand, or of the last one while its verdict is shown."""
    obstacle: Obstacle | None
    live: int | None
    links: Mapping[str, bool]
    temperatures: tuple[Decimal, Decimal] | None
    steps: Mapping[str, int] = field(default_factory=dict, kw_only=True)
    """What the last digit of each gauge's latest reading is worth, in nanometres."""

    @property
    def mastering(self) -> Point | None:
        """The point whose master is to be read now."""
        return self.phase.points[0] if isinstance(self.phase, Mastering) else None

    @property
    def halted(self) -> str | None:
        """Why nothing more is recorded."""
        return self.phase.why if isinstance(self.phase, Stopped) else None

    @property
    def failing(self) -> tuple[Reason, ...]:
        """Why the piece in hand will fail, whatever its other points show."""
        return judge(self.in_hand.plan, self.in_hand.all_results).reasons


@dataclass(frozen=True)
class BatchView(View):
    serial: str
    verdict: FinishedPiece | None
    """The last piece, until the first sign of another part."""
    recent: tuple[FinishedPiece, ...]
    tally: Tally
    signals: tuple[str, ...]
    lot: LotResult | None = None
    patrol: PatrolStatus | None = None
    drift_flags: frozenset[int] = frozenset()
    """The numbers of the pieces whose gauge was later found to have drifted."""
