"""An engine in the JSON archive: its own entries, and those that they need to be checked."""

from qcstation.records.engines import Engine, event_at
from qcstation.records.event_details import from_json
from qcstation.records.hash_chain import Values
from qcstation.records.queries import Records
from qcstation.records.tables import Event, EventKind, table_of
from qcstation.records.unbatched_readings import UnbatchedReading

_REFERRING = (EventKind.FITTED, EventKind.GAUGED, EventKind.REFUSED)


def engine_entries(records: Records, engine: Engine) -> list[Values]:
    """In the ledger's order, with its assembly and the set-ups of its gauges."""
    needed = {event.refers for event in engine.events if event.kind in _REFERRING}
    needed |= {
        from_json(UnbatchedReading, e.detail).setup
        for e in engine.events
        if e.kind == EventKind.GAUGED
    }
    events = [*engine.events, *(event_at(records, engine.defined.station, seq) for seq in needed)]
    names = table_of(Event).columns.keys()
    events.sort(key=lambda event: event.seq)
    return [{name: getattr(event, name) for name in names} for event in events]


class EngineAccount:
    """What the entries of one engine add up to."""

    def __init__(self) -> None:
        self.head = ""
        self._serial: str | None = None
        self._seq = self._entries = self._fitted = 0

    @property
    def name(self) -> str:
        return f'Engine "{self._serial}"'

    def take(self, table: str, entry: Values) -> None:
        seq, serial = entry["seq"], entry.get("serial")
        self._serial = self._serial or serial
        in_order = isinstance(seq, int) and seq > self._seq
        if table != "event" or not in_order or serial not in (None, self._serial):
            raise ValueError("the next entry is not of this engine")
        self._seq, self._entries = seq, self._entries + 1
        if entry["kind"] in (EventKind.FITTED, EventKind.UNFITTED):
            self.head = str(entry["hash"])
            self._fitted += 1 if entry["kind"] == EventKind.FITTED else -1

    def summary(self) -> dict[str, object]:
        counts = {"fitted": self._fitted, "entries": self._entries}
        return {"engine": self._serial, **counts, "head": self.head}
