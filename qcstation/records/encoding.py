"""How times and dataclasses are written into text columns."""

from datetime import UTC, datetime
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

Stored = TypeVar("Stored")


def timestamp(time: datetime | None = None) -> str:
    """A time, by default the present, in the fixed-width form that sorts as text."""
    utc = time.astimezone(UTC) if time else datetime.now(UTC)
    return utc.isoformat(timespec="microseconds")[:-6] + "Z"


def to_json(value: object) -> str:
    kind: type = type(value)
    return _adapter(kind).dump_json(value).decode()


def from_json(kind: type[Stored], text: str | None) -> Stored:
    """Reads a stored dataclass. Text that does not fit it raises ValueError."""
    adapter: TypeAdapter[Stored] = _adapter(kind)  # type: ignore[arg-type]
    return adapter.validate_json(text or "")


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
