"""The bench on engines: housing and journal in, the pair out, and what was fitted on record."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from qcstation.bench.dead_time import FOOT
from qcstation.bench.engine_progress import DIAMETERS, EngineProgress, Offer
from qcstation.bench.events import Notice
from qcstation.bench.job import Job
from qcstation.bench.machine.inputs import Expect
from qcstation.bench.machine.states import Mastering
from qcstation.bench.setup import BenchSetup
from qcstation.bench.step_runner import command
from qcstation.bench.typed.labels import serial_in
from qcstation.bench.typed.lines import LIKE_A_READING, LineKind
from qcstation.bench.view import View
from qcstation.errors import Refusal
from qcstation.inspection.engine_plan import Bearings, StockItem
from qcstation.inspection.judging import Result, chart_value, is_wild, judge
from qcstation.inspection.piece_in_hand import PieceInHand
from qcstation.inspection.plan import JUDGING_RULES
from qcstation.inspection.verdicts import Doubt, Verdict, reasons_text
from qcstation.lengths import mm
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
from qcstation.records.people import Actor, quality_name
from qcstation.records.pieces import Origin, unbatched_reading
from qcstation.records.stock import Stock
from qcstation.schemes.grading import Grading
from qcstation.schemes.scheme import Pair, pair_text
from qcstation.schemes.selection import OutsideScheme, graded_part, parse_stamp_or_diameter, select
from qcstation.station.station_file import Station
from qcstation.text import validate_name, validate_reason

_IN_DOUBT = "A reading is in doubt. Redo it, or confirm that all is well, first."


class EngineJob(Job):
    """A press reads the next point, or records the pair on offer as fitted."""

    def __init__(self, setup: BenchSetup, station: Station, name: str, serial: str = "") -> None:
        """With no `serial`, it takes up the last engine if that is unfinished."""
        self.assembly = assembly = station.proven_assembly(name)
        ledger = setup.ledger
        super().__init__(setup, None, assembly.plans)
        self._readings: dict[tuple[str, int], UnbatchedReading] = {}
        """Those of the housing or journal in hand, by point."""
        self._stock: dict[StockItem, Counter[str]] = {}
        self._redoable: str | None = None
        self.progress = EngineProgress(assembly)
        """Replaced whole, so that any thread may read it."""
        with ledger.transaction():
            self._defined = record_assembly(ledger, assembly, station.name, self.operator)
            if serial:
                self._take_up(self._engine_named(serial))
            elif (last := last_engine(ledger)) and last.standing and last.next_position:
                self._take_up(None if self._why_not_resume(last) else last)

    def shells(self, bearings: Bearings) -> Mapping[str, int] | None:
        """The recorded stock by the names of `Scheme.shells`, if any is kept."""
        with self._ledger.lock:
            return {
                bearings.scheme.shell_name(half, grade): count
                for half, item in bearings.stock_items.items()
                for grade, count in self._stock_of(item).items()
            } or None

    def view(self) -> View:
        with self._ledger.lock:
            view = super().view()
            typed = self.progress.position and not view.in_hand.plan.gauges
            is_free = (typed or self.progress.offers) and not self.is_held_up
            return replace(view, obstacle=None) if is_free else view

    @command
    def press(self) -> None:
        if not self.progress.offers or isinstance(self._state.phase, Mastering):
            super().press()
        elif not (self._drop_if_late() or self._dead_time.is_bounce(FOOT)):
            self._fit()

    @command
    def enter(self, line: str) -> None:
        if line.strip():
            # The Enter that ends a line is the foot switch's key too, and may come doubled.
            self._dead_time.restart(FOOT)
        super().enter(line)

    def classify(self, line: str) -> LineKind:
        """Unless a keyboard gauge is due, a number is a typed diameter."""
        with self._ledger.lock:
            mastering = isinstance(self._state.phase, Mastering)
            if not (mastering or self.progress.due) or not self._keyboards.point_due(self._state):
                return LineKind.SCAN
            return super().classify(line)

    @command
    def choose(self, step: int) -> None:
        """Moves on, or back, through the pairs on offer."""
        if self._dead_time.is_bounce("choose"):
            return
        if len(offers := self.progress.offers) < 2:
            raise Refusal("There is no other pair to choose.")
        chosen = (self.progress.chosen + step) % len(offers)
        self.progress = replace(self.progress, chosen=chosen)

    @command
    def end(self) -> None:
        """Puts the engine aside. Its serial takes it up again."""
        if not (engine := self.progress.engine):
            raise Refusal("No engine is in hand.")
        self._take_up(None)
        self._tell(Notice(f"Engine {engine.serial} is put aside: {engine.progress}.", "info"))

    def take_back(self, position: str, person: Actor, reason: str) -> None:
        """Takes back a fitting of the engine in hand. Bad input is raised, not told."""
        reason = validate_reason(reason)
        with self._ledger.lock:
            self._take_back(position, quality_name(self._ledger.records, person), reason)

    @command
    def _take_back(self, position: str, name: str, reason: str) -> None:
        self._require_running()
        self._unfit_pair(position, name, reason)

    def _catch_up(self, since: int) -> None:
        """Follows the stock. The pairs on offer stay, and so does the one that is chosen."""
        self._stock.clear()
        if self.progress.offers:
            self.progress = replace(self.progress, offers=self._offers(self.progress.known))

    def _take_text(self, line: str) -> None:
        self._require_running()
        progress, piece = self.progress, self._state.piece
        if isinstance(self._state.phase, Mastering):
            raise Refusal("Finish mastering, or call it off, first.")
        if not progress.position:
            engine = self._engine_named(serial_in(line, self._setup.group_separator))
            self._take_up(engine)
            if engine.standing:
                self._tell(Notice(f"Engine {engine.serial} is {engine.progress}.", "info"))
            return
        if not (of := progress.due):
            raise Refusal(self._why_not_measure(piece))
        if piece.doubts:
            raise Refusal(_IN_DOUBT)
        try:
            given = parse_stamp_or_diameter(progress.bearings.scheme, of, line)
            if isinstance(given, int) and is_wild(piece.plan.characteristics[0], given):
                raise Refusal(f"{mm(given)} mm is too far out for a {of}.")
        except Refusal as refusal:
            raise Refusal(f"{refusal} For another engine, put this one aside first.") from None
        self._know(given, ())

    def _why_not_measure(self, piece: PieceInHand) -> str | None:
        progress = self.progress
        if not progress.position:
            return "Scan or type an engine's serial first."
        if not progress.due:
            return f"Fit {progress.position} and press the foot switch, or redo it, first."
        if not piece.plan.gauges:
            sized = isinstance(progress.bearings.scheme.tables[progress.due], Grading)
            return f"Type the {progress.due}'s {'stamp or diameter' if sized else 'stamp'}."
        return super()._why_not_measure(piece)

    def _has_earlier_readings(self) -> bool:
        return any(known.readings for known in self.progress.known)

    def _record_reading(self, result: Result, origin: Origin) -> int:
        reading = unbatched_reading(self.progress.plan, result, origin)
        self._readings[result.point.key] = reading
        self.progress, self._redoable = replace(self.progress, refused=None), None
        gauge, assembly = result.point.gauge, self._engine.defined.seq
        return self._record(ReadingTaken(self._work, gauge, assembly, reading))

    def _finish(self, piece: PieceInHand) -> None:
        if piece.empty_points:
            return
        # Only the pair is recorded, so an engine begun under older rules gets the latest too.
        plan = replace(piece.plan, judging_rules=JUDGING_RULES)
        judgement = judge(plan, piece.results, doubts=piece.doubts)
        if judgement.verdict is not Verdict.PASS:
            kept = () if piece.doubts else self.progress.known
            self._refuse(f"{reasons_text(judgement.reasons)}.", keep=kept)
            return
        readings = tuple(self._readings[result.point.key] for result in piece.results)
        size = chart_value(plan, plan.characteristics[0], [reading.value for reading in readings])
        self._know(size, readings)
        for flag in judgement.flags:
            self._tell(Notice(f"Flagged: {flag}."))

    def _undo(self, reason: str, gauge: str | None) -> None:
        progress = self.progress
        given = [
            index
            for index, known in enumerate(progress.known)
            if not progress.implied_grade(DIAMETERS[index])
            and (not gauge or any(reading.gauge == gauge for reading in known.readings))
        ]
        if given:
            of = DIAMETERS[given[-1]]
            self._record(DiameterWithdrawn(self._engine.serial, of, reason))
            self._go_on(progress.known[: given[-1]], doubts=self._state.piece.doubts)
            self._tell(Notice(f"The {of} is withdrawn. Give it again.", "info"))
        elif self._redoable and not gauge:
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
        if why := self._why_not_resume(engine):
            raise Refusal(why)
        return engine

    def _why_not_resume(self, engine: Engine) -> str | None:
        """Why an engine cannot be taken up. It keeps the assembly that it was begun with."""
        if engine.assembly.name != self.assembly.name:
            return f"Engine {engine.serial} is of assembly {engine.assembly.name}. Choose that one."
        if not all(map(self._readiness.covers, engine.assembly.plans)):
            return (
                f"Engine {engine.serial} was begun with gauges, masters or temperatures that"
                f" assembly {self.assembly.name} no longer has. Put them back in the station file."
            )
        return None

    def _take_up(self, engine: Engine | None) -> None:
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
            self._go_on(
                (*progress.known, KnownDiameter.of(found, readings)), keep_presses=bool(readings)
            )

    def _go_on(
        self,
        known: tuple[KnownDiameter, ...],
        *,
        doubts: tuple[Doubt, ...] = (),
        keep_presses: bool = False,
    ) -> None:
        """Asks for what is still unknown, or offers the pairs."""
        progress = replace(self.progress, known=known, offers=(), chosen=0, refused=None)
        while progress.position and len(known) < len(DIAMETERS):
            if not (stamp := progress.implied_grade(DIAMETERS[len(known)])):
                break
            known = (*known, KnownDiameter(stamp))
        self.progress = replace(progress, known=known)
        # A press that was made before the pair could be seen cannot mean that it is fitted.
        keep_presses = keep_presses and len(known) < len(DIAMETERS)
        self._apply(Expect(self.progress.plan, doubts=doubts, keep_presses=keep_presses))
        if len(known) < len(DIAMETERS):
            return
        try:
            offers = self._offers(known)
        except Refusal as reason:
            self._refuse(str(reason), keep=())
            return
        self._dead_time.restart(FOOT)
        chosen = next((n for n, offer in enumerate(offers) if not offer.short), 0)
        self.progress = replace(self.progress, offers=offers, chosen=chosen)

    def _offers(self, known: tuple[KnownDiameter, ...]) -> tuple[Offer, ...]:
        bearings = self.progress.bearings
        scheme, held = bearings.scheme, self.shells(bearings)
        selection = select(scheme, *(each.given for each in known))
        return tuple(
            Offer(
                scheme.arranged(pair),
                scheme.clearance_with(selection.room, pair),
                tuple(s for s, n in scheme.shells_in(pair).items() if held and held[s] < n),
            )
            for pair in selection.choices
        )

    def _refuse(self, why: str, keep: tuple[KnownDiameter, ...]) -> None:
        reason = f"{self.progress.position}: {why}"
        self._record(PairRefused(self._engine.serial, self._engine.defined.seq, reason))
        self._go_on(keep)
        self.progress = replace(self.progress, refused=why)
        self._tell(Notice(f"No pair for {reason}", "error"))

    def _fit(self) -> None:
        self._require_running()
        if self._state.piece.doubts:
            raise Refusal(_IN_DOUBT)
        progress, engine = self.progress, self._engine
        offer, bearings = progress.offers[progress.chosen], progress.bearings
        assert progress.position
        fitting = Fitting(
            progress.position,
            bearings.scheme.name,
            {name: -count for name, count in bearings.scheme.shells_in(offer.pair).items()},
            engine.head,
            engine.defined.hash,
            progress.known[0],
            progress.known[1],
            offer.pair,
            progress.chosen + 1,
            offer.clearance,
        )
        event = PairFitted(engine.serial, bearings.shells, engine.defined.seq, fitting)
        self._change(event, bearings, offer.pair, self.operator)
        self._readiness.count_piece()
        self._redoable = fitting.position
        self._tell(Notice(f"Recorded: {pair_text(offer.pair)} in {fitting.position}.", "info"))

    def _unfit_pair(self, position: str, person: str, reason: str) -> None:
        engine = self.progress.engine
        if not engine or not (fitted := engine.standing.get(position)):
            raise Refusal(f"Nothing is fitted in {position} of the engine in hand.")
        fitting = fitted.fitting
        shells = fitted.bearings.scheme.shells_in(fitting.pair)
        change = Change(position, fitting.scheme, shells, engine.head)
        event = PairTakenBack(
            engine.serial, fitted.bearings.shells, fitted.event.seq, change, reason
        )
        self._change(event, fitted.bearings, fitting.pair, person)
        self._tell(Notice(f"{pair_text(fitting.pair)} is taken back from {position}.", "info"))

    def _change(
        self, event: PairFitted | PairTakenBack, bearings: Bearings, pair: Pair, person: str
    ) -> None:
        """Records that a pair went into the engine or came out, and keeps the stock in step."""
        ledger, serial = self._ledger, self._engine.serial
        held = {item: self._stock_of(item) for item in bearings.stock_items.values()}
        ledger.record(event, person)
        for item, grade in zip(bearings.stock_items.values(), pair, strict=False):
            held[item][grade] += -1 if isinstance(event, PairFitted) else 1
        # An engine that was begun earlier may know the same shells under other colours.
        parts = {item.part for item in held}
        self._stock = {item: n for item, n in self._stock.items() if item.part not in parts} | held
        self._take_up(engine_at(ledger.records, ledger.station, serial))

    def _stock_of(self, item: StockItem) -> Counter[str]:
        """Read from the records once, then kept in step."""
        if item not in self._stock:
            self._stock[item] = Stock(self._ledger.records).by_grade(item)
        return self._stock[item]
