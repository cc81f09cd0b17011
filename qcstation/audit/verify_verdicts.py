"""Judges every reading, piece and fitting again from its raw frames.

It follows the ledger entry by entry, and on purpose works out for itself which readings were
withdrawn: it shares the rules of judging with the bench, and none of the queries.
"""

import json
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache, partial
from typing import Literal, assert_never

from qcstation.audit.findings import ALTERED_VALUE, Audit, Entry, Place, Problems
from qcstation.audit.verify_fittings import EngineCheck, selection_problems
from qcstation.errors import Refusal
from qcstation.gauges.decoding import decode
from qcstation.gauges.plugins import driver_class
from qcstation.inspection.computing import with_computed
from qcstation.inspection.judging import Result, judge, judge_check, judge_point
from qcstation.inspection.metrology import size_of
from qcstation.inspection.plan import Plan, Point
from qcstation.inspection.verdicts import Recorded, Verdict
from qcstation.lengths import NANOMETRES, mm, parse_length
from qcstation.records.encoding import from_json
from qcstation.records.event_details import Setup, UnbatchedReading
from qcstation.records.event_rows import StoredEvent, read_event
from qcstation.records.events import (
    AssemblyDefined,
    BatchAmended,
    BatchClosed,
    BatchRejected,
    BatchReleased,
    BatchReopened,
    ClockConfirmed,
    DecisionSigned,
    DiameterWithdrawn,
    DoubtRaised,
    DoubtResolved,
    ExclusionWithdrawn,
    FileImported,
    GaugeMastered,
    GaugeSetUp,
    MasteringWithdrawn,
    PairFitted,
    PairRefused,
    PairTakenBack,
    PersonChanged,
    PersonLocked,
    PieceDisposed,
    PieceExcluded,
    PieceFlagged,
    PieceScanned,
    PieceVoided,
    ReadingTaken,
    ReadingWithdrawn,
    RecoveryCodeIssued,
    RemeasurementRequested,
    SamplesMissed,
    SignalAnswered,
    SignalRaised,
    SignInFailed,
    SignInSucceeded,
    StockAdjusted,
    StrayReading,
    StudyBegun,
    WildConfirmed,
    WildReading,
    WorkFlagged,
)
from qcstation.records.tables import Batch, Event, Piece, Reading
from qcstation.text import unescape_frame

_Origin = Literal["file", "gauge"]


