"""The bench on engines: housing and journal in, the pair out, and what was fitted on record."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from qcstation.bench.events import Notice
from qcstation.bench.foot_switch import FOOT
from qcstation.bench.job import LIKE_A_READING, Job, Tell
from qcstation.bench.view import View
from qcstation.clock import Clock, now
from qcstation.errors import Refusal
from qcstation.inspection.engine_plan import Assembly, Bearings
from qcstation.inspection.judging import Result, chart_value, is_wild, judge
from qcstation.inspection.piece_in_hand import InHand
from qcstation.inspection.verdicts import reasons_text
from qcstation.lengths import Range, mm
from qcstation.records.engines import (
    Engine,
    engine_at,
    last_engine,
    record_assembly,
)
from qcstation.records.event_details import Change, Fitting, KnownDiameter, UnbatchedReading
from qcstation.records.events import (
    DiameterWithdrawn,
    PairFitted,
    PairRefused,
    PairTakenBack,
    ReadingTaken,
    Work,
)
from qcstation.records.ledger import Ledger
from qcstation.records.pieces import Origin, unbatched_reading
from qcstation.records.stock import stock
from qcstation.schemes.grading import Graded
from qcstation.schemes.scheme import Pair, pair_text
from qcstation.schemes.selection import OutsideScheme, graded_part, select, stamp_or_diameter
from qcstation.station.station_file import Station
from qcstation.text import LONGEST_REASON, validate_name

_PARTS: tuple[Graded, ...] = ("housing", "journal")


@dataclass(frozen=True)
class Offer:
    pair: Pair
    clearance: Range
    short: tuple[str, ...]
    """The grades of which the recorded stock has too few."""


@dataclass(frozen=True)
class EngineProgress:
    """Where the assembly of an engine stands."""

    assembly: Assembly
    engine: Engine | None = None
    position: str | None = None
    """None until an engine is named, and once it is complete."""
    known: tuple[KnownDiameter, ...] = ()
    """The housing, and then the journal."""
    offers: tuple[Offer, ...] = ()
    """The scheme's pairs, the preferred one first."""
    chosen: int = 0
    refused: str | None = None
    """Why the last housing or journal got no pair."""

    @property
    def bearings(self) -> Bearings:
        return self.assembly.positions[self.position or next(iter(self.assembly.positions))]

    @property
    def due(self) -> Graded | None:
        return _PARTS[len(self.known)] if self.position and not self.offers else None


