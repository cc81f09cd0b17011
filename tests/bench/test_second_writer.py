"""Office work by command, beside a running bench."""

import json
from pathlib import Path
from types import SimpleNamespace

import pytest

from qcstation.bench.events import Stopped
from qcstation.bench.machine.states import SerialQueried
from qcstation.records import import_draft, ledger
from qcstation.records.access import open_bench_ledger
from qcstation.records.lock_file import is_bench_running
from qcstation.records.standing import standing_of

BY = ("--by", "QE 2", "--reason", "checked")
SUPPLIED = """
[parts.SHORT]
scheme = "iso13778-3"
shortest_supply = true
measure.s3 = { gauge = "wall" }
"""


def import_walls(qc, batch, count, *options):
    rows = [f"S-{n + 1},1.99{n % 10}" for n in range(count)]
    Path("walls.csv").write_text("\n".join(["serial,s3", *rows]))
    return qc(
        "import", "walls.csv", "--part", "ONE", "--batch", batch, "--operator", "QE 2", *options
    )


def serials(shop, batch):
    with shop.records() as records:
        return [p.piece.serial for p in records.stored_pieces(records.batch(batch)) if p.valid]


def test_an_idle_bench_shows_a_void_an_amendment_and_a_release(shop, qc):
    with shop.bench("ONE") as run:
        run.piece("1.990"), run.piece("2.030")
        assert qc("void", "L1", "2", *BY).returncode == 0
        run.until(lambda: run.bench.view().tally.pieces == 1)
        assert run.bench.view().verdict is None
        assert qc("batch", "amend", "L1", "--name", "L7", *BY).returncode == 0
        run.until(lambda: run.bench.batch.name == "L7")
        assert qc("batch", "release", "L7", *BY).returncode == 0
        run.until(lambda: run.bench.view().halted)
        assert Stopped('Batch "L7" is released.') in run.events


def test_no_piece_goes_into_a_batch_that_was_released_a_moment_ago(shop, qc):
    with shop.bench("ONE", poll_interval=0) as run:
        run.piece("1.990")
        assert qc("batch", "release", "L1", *BY).returncode == 0
        run.read("1.995")
        assert len(run.pieces) == 1
    assert serials(shop, "L1") == ["1"]


def test_redo_cannot_void_a_piece_that_a_command_has_voided(shop, qc):
    with shop.bench("ONE", poll_interval=0) as run:
        run.piece("1.990")
        qc("void", "L1", "1", *BY)
        run.bench.redo()
        assert "nothing to redo" in run.notices[-1]


@pytest.mark.parametrize(
    "command",
    [("batch", "close", "L1"), ("batch", "release", "L1"), ("remeasure", "L1", "1")],
    ids=["close", "release", "remeasure"],
)
def test_what_would_change_the_piece_in_hand_waits_for_it(shop, qc, command):
    with shop.bench("MAIN") as run:
        run.piece("1.980 1.980")
        run.read("1.985")
        refused = qc(*command, *BY)
        assert (refused.returncode, "in hand at the bench" in refused.stderr) == (2, True)
        run.read("1.986")
        assert [piece.serial for piece in run.pieces] == ["1", "2"]
        assert qc(*command, *BY).returncode == 0


def test_an_import_goes_in_between_the_readings_of_a_piece(shop, qc):
    with shop.bench("MAIN") as run:
        run.read("1.985")
        assert import_walls(qc, "L2", 100).returncode == 0
        run.read("1.986")
        assert run.pieces[-1].sizes == {"s3": [1_985_000, 1_986_000]}
    assert len(serials(shop, "L2")) == 100


def test_the_bench_counts_on_from_an_import_into_its_own_batch(shop, qc):
    Path("counted.csv").write_text("s3\n1.991\n1.992\n")
    with shop.bench("ONE", poll_interval=0) as run:
        run.piece("1.990")
        qc("import", "counted.csv", "--part", "ONE", "--batch", "L1", "--operator", "QE 2")
        assert run.piece("1.995").serial == "4"
        assert run.bench.view().tally.pieces == 4


def test_a_scan_is_queried_if_an_import_takes_its_serial(shop, qc):
    with shop.bench("ONE", poll_interval=0) as run:
        run.bench.scan("S-1")
        assert import_walls(qc, "L1", 1).returncode == 0
        run.read("1.995")
        assert (run.pieces, type(run.bench.view().phase)) == ([], SerialQueried)


