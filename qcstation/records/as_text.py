"""Stored values as people read them."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from qcstation.inspection.metrology import Conditions, gain_of
from qcstation.inspection.plan import Characteristic, Method, Plan
from qcstation.lengths import Unit, length_text, mm
from qcstation.records.tables import Event, Reading

_INCH_STEP = 3
"""Nanometres that are sure to change the last decimal of a length in inches."""
_METHODS: dict[Method, str] = {"visual": "visual", "crush": "crush height", "sweep": "sweep"}


def local_time(stamped: str) -> str:
    """A stored time as this computer's clock would have shown it."""
    return f"{datetime.fromisoformat(stamped).astimezone():%Y-%m-%d %H:%M:%S}"


def reading_text(reading: Reading, plan: Plan | None = None) -> str:
    """A reading's size in the plan's unit, else in mm; or "go", "no-go" or "no value"."""
    if reading.value is None:
        return "no value" if reading.source == "computed" else reading.raw
    return size_text(plan, reading.characteristic, reading.value) if plan else mm(reading.value)


def size_text(plan: Plan, name: str, size: int) -> str:
    """A size of the named characteristic in the plan's unit, without the unit's name.

    Inches are rounded, but never onto a limit or a grade's edge that the size is not on.
    """
    text = length_text(size, plan.unit)
    for edge in _edges(plan, characteristic_named(plan, name)) if plan.unit == "in" else ():
        if 0 < abs(size - edge) < _INCH_STEP and text == length_text(edge, "in"):
            away = 1 if size > edge else -1
            texts = (length_text(size + away * step, "in") for step in range(1, _INCH_STEP + 1))
            return next(other for other in texts if other != text)
    return text


def inch_mark(unit: Unit) -> str:
    """What follows a size in a line where a bare number means millimetres."""
    return " in" if unit == "in" else ""


def method_text(method: Method) -> str:
    return _METHODS.get(method, f"test {method}")


def drawing_details(characteristic: Characteristic) -> Iterator[str]:
    """What a drawing says of a characteristic besides its limits and points, in phrases."""
    unit, clamping = characteristic.unit, characteristic.clamping
    if characteristic.balloon:
        yield f"balloon {characteristic.balloon}"
    if characteristic.formula:
        yield f"computed as {characteristic.formula}"
    if characteristic.method == "sweep":
        yield f"sweep of at least {characteristic.least_samples} values"
    if str(clamping):
        yield str(clamping)
    if clamping.diameter:
        yield f"block bore {length_text(clamping.diameter, unit)} {unit}"
    if characteristic.second_master or characteristic.method == "crush":
        for master in filter(None, (characteristic.master, characteristic.second_master)):
            name = f"master {master.name}" if master.name else "reference"
            yield f"{name} of {length_text(master.size, unit)} {unit}"


def decimal_gain(characteristic: Characteristic, conditions: Conditions, places: int) -> Decimal:
    """The gain with at most so many decimals."""
    gain = round(gain_of(characteristic, conditions), places)
    return Decimal(gain.numerator) / gain.denominator


def characteristic_named(plan: Plan, name: str) -> Characteristic:
    return next(each for each in plan.characteristics if each.name == name)


def with_reason(text: str, event: Event) -> str:
    """Text about an event, followed by the event's reason if it has one."""
    return f"{text}: {event.reason}" if event.reason else text


def _edges(plan: Plan, characteristic: Characteristic) -> Iterator[int]:
    """The sizes at which a verdict or a grade changes."""
    if limits := characteristic.limits:
        yield from (end for end in (limits.lower, limits.upper) if end is not None)
    if sorting := plan.sorting_on(characteristic):
        for grade in sorting.grading.grades:
            yield from (grade.range.lower, grade.range.upper)
