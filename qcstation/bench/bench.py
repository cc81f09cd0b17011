"""The bench: readings in, committed verdicts out."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from qcstation.bench.events import BenchEvent, Changed, Judged, Notice, Stopped
from qcstation.bench.metering import KEYBOARD, Clock, Metering, Obstacle, now
from qcstation.bench.shift import Shift
from qcstation.bench.switch import DeadTime, Requests
from qcstation.errors import Refusal
from qcstation.gauges.decoding import decode
from qcstation.gauges.events import Cancel, GaugeEvent, Indication, Link, Live, Trouble
from qcstation.gauges.gauge import Gauge
from qcstation.gauges.rig import Rig
from qcstation.inspection.judging import Result, checked, judge, measured
from qcstation.inspection.plan import Point
from qcstation.inspection.sequence import InHand
from qcstation.records import batches
from qcstation.records.database import RecordFailure
from qcstation.records.details import Unused, escaped
from qcstation.records.ledger import Ledger, abandon_interrupted_piece
from qcstation.records.pieces import Origin, write_reading
from qcstation.records.queries import Tally, plan_of
from qcstation.records.tables import Batch, Kind
from qcstation.statistics.monitor import Chart
from qcstation.text import entered

# A scanner and a keyboard gauge type into the same line. A sign or a decimal mark is the gauge's.
LIKE_A_READING = re.compile(r"[+-]\s*[\d.,]|\d*[.,]\d")


@dataclass(frozen=True)
class View:
    """All that a screen shows, at one moment."""

    in_hand: InHand
    results: tuple[Result, ...]
    """Of the piece in hand, or until there is one, of the last."""
    serial: str
    mastering: Point | None
    obstacle: Obstacle | None
    wild: tuple[Point, int] | None
    """A size that waits to be confirmed."""
    live: int | None
    verdict: Judged | None
    """The last piece, until the next one's first reading."""
    recent: tuple[Judged, ...]
    tally: Tally
    links: Mapping[str, bool]
    signals: tuple[str, ...]
    temperatures: tuple[Decimal, Decimal] | None
    halted: str | None

    @property
    def failing(self) -> tuple[str, ...]:
        """Why the piece in hand will fail, whatever its other points show."""
        return judge(self.in_hand.plan, self.in_hand.results).reasons


@dataclass(frozen=True)
class _Wild:
    point: Point
    indication: Indication
    size: int
    entry: int


