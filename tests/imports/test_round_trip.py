"""Our own exports import again to the same pieces."""

import pytest

from qcstation.records import batches
from qcstation.records.access import open_ledger
from qcstation.records.stored_batch import StoredBatch

PARTS = """
[parts.ROD]
measure.s3 = { gauge = "wall", points = ["25", "1"], lower = 1.972, upper = 1.990 }
measure.look = { method = "visual" }
measure.D = { gauge = "block", lower = 30.000, upper = 30.050 }
compute.taper = { formula = "range(s3)", upper = 0.004 }
[parts.INCH]
unit = "in"
measure.D = { gauge = "block", lower = 1.1811, upper = 1.1831 }
"""


def measure_rods(shop):
    with shop.bench("ROD", "OUT") as running:
        bench = running.bench
        running.piece("1.980 1.983 go 30.020")
        bench.scan("=Jörg, " + "long " * 9 + "serial")
        running.piece("1.975 1.985 go 30.030")
        bench.scan("spare")
        running.piece("1.980 1.983 no-go 30.010")
        running.read("1.995")  # withdrawn
        bench.redo()
        running.piece("1.986 1.989 go 30.040")
        running.read("1.979", "1.982", "1.988")  # one too many, so in doubt
        bench.check(go=True)
        running.read("30.021", channel=2)
        running.read("1.999")  # a reject, ended early
        bench.end()
        running.read("1.975")  # abandoned
        bench.end()
    with open_ledger(shop.database) as ledger:
        batches.void(ledger, ledger.records.batch("OUT"), "1", "QE 2", "dirt")
    return ["fail", "fail", "pass", "undecided", "fail"]


def measure_inches(shop):
    shop.measure("INCH", "OUT", "30.020", "30.060")
    return ["pass", "fail"]


def valid_pieces(shop, name):
    with shop.records() as records:
        return [
            (
                each.piece.serial,
                each.piece.verdict,
                {(r.characteristic, r.point): (r.value, r.verdict) for r in each.readings},
            )
            for each in StoredBatch(records, records.batch(name)).pieces()
            if each.valid
        ]


@pytest.mark.parametrize(("part", "measure"), [("ROD", measure_rods), ("INCH", measure_inches)])
def test_every_export_imports_to_the_same_pieces(shop, qc, part, measure):
    shop.configure(PARTS)
    verdicts = measure(shop)
    pieces = valid_pieces(shop, "OUT")
    assert [verdict for _, verdict, _ in pieces] == verdicts
    for file, *options in (["a.csv"], ["b.csv", "--decimal-comma"], ["c.dfq"], ["d.xlsx"]):
        assert qc("export", "OUT", "--format", file[2:], "-o", file, *options).returncode == 0
        done = qc("import", file, "--part", part, "--batch", file, "--operator", "QE 2")
        assert done.returncode == 0, done.stderr
        assert valid_pieces(shop, file) == pieces, file
        assert "limits differ" not in done.stderr
    qc(
        "import",
        "d.xlsx",
        "--sheet",
        "Pieces",
        "--part",
        part,
        "--batch",
        "P",
        "--operator",
        "QE 2",
    )
    assert [piece[:2] for piece in valid_pieces(shop, "P")] == [piece[:2] for piece in pieces]
