"""Events are written into the columns that format 1 gave them, and read back as their types."""

import json
import shutil
from pathlib import Path
from typing import get_args

import pytest

from qcstation.errors import Refusal
from qcstation.records import events
from qcstation.records.access import open_ledger, open_records
from qcstation.records.event_details import UnusedValue
from qcstation.records.event_rows import columns_of, read_event
from qcstation.records.events import Work
from qcstation.records.tables import Event

from support.samples import sample

COLUMNS = ("kind", "piece", "refers", "subject", "serial", "reason", "detail")


def filled(columns):
    return {name: value for name, value in columns.items() if value is not None}


def without_gained_fields(new, old):
    """A stored dataclass may gain fields, and must keep the rest as they were, in their order."""
    if isinstance(old, dict):
        return {key: without_gained_fields(new[key], old[key]) for key in new if key in old}
    if isinstance(old, list):
        return [without_gained_fields(*pair) for pair in zip(new, old, strict=True)]
    return new


def test_every_event_of_format_1_is_written_as_it_was():
    with open_records(Path(shutil.copy(sample(1, ".db"), "sample.db"))) as records:
        rows = list(records.rows(Event))
    assert len({row.kind for row in rows}) == 24
    for row in rows:
        written = columns_of(read_event(row))
        if row.detail:
            kept = without_gained_fields(json.loads(written["detail"]), json.loads(row.detail))
            written["detail"] = json.dumps(kept, separators=(",", ":"), ensure_ascii=False)
        assert filled(written) == filled({name: getattr(row, name) for name in COLUMNS})


@pytest.mark.parametrize(
    ("event", "columns"),
    [
        (
            events.ReadingWithdrawn(Work(engine="E1"), 7, "redo"),
            {"kind": "withdrawn", "serial": "E1", "refers": 7, "reason": "redo"},
        ),
        (
            events.ReadingWithdrawn(Work(study=3), 7, "redo", "wall"),
            {"kind": "withdrawn", "piece": 3, "refers": 7, "subject": "wall", "reason": "redo"},
        ),
        (
            events.DiameterWithdrawn("E1", "journal", "redo"),
            {"kind": "withdrawn", "serial": "E1", "subject": "journal", "reason": "redo"},
        ),
        (
            events.WorkFlagged(Work(engine="E1"), "wall", 9, "drift"),
            {"kind": "flagged", "serial": "E1", "subject": "wall", "refers": 9, "reason": "drift"},
        ),
        (
            events.WorkFlagged(Work(study=3), "wall", 9, "drift"),
            {"kind": "flagged", "piece": 3, "subject": "wall", "refers": 9, "reason": "drift"},
        ),
        (
            events.StrayReading(Work(), "wall", UnusedValue("x", 1), "early"),
            {"kind": "stray", "subject": "wall", "reason": "early"}
            | {"detail": '{"frame":"x","value":1}'},
        ),
    ],
)
def test_an_event_outside_a_batch_comes_back_as_its_own_type(event, columns):
    with open_ledger(Path("records.db")) as ledger:
        ledger.record(event, "op 14")
        [row] = ledger.records.rows(Event)
    assert filled({name: getattr(row, name) for name in COLUMNS}) == columns
    assert read_event(row) == event


@pytest.mark.parametrize("columns", [{"kind": "unheard of"}, {"kind": "setup", "detail": "{"}])
def test_an_unreadable_event_is_refused(columns):
    with pytest.raises(Refusal, match="Entry 5 is unreadable"):
        read_event(Event(seq=5, **columns))


def test_every_type_of_event_is_in_the_union():
    types = {each for each in vars(events).values() if isinstance(each, type)}
    assert {each for each in types if hasattr(each, "kind")} == set(get_args(events.AnyEvent))
