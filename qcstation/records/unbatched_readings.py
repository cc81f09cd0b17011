"""Readings taken outside any batch, for an engine or a gauge study. Each is an event."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement
from sqlmodel import col

from qcstation.inspection.judging import Result
from qcstation.inspection.plan import Plan
from qcstation.records.ledger import Ledger
from qcstation.records.pieces import Origin
from qcstation.records.tables import Event, EventKind
from qcstation.text import count_of


@dataclass(frozen=True)
class UnbatchedReading:
    """The columns of a batch's reading. The event refers to the entry that holds the plan."""

    part: str
    characteristic: str
    point: int
    value: int
    verdict: str
    source: str
    gauge: str
    raw: str
    setup: int

    @classmethod
    def of(cls, plan: Plan, result: Result, origin: Origin) -> "UnbatchedReading":
        assert result.size is not None
        assert origin.setup
        point = result.point
        return cls(
            plan.part,
            point.characteristic.name,
            point.number,
            result.size,
            result.verdict,
            origin.source,
            point.gauge,
            origin.raw,
            origin.setup,
        )


def of_kind(*kinds: EventKind) -> ColumnElement[bool]:
    return col(Event.kind).in_([kind.value for kind in kinds])


def flag_gauged_since(ledger: Ledger, good: Event, person: str, cause: int, reason: str) -> str:
    """Flags the engines and studies that a gauge has read since a mastering, and says how many."""
    since = (
        col(Event.subject) == good.subject,
        col(Event.station) == good.station,
        col(Event.seq) > good.seq,
    )

    def work(kind: EventKind) -> dict[tuple[str | None, int | None], None]:
        events = ledger.records.rows(Event, of_kind(kind), *since, order=col(Event.seq).asc())
        return dict.fromkeys((event.serial, event.piece) for event in events)

    doubtful, already = work(EventKind.GAUGED), work(EventKind.FLAGGED)
    for engine, study in doubtful:
        if (engine, study) not in already:
            about = {"subject": good.subject, "serial": engine, "piece": study}
            ledger.event(EventKind.FLAGGED, None, person, refers=cause, reason=reason, **about)
    if any(study for _, study in doubtful):
        return count_of(len(doubtful), "study", "studies")
    return count_of(len(doubtful), "engine" if doubtful else "piece")
