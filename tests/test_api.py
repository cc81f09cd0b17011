import subprocess
import sys
from datetime import date, datetime
from decimal import Decimal

import pandas as pd
import pytest

from qcstation.api import OutsideScheme, Refusal, bush, load_scheme, nm, pieces, readings, select

SCHEME = load_scheme("iso13778-5")


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: select(SCHEME, housing="Z", journal="A"), 'no housing grade "Z"'),
        (lambda: nm("x"), "not a number"),
        (lambda: nm("1,984"), "decimal point"),
        (lambda: nm(Decimal("NaN")), "not a length"),
        (lambda: nm("1", "cm"), "mm, um or in"),
        (lambda: SCHEME.grading("shell"), "wall, housing, journal"),
        (lambda: bush("30 A 34 x 20 - S5", edition=1999), "in quotes"),
    ],
)
def test_bad_input_is_refused(call, said):
    with pytest.raises(Refusal, match=said):
        call()


def test_a_size_outside_the_scheme_is_a_refusal_of_its_own_kind():
    with pytest.raises(Refusal, match="above every grade") as raised:
        select(SCHEME, housing=nm("50.019"), journal="A")
    assert raised.type is OutsideScheme


def test_importing_it_loads_no_heavy_library():
    code = "import sys, qcstation.api; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "pydantic", "sqlalchemy"} & set(loaded)


def test_readings_are_the_csv_export_with_types(history, exported):
    found = readings(config=history, batch=["shells", "pins"])
    csv = pd.read_csv(exported("csv", "shells", "pins"), dtype=found.dtypes.drop("time").to_dict())
    csv["time"] = pd.to_datetime(csv["time"]).astype("datetime64[us, UTC]")
    # A CSV file guards text that a spreadsheet would take for a formula.
    pd.testing.assert_frame_equal(found.drop(columns="raw"), csv.drop(columns="raw"))
    types = found.dtypes[["serial", "point", "value_mm", "part_temperature_c"]].astype(str)
    assert list(types) == ["string", "Int64", "Float64", "Float64"]
    assert list(found["value_mm"][:4]) == [1.975, 1.974, 1.980, 1.970]
    assert found.query("characteristic == 'look'")["value_mm"].isna().all()


def test_users_text_stays_as_it_was_typed(history):
    found = readings(config=str(history / "station.toml"), part="STEP")
    assert list(found["serial"]) == ["007", '@A1,";', "-2+3"]
    assert set(found["batch"]) == {"=1+1 <b>&F ../x"}


def test_pieces_have_their_verdicts_and_join_their_readings(history):
    found = pieces(config=history, batch="shells")
    assert found[["serial", "verdict", "grade", "status"]].fillna("").to_numpy().tolist() == [
        ["1", "pass", "A", "valid"],
        ["2", "pass", "B", "valid"],
        ["3", "fail", "", "valid"],
        ["", "abandoned", "", "void"],
        ["4", "pass", "C", "void"],
        ["5", "pass", "B", "valid"],
    ]
    assert set(found["batch_state"] + " " + found["order"]) == {"released WO-1"}
    counts = readings(config=history, batch="shells")["piece_id"].value_counts()
    assert list(counts[found["piece_id"]]) == [2, 2, 3, 1, 2, 2]


@pytest.mark.parametrize("frame", [readings, pieces])
@pytest.mark.parametrize("choice", [{"batch": "empty"}, {"batch": []}, {"end": "2001-01-01"}])
def test_an_empty_result_has_the_same_columns_and_types(history, frame, choice):
    empty = frame(config=history, **choice)
    assert empty.empty
    assert empty.dtypes.equals(frame(config=history).dtypes)


def test_amendments_dispositions_and_days_apply(qc, imported, monkeypatch):
    monkeypatch.setattr("qcstation.exports.data_frames._ROWS_AT_A_TIME", 2)
    rows = ["1.990,2024-03-01 23:59", "1.900,2024-03-02 00:00", "1.991,2024-03-03 00:00"]
    imported("ONE", "L1", "s3,time", *rows)
    signed = ("--by", "QE 2", "--reason", "typo")
    assert qc("batch", "amend", "L1", "--name", "L7", "--lot", "Cu 9", *signed).returncode == 0
    assert qc("dispose", "L7", "2", "--as", "scrap", *signed).returncode == 0
    assert list(readings(batch="L1")["batch"].items()) == [(0, "L7"), (1, "L7"), (2, "L7")]
    for day in ("2024-03-02", date(2024, 3, 2), pd.Timestamp("2024-03-02")):
        [piece] = pieces(start=day, end=day).itertuples()
        assert (piece.material_lot, piece.disposition, piece.source) == (
            "Cu 9",
            "scrap",
            "imported",
        )
        assert piece.time == datetime(2024, 3, 2).astimezone()


@pytest.mark.parametrize(
    ("choice", "said"),
    [
        ({"batch": "shell"}, 'no batch "shell"'),
        ({"batch": 7}, "in quotes"),
        ({"part": "MAINS"}, 'No batch is of a part "MAINS"'),
        ({"start": "1 March"}, "not a day"),
        ({"start": pd.Timestamp("2026-03-01 06:00")}, "not a day"),
        ({"start": "2026-03-02", "end": "2026-03-01"}, "reversed"),
    ],
)
def test_a_bad_choice_of_records_is_refused(history, choice, said):
    with pytest.raises(Refusal, match=said):
        readings(config=history, **choice)
