"""Power cuts under the real `record`. The suite makes 20, and `make soak` 1,000."""

import json
import os
import random
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from qcstation.audit.verify_ledger import verify
from qcstation.errors import Refusal
from qcstation.records.access import open_ledger

from support.power_cuts import Disk, read_calls, strace
from support.shop import PATIENCE, frame

SOAK = bool(os.environ.get("QCSTATION_SOAK"))
CUTS, SHIFTS = (1000, [115, 5, 60]) if SOAK else (20, [58])
"""How many cuts are made, and the pieces of each run of `record`."""
PIECES_TO_A_CHECKPOINT = 55

WITHOUT_SYNC = """
from qcstation.cli.app import main
from qcstation.records import writer
connect = writer.connect_durably
writer.connect_durably = lambda *given, **named: connect(*given, "synchronous = OFF", **named)
main()
"""

pytestmark = pytest.mark.skipif(not (SOAK or shutil.which("strace")), reason="it needs strace")


def trace_shifts(shop, shifts, program=("-m", "qcstation")):
    """Records on a new database, and gives every call that wrote to it or announced a piece."""
    log, chance = shop.folder / "calls.log", random.Random(1)
    for pieces in shifts:
        command = [*strace(log), sys.executable, *program, "record", "--json", "--part", "MAIN"]
        command += ["--batch", "L1", "--operator", "op 14", "--count", str(pieces)]
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        with subprocess.Popen(command, **pipes) as record:
            assert b"ready\n" in iter(record.stderr.readline, b"")
            for number in range(1, pieces + 1):
                shop.wire.send(frame(f"{chance.gauss(1.981, 0.002):.4f}") * 2)
                assert record.stdout.readline()
                if number % PIECES_TO_A_CHECKPOINT == 0:
                    time.sleep(1)  # the bench makes one when it is idle
            assert record.wait(PATIENCE) == 0
    calls = list(read_calls(log, shop.database))
    log.unlink()
    return calls


def faults_after_cuts(calls, cuts):
    """Cuts the power after some of the calls, and gives what is wrong at each restart."""
    chance, disk = random.Random(2), Disk()
    # Creating the database and its checkpoints take few of the calls, and get half of the cuts.
    rare = [n for n, call in enumerate(calls) if call.kind != "print" and "-wal" not in call.name]
    moments = chance.choices(rare, k=cuts // 2) + chance.choices(range(len(calls)), k=cuts // 2)
    for number, call in enumerate(calls):
        disk.take(call)
        for _ in range(moments.count(number)):
            with TemporaryDirectory() as folder:
                disk.cut(Path(folder), chance)
                if fault := fault_at_restart(Path(folder, "records.db"), disk.printed):
                    yield f"after call {number} ({call.kind} {call.name}): {fault}"


def fault_at_restart(database, printed):
    announced = {p["serial"]: p["readings"]["s3"] for p in map(json.loads, printed.splitlines())}
    try:
        with open_ledger(database) as ledger:
            records, problems = ledger.records, verify(ledger.records).problems
            pieces = [p for batch in records.batches() for p in records.stored_pieces(batch)]
    except Refusal as refusal:
        return str(refusal)
    kept = {p.piece.serial: [r.value / 1e6 for r in p.readings] for p in pieces if p.valid}
    if lost := [serial for serial in announced if kept.get(serial) != announced[serial]]:
        return f"announced pieces are lost: {lost}"
    return " ".join(problems)


def loses_pieces(calls):
    return any("announced pieces are lost" in fault for fault in faults_after_cuts(calls, 40))


def test_after_a_power_cut_the_bench_starts_with_every_announced_piece(shop):
    calls = trace_shifts(shop, SHIFTS)
    announcements = [n for n, call in enumerate(calls) if call.kind == "print"]
    assert len(announcements) == sum(SHIFTS)
    in_first_shift = calls[announcements[0] : announcements[SHIFTS[0] - 1]]
    assert any(call.name == "records.db" for call in in_first_shift), "there was no checkpoint"
    assert list(faults_after_cuts(calls, CUTS)) == []
    assert loses_pieces([call for call in calls if call.kind != "sync"])


@pytest.mark.skipif(not SOAK, reason="the test above also takes the syncs out of its calls")
def test_with_synchronous_off_the_same_cuts_lose_announced_pieces(shop):
    assert loses_pieces(trace_shifts(shop, [10], program=("-c", WITHOUT_SYNC)))