class EngineJob(Job):
    """A press reads the next point, or records the pair on offer as fitted."""

    def __init__(
        self,
        ledger: Ledger,
        station: Station,
        name: str,
        operator: str,
        tell: Tell,
        dead_time: float = 0.0,
        clock: Clock = now,
        serial: str = "",
    ) -> None:
        """With no `serial`, it takes up the last engine if that is unfinished."""
        self.assembly = assembly = station.proven_assembly(name)
        gauges = station.gauges
        super().__init__(ledger, None, assembly.plans, gauges, operator, tell, dead_time, clock)
        self._readings: dict[int, UnbatchedReading] = {}
        self._stock: dict[tuple[str, str], Counter[str]] = {}
        self._redoable: str | None = None
        self.progress = EngineProgress(assembly)
        """Replaced whole, so that any thread may read it."""
        with ledger.transaction():
            self._defined = record_assembly(ledger, assembly, station.name, self.operator)
            if serial:
                self._take_up(self._engine_named(serial))
            elif (last := last_engine(ledger)) and last.standing and last.next_position:
                self._take_up(None if self._hindrance(last) else last)

    def shells(self, bearings: Bearings) -> Mapping[str, int] | None:
        """The recorded stock, if any is kept."""
        with self._ledger.lock:
            held = self._shelf(bearings)
            return None if held is None else held.copy()

    def view(self) -> View:
        with self._ledger.lock:
            view = super().view()
            typed = self.progress.position and not self._in_hand.plan.gauges
            return replace(view, obstacle=None) if typed or self.progress.offers else view

    def enter(self, line: str) -> None:
        with self._ledger.lock:
            super().enter(line)
            if line.strip():
                # The Enter that ends a line is the foot switch's key too, and may come doubled.
                self._dead_time.restart(FOOT)

    def choose(self, step: int) -> None:
        """Moves on, or back, through the pairs on offer."""

        def move() -> None:
            if len(offers := self.progress.offers) < 2:
                raise Refusal("There is no other pair to choose.")
            self.progress = replace(
                self.progress, chosen=(self.progress.chosen + step) % len(offers)
            )

        self._do(move, switch="choose")

    def end(self) -> None:
        """Puts the engine aside. Its serial takes it up again."""

        def put_aside() -> None:
            if not (engine := self.progress.engine):
                raise Refusal("No engine is in hand.")
            self._take_up(None)
            self._tell(Notice(f"Engine {engine.serial} is put aside: {engine.progress}.", "info"))

        self._do(put_aside)

    def take_back(self, position: str, person: str, reason: str) -> None:
        """Takes back a fitting of the engine in hand. Bad input is raised, not told."""
        person, reason = (
            validate_name(person, "person's name"),
            validate_name(reason, "reason", LONGEST_REASON),
        )
        self._do(lambda: self._unfit_pair(position, person, reason))

    def reload(self) -> None:
        """Catches up with a change that was made to the stock through the same ledger."""

        def catch_up() -> None:
            self._stock.clear()
            if self.progress.offers:
                self.progress = replace(self.progress, offers=self._offers(self.progress.known))

        self._do(catch_up)

    def _is_reading(self, line: str) -> bool:
        """Unless a keyboard gauge is due, a number is a typed diameter."""
        waiting = self._to_master or (self._in_hand.empty_points() if self.progress.due else [])
        return any(p.gauge in self._keyboards for p in waiting) and super()._is_reading(line)

    def _text(self, line: str) -> None:
        progress = self.progress
        if self._to_master:
            raise Refusal("Finish mastering, or call it off, first.")
        if not progress.position:
            engine = self._engine_named(line)
            self._take_up(engine)
            if engine.standing:
                self._tell(Notice(f"Engine {engine.serial} is {engine.progress}.", "info"))
            return
        if not (of := progress.due):
            raise Refusal(self._not_now())
        scheme = progress.bearings.scheme
        try:
            given = stamp_or_diameter(scheme, of, line)
            if isinstance(given, int) and is_wild(self._in_hand.plan.characteristics[0], given):
                raise Refusal(f"{mm(given)} mm is too far out for a {of}.")
        except Refusal as refusal:
            raise Refusal(f"{refusal} For another engine, put this one aside first.") from None
        self._requests.disown()
        self._know(given, ())

    def _not_now(self) -> str | None:
        progress = self.progress
        if not progress.position:
            return "Scan or type an engine's serial first."
        if not progress.due:
            return f"Fit {progress.position} and press the foot switch, or redo it, first."
        if not self._in_hand.plan.gauges:
            return f"Type the {progress.due}'s stamp or diameter."
        return super()._not_now()

    def _request(self) -> None:
        if self.progress.offers and not self._to_master:
            self._fit()
        else:
            super()._request()

    def _fill(self, result: Result, origin: Callable[[], Origin]) -> None:
        plan, gauge = self._in_hand.plan, result.point.gauge
        with self._ledger.transaction():
            gauged = unbatched_reading(plan, result, origin())
            reading = self._record(
                ReadingTaken(self._work, gauge, self._engine.defined.seq, gauged)
            )
        self._readings[reading], self._last_from[gauge] = gauged, reading
        self._in_hand, self._wild = self._in_hand.with_reading(reading, result), None
        self.progress, self._redoable = replace(self.progress, refused=None), None
        if not self._in_hand.complete:
            if result.verdict != "pass":
                self._tell(Notice(f"{result.reason}."))
            return
        judgement = judge(plan, self._in_hand.results)
        if judgement.verdict != "pass":
            self._refuse(f"{reasons_text(judgement.reasons)}.", keep=self.progress.known)
            return
        readings = tuple(self._readings[seq] for seq, _ in self._in_hand.taken)
        size = chart_value(plan, plan.characteristics[0], [reading.value for reading in readings])
        self._know(size, readings)
        for flag in judgement.flags:
            self._tell(Notice(f"Flagged: {flag}."))

    def _was_last(self, reading: int) -> bool:
        last = self.progress.known[-1].readings if self.progress.known else ()
        return not self._in_hand.taken and any(r is self._readings.get(reading) for r in last)

    def _undo(self, reason: str) -> None:
        progress = self.progress
        given = [n for n in range(len(progress.known)) if not _implied(progress, _PARTS[n])]
        if given:
            of = _PARTS[given[-1]]
            self._record(DiameterWithdrawn(self._engine.serial, of, reason))
            self._go_on(progress.known[: given[-1]])
            self._tell(Notice(f"The {of} is withdrawn. Give it again.", "info"))
        elif self._redoable:
            self._unfit_pair(self._redoable, self.operator, reason)
        else:
            raise Refusal("There is nothing to redo. Earlier pairs are taken back with a reason.")

    @property
    def _work(self) -> Work:
        return Work(engine=self.progress.engine.serial if self.progress.engine else None)

    @property
    def _engine(self) -> Engine:
        assert self.progress.engine
        return self.progress.engine

    def _engine_named(self, text: str) -> Engine:
        serial = validate_name(text, "engine's serial")
        stamps = {
            grade.name.casefold()
            for bearings in self.assembly.bearings
            for grade in (*bearings.scheme.housing.grades, *bearings.scheme.journal.grades)
        }
        # One entry too many for the last engine must not begin another.
        if serial.casefold() in stamps or (
            LIKE_A_READING.match(serial) and not serial.strip("+-0123456789., ")
        ):
            raise Refusal(f'"{serial}" looks like a stamp or a size. Scan the engine\'s serial.')
        engine = engine_at(self._ledger.records, self._ledger.station, serial)
        if not engine:
            return Engine(serial, self._defined)
        if not engine.standing:
            return replace(engine, defined=self._defined)
        if why := self._hindrance(engine):
            raise Refusal(why)
        return engine

    def _hindrance(self, engine: Engine) -> str | None:
        """Why an engine cannot be taken up. It keeps the assembly that it was begun with."""
        if engine.assembly.name != self.assembly.name:
            return f"Engine {engine.serial} is of assembly {engine.assembly.name}. Choose that one."
        if not all(map(self._metering.covers, engine.assembly.plans)):
            return (
                f"Engine {engine.serial} was begun with gauges, masters or temperatures that"
                f" assembly {self.assembly.name} no longer has. Put them back in the station file."
            )
        return None

    def _take_up(self, engine: Engine | None) -> None:
        self._requests.disown()
        self._readings.clear()
        self._redoable = None
        self.progress = EngineProgress(self.assembly)
        if engine:
            self.progress = EngineProgress(engine.assembly, engine, engine.next_position)
        self._go_on(())

    def _know(self, given: int | str, readings: tuple[UnbatchedReading, ...]) -> None:
        progress, self._redoable = self.progress, None
        assert progress.due
        try:
            found = graded_part(progress.bearings.scheme, progress.due, given)
        except OutsideScheme as outside:
            self._refuse(str(outside), keep=progress.known)
        else:
            self._go_on((*progress.known, KnownDiameter.of(found, readings)))

    def _go_on(self, known: tuple[KnownDiameter, ...]) -> None:
        """Asks for what is still unknown, or offers the pairs."""
        progress = replace(self.progress, known=known, offers=(), chosen=0, refused=None)
        while progress.position and len(known) < len(_PARTS):
            if not (stamp := _implied(progress, _PARTS[len(known)])):
                break
            known = (*known, KnownDiameter(stamp))
        bearings = progress.bearings
        self.progress, self._wild = replace(progress, known=known), None
        self._in_hand = InHand(bearings.journal if known else bearings.housing)
        if len(known) < len(_PARTS):
            return
        try:
            offers = self._offers(known)
        except Refusal as reason:
            self._refuse(str(reason), keep=())
            return
        # A press that was made before the pair could be seen cannot mean that it is fitted.
        self._requests.disown()
        self._dead_time.restart(FOOT)
        chosen = next((n for n, offer in enumerate(offers) if not offer.short), 0)
        self.progress = replace(self.progress, offers=offers, chosen=chosen)

    def _offers(self, known: tuple[KnownDiameter, ...]) -> tuple[Offer, ...]:
        bearings = self.progress.bearings
        scheme, held = bearings.scheme, self._shelf(bearings)
        selection = select(scheme, *(each.given for each in known))
        return tuple(
            Offer(
                scheme.arranged(pair),
                scheme.clearance_with(selection.room, pair),
                tuple(g for g, n in Counter(pair).items() if held is not None and held[g] < n),
            )
            for pair in selection.choices
        )

    def _refuse(self, why: str, keep: tuple[KnownDiameter, ...]) -> None:
        reason = f"{self.progress.position}: {why}"
        self._record(PairRefused(self._engine.serial, self._engine.defined.seq, reason))
        self._requests.disown()
        self._go_on(keep)
        self.progress = replace(self.progress, refused=why)
        self._tell(Notice(f"No pair for {reason}", "error"))

    def _fit(self) -> None:
        progress, engine = self.progress, self._engine
        offer, bearings = progress.offers[progress.chosen], progress.bearings
        assert progress.position
        fitting = Fitting(
            progress.position,
            bearings.scheme.name,
            {grade: -count for grade, count in Counter(offer.pair).items()},
            engine.head,
            engine.defined.hash,
            progress.known[0],
            progress.known[1],
            offer.pair,
            progress.chosen + 1,
            offer.clearance,
        )
        event = PairFitted(engine.serial, bearings.shells, engine.defined.seq, fitting)
        self._change(event, fitting, bearings, self.operator)
        self._metering.count_piece()
        self._redoable = fitting.position
        self._tell(Notice(f"Recorded: {pair_text(offer.pair)} in {fitting.position}.", "info"))

    def _unfit_pair(self, position: str, person: str, reason: str) -> None:
        engine = self.progress.engine
        if not engine or not (fitted := engine.standing.get(position)):
            raise Refusal(f"Nothing is fitted in {position} of the engine in hand.")
        fitting = fitted.fitting
        change = Change(position, fitting.scheme, Counter(fitting.pair), engine.head)
        event = PairTakenBack(
            engine.serial, fitted.bearings.shells, fitted.event.seq, change, reason
        )
        self._change(event, change, fitted.bearings, person)
        self._tell(Notice(f"{pair_text(fitting.pair)} is taken back from {position}.", "info"))

    def _change(
        self, event: PairFitted | PairTakenBack, change: Change, bearings: Bearings, person: str
    ) -> None:
        ledger, serial, held = self._ledger, self._engine.serial, self._shelf(bearings)
        ledger.record(event, person)
        if held is not None:
            held.update(change.change)
        self._take_up(engine_at(ledger.records, ledger.station, serial))

    def _shelf(self, bearings: Bearings) -> Counter[str] | None:
        """Read from the records once, then kept in step."""
        if not bearings.shells:
            return None
        key = bearings.shells, bearings.scheme.name
        if key not in self._stock:
            self._stock[key] = stock(self._ledger.records, *key)
        return self._stock[key]


def _implied(progress: EngineProgress, of: Graded) -> str | None:
    """The only grade of a part that is neither graded nor gauged, and so is not asked for."""
    bearings = progress.bearings
    plan = bearings.housing if of == "housing" else bearings.journal
    grades = bearings.scheme.grading(of).grades
    return None if plan.gauges or grades[1:] or bearings.scheme.difference else grades[0].name
