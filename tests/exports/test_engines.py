import csv
import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from qcstation.audit.verify_archive import verify_archive
from qcstation.lengths import Range
from qcstation.records.access import open_ledger
from qcstation.records.engines import engine_at
from qcstation.records.event_details import KnownDiameter
from qcstation.records.events import PairFitted

from support.line import ENGINES, assembling, enter, gauge
from support.paper import largest_words

EVER = ("--from", "2000-01-01")


@pytest.fixture(autouse=True)
def _two_engines(shop):
    shop.configure(ENGINES)
    with assembling(shop, "GAUGED", "=E1") as run:
        gauge(run, "50.004 50.005", "46.010")
        enter(run, "", "C", "A", "")
        run.bench.take_back("main 2", "QE 2", "stamp misread")
        enter(run, "B", "A", "", "E2", "A", "C", "")


def test_csv_has_a_row_for_each_fitting(qc):
    assert qc("export", "--engine", "=E1", "-o", "e.csv").returncode == 0
    with Path("e.csv").open(encoding="utf-8-sig", newline="") as file:
        first, void, again = csv.DictReader(file)
    expected = {"engine": "'=E1", "upper_colour": "blue", "housing_mm": "50.004"}
    expected |= {"clearance_lower_mm": "0.032", "journal_raw": r"02A+0046.010\r"}
    assert {key: first[key] for key in expected} == expected
    assert (void["status"], void["void_reason"]) == ("void", "taken back by QE 2: stamp misread")
    assert (again["position"], again["lower_grade"], again["housing_mm"]) == ("main 2", "C", "")


@pytest.mark.parametrize(("serial", "state"), [("=E1", "COMPLETE"), ("E2", "UNFINISHED")])
def test_the_record_of_one_engine_leads_with_its_state(qc, serial, state):
    qc("export", "--engine", serial, "-o", "e.pdf")
    assert largest_words("e.pdf") == f"Assembly record {state}"


def test_a_period_holds_its_engines_with_or_without_batches(shop, qc):
    assert "Wrote 2 engines" in qc("export", *EVER, "-o", "alone.xlsx").stdout
    assert openpyxl.load_workbook("alone.xlsx").sheetnames == ["Fittings"]
    shop.measure("ONE", "L1", "1.990")
    for name in ("both.xlsx", "both.pdf", "both.json"):
        assert "Wrote 1 batch and 2 engines" in qc("export", *EVER, "-o", name).stdout
    serials = [row[0] for row in openpyxl.load_workbook("both.xlsx")["Fittings"].values]
    assert serials == ["Engine", "=E1", "=E1", "=E1", "E2"]
    audit = json.loads(qc("verify", "both.json", "--json").stdout)
    assert (audit["ok"], audit["pieces"], audit["fittings"]) == (True, 1, 4)
    assert "--engines" in qc("export", *EVER, "-o", "readings.csv").stderr
    assert "Wrote 2 engines" in qc("export", *EVER, "--engines", "-o", "e.pdf").stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--engine", "E3"), 'Nothing was fitted to "E3"'),
        (("--engines", "--to", "2000-01-01"), "No engine was assembled"),
        (("--engine", "E2", "--format", "dfq"), "Choose csv, xlsx, pdf or json"),
    ],
)
def test_an_export_with_nothing_to_hold_is_refused(qc, options, message):
    assert message in qc("export", *options).stderr


def test_an_archive_without_any_one_entry_or_engine_fails(qc):
    path = Path("e.json")
    qc("export", "--engines", "-o", path)
    whole = json.loads(path.read_bytes())
    assert verify_archive(path, whole["engines"][0]["summary"]["head"]).ok
    for items in (whole["engines"], whole["engines"][0]["entries"]):
        for index in range(len(items)):
            removed = items.pop(index)
            path.write_text(json.dumps(whole))
            assert not verify_archive(path).ok, removed
            items.insert(index, removed)


@pytest.mark.parametrize(
    ("wrong", "problem"),
    [
        ({}, None),
        ({"pair": ("A", "A")}, "differs from its scheme, which offers A+B"),
        ({"clearance": Range(30_000, 40_000)}, "a clearance that"),
        ({"journal": KnownDiameter("B", 46_030_000)}, "should have no pair"),
        ({"change": {"A": -1}}, "other shells from the stock"),
        ({"follows": ""}, "does not follow"),
        ({"position": "main 1"}, "a second time"),
        ({"raw": r"02A+0046.001\r"}, "differs from its raw frame"),
    ],
)
@pytest.mark.damages_records
def test_verify_selects_again_even_where_the_hashes_agree(shop, qc, wrong, problem):
    with open_ledger(shop.database) as ledger:
        model, engine = (engine_at(ledger.records, ledger.station, s) for s in ("=E1", "E2"))
        fitting = replace(model.fitted[0].fitting, position="main 2", follows=engine.head)
        if "raw" in wrong:
            [reading] = fitting.journal.readings
            wrong = {"journal": replace(fitting.journal, readings=(replace(reading, **wrong),))}
        fitting = replace(fitting, **wrong)
        ledger.record(PairFitted("E2", "MAIN", engine.defined.seq, fitting), "op 14")
    problems = json.loads(qc("verify", "--json").stdout)["problems"]
    if problem:
        assert problems[0].startswith('Engine "E2": ')
        assert problem in problems[0]
    else:
        assert not problems
