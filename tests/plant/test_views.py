"""The views for other programs say what the exports and `batches` say."""

import csv
import json
import shutil
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import pytest

from qcstation.plant.sync import sync

from support.samples import sample

BY = ("--by", "QE 2", "--reason", "as agreed")
CORRECTIONS = [
    ("batch", "amend", "pins", "--name", "pegs", "--order", "WO-2", "--lot", "Al 9", *BY),
    ("batch", "amend", "pegs", "--order", "WO-3", "--quantity", "50", *BY),
    ("batch", "reopen", "shells", *BY),
    ("batch", "amend", "shells", "--customer", "", *BY),
    ("dispose", "shells", "3", "--as", "rework", *BY),
    ("dispose", "shells", "3", "--as", "scrap", *BY),
    ("exclude", "shells", "1", *BY),
    ("exclude", "shells", "2", *BY),
    ("exclude", "shells", "1", "--undo", *BY),
    ("batch", "reject", "looks", *BY),
    ("import", "in.csv", "--part", "ODD", "--batch", "old", "--operator", "QE 2"),
]


def view(plant, name, role="office"):
    from psycopg.rows import dict_row

    with plant.connect(role) as connection:
        query = f"SELECT * FROM qcstation_{name}"
        return connection.cursor(row_factory=dict_row).execute(query).fetchall()


def assert_views_match_exports(qc, plant, *configs):
    batches, readings = [], []
    for config in configs:
        listed = json.loads(qc("batches", "--json", "--config", config).stdout)["batches"]
        batches += listed
        for batch in listed:
            qc("export", "-o", "out.csv", "--config", config, "--", batch["batch"])
            rows = csv.DictReader(Path("out.csv").read_text("utf-8-sig").splitlines())
            readings += [row for row in rows if row["status"] == "valid"]
            Path("out.csv").unlink()

    def typed(name, value):
        if value in ("", None):
            return None
        if name in ("time", "opened"):
            return datetime.fromisoformat(value)
        if name.endswith("_mm") or name == "point":
            return Decimal(value)
        return value.removeprefix("'") if isinstance(value, str) else value

    def assert_same(found, exported, names):
        expected = {tuple(typed(name, row[name]) for name in names) for row in exported}
        assert {tuple(row[name] for name in names) for row in found} == expected
        assert len(found) == len(expected) > 0

    found = view(plant, "readings")
    assert_same(found, readings, found[0].keys() - {"batch_id"})
    pieces = [row | {"verdict": row["piece_verdict"]} for row in readings]
    names = "station", "batch", "part", "piece_id", "serial", "verdict", "grade", "colour"
    assert_same(view(plant, "pieces"), pieces, names)
    found = view(plant, "batches")
    batches = [batch | {"order_number": batch["order"]} for batch in batches]
    assert_same(found, batches, found[0].keys() - {"batch_id"})


def test_with_every_kind_of_correction_at_two_benches(history, plant, qc):
    for folder in ("plain", "corrected"):
        Path(folder).mkdir()
        shutil.copy(history / "station.toml", folder)
    shutil.copy(sample(2, ".db"), "plain/records.db")
    shutil.copy(history / "records.db", "corrected")
    with Path("corrected/station.toml").open("a") as file:
        file.write(
            '[parts.ODD]\ndescription = "\\u0000"\nmeasure.s3 = { gauge = "wall", upper = 2 }'
        )
    Path("in.csv").write_text("time,s3\n2025-03-01 08:00,1.990\n")
    for command in CORRECTIONS:
        done = qc(*command, "--config", "corrected")
        assert done.returncode == 0, done.stderr
    for folder in ("plain", "corrected"):
        list(sync(Path(folder, "records.db"), plant.url))
    plant.add_documented_roles()
    assert_views_match_exports(qc, plant, "plain", "corrected")

    batches = {batch["batch"]: batch for batch in view(plant, "batches")}
    pegs = batches["pegs"]
    assert (pegs["order_number"], pegs["material_lot"], pegs["quantity"]) == ("WO-3", "Al 9", 50)
    assert (batches["shells"]["customer"], batches["shells"]["state"]) == (None, "open")
    pieces = view(plant, "pieces")
    assert {piece["batch_id"] for piece in pieces if piece["batch"] == "pegs"} == {pegs["batch_id"]}
    assert [piece["time"].year for piece in pieces if piece["batch"] == "old"] == [2025]
    assert {
        (piece["batch"], piece["serial"]): (
            piece["disposition"],
            piece["excluded"],
            piece["drift_flagged"],
        )
        for piece in pieces
        if piece["batch"] in ("shells", "pegs")
    } == {
        ("shells", "1"): (None, False, False),
        ("shells", "2"): (None, True, False),
        ("shells", "3"): ("scrap", False, False),
        ("shells", "5"): (None, False, False),
        ("shells", "S-1"): (None, False, False),
        ("shells", "S-2"): ("scrap", False, False),
        ("pegs", "1"): (None, False, True),
        ("pegs", "2"): (None, False, True),
    }


def test_after_an_upgrade_the_office_and_no_stranger_reads_them(shop, plant, qc):
    import psycopg

    plant.sql(sample(1, ".sql").read_text("utf-8"))
    plant.add_documented_roles()
    plant.add_role("stranger")
    list(sync(shutil.copyfile(sample(1, ".db"), shop.database), plant.url))
    assert_views_match_exports(qc, plant, shop.config)
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        view(plant, "readings", "stranger")
    writable = "SELECT table_name FROM information_schema.views WHERE is_insertable_into = 'YES'"
    assert plant.sql(f"{writable} AND table_schema = 'public'") == [("qcstation_format",)]
