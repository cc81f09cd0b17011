"""Alters a database as someone would who can write to it and has read the manual."""

import hashlib
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from qcstation.audit.verify_ledger import verify
from qcstation.records.access import open_records

ENTRIES = ("batch", "reading", "piece", "event")


def drop_triggers(database):
    with closing(sqlite3.connect(database)) as connection:
        triggers = connection.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        for (name,) in triggers.fetchall():
            connection.execute(f"DROP TRIGGER {name}")


def problems_after(database, change, *parameters, keys=()):
    copy = shutil.copy(database, "altered.db")
    with closing(sqlite3.connect(copy)) as connection, connection:
        change(connection) if callable(change) else connection.execute(change, parameters)
    with open_records(Path(copy)) as records:
        problems = verify(records, keys=keys).problems
    for side in Path().glob("altered.db*"):
        side.unlink()
    return problems


def rechain(connection):
    """What a forger with the recipe from the manual would do."""
    connection.row_factory = sqlite3.Row
    entries = [(t, dict(row)) for t in ENTRIES for row in connection.execute(f"SELECT * FROM {t}")]
    previous, tips = hashlib.sha256(entries[0][1]["station"].encode()).hexdigest(), {}
    for table, row in sorted(entries, key=lambda entry: entry[1]["seq"]):
        batch = row["seq" if table == "batch" else "batch"]
        stated = {
            name: value for name, value in row.items() if value is not None and name != "hash"
        }
        text = json.dumps(
            [previous, tips.get(batch, ""), table, stated], sort_keys=True, separators=(",", ":")
        )
        previous = hashlib.sha256(text.encode()).hexdigest()
        if batch is not None:
            tips[batch] = previous
        connection.execute(f"UPDATE {table} SET hash = ? WHERE seq = ?", (previous, row["seq"]))
    connection.execute("UPDATE head SET seq = ?, hash = ?", (row["seq"], previous))
