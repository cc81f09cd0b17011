"""The least that an import can do: read a CSV, then hash and insert two rows a piece."""

import csv
import hashlib
import json
import sqlite3
import sys
from datetime import UTC, datetime

table, path = sys.argv[1:]
database = sqlite3.connect(path)
database.executescript(
    "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
    "CREATE TABLE reading (seq INTEGER PRIMARY KEY, time, piece, value, raw, hash);"
    "CREATE TABLE piece (seq INTEGER PRIMARY KEY, time, piece, serial, verdict, hash);"
)
seq, previous = 0, ""


def append(name, **row):
    global seq, previous
    seq += 1
    row = {"seq": seq, "time": datetime.now(UTC).isoformat(), **row}
    text = json.dumps([previous, name, row], sort_keys=True)
    previous = hashlib.sha256(text.encode()).hexdigest()
    database.execute(f"INSERT INTO {name} VALUES (?, ?, ?, ?, ?, ?)", (*row.values(), previous))


with open(table, newline="") as file, database:  # noqa: PTH123
    rows = csv.reader(file)
    next(rows)
    for serial, text in rows:
        piece, value = seq + 1, round(float(text) * 1e6)
        append("reading", piece=piece, value=value, raw=text)
        verdict = "pass" if 1_972_000 <= value <= 1_990_000 else "fail"
        append("piece", piece=piece, serial=serial, verdict=verdict)
database.close()