class Bench:
    """Gauges run while it is entered. Commands and `tell` may come on any thread, one at a time."""

    def __init__(
        self,
        ledger: Ledger,
        batch: Batch,
        gauges: Mapping[str, Gauge],
        operator: str,
        tell: Callable[[BenchEvent], None],
        dead_time: float = 0.0,
        clock: Clock = now,
    ) -> None:
        self.batch, self.plan = batch, plan_of(batch)
        self.operator = entered(operator, "operator's name")
        self._ledger, self._tell = ledger, tell
        with ledger.lock:
            batches.require(ledger.records, batch, "open")
            abandon_interrupted_piece(ledger)
            self._metering = Metering(ledger, batch, self.plan, gauges, self.operator, clock)
            self._shift = Shift(ledger, batch, self.plan, self.operator)
        self.gauges = self._metering.gauges
        self._keyboards = [g.name for g in self.gauges.values() if g.protocol == KEYBOARD]
        self._rig = Rig(self.gauges.values(), self._hear)
        self._requests = Requests(self._rig)
        self._dead_time = DeadTime(dead_time)
        self._in_hand = self._finished = InHand(self.plan)
        self._scanned: str | None = None
        self._wild: _Wild | None = None
        self._to_master: list[Point] = []
        self._redoable: Judged | None = None
        self._last_from: dict[str, tuple[int, int]] = {}
        """The piece and the reading that each gauge's last value became, if it became one."""
        self._links: dict[str, bool] = {}
        self._live: dict[str, int] = {}
        self._halted: str | None = None

    def __enter__(self) -> Self:
        for reminder in self._metering.reminders():
            self._tell(Notice(reminder))
        self._rig.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._rig.stop()
        self.halt()

    def view(self) -> View:
        with self._ledger.lock:
            in_hand, recent = self._in_hand, tuple(self._shift.recent)
            point = in_hand.next_point()
            assert point, "a complete piece is no longer in hand"
            obstacle = self._metering.obstacle(starting=in_hand.piece is None)
            live = None if obstacle else self._live.get(point.gauge)
            return View(
                in_hand,
                tuple((in_hand if in_hand.piece else self._finished).results),
                self._scanned or self._shift.serials.next(),
                self._to_master[0] if self._to_master else None,
                obstacle,
                (self._wild.point, self._wild.size) if self._wild else None,
                None if live is None else self._metering.size(point, live),
                recent[-1] if recent and in_hand.piece is None and not self._halted else None,
                recent,
                self._shift.tally,
                dict(self._links),
                tuple(self._shift.signals.values()),
                self._metering.temperatures,
                self._halted,
            )

    def chart(self, characteristic: str) -> Chart:
        with self._ledger.lock:
            return self._shift.monitors[characteristic].snapshot()

    def press(self) -> None:
        """The foot switch: asks for the next point."""
        self._do(self._requests.press, switch="foot")

    def enter(self, line: str) -> None:
        """A line from the keyboard: a press if it is empty, a typed reading, or a scan."""
        line = line.strip()
        if not line:
            self.press()
        elif self._keyboards and LIKE_A_READING.match(line):
            self._do(lambda: self._typed(line))
        else:
            self.scan(line)

    def scan(self, serial: str) -> None:
        def name() -> None:
            if not self._in_hand.piece:
                # If this scan is refused, an earlier one must not name the part that was scanned.
                self._scanned = None
            self._scanned = self._shift.serials.checked(serial)
            which = "in hand" if self._in_hand.piece else "that comes next"
            self._tell(Notice(f"The piece {which} is {self._scanned}.", "info"))

        self._do(name)

    def check(self, go: bool) -> None:
        def answer() -> None:
            point = self._in_hand.next_point("")
            if not point:
                raise Refusal("No go / no-go check is waiting.")
            if obstacle := self._metering.obstacle(starting=self._in_hand.piece is None):
                raise Refusal(obstacle.message)
            self._fill(checked(point, go), lambda: Origin("typed", "go" if go else "no-go"))

        self._do(answer, switch="check")

    def confirm(self) -> None:
        """Takes the wild reading as real."""

        def accept() -> None:
            if not (wild := self._wild):
                raise Refusal("No reading is waiting to be confirmed.")

            def origin() -> Origin:
                self._event(Kind.CONFIRMED, refers=wild.entry, subject=wild.point.gauge)
                return self._metering.origin(wild.point, wild.indication)

            self._fill(measured(self.plan, wild.point, wild.size), origin)

        self._do(accept)

    def redo(self) -> None:
        """Takes back the last reading. After a verdict it voids that piece, to measure it again."""

        def take_back() -> None:
            self._requests.disown()
            if self._wild:
                self._wild = None
                self._tell(Notice("The wild reading is dropped. Measure again.", "info"))
            elif self._in_hand.taken:
                self._withdraw(self._in_hand.taken[-1][0], "redo")
            else:
                self._void_last("redo")

        self._do(take_back, switch="redo")

    def end(self) -> None:
        """Ends the piece early: failed if a point has failed, otherwise abandoned."""

        def end_early() -> None:
            if self._in_hand.piece is None:
                raise Refusal("No piece is in hand.")
            self._end()

        self._do(end_early)

    def master(self) -> None:
        """Takes the next reading of each comparative gauge as its master's, or calls that off."""

        def begin() -> None:
            if not self._metering.mastered_points:
                raise Refusal("No gauge of this part has a master.")
            if self._in_hand.piece:
                raise Refusal("Finish or end the piece in hand, then master.")
            if unready := self._metering.unready():
                raise Refusal(unready.message)
            self._requests.disown()
            self._wild = None
            self._to_master = [] if self._to_master else list(self._metering.mastered_points)

        self._do(begin, switch="master")

    def set_temperatures(self, typed: str) -> None:
        def store() -> None:
            self._metering.set_temperatures(typed)
            self._wild = None

        self._do(store)

    def answer(self, action: str) -> None:
        """Records the cause of the open signals, or what was done about them."""

        def note() -> None:
            if not self._shift.signals:
                raise Refusal("No signal is waiting for a cause or action.")
            self._shift.answer(action)

        self._do(note)

    def reload(self) -> None:
        """Catches up with a change that was made to the batch through the same ledger."""

        def catch_up() -> None:
            self._redoable = None
            self._shift = Shift(self._ledger, self.batch, self.plan, self.operator)
            if (state := self._ledger.records.state(self.batch)) != "open":
                self.halt(f'Batch "{self.batch.name}" is {state}.')

        self._do(catch_up)

    def halt(self, why: str = "The bench is closed.") -> None:
        """Takes no more readings. A piece in hand is abandoned, with its readings kept."""

        def close() -> None:
            if self._in_hand.piece:
                self._end(abandon=True)
            self._halted = why

        self._do(close)

    def _do(self, action: Callable[[], None], switch: str | None = None) -> None:
        with self._ledger.lock:
            if self._halted or (switch and self._dead_time.bounced(switch)):
                return
            with self._explained():
                action()
            while not self._halted and self._requests.take_press():
                with self._explained():
                    self._request()
            self._tell(Changed())

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if isinstance(error, Refusal) and not isinstance(error, RecordFailure):
                self._tell(Notice(str(error), "error"))
                return
            # Whatever it was, memory may now differ from the records: judging on could mislead.
            cause = str(error) if isinstance(error, Refusal) else f"Unexpected {error!r}."
            self._halted = f"The bench has stopped, and gives no more verdicts. {cause}"
            self._tell(Stopped(self._halted))

    def _hear(self, event: GaugeEvent) -> None:
        self._do(lambda: self._handle(event))

    def _handle(self, event: GaugeEvent) -> None:
        who = f"Gauge {event.gauge}" if event.gauge else "Gauge line"
        match event:
            case Indication():
                self._indicated(event)
            case Trouble():
                if event.requested:
                    self._requests.answered(event.gauge)
                self._tell(Notice(f"{who}: {event.message}"))
            case Live():
                self._live[event.gauge] = event.value
            case Cancel():
                self._cancel(event.gauge)
            case Link():
                was, self._links[event.gauge] = self._links.get(event.gauge), event.up
                self._live.pop(event.gauge, None)
                if not event.up:
                    self._tell(Notice(f"{who}: {event.message}", "error"))
                elif was is False:
                    self._tell(Notice(f"{who} is connected.", "info"))

    def _request(self) -> None:
        point = self._to_master[0] if self._to_master else self._in_hand.next_point()
        assert point
        if not self._to_master and (obstacle := self._metering.obstacle(not self._in_hand.piece)):
            raise Refusal(obstacle.message)
        if not point.gauge:
            raise Refusal(f"{point} is a go / no-go check: answer go or no-go.")
        if not self._rig.can_request(point.gauge):
            how = "Type its reading" if point.gauge in self._keyboards else "Use its own button"
            raise Refusal(f"Gauge {point.gauge} cannot be asked for {point}. {how}.")
        fixture = self.gauges[point.gauge].fixture
        probes = [
            gauge.name
            for gauge in self.gauges.values()
            if gauge.name == point.gauge
            or (fixture and gauge.fixture == fixture and self._rig.can_request(gauge.name))
        ]
        if self._to_master:
            on_master = [p for p in self._to_master if _same_master(p, point)]
            self._requests.send(p.gauge for p in on_master if p.gauge in probes)
        else:
            self._requests.send(self._in_hand.one_press(probes))

    def _typed(self, line: str) -> None:
        waiting = self._to_master or self._in_hand.empty_points()
        name = next((p.gauge for p in waiting if p.gauge in self._keyboards), self._keyboards[0])
        self._indicated(decode(self.gauges[name], line.encode()))

    def _indicated(self, indication: Indication) -> None:
        gauge = indication.gauge
        if not indication.requested and self._dead_time.bounced(f"gauge {gauge}"):
            # The reading before it stays the one that a cancel withdraws.
            return self._stray(indication, "It came too soon after the last: a bouncing switch?")
        self._last_from.pop(gauge, None)
        if indication.requested and not self._requests.answered(gauge):
            return self._stray(indication, "It was asked for before the last command.")
        if self._to_master:
            return self._mastered(indication)
        if obstacle := self._metering.obstacle(starting=self._in_hand.piece is None):
            return self._stray(indication, obstacle.message)
        point = self._in_hand.next_point(gauge)
        if not point:
            wanted = self._in_hand.next_point()
            return self._stray(indication, f"This piece still needs {wanted}: read it, or end it.")

        size = self._metering.size(point, indication.value)
        if doubt := self._metering.doubt(point, indication, size):
            entry = self._event(Kind.WILD, _unused(indication), subject=gauge, reason=doubt)
            self._wild = _Wild(point, indication, size, entry)
            raise Refusal(f"{doubt} Measure again, or confirm it.")
        return self._fill(
            measured(self.plan, point, size), lambda: self._metering.origin(point, indication)
        )

    def _mastered(self, indication: Indication) -> None:
        first = self._to_master[0]
        for point in self._to_master:
            if point.gauge == indication.gauge and _same_master(point, first):
                self._to_master.remove(point)
                return self._tell(Notice(self._metering.master(point, indication), "info"))
        return self._stray(indication, f"Gauge {first.gauge} is being mastered.")

    def _fill(self, result: Result, origin: Callable[[], Origin]) -> None:
        with self._ledger.transaction():
            reading = write_reading(
                self._ledger, self.batch, self._in_hand.piece, result, origin(), self.operator
            )
            in_hand = self._in_hand.with_reading(reading, result)
            assert in_hand.piece
            finished = None
            if in_hand.complete:
                finished = self._shift.finish(in_hand.piece, in_hand.results, self._scanned)
        self._in_hand, self._wild, self._redoable = in_hand, None, None
        self._last_from[result.point.gauge] = (in_hand.piece, reading)
        if finished:
            self._announce(*finished)
        elif result.verdict != "pass":
            self._tell(Notice(f"{result.remark}."))

    def _end(self, abandon: bool = False) -> None:
        self._requests.disown()
        assert self._in_hand.piece
        with self._ledger.transaction():
            finished = self._shift.finish(
                self._in_hand.piece, self._in_hand.results, self._scanned, abandon
            )
        self._announce(*finished)

    def _announce(self, piece: Judged, signals: list[str]) -> None:
        self._finished, self._in_hand = self._in_hand, InHand(self.plan)
        self._scanned = self._wild = None
        self._metering.count_piece()
        if piece.verdict == "abandoned":
            self._tell(Notice("The piece is abandoned. Its readings are kept.", "info"))
            return
        self._redoable = piece
        self._tell(piece)
        for signal in signals:
            self._tell(Notice(f"Signal: {signal}."))

    def _cancel(self, gauge: str) -> None:
        piece, reading = self._last_from.pop(gauge, (None, 0))
        if self._wild and self._wild.point.gauge == gauge:
            self._wild = None
        elif reading in dict(self._in_hand.taken):
            self._withdraw(reading, "cancelled at the gauge")
        elif self._redoable and self._redoable.piece == piece:
            self._void_last("cancelled at the gauge")
        else:
            raise Refusal(f"Gauge {gauge} cancelled a reading that is not in the piece in hand.")

    def _withdraw(self, reading: int, reason: str) -> None:
        point = dict(self._in_hand.taken)[reading].point
        self._event(Kind.WITHDRAWN, refers=reading, reason=reason)
        self._in_hand, self._wild = self._in_hand.without(reading), None
        self._tell(Notice(f"{point} is withdrawn. Measure it again.", "info"))

    def _void_last(self, reason: str) -> None:
        if not (piece := self._redoable):
            raise Refusal("There is nothing to redo. Earlier pieces are voided with a reason.")
        batches.void(self._ledger, self.batch, piece.serial, self.operator, reason, remeasure=True)
        self._shift = Shift(self._ledger, self.batch, self.plan, self.operator)
        self._redoable, self._scanned, self._finished = None, piece.serial, InHand(self.plan)
        self._tell(Notice(f"Piece {piece.serial} is void. Measure all its points again.", "info"))

    def _stray(self, indication: Indication, why: str) -> None:
        self._event(Kind.STRAY, _unused(indication), subject=indication.gauge, reason=why)
        raise Refusal(f"A reading from gauge {indication.gauge} was not used. {why}")

    def _event(self, kind: Kind, detail: object = None, **values: object) -> int:
        piece = self._in_hand.piece
        return self._ledger.event(kind, self.batch, self.operator, detail, piece=piece, **values)


def _unused(indication: Indication) -> Unused:
    return Unused(escaped(indication.frame), indication.value)


def _same_master(one: Point, other: Point) -> bool:
    return one.characteristic.master == other.characteristic.master