def test_an_import_that_is_cut_off_says_so_and_can_be_finished(shop, qc, monkeypatch):
    def interrupt(_seconds):
        raise KeyboardInterrupt

    with shop.bench("ONE", poll_interval=0) as run:
        with monkeypatch.context() as patch:
            patch.setattr(import_draft, "_SLICE", 20)
            patch.setattr(import_draft, "time", SimpleNamespace(sleep=interrupt))
            assert "only 10 of the 45 pieces" in import_walls(qc, "L1", 45).stderr
        run.read("1.995")
        assert (run.pieces, run.bench.view().obstacle.cause) == ([], "import")
        with shop.records() as records:
            doubts = standing_of(records, records.batch("L1")).doubts
        assert any("10 of the 45 pieces" in doubt for doubt in doubts)
        assert "same file" in import_walls(qc, "L1", 44).stderr

        assert import_walls(qc, "L1", 45).returncode == 0
        assert run.piece("1.986").serial == "1"
    assert serials(shop, "L1") == [*(f"S-{n}" for n in range(1, 46)), "1"]


def test_a_piece_that_falls_due_behind_a_scan_is_announced(shop, qc):
    with shop.bench("ONE", poll_interval=0) as run:
        run.piece("1.990")
        run.bench.scan("A2")
        assert qc("remeasure", "L1", "1", *BY).returncode == 0
        run.bench.catch_up()
        assert run.notices[-1] == "Piece 1 is due again. The part after A2 takes its serial."
        assert [run.piece(size).serial for size in ("1.991", "1.992")] == ["A2", "1"]


def test_a_stock_adjustment_decides_the_next_grade(shop, qc):
    shop.configure(SUPPLIED)
    # In scheme 3, grade A is 1.980 to 1.984 and grade B is 1.977 to 1.981.
    with shop.bench("SHORT", poll_interval=0) as run:
        for plenty, count, short in [("A", 5, "B"), ("B", 50, "A"), ("A", 500, "B")]:
            assert qc("stock", "adjust", "SHORT", plenty, "--add", count, *BY).returncode == 0
            assert run.piece("1.9805").grade.name == short


def test_without_its_lock_file_the_chain_still_does_not_fork(shop, qc):
    with shop.bench("MAIN", poll_interval=0) as run:
        run.piece("1.980 1.980")
        run.read("1.985")
        Path("records.db.lock").unlink()
        assert qc("batch", "open", "L2", "--part", "ONE", "--operator", "QE 2").returncode == 0
        run.bench.catch_up()
        assert "Another program ended the piece in hand" in run.notices[-1]
        assert run.piece("1.975 1.976").sizes == {"s3": [1_975_000, 1_976_000]}
    assert json.loads(qc("verify", "--json").stdout)["problems"] == []


def test_a_bench_takes_a_deleted_lock_file_again_and_keeps_its_piece(shop, qc):
    with shop.bench("MAIN") as run:
        run.read("1.985")
        Path("records.db.lock").unlink()
        run.ledger.poll()
        assert qc("batch", "open", "L2", "--part", "ONE", "--operator", "QE 2").returncode == 0
        assert "in hand at the bench" in qc("batch", "release", "L1", *BY).stderr
        run.read("1.986")
        assert [piece.sizes for piece in run.pieces] == [{"s3": [1_985_000, 1_986_000]}]
    assert not is_bench_running(shop.database)


def test_a_second_bench_is_refused(shop, monkeypatch):
    monkeypatch.setattr("qcstation.records.access._WAIT_FOR_BENCH", 0)
    with shop.bench("ONE"), pytest.raises(ledger.RecordFailure, match="running bench"):
        open_bench_ledger(shop.database).__enter__()


def test_a_checkpoint_runs_only_under_the_write_lock(shop, monkeypatch):
    connect, locked = ledger.connect_durably, []

    def spy(path):
        other = connect(path, "busy_timeout = 0")
        with pytest.raises(ledger.sqlite3.OperationalError, match="locked"):
            other.execute("BEGIN IMMEDIATE")
        locked.append(path)
        return other

    monkeypatch.setattr(ledger, "connect_durably", spy)
    with shop.bench("ONE") as run:
        sql = run.ledger.records.connection.exec_driver_sql
        assert sql("PRAGMA wal_autocheckpoint").scalar() == 0
    assert locked
