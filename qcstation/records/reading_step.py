"""The step in which a characteristic's sizes move, traced back to the gauge's last digit."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from math import remainder

from sqlalchemy import select
from sqlmodel import col

from qcstation.inspection.expressions import Expression, PointKey
from qcstation.inspection.metrology import Conditions, size_of
from qcstation.inspection.plan import Characteristic, Plan
from qcstation.lengths import MM, NANOMETRES, UM
from qcstation.records.event_rows import events_among
from qcstation.records.events import GaugeSetUp
from qcstation.records.queries import Records, in_batch, valid_pieces, valid_readings
from qcstation.records.tables import Batch, Event, Piece, Reading
from qcstation.statistics.control_limits import GAUGE_STEPS

_SAMPLE_PIECES = 200
_ROUNDING = 5
"""How far an indication that is worked back from a rounded size can be out, in nanometres."""


def reading_step(
    records: Records,
    batch: Batch,
    plan: Plan,
    characteristic: Characteristic,
    pieces: int = _SAMPLE_PIECES,
) -> float:
    """How many nanometres a size moves when its gauge moves by one step, or 0 with no readings.

    It holds through masters, tests A and D, temperature corrections and formulas. A mean of points
    has the step of one of them, as they may all move together. Only the last 200 of the first
    `pieces` valid pieces are looked at, so later pieces never change the answer.
    """
    sample = (
        select(col(Piece.piece))
        .where(*valid_pieces(batch))
        .order_by(col(Piece.seq))
        .offset(max(pieces - _SAMPLE_PIECES, 0))
        .limit(min(pieces, _SAMPLE_PIECES))
    )
    numbers = records.connection.scalars(sample).all()
    if not numbers:
        return 0.0
    readings = list(
        records.rows(
            Reading,
            *valid_readings(batch),
            col(Reading.piece).between(numbers[0], numbers[-1]),
            col(Reading.value).is_not(None),
            order=col(Reading.seq).asc(),
        )
    )
    conditions = _conditions(records, batch, {reading.setup for reading in readings})
    if not characteristic.formula:
        return _measured_step(plan, characteristic, readings, conditions)

    unit = NANOMETRES[plan.unit]
    sizes = {(r.characteristic, r.point): Fraction(r.value or 0, unit) for r in readings}
    steps = {
        each.name: _measured_step(plan, each, readings, conditions)
        for each in plan.characteristics
        if not each.formula
    }
    computed = (
        _computed_step(expression, steps, sizes)
        for (name, _), expression in plan.expressions.items()
        if name == characteristic.name and expression.inputs <= sizes.keys()
    )
    try:
        return max(computed, default=0.0)
    except ZeroDivisionError:
        return 0.0


def _conditions(records: Records, batch: Batch, setups: set[int | None]) -> dict[int, Conditions]:
    where = (*in_batch(Event, batch), col(Event.seq).in_(setups - {None}))
    found = events_among(records.rows(Event, *where), GaugeSetUp)
    return {row.seq: event.setup.conditions for row, event in found}


def _measured_step(
    plan: Plan,
    characteristic: Characteristic,
    readings: list[Reading],
    conditions: Mapping[int, Conditions],
) -> float:
    """The coarsest step among a characteristic's gauges, in nanometres of size."""

    @cache
    def conversion(setup: int | None) -> tuple[int, float]:
        """The size at an indication of zero, and the gain. An import holds sizes as they are."""
        if setup is None or setup not in conditions:
            return 0, 1.0
        at_zero, at_a_metre = (
            size_of(plan, characteristic, shown, conditions[setup]) for shown in (0, 1000 * MM)
        )
        return at_zero, (at_a_metre - at_zero) / (1000 * MM) or 1.0

    indications: dict[str | None, list[float]] = defaultdict(list)
    gains: dict[str | None, float] = {}
    for reading in readings:
        if reading.characteristic == characteristic.name and reading.value is not None:
            at_zero, gain = conversion(reading.setup)
            indications[reading.gauge].append((reading.value - at_zero) / gain)
            gains[reading.gauge] = abs(gain)
    return max(
        (gains[gauge] * _gauge_step(shown) for gauge, shown in indications.items()), default=0.0
    )


def _gauge_step(indications: list[float]) -> int:
    """The coarsest step that fits. A gauge that has not moved is taken to count in micrometres."""
    changes = {each - indications[0] for each in indications}
    if max(map(abs, changes)) <= _ROUNDING:
        return UM
    fitting = (
        step
        for step in GAUGE_STEPS
        if all(abs(remainder(change, step)) <= min(_ROUNDING, step / 20) for change in changes)
    )
    return max(fitting, default=1)


def _computed_step(
    expression: Expression, steps: Mapping[str, float], sizes: Mapping[PointKey, Fraction]
) -> float:
    """The most that one step of one operand moves an expression, near these sizes."""
    if not expression.operands:
        return steps[expression.point[0]] if expression.point else 0.0
    moves = [_computed_step(operand, steps, sizes) for operand in expression.operands]
    if expression.operation not in ("*", "/"):
        return max(moves)
    left, right = (abs(float(operand.value(sizes))) for operand in expression.operands)
    move = max(moves[0] * right, moves[1] * left)
    return move if expression.operation == "*" else move / right**2
