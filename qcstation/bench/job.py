"""Runs the state machine for a batch, an engine or a study: feeds it inputs, and does its I/O."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import partial
from threading import Thread
from typing import Self, assert_never

from qcstation.bench.backlog import HELD_UP, Input
from qcstation.bench.dead_time import FOOT, DeadTime
from qcstation.bench.events import GaugeRead, Notice
from qcstation.bench.gauge_status import GaugeStatus
from qcstation.bench.machine import actions, inputs, states
from qcstation.bench.machine.transitions import step
from qcstation.bench.mastering import GaugeReadiness, Obstacle
from qcstation.bench.setup import BenchSetup
from qcstation.bench.step_runner import StepRunner, command
from qcstation.bench.typed.keyboard import KeyboardGauges
from qcstation.bench.typed.lines import LineKind
from qcstation.bench.view import View
from qcstation.errors import Refusal
from qcstation.gauges.events import Cancel, Empty, GaugeEvent, Indication, Link, Live, Trouble
from qcstation.inspection.judging import Result
from qcstation.inspection.piece_in_hand import PieceInHand
from qcstation.inspection.plan import Plan
from qcstation.inspection.verdicts import Doubt
from qcstation.records.event_details import UnusedValue
from qcstation.records.events import (
    AnyEvent,
    DoubtRaised,
    DoubtResolved,
    ReadingWithdrawn,
    StrayReading,
    WildConfirmed,
    WildReading,
    Work,
)
from qcstation.records.ledger import LONGEST_WAIT
from qcstation.records.people import operator_name
from qcstation.records.pieces import Origin
from qcstation.records.tables import Batch
from qcstation.text import escape_frame

_TIMER_SLACK = 0.02
"""A timer on Windows can fire this many seconds early."""
_LATE_READ = 0.1
"""The seconds by which a read of a port may be late before its time is in question."""

MISSED_PART = Notice(
    "The bench was held up, and may have missed a part. Measure the last one again.", "error"
)


class Job(StepRunner):
    """A batch, an engine or a study at the bench. Its gauges run while it is entered.

    The machine decides which piece a reading belongs to, and nothing else writes its state. A
    subclass says how readings and finished pieces are recorded. Commands may come on any thread.
    """

    def __init__(self, setup: BenchSetup, batch: Batch | None, plans: Sequence[Plan]) -> None:
        with setup.ledger.lock:
            self.operator = operator_name(setup.ledger.records, setup.operator)
        if why := setup.ledger.clock_problem():
            raise Refusal(why)
        super().__init__(setup, states.State(PieceInHand(plans[0])))
        self._batch = batch
        self._readiness = readiness = GaugeReadiness(
            setup.ledger, batch, plans, setup.gauges, self.operator, setup.clock
        )
        self.gauges = readiness.gauges
        self._ports = setup.ports(self.gauges.values(), self._hear)
        self._status = GaugeStatus(self._ports, self.gauges)
        self._keyboards = KeyboardGauges(setup.gauges, readiness)
        self._dead_time = DeadTime(setup.dead_time, lambda: self._backlog.time)
        points = (point for plan in plans for point in plan.points)
        self._context = states.Context(
            gauges=self.gauges,
            dead_time=setup.dead_time,
            double_press=setup.double_press,
            swept_gauges={p.gauge for p in points if p.characteristic.method == "sweep"},
            master_points=readiness.mastered_points,
            can_request=self._ports.can_request,
            judge=readiness.judge,
            why_wild=self._why_wild,
            why_not_master=readiness.why_not_master,
            why_not_measure=self._why_not_measure,
            has_earlier_readings=self._has_earlier_readings,
        )
        # The entries that a later correction refers to.
        self._reading_entries: dict[tuple[str, int], int] = {}
        self._unused_entries: dict[str, int] = {}
        self._doubt_entries: dict[Doubt, list[int]] = {}

    def __enter__(self) -> Self:
        self._run(self._open, LONGEST_WAIT)
        self._ports.start()
        if seconds := self._setup.poll_interval:
            Thread(target=self._watch_records, args=[seconds], name="records", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ports.stop()
        self.halt()

    def take_over_from(self, other: "Job") -> None:
        """Before entering: a part that the other job left in a settle gauge is not a new one."""
        self._status.take_over_from(other._status)

    @property
    def has_masters(self) -> bool:
        return bool(self._readiness.mastered_points)

    def view(self) -> View:
        with self._ledger.lock:
            state = self._state.without_verdict() if self._backlog.is_announced else self._state
            piece = state.piece
            point = piece.next_point
            obstacle = HELD_UP if self._backlog.is_announced else self._obstacle(piece)
            live = None if obstacle else self._status.live.get(point.gauge)
            return View(
                phase=state.phase,
                in_hand=piece,
                results=tuple(piece.all_results),
                obstacle=obstacle,
                live=None if live is None else self._readiness.size(piece.plan, point, live),
                links=dict(self._status.links),
                temperatures=self._readiness.temperatures,
                steps={g: last.indication.step for g, last in self._state.last_values.items()},
            )

    def press(self) -> None:
        """The foot switch: asks for the next point."""
        self._on_switch(FOOT, inputs.FootSwitch())

    @command
    def enter(self, line: str) -> None:
        """A typed line: a press if it is empty, and else a keyboard gauge's reading or a scan."""
        if not (line := line.strip()):
            self.press()
        elif self.classify(line) is LineKind.SCAN:
            self._take_text(line)
        else:
            self._take_typed_reading(line)

    def classify(self, line: str) -> LineKind:
        """What a typed line would be taken for."""
        with self._ledger.lock:
            return self._keyboards.classify(line, self._state)

    def could_be_reading(self, number: str) -> bool:
        with self._ledger.lock:
            return self._keyboards.could_be_reading(number, self._state)

    @command
    def note_lost_input(self, message: str) -> None:
        """Tells of a scan or a typed reading that went nowhere. It may be of another part."""
        self._hear_trouble(Trouble("", "lost", message), message)

    @command
    def confirm(self) -> None:
        """Vouches for a queried reading or scan, or for a piece that is in doubt."""
        if self._backlog.is_late:
            raise Refusal("A confirmation came during the wait, and is dropped. Answer again.")
        self._on_switch("confirm", inputs.Confirm())

    def redo(self) -> None:
        """Takes back the last thing that happened."""
        self._on_switch("redo", inputs.Redo())

    @command
    def master(self) -> None:
        """Takes the next reading of each comparative gauge as its master's, or calls that off."""
        if not self.has_masters:
            raise Refusal("No gauge of this part has a master.")
        if unready := self._readiness.unready():
            raise Refusal(unready.message)
        self._on_switch("master", inputs.Master())

    @command
    def set_temperatures(self, typed: str) -> None:
        self._readiness.set_temperatures(typed)

    def halt(self, why: str = "The bench is closed.") -> None:
        """Takes the inputs that wait, ends a piece in hand, and takes no more readings."""
        self._run(partial(self._apply, inputs.Close(why)), LONGEST_WAIT)

    @abstractmethod
    def _record_reading(self, result: Result, origin: Origin) -> int:
        """Records a reading, and gives its entry."""

    @abstractmethod
    def _finish(self, piece: PieceInHand) -> None:
        """Judges and records a piece that is complete, or was ended early."""

    @abstractmethod
    def _undo(self, reason: str, gauge: str | None) -> None:
        """Takes back the last thing that was finished, or the last that this gauge read."""

    @abstractmethod
    def _take_text(self, line: str) -> None:
        """Takes a typed or scanned line that is not a gauge's."""

    @property
    @abstractmethod
    def _work(self) -> Work:
        """What is in hand, as events name it."""

    def _record_serial(self, serial: str) -> None:
        """Notes the serial of an unfinished piece. Only a batch's pieces have one."""
        raise NotImplementedError

    def _drop_serial(self, serial: str) -> None:
        """Keeps a serial that was put aside from going to a piece that is not scanned."""
        raise NotImplementedError

    def _opening_notices(self) -> Iterable[Notice]:
        return map(Notice, self._readiness.reminders())

    def _obstacle(self, piece: PieceInHand) -> Obstacle | None:
        return self._readiness.obstacle(starting=not piece.results)

    def _why_not_measure(self, piece: PieceInHand) -> str | None:
        obstacle = self._obstacle(piece)
        return obstacle.message if obstacle else None

    def _why_wild(self, plan: Plan, result: Result, indication: Indication) -> str | None:
        return self._readiness.why_wild(plan, result, indication)

    def _has_earlier_readings(self) -> bool:
        return False

    def _require_running(self) -> None:
        """Guards a command that records without going through the machine."""
        if isinstance(self._state.phase, states.Stopped):
            raise Refusal(self._state.phase.why)

    def _record(self, event: AnyEvent) -> int:
        return self._ledger.record(event, self.operator, self._batch)

    def _open(self) -> None:
        self._untold += self._opening_notices()
        self._status.hold_last_parts(self._ledger)

    @command
    def _on_switch(self, switch: str, event: inputs.Input) -> None:
        if not self._dead_time.is_bounce(switch):
            self._apply(event)

    def _apply(self, event: inputs.Input) -> None:
        """Takes one step of the machine, and carries out its actions."""
        self._state, todo = step(self._state, event, self._context)
        phase = self._state.phase
        self._status.sample(phase.point.gauge if isinstance(phase, states.Sweeping) else None)
        for action in todo:
            self._perform(action)

    def _perform(self, action: actions.Action) -> None:
        match action:
            case actions.RecordReading(plan, result, indication):
                origin = self._readiness.origin(plan, result.point, indication)
                self._reading_entries[result.point.key] = self._record_reading(result, origin)
            case actions.FinishPiece(piece):
                self._finish(piece)
            case Notice():
                self._tell(action)
            case actions.AskGauges(gauges):
                for gauge in gauges:
                    self._ports.request(gauge)
            case actions.StartTimer(seconds):
                self._setup.call_later(seconds + _TIMER_SLACK, self._on_timer)
            case actions.RecordUnused(value, why, wild):
                unused = UnusedValue(escape_frame(value.frame), value.value)
                kind = WildReading if wild else StrayReading
                entry = self._record(kind(self._work, value.gauge, unused, why))
                self._unused_entries[value.gauge] = entry
            case actions.RecordConfirmation(gauge):
                self._record(WildConfirmed(self._work, gauge, self._unused_entries[gauge]))
            case actions.WithdrawReading(point, reason):
                self._record(ReadingWithdrawn(self._work, self._reading_entries[point.key], reason))
            case actions.RecordSerial(serial):
                self._record_serial(serial)
            case actions.DropSerial(serial):
                self._drop_serial(serial)
            case actions.RecordDoubt(doubt):
                entry = self._record(DoubtRaised(self._work, str(doubt)))
                self._doubt_entries.setdefault(doubt, []).append(entry)
            case actions.ResolveDoubt(doubt, how):
                self._record(DoubtResolved(self._work, self._doubt_entries[doubt].pop(), how))
            case actions.RecordMastering(point, indication):
                self._tell(self._readiness.master(point, indication))
            case actions.WithdrawMastering(point, reason):
                self._readiness.withdraw_mastering(point, reason)
            case actions.UndoFinished(reason, gauge):
                self._undo(reason, gauge)
            case _:
                assert_never(action)

    def _serve_press(self) -> None:
        if not self._drop_if_late():
            self._apply(inputs.ServePress(self._setup.monotonic()))

    def _drop_if_late(self) -> bool:
        """Drops a press that had to wait. It meant another part, or what was never shown."""
        if is_late := self._backlog.is_late:
            self._apply(inputs.Interruption())
            self._tell(Notice("A press came during the wait, and is dropped.", "error"))
        return is_late

    def _recover_from_pause(self) -> None:
        if isinstance(self._state.phase, states.Sweeping):
            self._apply(inputs.Interruption())
        elif any(gauge.trigger == "settle" for gauge in self.gauges.values()):
            self._apply(inputs.End() if self._state.piece.begun else inputs.Interruption())
            self._tell(MISSED_PART)

    @command
    def _on_timer(self) -> None:
        self._apply(inputs.TimePassed(self._backlog.time))

    def _take_typed_reading(self, line: str) -> None:
        unclear = self.classify(line) is LineKind.UNCLEAR
        try:
            value = self._keyboards.decode(line, self._state)
        except Refusal as refusal:
            self._hear_trouble(Trouble("", "malformed", str(refusal)), str(refusal))
        else:
            time = self._backlog.time
            self._apply(inputs.UnclearLine(line, value) if unclear else inputs.Reading(value, time))

    def _hear(self, events: Sequence[GaugeEvent], delay: float) -> None:
        now = self._setup.monotonic()
        taken: list[Input] = [*events]
        # What lay unread counts as early against the values before it, and as late against those
        # after it. So a bounce or a fixture's next probe is never taken for a new press.
        if delay > _LATE_READ:
            taken.append(partial(self._apply, inputs.LateRead(now - delay, now)))
        self._submit(taken, now - delay)

    def _take_event(self, event: GaugeEvent) -> None:
        backlog = self._backlog
        match event:
            case Indication():
                is_polled = event.requested and isinstance(self._state.phase, states.Sweeping)
                if is_polled and backlog.is_late:  # The gauge was not asked again meanwhile.
                    self._apply(inputs.Interruption())
                self._apply(inputs.Reading(event, backlog.time))
                # Readings that wait together share a commit, until there is news.
                while not (self._untold or self._state.press_is_due) and (
                    following := backlog.take_reading()
                ):
                    self._apply(inputs.Reading(following, backlog.time))
                if self._ledger.seq != self._known_seq:
                    self._tell(GaugeRead())
            case Trouble():
                source = f"Gauge {event.gauge}" if event.gauge else "Gauge line"
                self._hear_trouble(event, f"{source}: {event.message}")
            case Cancel():
                self._apply(event)
            case Live() | Empty() | Link():
                if isinstance(event, Live) and event.occupied:
                    self._apply(inputs.PartArrived(event.gauge))
                elif isinstance(event, Link) and not event.up:
                    self._apply(inputs.LinkLost())
                self._untold += self._status.follow(event)
            case _:
                assert_never(event)

    def _hear_trouble(self, trouble: Trouble, message: str) -> None:
        self._tell(Notice(message, "info" if trouble.harmless else "error"))
        if not trouble.harmless:
            self._apply(inputs.Fault(trouble, self._backlog.time))
