"""How plans, times and the details of events are written into columns."""

from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

from qcstation.gauges.gauge import Gauge
from qcstation.inspection.metrology import Conditions
from qcstation.lengths import mm
from qcstation.records.tables import Event, Reading

Stored = TypeVar("Stored")


@dataclass(frozen=True)
class Setup:
    """With a raw frame and the plan, all that is needed to work out a size again."""

    gauge: Gauge
    conditions: Conditions
    zero_frame: str | None = None


@dataclass(frozen=True)
class Mastering:
    master: str
    size: int
    indicated: int
    frame: str
    decimals: int | None
    temperature: Decimal | None
    drift: int | None
    """Since the last good mastering of this gauge on this master."""
    excessive: bool
    """The drift was over the limit, so the pieces since then are in doubt."""
    accepted: bool
    """Readings go on from this zero."""


@dataclass(frozen=True)
class UnusedValue:
    """A value that came from a gauge and filled no point."""

    frame: str
    value: int


def to_json(value: object) -> str:
    kind: type = type(value)
    return _adapter(kind).dump_json(value).decode()


def from_json(kind: type[Stored], text: str | None) -> Stored:
    adapter: TypeAdapter[Stored] = _adapter(kind)  # type: ignore[arg-type]
    return adapter.validate_json(text or "")


def timestamp(time: datetime | None = None) -> str:
    """A time, by default the present, in the fixed-width form that sorts as text."""
    utc = time.astimezone(UTC) if time else datetime.now(UTC)
    return utc.isoformat(timespec="microseconds")[:-6] + "Z"


def local_time(stamped: str) -> str:
    """A stored time as this computer's clock would have shown it."""
    return f"{datetime.fromisoformat(stamped).astimezone():%Y-%m-%d %H:%M:%S}"


def reading_text(reading: Reading) -> str:
    """Its size, or "go" or "no-go"."""
    return reading.raw if reading.value is None else mm(reading.value)


def with_reason(text: str, event: Event) -> str:
    return f"{text}: {event.reason}" if event.reason else text


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
