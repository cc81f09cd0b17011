"""Keeps the gauges at work fit to measure: calibrated, mastered, and in the right unit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Literal

from qcstation.bench.events import Notice
from qcstation.clock import Clock, now
from qcstation.errors import Refusal
from qcstation.gauges.events import Indication
from qcstation.gauges.framing import FRAMES_RECALLED
from qcstation.gauges.gauge import KEYBOARD, Gauge
from qcstation.inspection.judging import (
    Result,
    is_wild,
    is_wrongly_negative,
    judge_check,
    judge_point,
)
from qcstation.inspection.metrology import GAINS, Conditions, gain_of, size_of
from qcstation.inspection.plan import Master, Plan, Point
from qcstation.lengths import UM, deviation_text, parse_number, round_quotient
from qcstation.records.event_details import Mastering, Setup
from qcstation.records.events import GaugeMastered, GaugeSetUp, MasteringWithdrawn
from qcstation.records.ledger import Ledger
from qcstation.records.masterings import flag_work_since, last_good_mastering
from qcstation.records.pieces import Origin
from qcstation.records.tables import Batch
from qcstation.text import escape_frame

_AS_INDICATED = {each: Conditions(reversed=each) for each in (False, True)}


@dataclass(frozen=True)
class Obstacle:
    """Why nothing can be measured."""

    message: str
    cause: Literal["mastering", "drift", "temperature", "calibration", "clock", "import", "locked"]


@dataclass
class _Zero:
    mastering: Mastering
    time: datetime
    pieces: int = 0


class GaugeReadiness:
    """Turns indications into sizes, and says when it cannot.

    Nothing here outlives the job: a gauge may have been zeroed, or the shop have warmed.
    """

    def __init__(
        self,
        ledger: Ledger,
        batch: Batch | None,
        plans: Sequence[Plan],
        gauges: Mapping[str, Gauge],
        operator: str,
        clock: Clock = now,
    ) -> None:
        self._ledger, self._batch = ledger, batch
        self._operator, self._clock = operator, clock
        self.gauges = {
            name: _usable(name, gauges, plan, clock) for plan in plans for name in plan.gauges
        }
        self._two_master_points = [
            (plan, p) for plan in plans for p in plan.points if p.characteristic.second_master
        ]
        self._corrected = any(plan.expansion is not None for plan in plans)
        self._gauge_points = [point for plan in plans for point in _gauge_points(plan)]
        self._points = {_key(point): point for point in self._gauge_points}
        self.temperatures: tuple[Decimal, Decimal] | None = None
        """Of the part and of the master, in °C."""
        self.mastered_points = [point for (_, master), point in self._points.items() if master]
        """One point for each pair of a gauge and a named master."""
        self._zeros: dict[tuple[str, str], _Zero] = {}
        self._mastering_entries: dict[tuple[str, str], list[int]] = {}
        self._drifted: dict[tuple[str, str], int] = {}
        self._decimals = {name: gauge.decimals for name, gauge in self.gauges.items()}
        self._setups: dict[tuple[str, Conditions], int] = {}
        self._results: dict[tuple[int, int], Result] = {}
        """By `id` of the point, which is slow to hash, and size. A result keeps its point alive."""

    def reminders(self) -> list[str]:
        return [
            f"Gauge {gauge.name} is due for calibration on {gauge.calibration.due}."
            for gauge in self.gauges.values()
            if gauge.calibration.due_soon(self._clock().date())
        ]

    def covers(self, plan: Plan) -> bool:
        """Whether another plan needs no more than these gauges, masters and temperatures."""
        needs = set(map(_key, _gauge_points(plan)))
        return needs <= self._points.keys() and (self._corrected or plan.expansion is None)

    def set_temperatures(self, typed: str) -> None:
        """The parts' temperature, and after a space the master's if it differs."""
        if not self._corrected:
            raise Refusal("This part has no `expansion`, so sizes are not corrected to 20 °C.")
        temperatures = [parse_number(word) for word in typed.split()]
        if len(temperatures) not in (1, 2):
            raise Refusal("Enter the parts' temperature in °C, and the master's if it differs.")
        for temperature in temperatures:
            if not 0 <= temperature <= 60:
                raise Refusal(f"{temperature} °C is not a bench temperature. Enter 0 to 60 °C.")
        self.temperatures = (temperatures[0], temperatures[-1])

    def obstacle(self, starting: bool) -> Obstacle | None:
        """Mastering falls due only when `starting` a piece."""
        if unready := self.unready():
            return unready
        for point in self.mastered_points if starting else ():
            master, zero = _master_of(point), self._zeros.get(_key(point))
            remedy = f"Set the {point.gauge} gauge with master {master.name}."
            if _key(point) in self._drifted:
                return Obstacle(f"Stopped by drift. Clean gauge and master. {remedy}", "drift")
            if not zero:
                return Obstacle(remedy, "mastering")
            age = (self._clock() - zero.time) / timedelta(minutes=1)
            if (master.every_minutes and not 0 <= age < master.every_minutes) or (
                master.every_pieces and zero.pieces >= master.every_pieces
            ):
                return Obstacle(f"Mastering is due. {remedy}", "mastering")
        return None

    def unready(self) -> Obstacle | None:
        """Why not even a master can be measured now."""
        if why := self._ledger.clock_problem():
            return Obstacle(why, "clock")
        for gauge in self.gauges.values():
            if gauge.calibration.due and gauge.calibration.overdue(self._clock().date()):
                return Obstacle(_overdue(gauge), "calibration")
        if self._corrected and not self.temperatures:
            return Obstacle("Enter the temperature of the parts.", "temperature")
        return None

    def size(self, plan: Plan, point: Point, indicated: int) -> int:
        return size_of(plan, point.characteristic, indicated, self._conditions(plan, point))

    def judge(self, plan: Plan, point: Point, indication: Indication) -> Result:
        """Judges what a gauge indicates for a point, or the answer to a go / no-go check."""
        if point.characteristic.is_check:
            return judge_check(point, go=bool(indication.value))
        size = self.size(plan, point, indication.value)
        if not (result := self._results.get((id(point), size))):
            result = judge_point(plan, point, size)
            if len(self._results) < FRAMES_RECALLED:
                self._results[id(point), size] = result
        return result

    def why_wild(self, plan: Plan, result: Result, indication: Indication) -> str | None:
        """Why a reading must be asked for again."""
        point, size, characteristic = result.point, result.size, result.point.characteristic
        if size is None:
            return None
        if indication.wrong_mode:
            return _wrong_mode(indication)
        if is_wrongly_negative(characteristic, size):
            return (
                f"{point.size_text(size)} {characteristic.unit} is negative, which {point} cannot"
                " be. Is the gauge zeroed, and counting the right way?"
            )
        if is_wild(characteristic, size):
            other = "mm" if characteristic.unit == "in" else "inches"
            return (
                f"{point.size_text(size)} {characteristic.unit} is too far out for {point}."
                f" Is the gauge empty, or in {other}?"
            )
        usual, found = self._decimals[point.gauge], indication.decimals
        if None in (usual, found) or usual == found:
            return None
        # Where the other unit would give a wild size, this reading is in the right one.
        other_units = (
            round_quotient(indication.value * 254, 10),
            round_quotient(indication.value * 10, 254),
        )
        if all(is_wild(characteristic, self.size(plan, point, value)) for value in other_units):
            return None
        return f"Gauge {point.gauge} sent {found} decimals instead of {usual}. Is it in inches?"

    def origin(self, plan: Plan, point: Point, indication: Indication) -> Origin:
        """For a reading about to be written. A set-up that is new goes into the ledger first."""
        if point.characteristic.is_check:
            return Origin("typed", indication.frame.decode())
        gauge, conditions = self.gauges[point.gauge], self._conditions(plan, point)
        setup = self._setups.get((gauge.name, conditions))
        if not setup:
            frames = (zero.mastering.frame if zero else None for zero in self._zeros_of(point))
            event = GaugeSetUp(gauge.name, Setup(gauge, conditions, *frames))
            setup = self._ledger.record(event, self._operator, self._batch)
            self._setups[gauge.name, conditions] = setup
        if gauge.protocol == KEYBOARD:
            return Origin("typed", escape_frame(indication.frame), gauge.name, setup)
        self._decimals[gauge.name] = indication.decimals
        return Origin("gauge", escape_frame(indication.frame), gauge.name, setup)

    def count_piece(self) -> None:
        for zero in self._zeros.values():
            zero.pieces += 1

    def why_not_master(self, indication: Indication) -> str | None:
        """Why a value cannot be taken as a master's."""
        if indication.wrong_mode:
            return _wrong_mode(indication)
        stated = self.gauges[indication.gauge].decimals
        if None not in (stated, indication.decimals) and stated != indication.decimals:
            return "It has the wrong decimals. Check its unit, and read the master again."
        return None

    def master(self, point: Point, indication: Indication) -> Notice:
        """Takes a reading of the master, and says how it went. Excess drift stops the bench."""
        master, key, gauge = _master_of(point), _key(point), self.gauges[point.gauge]

        def strays_from(indicated: int | None) -> bool:
            limit = master.drift
            return indicated is None or bool(limit and abs(indication.value - indicated) > limit)

        masters_in_use = {_master_of(each).name for each in self.mastered_points}
        good = last_good_mastering(self._ledger, gauge.name, master.name, masters_in_use)
        before = good.event.mastering.indicated if good else None
        excessive = good is not None and strays_from(before)
        # A second reading that bears out the first shows a real shift, not a speck of dirt.
        accepted = not excessive or not strays_from(self._drifted.get(key))
        mastering = Mastering(
            master.name,
            master.size,
            indication.value,
            escape_frame(indication.frame),
            indication.decimals,
            self.temperatures[1] if self.temperatures else None,
            None if before is None else indication.value - before,
            excessive,
            accepted,
        )
        unit = point.characteristic.unit
        drift = f"drifted by {deviation_text(mastering.drift or 0, unit)}"
        with self._ledger.transaction():
            event = GaugeMastered(gauge.name, mastering)
            seq, flagged = self._ledger.record(event, self._operator, self._batch), ""
            if good and excessive:
                reason = f"gauge {gauge.name} {drift} on master {master.name}"
                flagged = flag_work_since(self._ledger, good, seq, reason, self._operator)
        self._mastering_entries.setdefault(key, []).append(seq)
        if not accepted:
            self._drifted[key] = indication.value
            return Notice(
                f"Gauge {gauge.name} {drift}; {deviation_text(master.drift or 0, unit)} is allowed."
                f" Flagged: {flagged} since the last good mastering.",
                "error",
            )
        self._drifted.pop(key, None)
        self._zeros[key] = _Zero(mastering, self._clock())
        self._setups.clear()
        if problem := self._check_gains(key):
            return Notice(problem, "error")
        if gauge.protocol != KEYBOARD:
            self._decimals[gauge.name] = indication.decimals
        notable = min(_notable_drift(each) for each in self._gauge_points if _key(each) == key)
        if not master.drift and abs(mastering.drift or 0) > notable:
            return Notice(
                f"Gauge {gauge.name} {drift} on master {master.name}, so sizes may be wrong."
                " Clean both, master again, and tell the quality engineer.",
                "error",
            )
        ending = f"; it {drift}." if good else "."
        return Notice(f"Gauge {gauge.name} is mastered on {master.name}{ending}", "info")

    def withdraw_mastering(self, point: Point, reason: str) -> None:
        """Takes back the last mastering for a point. Its gauge must be mastered again."""
        self._withdraw(_key(point), self._mastering_entries[_key(point)].pop(), reason)

    def _check_gains(self, key: tuple[str, str]) -> str | None:
        """After a master is read: why the gain that it and its partner give is refused."""
        for plan, point in self._two_master_points:
            keys = _key(point), _key(point.on_second_master())
            if key == keys[0]:
                self._zeros.pop(keys[1], None)  # a new zero says nothing about the old gain
            if key != keys[1] or keys[0] not in self._zeros:
                continue
            gain = gain_of(point.characteristic, self._conditions(plan, point))
            if not GAINS[0] <= gain <= GAINS[1]:
                found = f"a gain of {float(gain):.2f}" if gain else "the same value"
                for each in keys:
                    self._withdraw(each, self._mastering_entries[each][-1], f"it gave {found}")
                return (
                    f"On its two masters, gauge {point.gauge} gives {found}. Clean them, and"
                    f" master again: {keys[0][1]} first, then {keys[1][1]}."
                )
        return None

    def _withdraw(self, key: tuple[str, str], entry: int, reason: str) -> None:
        self._ledger.record(MasteringWithdrawn(key[0], entry, reason), self._operator, self._batch)
        self._zeros.pop(key, None)
        self._drifted.pop(key, None)

    def _zeros_of(self, point: Point) -> tuple[_Zero | None, _Zero | None]:
        """The masterings in force for a point: on its master, and on its second master."""
        second = point.characteristic.second_master
        second_zero = self._zeros.get((point.gauge, second.name)) if second else None
        return self._zeros.get(_key(point)), second_zero

    def _conditions(self, plan: Plan, point: Point) -> Conditions:
        gauge = self.gauges[point.gauge]
        if not point.characteristic.master and plan.expansion is None:
            return _AS_INDICATED[gauge.reversed]
        zero, second = self._zeros_of(point)
        conditions = Conditions(
            reversed=gauge.reversed,
            zero=zero.mastering.indicated if zero else 0,
            second=second.mastering.indicated if second else None,
        )
        if plan.expansion is None or not self.temperatures:
            return conditions
        return replace(
            conditions,
            part_temperature=self.temperatures[0],
            master_temperature=zero.mastering.temperature if zero else self.temperatures[1],
            gauge_expansion=None if point.characteristic.master else gauge.expansion,
        )