class VerdictCheck:
    """Takes the entries of one station, or of one of its batches or engines, in order."""

    def __init__(self, audit: Audit, problems: Problems) -> None:
        self._audit, self._problems = audit, problems
        self._batches: dict[int, Batch] = {}
        self._setups: dict[int | None, Setup] = {}
        self._assemblies: dict[int, StoredEvent[AssemblyDefined]] = {}
        self._unbatched_plans: dict[int, dict[str, Plan]] = {}
        """The plans of each assembly and study, by part."""
        self._engines = EngineCheck()
        self._in_hand: dict[Place, dict[int, Result | None]] = {}
        """The readings of a piece with no verdict yet. One that cannot be judged has no result."""
        self._origins: dict[Place, _Origin] = {}
        self._doubts: dict[Place, dict[int, Recorded]] = {}
        """The open doubts of a piece with no verdict yet."""
        self._last_serials: dict[object, str] = {}

    def take(self, entry: Entry) -> None:
        try:
            if reading := entry.as_row(Reading):
                self._take_reading(entry, reading)
            elif piece := entry.as_row(Piece):
                self._take_piece(entry, piece)
            elif event := entry.as_row(Event):
                self._take_event(entry, event)
            elif batch := entry.as_row(Batch):
                self._batches[batch.seq] = batch
                _parse_plan(batch.plan)
        except ALTERED_VALUE:
            self._problems.add(entry, "cannot be judged again from what is stored")

    def _take_reading(self, entry: Entry, reading: Reading) -> None:
        place = self._turn_to(reading, _origin_of(reading))
        plan = _parse_plan(self._batches[reading.batch].plan)
        results = self._in_hand.setdefault(place, {})
        readings = [r for r in results.values() if r and not r.point.characteristic.formula]
        results[reading.seq] = None  # if the next line fails, the reading can still be withdrawn
        results[reading.seq] = self._judge_reading(entry, plan, reading, readings)

    def _take_piece(self, entry: Entry, piece: Piece) -> None:
        place = self._turn_to(piece)
        self._origins.pop(place, None)
        plan = _parse_plan(self._batches[piece.batch].plan)
        self._audit.pieces += 1
        self._last_serials[piece.batch] = piece.serial
        results = [result for result in self._in_hand.pop(place).values() if result]
        doubts = list(self._doubts.pop(place, {}).values())
        if piece.verdict == Verdict.ABANDONED and len(results) < len(plan.points):
            return
        readings = [result for result in results if not result.point.characteristic.formula]
        if plan.expressions and results != with_computed(plan, readings):
            self._problems.add(entry, "does not hold the computed values that its readings give")
        again = judge(plan, results, json.loads(piece.supply or "null"), doubts)
        grade, colour = (again.grade.name, again.grade.colour) if again.grade else (None, None)
        stored = (piece.verdict, piece.grade, piece.colour, bool(piece.flag))
        if (again.verdict, grade, colour, bool(again.flags)) != stored:
            outcome = f"{again.verdict}, grade {grade}" if again.grade else again.verdict
            self._problems.add(entry, f"differs from its readings, which give {outcome}")

    def _take_event(self, entry: Entry, row: Event) -> None:
        def report(problems: Iterable[str]) -> None:
            for problem in problems:
                self._problems.add(entry, problem)

        match event := read_event(row):
            case GaugeSetUp(setup=setup):
                self._setups[row.seq] = setup
                zeros = setup.conditions.zero, setup.conditions.second
                if _has_driver(setup.gauge.protocol) and zeros != _zeros_from_frames(setup):
                    report(["has a zero that the master's frame does not give"])
            case ReadingWithdrawn():
                if row.batch is not None:
                    del self._in_hand[Place(row.batch, event.work.piece)][event.reading]
            case DoubtRaised():
                if row.batch is not None:
                    doubts = self._doubts.setdefault(Place(row.batch, event.work.piece), {})
                    doubts[row.seq] = Recorded(event.reason)
            case DoubtResolved():
                if row.batch is not None:
                    del self._doubts[Place(row.batch, event.work.piece)][event.doubt]
            case AssemblyDefined(definition=definition):
                self._assemblies[row.seq] = StoredEvent(row, event)
                plans = definition.assembly.plans
                self._unbatched_plans[row.seq] = {plan.part: plan for plan in plans}
            case StudyBegun(design=design):
                self._unbatched_plans[row.seq] = {design.plan.part: design.plan}
            case ReadingTaken(reading=reading):
                self._judge_reading(entry, self._unbatched_plans[event.plan][reading.part], reading)
            case PairFitted():
                self._audit.fittings += 1
                report(self._engines.fit(row, event))
                judge_reading = partial(self._judge_reading, entry)
                report(selection_problems(event, self._assemblies[event.assembly], judge_reading))
            case PairTakenBack():
                report(self._engines.take_back(row, event))
            case (
                BatchClosed()
                | BatchReopened()
                | BatchReleased()
                | BatchRejected()
                | FileImported()
                | SamplesMissed()
                | PieceScanned()
                | PieceVoided()
                | RemeasurementRequested()
                | PieceFlagged()
                | PieceExcluded()
                | ExclusionWithdrawn()
                | SignalRaised()
                | SignalAnswered()
                | GaugeMastered()
                | MasteringWithdrawn()
                | WildReading()
                | WildConfirmed()
                | StrayReading()
                | WorkFlagged()
                | DiameterWithdrawn()
                | PairRefused()
                | StockAdjusted()
                | BatchAmended()
                | PieceDisposed()
                | DecisionSigned()
                | ClockConfirmed()
                | PersonChanged()
                | SignInFailed()
                | SignInSucceeded()
                | PersonLocked()
                | RecoveryCodeIssued()
            ):
                pass  # no size, verdict or pair follows from these, so their hash is their check
            case _:
                assert_never(event)

    def _turn_to(self, row: Reading | Piece, origin: _Origin | None = None) -> Place:
        """Gives a row's piece, and reports any other that cannot still be waiting for its verdict.

        A batch has one piece in hand, and so have the bench's gauges. An import writes its pieces
        whole, but may do so while the bench is in the middle of one.
        """
        place = Place(row.batch, row.piece)
        for other in [other for other in self._in_hand if other != place]:
            its_origin = self._origins.get(other)
            if other.batch == row.batch or its_origin == "file" or its_origin == origin == "gauge":
                del self._in_hand[other]
                after = self._last_serials.get(other.batch)
                where = f"after piece {after}" if after else "first in the batch"
                self._problems.add_at(
                    other, f"its readings, {where}, have no verdict: the piece was removed"
                )
        if origin:
            self._origins[place] = origin
        return place

    def _judge_reading(
        self,
        entry: Entry,
        plan: Plan,
        reading: Reading | UnbatchedReading,
        earlier: Sequence[Result] = (),
    ) -> Result:
        """Judges a reading from its raw frame, or a computed one from the `earlier` readings."""
        [point] = (
            point
            for point in plan.points
            if point.number == reading.point and point.characteristic.name == reading.characteristic
        )
        source = "raw frame"
        if point.characteristic.formula:
            [result] = (each for each in with_computed(plan, earlier) if each.point is point)
            source = "formula"
        elif point.characteristic.is_check:
            result = judge_check(point, go={"go": True, "no-go": False}[reading.raw])
        else:
            result = judge_point(plan, point, self._size_from_raw(entry, plan, point, reading))
        if (result.size, result.verdict) != (reading.value, reading.verdict):
            size = "" if result.size is None else f"{mm(result.size)} mm, "
            problem = f"differs from its {source}, which gives {size}{result.verdict}"
            self._problems.add(entry, problem, called="reading")
        return result

    def _size_from_raw(
        self, entry: Entry, plan: Plan, point: Point, reading: Reading | UnbatchedReading
    ) -> int:
        if reading.source == "imported":
            number, unit = reading.raw.split()
            [known] = (name for name in NANOMETRES if name == unit)
            return parse_length(number, known)
        setup = self._setups[reading.setup]
        if not _has_driver(setup.gauge.protocol) and reading.value is not None:
            # A fitting repeats readings that have entries of their own.
            self._audit.undecoded[setup.gauge.protocol] += (
                entry.columns.get("kind") != PairFitted.kind
            )
            return reading.value
        indicated = decode(setup.gauge, unescape_frame(reading.raw)).value
        return size_of(plan, point.characteristic, indicated, setup.conditions)


def _origin_of(reading: Reading) -> _Origin | None:
    """Where a reading came from. A go / no-go answer and a computed value have no origin."""
    if reading.source == "imported":
        return "file"
    return "gauge" if reading.setup is not None else None


@cache
def _has_driver(protocol: str) -> bool:
    """Whether this computer can decode a protocol's frames."""
    try:
        driver_class(protocol)
    except Refusal:
        return False
    return True


def _zeros_from_frames(setup: Setup) -> tuple[int, int | None]:
    """What the gauge indicated on its master, and on its second master."""
    zero, second = (
        decode(setup.gauge, unescape_frame(frame)).value if frame else None
        for frame in (setup.zero_frame, setup.second_frame)
    )
    return zero or 0, second


@lru_cache(maxsize=16)
def _parse_plan(text: str) -> Plan:
    return from_json(Plan, text)
