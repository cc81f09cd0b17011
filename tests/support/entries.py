"""Ledger entries that cost little to make, for tests of sync."""

from qcstation.records.access import open_ledger
from qcstation.records.event_details import UnusedValue
from qcstation.records.events import StrayReading, Work
from qcstation.records.writer import create_database


def stray(reason="no point to fill"):
    return StrayReading(Work(), "wall", UnusedValue("1.990", 1_990_000), reason)


def add_events(database, count, reason="no point to fill"):
    if not database.exists():
        create_database(database)
    with open_ledger(database) as ledger, ledger.transaction():
        for _ in range(count):
            ledger.record(stray(reason), "op 14")
    return database