def _usable(name: str, gauges: Mapping[str, Gauge], plan: Plan, clock: Clock) -> Gauge:
    if name not in gauges:
        raise Refusal(
            f'This batch of {plan.part} was opened with gauge "{name}", which the station file no'
            f" longer has. Put [gauges.{name}] back, or open a new batch."
        )
    if gauges[name].calibration.overdue(clock().date()):
        raise Refusal(_overdue(gauges[name]))
    return gauges[name]


def _notable_drift(point: Point) -> int:
    """The drift above which the operator is warned, where the master sets no limit of its own."""
    span = point.characteristic.limits and point.characteristic.limits.range
    return span.width // 4 if span else 5 * UM


def _wrong_mode(indication: Indication) -> str:
    return (
        f"Gauge {indication.gauge} is in the wrong mode: it sent its {indication.wrong_mode} value."
        " Switch it back, or set its `mode`."
    )


def _overdue(gauge: Gauge) -> str:
    return (
        f"Gauge {gauge.name} was due for calibration on {gauge.calibration.due}, so it cannot"
        f" record. Have it calibrated, then update gauges.{gauge.name}.calibration_due."
    )


def _gauge_points(plan: Plan) -> Iterator[Point]:
    """The points that a gauge reads. One with two masters stands once for each, in their order."""
    for point in plan.points:
        if point.gauge:
            yield point
        if point.characteristic.second_master:
            yield point.on_second_master()


def _key(point: Point) -> tuple[str, str]:
    master = point.characteristic.master
    return point.gauge, master.name if master else ""


def _master_of(point: Point) -> Master:
    assert point.characteristic.master
    return point.characteristic.master
