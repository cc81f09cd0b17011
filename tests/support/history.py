"""Fixtures for the tests of exports, imports and statistics."""

import pytest

from qcstation.records import batches
from qcstation.records.access import open_ledger
from qcstation.records.batches import Order

from support.shop import Shop
from support.verifying import assert_records_verify

PARTS = """
[masters.M12]
size = 12.000
drift = 0.002

[parts.PIN]
expansion = 23
drawing = "D-4471"
measure.D = { gauge = "block", upper = 12.010, master = "M12" }
measure.look = { method = "visual" }

[parts.LOOK]
measure.look = { method = "visual" }

[parts.STEP]
measure."=h" = { gauge = "wall", lower = -0.010, upper = 0.010 }
"""
CALIBRATION = 'asset = "G-0412"\ncertificate = "K 118"\ncalibration_due = 2099-01-31'


@pytest.fixture(scope="session")
def history(tmp_path_factory):
    """The folder of a station with one of everything in its records. Tests only read it."""
    folder = tmp_path_factory.mktemp("history")
    with Shop(folder) as shop:
        shop.configure(PARTS, wall=CALIBRATION)
        order = Order("WO-1", "CuPb 7", "Łódź Ελλάς Моторы")
        with shop.bench("MAIN", "shells", order=order) as running:
            running.piece("1.975 1.974")  # 1: grade A
            running.piece("1.980 1.970")  # 2: grade B, with a low crown reading
            running.read("1.989")
            running.bench.redo()
            running.piece("1.993 1.991")  # 3: too thick
            running.read("1.981")
            running.bench.end()  # abandoned
            running.piece("1.986 1.985")  # 4: grade C, voided below
            running.piece("1.982 1.983")  # 5: grade B
        with shop.bench("PIN", "pins") as running:
            running.bench.set_temperatures("30")
            running.bench.master()
            running.read("0.001", channel=2)
            running.piece("-0.004 go")
            running.piece("0.003 no-go")
            running.bench.master()
            running.read("0.006", channel=2)
        with shop.bench("STEP", "=1+1 <b>&F ../x", operator="<r>&</r>") as running:
            for serial, size in (("007", "-0.004"), ('@A1,";', "0.002"), ("-2+3", "0.001")):
                running.bench.scan(serial)
                running.piece(size)
        shop.measure("LOOK", "looks", "go", "no-go")
        shop.measure("MAIN", "empty")
        with open_ledger(shop.database) as ledger:
            shells = ledger.records.batch("shells")
            batches.void(ledger, shells, "4", "QE 2", "dropped")
            batches.release(ledger, shells, "QE 2", "reject scrapped")
    assert_records_verify(folder)
    return folder


@pytest.fixture
def exported(qc, history, tmp_path):
    """Exports from that station, and gives the file."""

    def run(format, *arguments):
        path = tmp_path / f"out-{format}"
        done = qc("export", *arguments, "--format", format, "-o", path, "--config", history)
        assert done.returncode == 0, done.stderr
        return path

    return run


@pytest.fixture
def imported(qc, shop):
    """Adds a batch to the `shop`, from the lines of a table."""

    def run(part, batch, *lines):
        table = shop.folder / "in.csv"
        table.write_text("\n".join(lines), encoding="utf-8")
        done = qc("import", table, "--part", part, "--batch", batch, "--operator", "QE 2")
        assert done.returncode == 0, done.stderr

    return run
