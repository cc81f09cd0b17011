"""Long runs of `record`. The suite runs a little of each, and `make soak` all of it."""

import itertools
import os
import random
import threading
import time

from qcstation.audit.verify_ledger import verify
from qcstation.fixtures.faults import random_faults
from qcstation.fixtures.gauges import MitutoyoMux
from qcstation.fixtures.parts import process
from qcstation.records.access import open_ledger
from qcstation.records.imports import unfinished_import

from support.commands import start_command
from support.recording import Recording
from support.shop import PATIENCE, frame

SHARE = 1 if os.environ.get("QCSTATION_SOAK") else 10


def test_killed_at_any_moment_it_loses_no_shown_piece_and_counts_no_half_one(shop):
    chance = random.Random(7)
    made = itertools.count()
    shown = {}
    for _ in range(200 // SHARE):
        with Recording(shop, "MAIN") as record:
            # Some kills land in the start: making the database, or ending the last run's piece.
            if chance.random() < 0.8:
                record.until("ready")
                # Both points of a part have one value, and the next part another.
                values = [f"{1.972 + next(made) % 180 / 10_000:.4f}" for _ in range(40)]
                shop.wire.send(b"".join(frame(value) * 2 for value in values))
            time.sleep(chance.uniform(0, 0.05))
        assert not shown.keys() & {piece["serial"] for piece in record.pieces}
        shown |= {piece["serial"]: piece["readings"]["s3"] for piece in record.pieces}

    with open_ledger(shop.database) as ledger:
        assert verify(ledger.records).problems == []
        pieces = list(ledger.records.stored_pieces(ledger.records.batch("L1")))
    kept = {p.piece.serial: [r.value / 1e6 for r in p.readings] for p in pieces if p.valid}
    assert shown
    assert shown.items() <= kept.items()
    assert list(kept) == [str(number + 1) for number in range(len(kept))]
    assert all(first == second for first, second in kept.values())
    print(f"{len(shown)} shown, {len(kept)} kept, {len(pieces) - len(kept)} abandoned")


def test_with_a_bench_and_an_import_killed_at_random_the_chain_stays_whole(shop):
    chance = random.Random(11)
    walls = [f"{1.985 + n % 15 / 1000:.3f}" for n in range(1000)]
    (shop.folder / "walls.csv").write_text("\n".join(["s3", *walls]))
    made, shown, cut_off, batch = itertools.count(), {}, 0, 1

    def pieces_in(name):
        with shop.records() as records:
            return (found := records.find_batch(name)) and records.tally(found).pieces

    for _ in range(100 if SHARE == 1 else 4):
        with Recording(shop, "MAIN") as record:
            record.until("ready")
            before = pieces_in(f"I{batch}")
            importer = start_command(
                *("import", shop.folder / "walls.csv", "--config", shop.config),
                *("--part", "ONE", "--batch", f"I{batch}", "--operator", "QE 2"),
            )
            while importer.is_alive() and pieces_in(f"I{batch}") == before:
                time.sleep(0.005)
            kills = [importer.kill, record.kill]
            chance.shuffle(kills)
            for kill in kills:
                for _ in range(chance.randrange(16)):
                    if record.process.is_alive():
                        # A frame a step, so that the import's pieces fall between two readings.
                        shop.wire.send(frame(f"{1.972 + next(made) // 2 % 180 / 10_000:.4f}"))
                    time.sleep(0.008)
                kill()
            importer.join()
        assert not any("stopped" in message for message in record.messages), record.messages
        shown |= {piece["serial"]: piece["readings"]["s3"] for piece in record.pieces}
        with shop.records() as records:
            if into := records.find_batch(f"I{batch}"):
                is_cut_off = bool(unfinished_import(records, into))
                cut_off, batch = cut_off + is_cut_off, batch + (not is_cut_off)

    with open_ledger(shop.database) as ledger:
        records = ledger.records
        assert verify(records).problems == []
        pieces = records.stored_pieces(records.batch("L1"))
        kept = {p.piece.serial: [r.value / 1e6 for r in p.readings] for p in pieces if p.valid}
        for number in range(1, batch):
            imported = records.stored_pieces(records.batch(f"I{number}"))
            assert [f"{piece.readings[0].value / 1e6:.3f}" for piece in imported] == walls
    assert shown
    assert shown.items() <= kept.items()
    assert cut_off
    print(f"{len(shown)} shown, {batch - 1} imports finished, {cut_off} found cut off")


def test_on_a_faulty_line_it_records_exactly_what_was_sent_whole(shop):
    pieces = 10_000 // SHARE
    gave_up = threading.Event()
    faults = random_faults(
        1, split=0.1, garbage=0.05, error=0.02, late=0.002, truncated=0.001, disconnect=0.002
    )
    gauge = MitutoyoMux(process(1_992_000, 4_000), faults, stall=lambda: gave_up.wait(20))
    with gauge.serve(pty=True) as port:
        shop.configure(wall='trigger = "request"\ntimeout = 0.5')
        shop.config.write_text(shop.config.read_text().replace(shop.wire.port, port))
        with Recording(shop, "ONE", "--count", pieces) as record:
            record.until("ready")
            while len(record.pieces) < pieces:
                asked, judged = len(gauge.sent), len(record.pieces)
                gave_up.clear()
                record.type()
                deadline = time.monotonic() + PATIENCE
                while len(gauge.sent) == asked:
                    assert time.monotonic() < deadline, record.messages[-3:]
                    time.sleep(0.0002)
                fault = gauge.sent[-1].fault
                if fault == "disconnect":
                    record.until("is connected")
                elif fault == "late":
                    record.until("No answer")
                    gave_up.set()
                elif fault in (None, "split", "garbage"):
                    record.piece()
                else:  # A press that waits behind a failed request is dropped with it.
                    record.until("Only part" if fault == "truncated" else "Switch it on")
                assert len(record.pieces) - judged <= 1
            assert record.wait() == 0

    assert {sent.fault for sent in gauge.sent} >= {
        "split",
        "garbage",
        "error",
        "late",
        "disconnect",
    }
    with shop.records() as records:
        assert verify(records).problems == []
        stored = [p.readings[0].value for p in records.stored_pieces(records.batch("L1"))]
    assert stored == [sent.value for sent in gauge.whole]
    assert len(stored) == pieces
