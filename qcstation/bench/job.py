"""From the rig to a size: what batches, assembly and gauge studies all do with their gauges."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Self

from qcstation.bench.events import BenchEvent, Changed, Notice, Stopped
from qcstation.bench.foot_switch import FOOT, DeadTime, Requests
from qcstation.bench.mastering import GaugeReadiness
from qcstation.bench.view import View
from qcstation.clock import Clock
from qcstation.errors import Refusal
from qcstation.gauges.decoding import decode
from qcstation.gauges.events import Cancel, GaugeEvent, Indication, Link, Live, Trouble
from qcstation.gauges.gauge import KEYBOARD, Gauge
from qcstation.gauges.port_threads import GaugePorts
from qcstation.inspection.judging import Result, judge_point
from qcstation.inspection.piece_in_hand import InHand
from qcstation.inspection.plan import Plan, Point
from qcstation.records.event_details import UnusedValue
from qcstation.records.events import (
    AnyEvent,
    ReadingWithdrawn,
    StrayReading,
    WildConfirmed,
    WildReading,
    Work,
)
from qcstation.records.ledger import Ledger
from qcstation.records.pieces import Origin
from qcstation.records.sqlite_file import RecordFailure
from qcstation.records.tables import Batch
from qcstation.text import escape_frame, validate_name

# A scanner and a keyboard gauge type into the same line. A sign or a decimal mark is the gauge's.
LIKE_A_READING = re.compile(r"[+-]\s*[\d.,]|\d*[.,]\d")

Tell = Callable[[BenchEvent], None]


@dataclass(frozen=True)
class _Wild:
    point: Point
    indication: Indication
    size: int
    entry: int


class Job(ABC):
    """Turns presses, frames and typed lines into sizes for the empty points of `_in_hand`.

    Gauges run while it is entered. Commands and `tell` may come on any thread, one at a time.
    """

    def __init__(
        self,
        ledger: Ledger,
        batch: Batch | None,
        plans: Sequence[Plan],
        gauges: Mapping[str, Gauge],
        operator: str,
        tell: Tell,
        dead_time: float,
        clock: Clock,
    ) -> None:
        self.operator = validate_name(operator, "operator's name")
        self._ledger, self._batch, self._tell = ledger, batch, tell
        self._metering = GaugeReadiness(ledger, batch, plans, gauges, self.operator, clock)
        self.gauges = self._metering.gauges
        self._keyboards = [g.name for g in self.gauges.values() if g.protocol == KEYBOARD]
        self._rig = GaugePorts(self.gauges.values(), self._hear)
        self._requests = Requests(self._rig)
        self._dead_time = DeadTime(dead_time)
        self._in_hand = InHand(plans[0])
        self._wild: _Wild | None = None
        self._to_master: list[Point] = []
        self._last_from: dict[str, int] = {}
        """The entry that each gauge's last value became, if it became a reading."""
        self._moved_on = False
        """Another part has been in the gauge, which the last verdict must not seem to be about."""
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

    def take_over_from(self, other: "Job") -> None:
        """Before entering: a part that the other work left in a settle gauge is not a new one."""
        self._rig.take_over_from(other._rig)

    @property
    def has_masters(self) -> bool:
        return bool(self._metering.mastered_points)

    def view(self) -> View:
        with self._ledger.lock:
            in_hand = self._in_hand
            point = in_hand.next_point()
            assert point, "a complete piece is no longer in hand"
            obstacle = self._metering.obstacle(starting=in_hand.piece is None)
            live = None if obstacle else self._live.get(point.gauge)
            return View(
                in_hand,
                tuple(in_hand.results),
                self._to_master[0] if self._to_master else None,
                obstacle,
                (self._wild.point, self._wild.size) if self._wild else None,
                None if live is None else self._metering.size(in_hand.plan, point, live),
                dict(self._links),
                self._metering.temperatures,
                self._halted,
            )

    def press(self) -> None:
        """The foot switch: asks for the next point."""
        self._do(self._requests.press, switch=FOOT)

    def enter(self, line: str) -> None:
        """A line from the keyboard: a press if it is empty, a typed reading, or other text."""
        if line := line.strip():
            self._do(lambda: self._typed(line) if self._is_reading(line) else self._text(line))
        else:
            self.press()

    def confirm(self) -> None:
        """Takes the wild reading as real."""

        def accept() -> None:
            if not (wild := self._wild):
                raise Refusal("No reading is waiting to be confirmed.")
            plan = self._in_hand.plan

            def origin() -> Origin:
                self._record(WildConfirmed(self._work, wild.point.gauge, wild.entry))
                return self._metering.origin(plan, wild.point, wild.indication)

            self._fill(judge_point(plan, wild.point, wild.size), origin)

        self._do(accept)

    def redo(self) -> None:
        """Takes back the last reading, or with none in hand, the last thing that was finished."""

        def take_back() -> None:
            self._requests.disown()
            if self._wild:
                self._wild = None
                self._tell(Notice("The wild reading is dropped. Measure again.", "info"))
            elif self._in_hand.taken:
                self._withdraw(self._in_hand.taken[-1][0], "redo")
            else:
                self._undo("redo")

        self._do(take_back, switch="redo")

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

    def halt(self, why: str = "The bench is closed.") -> None:
        """Takes no more readings."""

        def close() -> None:
            self._halted = why

        self._do(close)

    @abstractmethod
    def _fill(self, result: Result, origin: Callable[[], Origin]) -> None:
        """Records a size. `origin` may write too, so it is called in the same transaction."""

    @abstractmethod
    def _undo(self, reason: str) -> None:
        """Takes back the last thing that was finished."""

    @abstractmethod
    def _was_last(self, reading: int) -> bool:
        """Whether this reading is part of what `_undo` would take back."""

    @abstractmethod
    def _text(self, line: str) -> None:
        """Takes a typed or scanned line that is not a gauge's."""

    @property
    @abstractmethod
    def _work(self) -> Work:
        """What is in hand, as events name it."""

    def _record(self, event: AnyEvent) -> int:
        return self._ledger.record(event, self.operator, self._batch)

    def _is_reading(self, line: str) -> bool:
        return bool(self._keyboards and LIKE_A_READING.match(line))

    def _not_now(self) -> str | None:
        """Why no piece can be measured."""
        obstacle = self._metering.obstacle(starting=self._in_hand.piece is None)
        return obstacle.message if obstacle else None

    def _worded(self, doubt: str) -> str:
        """What the operator is told about a wild reading."""
        return doubt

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
        if not self._to_master and (why := self._not_now()):
            raise Refusal(why)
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
        gauge, plan = indication.gauge, self._in_hand.plan
        if not indication.requested and self._dead_time.bounced(f"gauge {gauge}"):
            # The reading before it stays the one that a cancel withdraws.
            return self._stray(indication, "It came too soon after the last: a bouncing switch?")
        wanted = self._requests.answered(gauge) if indication.requested else True
        between = not (self._in_hand.piece or self._to_master)
        if indication.unmoved and between and self._was_last(self._last_from.get(gauge, 0)):
            return self._stray(indication, "That part is measured. Take it out of the gauge.")
        self._last_from.pop(gauge, None)
        if not wanted:
            return self._stray(indication, "It was asked for before the last command.")
        self._moved_on = True
        if self._to_master:
            return self._mastered(indication)
        if why := self._not_now():
            return self._stray(indication, why)
        point = self._in_hand.next_point(gauge)
        if not point:
            due = self._in_hand.next_point()
            return self._stray(indication, f"This piece still needs {due}: read it, or end it.")

        size = self._metering.size(plan, point, indication.value)
        if doubt := self._metering.doubt(plan, point, indication, size):
            entry = self._record(WildReading(self._work, gauge, _unused(indication), doubt))
            self._wild = _Wild(point, indication, size, entry)
            raise Refusal(f"{self._worded(doubt)} Measure again, or confirm it.")
        return self._fill(
            judge_point(plan, point, size), lambda: self._metering.origin(plan, point, indication)
        )

    def _mastered(self, indication: Indication) -> None:
        first = self._to_master[0]
        for point in self._to_master:
            if point.gauge == indication.gauge and _same_master(point, first):
                # Refused here, the next reading is still the master's and not a part's.
                self._metering.check_unit(indication)
                self._to_master.remove(point)
                return self._tell(Notice(self._metering.master(point, indication), "info"))
        return self._stray(indication, f"Gauge {first.gauge} is being mastered.")

    def _cancel(self, gauge: str) -> None:
        reading = self._last_from.pop(gauge, 0)
        if self._wild and self._wild.point.gauge == gauge:
            self._wild = None
        elif reading in dict(self._in_hand.taken):
            self._withdraw(reading, "cancelled at the gauge")
        elif reading and self._was_last(reading):
            self._undo("cancelled at the gauge")
        else:
            raise Refusal(f"Gauge {gauge} cancelled a reading that is not in the piece in hand.")

    def _withdraw(self, reading: int, reason: str) -> None:
        point = dict(self._in_hand.taken)[reading].point
        self._record(ReadingWithdrawn(self._work, reading, reason))
        self._in_hand, self._wild = self._in_hand.without(reading), None
        self._tell(Notice(f"{point} is withdrawn. Measure it again.", "info"))

    def _stray(self, indication: Indication, why: str) -> None:
        self._record(StrayReading(self._work, indication.gauge, _unused(indication), why))
        raise Refusal(f"A reading from gauge {indication.gauge} was not used. {why}")


def _unused(indication: Indication) -> UnusedValue:
    return UnusedValue(escape_frame(indication.frame), indication.value)


def _same_master(one: Point, other: Point) -> bool:
    return one.characteristic.master == other.characteristic.master
