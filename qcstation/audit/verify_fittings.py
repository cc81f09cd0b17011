"""Selects the pair of every recorded fitting again, for `verify`."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from qcstation.inspection.judging import Result, chart_value, judge
from qcstation.inspection.plan import Plan
from qcstation.records.engines import Change, Fitting, KnownDiameter, definition_in
from qcstation.records.event_details import from_json
from qcstation.records.hash_chain import Values
from qcstation.records.unbatched_readings import UnbatchedReading
from qcstation.schemes.scheme import pair_text
from qcstation.schemes.selection import OutsideScheme, select


@dataclass
class _Engine:
    head: str = ""
    standing: dict[object, tuple[str, object, str, tuple[str, str]]] = field(default_factory=dict)
    """The position, part, scheme and pair of each fitting that stands, by its entry."""


def fitting_problems(
    entry: Values,
    fitting: Fitting,
    defined: Values,
    reread: Callable[[Plan, UnbatchedReading], Result],
) -> Iterator[str]:
    """`defined` is the entry that it refers to, and `reread` works a reading out from its frame."""
    if fitting.assembly_hash != defined["hash"]:
        yield "was made to another assembly than the one on record"
    bearings = definition_in(defined["detail"]).assembly.positions[fitting.position]
    scheme = bearings.scheme

    def given(plan: Plan, known: KnownDiameter) -> int | str:
        if not known.readings:
            return known.given
        results = [reread(plan, gauged) for gauged in known.readings]
        if judge(plan, results).verdict != "pass":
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
    taken = {grade: -count for grade, count in Counter(fitting.pair).items()}
    if (entry["subject"], fitting.scheme, fitting.change) != (bearings.shells, scheme.name, taken):
        yield "takes other shells from the stock than it fits"


class Engines:
    """Follows what is in each engine."""

    def __init__(self) -> None:
        self._engines: dict[object, _Engine] = defaultdict(_Engine)

    def fit(self, entry: Values, fitting: Fitting) -> Iterator[str]:
        engine = self._engines[entry["serial"]]
        yield from _follow(engine, entry, fitting)
        if any(position == fitting.position for position, *_ in engine.standing.values()):
            yield f"fits {fitting.position} a second time"
        what = (fitting.position, entry["subject"], fitting.scheme, fitting.pair)
        engine.standing[entry["seq"]] = what

    def unfit(self, entry: Values) -> Iterator[str]:
        engine, change = self._engines[entry["serial"]], from_json(Change, entry["detail"])
        yield from _follow(engine, entry, change)
        *where, pair = engine.standing.pop(entry["refers"])
        stated = [change.position, entry["subject"], change.scheme]
        if stated != where or change.change != Counter(pair):
            yield "takes back other shells than were fitted"


def _follow(engine: _Engine, entry: Values, change: Change) -> Iterator[str]:
    last, engine.head = engine.head, entry["hash"]
    if change.follows != last:
        yield "does not follow the engine's entry before it: one was removed or changed"
