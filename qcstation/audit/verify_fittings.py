"""Selects the pair of every recorded fitting again, and follows what is in each engine."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from qcstation.inspection.judging import Result, chart_value, judge
from qcstation.inspection.plan import Plan
from qcstation.inspection.verdicts import Verdict
from qcstation.records.event_details import Change, KnownDiameter, UnbatchedReading
from qcstation.records.event_rows import StoredEvent
from qcstation.records.events import AssemblyDefined, PairFitted, PairTakenBack
from qcstation.records.tables import Event
from qcstation.schemes.scheme import pair_text
from qcstation.schemes.selection import OutsideScheme, select


class _FittedPair(NamedTuple):
    position: str
    part: str | None
    scheme: str
    shells: Counter[str]


@dataclass
class _Engine:
    head: str = ""
    standing: dict[int, _FittedPair] = field(default_factory=dict)
    """The pairs that were not taken back, by the entry that fitted them."""


def selection_problems(
    event: PairFitted,
    assembly: StoredEvent[AssemblyDefined],
    judge_reading: Callable[[Plan, UnbatchedReading], Result],
) -> Iterator[str]:
    """How a fitting differs from what its assembly gives. `judge_reading` starts from the frame."""
    fitting = event.fitting
    if fitting.assembly_hash != assembly.row.hash:
        yield "was made to another assembly than the one on record"
    bearings = assembly.event.definition.assembly.positions[fitting.position]
    scheme = bearings.scheme

    def given(plan: Plan, known: KnownDiameter) -> int | str:
        if not known.readings:
            return known.given
        results = [judge_reading(plan, reading) for reading in known.readings]
        if judge(plan, results).verdict is not Verdict.PASS:
            raise OutsideScheme(f"{plan.characteristics[0].name} does not pass.")
        return chart_value(plan, plan.characteristics[0], [result.size or 0 for result in results])

    try:
        housing = given(bearings.housing, fitting.housing)
        selection = select(scheme, housing, given(bearings.journal, fitting.journal))
    except OutsideScheme as reason:
        yield f"should have no pair: {str(reason).rstrip('.')}"
        return
    offered = dict(enumerate(map(scheme.arranged, selection.choices), 1))
    if offered.get(fitting.choice) != fitting.pair:
        pairs = " or ".join(map(pair_text, offered.values()))
        yield f"differs from its scheme, which offers {pairs}"
    elif (fitting.housing, fitting.journal, fitting.clearance) != (
        KnownDiameter.of(selection.housing, fitting.housing.readings),
        KnownDiameter.of(selection.journal, fitting.journal.readings),
        scheme.clearance_with(selection.room, fitting.pair),
    ):
        yield "has a grade, a diameter or a clearance that its readings and scheme do not give"
    taken = {grade: -count for grade, count in scheme.shells_in(fitting.pair).items()}
    if (event.part, fitting.scheme, fitting.change) != (bearings.shells, scheme.name, taken):
        yield "takes other shells from the stock than it fits"


class EngineCheck:
    """Checks that each change to an engine follows from the one before."""

    def __init__(self) -> None:
        self._engines: dict[str, _Engine] = defaultdict(_Engine)

    def fit(self, row: Event, event: PairFitted) -> Iterator[str]:
        engine, fitting = self._engines[event.engine], event.fitting
        yield from _follow(engine, row, fitting)
        if any(fitted.position == fitting.position for fitted in engine.standing.values()):
            yield f"fits {fitting.position} a second time"
        engine.standing[row.seq] = _FittedPair(
            fitting.position, event.part, fitting.scheme, -Counter(fitting.change)
        )

    def take_back(self, row: Event, event: PairTakenBack) -> Iterator[str]:
        engine, change = self._engines[event.engine], event.change
        yield from _follow(engine, row, change)
        fitted = engine.standing.pop(event.fitting)
        stated = (change.position, event.part, change.scheme, change.change)
        if stated != (fitted.position, fitted.part, fitted.scheme, fitted.shells):
            yield "takes back other shells than were fitted"


def _follow(engine: _Engine, row: Event, change: Change) -> Iterator[str]:
    last, engine.head = engine.head, row.hash
    if change.follows != last:
        yield "does not follow the engine's entry before it: one was removed or changed"
