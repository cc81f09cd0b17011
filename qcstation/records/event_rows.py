"""Puts any event into the columns of a row, and reads a row back as its event."""

from collections.abc import Iterable, Iterator
from dataclasses import fields
from functools import lru_cache
from typing import Annotated, Any, Generic, NamedTuple, Protocol, TypeVar, get_args, get_origin

from sqlalchemy import ColumnElement
from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.records.encoding import from_json, to_json
from qcstation.records.events import AnyEvent, BatchEvent, EngineEvent, Work
from qcstation.records.tables import Event, table_of

E = TypeVar("E", bound=AnyEvent)

# Every engine and reading refers to one of a few assemblies and set-ups, which are slow to parse.
_parse_detail = lru_cache(256)(from_json)


class _HasKind(Protocol):
    kind: str


EventType = type[_HasKind]


class StoredEvent(NamedTuple, Generic[E]):
    """An event with its row, which says who recorded it and when."""

    row: Event
    event: E


class UnreadableEvent(Refusal):
    def __init__(self, row: Event) -> None:
        super().__init__(f"Entry {row.seq} is unreadable. Run `qcstation verify`.")


class _Field(NamedTuple):
    """The column that a field of an event is stored in, and the field's type."""

    column: str
    type: Any


def columns_of(event: AnyEvent) -> dict[str, object]:
    """The values that an event gives to its row."""
    columns: dict[str, object] = {"kind": event.kind}
    for name, (column, _) in _FIELDS[type(event)].items():
        value = getattr(event, name)
        if isinstance(value, Work):
            columns |= {"piece": value.piece or value.study, "serial": value.engine}
        else:
            columns[column] = to_json(value) if column == "detail" else value
    return columns


def read_event(row: Event) -> AnyEvent:
    """The event in a row. Only its detail is validated: `verify` finds other altered columns."""
    try:
        event_type = _type_of(row)
        values = {name: _read_field(row, field) for name, field in _FIELDS[event_type].items()}
        return event_type(**values)
    except (KeyError, ValueError):
        raise UnreadableEvent(row) from None


def read_as(event_type: type[E], row: Event) -> E:
    """The event in a row that has to be of one type."""
    if isinstance(event := read_event(row), event_type):
        return event
    raise UnreadableEvent(row)


def read_batch_event(row: Event) -> BatchEvent:
    if isinstance(event := read_event(row), BatchEvent):
        return event
    raise UnreadableEvent(row)


def read_engine_event(row: Event) -> EngineEvent:
    if isinstance(event := read_event(row), EngineEvent):
        return event
    raise UnreadableEvent(row)


def events_among(rows: Iterable[Event], event_type: type[E]) -> Iterator[StoredEvent[E]]:
    """The events of one type that are in these rows."""
    for row in rows:
        if row.kind == event_type.kind and isinstance(event := read_event(row), event_type):
            yield StoredEvent(row, event)


def of_kind(*event_types: EventType, indexed: bool = True) -> ColumnElement[bool]:
    """Selects events by kind.

    Pass `indexed=False` beside a condition on the batch or the serial. SQLite would otherwise
    prefer the index on kind, and read every event of that kind that was ever recorded.
    """
    kind = col(Event.kind) if indexed else col(Event.kind).concat("")
    return kind.in_([event_type.kind for event_type in event_types])


def having(event_type: EventType, **values: object) -> list[ColumnElement[bool]]:
    """Selects events by the values of their fields, as in `having(GaugeMastered, gauge="wall")`."""
    columns = table_of(Event).c
    return [columns[_FIELDS[event_type][name].column] == value for name, value in values.items()]


def _read_field(row: Event, field: _Field) -> Any:
    if field.type is Work:
        in_batch = row.batch is not None
        return Work(piece=row.piece) if in_batch else Work(engine=row.serial, study=row.piece)
    value = getattr(row, field.column)
    return _parse_detail(field.type, value) if field.column == "detail" else value


def _type_of(row: Event) -> type[AnyEvent]:
    """Where types share a kind, a row is of the narrowest that has a field for all it holds."""
    *narrower, widest = _TYPES_BY_KIND[row.kind]
    for event_type in narrower:
        if all(getattr(row, column) is None for column in _unused_columns(event_type)):
            return event_type
    return widest


def _unused_columns(event_type: EventType) -> set[str]:
    unused = {"piece", "refers", "subject", "serial", "reason", "detail"}
    for field in _FIELDS[event_type].values():
        unused -= {"piece", "serial"} if field.type is Work else {field.column}
    return unused


def _fields_of(event_type: type[AnyEvent]) -> Iterator[tuple[str, _Field]]:
    for field in fields(event_type):
        annotated = get_origin(field.type) is Annotated
        field_type, column = get_args(field.type) if annotated else (field.type, field.name)
        yield field.name, _Field(column, field_type)


_FIELDS = {event_type: dict(_fields_of(event_type)) for event_type in get_args(AnyEvent)}
_NARROWEST_FIRST = sorted(_FIELDS, key=lambda event_type: -len(_unused_columns(event_type)))
_TYPES_BY_KIND: dict[str, list[type[AnyEvent]]] = {
    each.kind: [same for same in _NARROWEST_FIRST if same.kind == each.kind] for each in _FIELDS
}
