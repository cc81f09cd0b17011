"""What a bench tells its screen or script. Nothing is told before it is committed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from qcstation.inspection.judging import Judgement, Result
from qcstation.inspection.plan import Plan
from qcstation.inspection.verdicts import Reason, Recorded, Verdict, reasons_text
from qcstation.records.queries import StoredPiece
from qcstation.schemes.grading import Grade


@dataclass(frozen=True)
class FinishedPiece:
    """A finished piece."""

    piece: int
    serial: str
    verdict: Verdict
    grade: Grade | None
    reasons: tuple[Reason, ...]
    flags: tuple[Reason, ...]
    sizes: dict[str, list[int]]
    checks: dict[str, str]
    computed: dict[str, list[int]]
    plan: Plan = field(repr=False)
    void: bool = False
    results: tuple[Result, ...] = field(default=(), repr=False, compare=False)
    """Its judged points. A piece that is read back from the records has none."""

    @property
    def reason(self) -> str | None:
        return reasons_text(self.reasons)

    @property
    def flag(self) -> str | None:
        return reasons_text(self.flags)

    @classmethod
    def of(
        cls, plan: Plan, piece: int, serial: str, judgement: Judgement, results: Sequence[Result]
    ) -> "FinishedPiece":
        points = ((r.point.characteristic.name, r.point.number, r.size, r.verdict) for r in results)
        return cls(
            piece,
            serial,
            judgement.verdict,
            judgement.grade,
            judgement.reasons,
            judgement.flags,
            *_arranged(plan, points),
            plan=plan,
            results=tuple(results),
        )


@dataclass(frozen=True)
class Notice:
    """A message for the operator."""

    message: str
    level: Literal["info", "warning", "error"] = "warning"
    is_signal: bool = False
    """It announces a control chart's signal, which `BatchView.signals` holds until answered."""


@dataclass(frozen=True)
class Voided:
    """The last finished piece was taken back, to be measured again."""

    serial: str
    reason: str


@dataclass(frozen=True)
class Stopped:
    """The bench cannot record, and will judge nothing more."""

    message: str


@dataclass(frozen=True)
class GaugeRead:
    """A value from a gauge on a port was recorded, as a reading or as not used."""


@dataclass(frozen=True)
class Changed:
    """There is something new in `Job.view`."""


BenchEvent = FinishedPiece | Voided | Notice | Stopped | GaugeRead | Changed


def finished_piece(plan: Plan, inspected: StoredPiece) -> FinishedPiece:
    """A stored piece, as it was told when it was new."""
    piece = inspected.piece
    points = ((r.characteristic, r.point, r.value, r.verdict) for r in inspected.readings)
    return FinishedPiece(
        piece.piece,
        piece.serial,
        Verdict(piece.verdict),
        plan.sorting.grading.named(piece.grade) if plan.sorting and piece.grade else None,
        (Recorded(piece.reason),) if piece.reason else (),
        (Recorded(piece.flag),) if piece.flag else (),
        *_arranged(plan, points),
        plan=plan,
        void=inspected.voided is not None,
    )


def _arranged(
    plan: Plan, points: Iterable[tuple[str, int, int | None, str]]
) -> tuple[dict[str, list[int]], dict[str, str], dict[str, list[int]]]:
    """Sizes, checks and computed values in the order of the plan, however they were read."""
    filled = {(name, number): (size, verdict) for name, number, size, verdict in points}
    sizes: dict[str, list[int]] = {}
    checks = {}
    computed: dict[str, list[int]] = {}
    for point in plan.points:
        name = point.characteristic.name
        if (name, point.number) in filled:
            size, verdict = filled[name, point.number]
            if point.characteristic.is_check:
                checks[name] = verdict
            elif size is not None:
                (computed if point.characteristic.formula else sizes).setdefault(name, []).append(
                    size
                )
    return sizes, checks, computed
