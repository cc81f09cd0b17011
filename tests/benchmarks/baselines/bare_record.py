"""A bare pyserial read, one durable commit of a reading and a piece, and a print."""

import sqlite3
import sys
from itertools import count

import serial

port = serial.Serial(sys.argv[1])
database = sqlite3.connect(sys.argv[2], isolation_level=None)
database.execute("PRAGMA synchronous = FULL")
READING = "INSERT INTO reading (station, seq, time, hash, batch, piece, characteristic, point, value, verdict, source, gauge, raw, setup, operator) VALUES (?, ?, ?, ?, 1, ?, 's3', 1, ?, 'pass', 'gauge', 'wall', ?, 2, 'op 14')"  # noqa: E501
PIECE = "INSERT INTO piece (station, seq, time, hash, batch, piece, serial, verdict, operator) VALUES (?, ?, ?, ?, 1, ?, ?, 'pass', 'op 14')"  # noqa: E501
STATION, TIME, HASH = "0" * 16, "2026-01-01T00:00:00.000000Z", "0" * 64
print("ready", file=sys.stderr, flush=True)

for number in count(1):
    frame = b""
    while not frame.endswith(b"\r"):
        frame += port.read(port.in_waiting or 1)
    seq, value = 2 * number, round(float(frame[3:]) * 1e6)
    database.execute("BEGIN IMMEDIATE")
    database.execute(READING, (STATION, seq, TIME, HASH, seq, value, frame.decode()))
    database.execute(PIECE, (STATION, seq + 1, TIME, HASH, seq, str(number)))
    database.execute("COMMIT")
    print(number, value, flush=True)
