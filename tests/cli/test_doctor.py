import json
import shutil
from datetime import timedelta
from pathlib import Path

import pytest

from qcstation.clock import now
from qcstation.gauges.config import line_of
from qcstation.gauges.ports import Connection
from qcstation.station.station_file import load_station

from support.recording import Recording
from support.station_files import PIN, ROD_SCHEME, many, write, write_station

BUSH = 'designation = "{}"\nmeasure.s3 = {{ gauge = "hand" }}\n'


def warnings(qc, subject, words=""):
    findings = json.loads(qc("doctor", "--json").stdout)["findings"]
    return [
        each["message"]
        for each in findings
        if (each["level"], each["subject"]) == ("warning", subject) and words in each["message"]
    ]


def test_doctor_names_a_missing_port(shop, qc):
    shop.wire.unplug()
    examined = qc("doctor")
    assert examined.returncode == 1
    assert f"PROBLEM  port {shop.wire.port}" in examined.stdout


def test_problems_come_first_and_many_parts_take_few_lines(qc):
    write("rod.toml", ROD_SCHEME.replace("0.060", "0.040"))
    rods = many('scheme = "rod.toml"\nmeasure.s3 = { gauge = "hand" }', 30).replace(".P", ".R")
    write_station(many(BUSH.format("30 A 34 x 1# - S5"), 100) + rods)
    done = qc("doctor")
    lines = [" ".join(line.split()) for line in done.stdout.splitlines()]
    assert done.returncode == 1
    assert lines[0].startswith("PROBLEM part R0 station.toml: parts.R0.scheme: The scheme fails")
    assert lines[1].startswith("PROBLEM 29 more")
    assert "ok 100 parts sound; --json lists their limits" in lines
    assert len(lines) <= 10

    shown = json.loads(qc("doctor", "--json").stdout)
    assert (shown["ok"], len(shown["problems"])) == (False, 30)
    assert {"level": "ok", "subject": "part P99", "message": "s3 1.985 to 2.000"} in shown[
        "findings"
    ]


@pytest.mark.parametrize(
    ("designation", "keys", "assumed"),
    [
        ("30 A 34 x 21 - S5", "", ["S5 is assumed to have a steel backing"]),
        ("30 A 34 x 21 - S5", 'backing = "steel"', []),
        ("30 A 34 x 21 - T90", "", []),
        ("DIN 1494 14B 16 x 15", "", ["DIN 1494 is the forerunner"]),
    ],
)
def test_each_assumption_is_shown(qc, designation, keys, assumed):
    write_station(f"[parts.B]\n{BUSH.format(designation)}{keys}")
    notes = [note for note in warnings(qc, "part B") if "plausible" not in note]
    assert len(notes) == len(assumed)
    assert all(words in note for words, note in zip(assumed, notes, strict=True))


def test_the_suggested_plausible_catches_a_turn_of_the_thimble(qc):
    journal = '[parts.J]\nmeasure.D = {{ gauge = "hand", lower = 66.65, upper = 66.70{} }}'
    write_station(journal.format(""))
    [advice] = warnings(qc, "part J")
    # A good journal misread by 0.5 is at most 66.20 or at least 67.15: these are halfway there.
    suggestion = "plausible = { lower = 66.43, upper = 66.93 }"
    assert advice.endswith(suggestion)
    write_station(journal.format(f", {suggestion}"))
    assert not warnings(qc, "part J")


@pytest.mark.parametrize(
    "keys",
    [
        "lower = 19.75, upper = 20.25",  # a misreading can be within the limits
        "lower = 0.040, upper = 0.080",
        "upper = 12",
        "lower = 11.992, upper = 12, reference = 12",
    ],
)
def test_plausible_is_not_suggested_where_it_would_not_help(qc, keys):
    write_station(f'[parts.P]\nmeasure.D = {{ gauge = "hand", {keys} }}')
    assert not warnings(qc, "part P")


@pytest.mark.parametrize(
    ("part", "gauge", "asked"),
    [
        (f"expansion = 11.5\n{PIN}", "", 1),
        (f"expansion = 11.5\n{PIN}", "expansion = 11.5", 0),
        (f"expansion = 11.5\n{PIN.replace('}', ', reference = 12 }')}", "", 0),
        (PIN, "", 0),
    ],
)
def test_a_gauge_with_no_master_is_asked_for_its_expansion(qc, part, gauge, asked):
    write_station(many(part, 3), gauge=gauge)
    assert len(warnings(qc, "gauge hand", "expansion = 11.5")) == asked


def test_a_port_in_use_is_a_problem_only_while_no_bench_runs(shop, qc):
    with Recording(shop, "ONE") as record:
        record.until("ready")
        examined = qc("doctor")
        assert (examined.returncode, "the bench is running" in examined.stdout) == (0, True)
    other_program = Connection(shop.wire.port, line_of(load_station().gauges["wall"]))
    assert "is in use" in json.loads(qc("doctor", "--json").stdout)["problems"][0]
    other_program.close()


def test_a_clock_behind_the_records_is_a_problem(shop, qc, monkeypatch):
    shop.measure("ONE", "L1", "1.990")
    monkeypatch.setattr("qcstation.bench.doctor.now", lambda: now() - timedelta(days=800))
    [problem] = json.loads(qc("doctor", "--json").stdout)["problems"]
    assert problem.startswith("clock: The clock says")


def test_time_that_once_ran_backwards_is_reported_with_who_answered(shop, qc, monkeypatch):
    with monkeypatch.context() as ahead:
        ahead.setattr("qcstation.records.ledger.timestamp", lambda: "2099-01-01T12:00:00.000000Z")
        qc("batch", "open", "L1", "--part", "ONE", "--operator", "op 14")
    assert qc("clock", "--by", "QE 2", "--reason", "a flat battery").returncode == 0
    examined = qc("doctor")
    assert (examined.returncode, "backwards at entry 2, from 2099" in examined.stdout) == (0, True)
    assert "QE 2 has answered for it" in examined.stdout


def test_the_age_of_the_last_good_backup_is_shown(shop, qc, monkeypatch):
    shop.measure("ONE", "L1", "1.990")
    assert warnings(qc, "backup", "none is known")
    qc("backup", "copy.db")
    assert "is under an hour old and holds every entry" in qc("doctor").stdout

    monkeypatch.setattr("qcstation.bench.doctor.now", lambda: now() + timedelta(days=9))
    assert not warnings(qc, "backup")
    qc("batch", "close", "L1", "--by", "QE 2")
    assert warnings(qc, "backup", "is 9 days old and lacks 1 entry")
    Path("copy.db").unlink()
    assert warnings(qc, "backup", "cannot be found")

    shop.database.rename("old.db")
    shop.measure("ONE", "L1", "1.990")
    assert warnings(qc, "backup", "none is known"), "that was a backup of another database"


def test_a_folder_for_daily_backups_should_be_on_another_disk_that_is_there(shop, qc):
    shop.measure("ONE", "L1")
    shop.config.write_text(
        shop.config.read_text().replace("dead_time", 'backups = "E/qc"\ndead_time')
    )
    [problem] = json.loads(qc("doctor", "--json").stdout)["problems"]
    assert "E is not there" in problem
    Path("E").mkdir()
    assert warnings(qc, "daily backups", "same disk")


def test_a_database_that_had_a_backup_is_missed(shop, qc):
    assert "will be made with the first batch" in qc("doctor").stdout
    shop.measure("ONE", "L1", "1.990")
    assert qc("backup").returncode == 0
    shop.database.unlink()
    done = qc("doctor")
    assert (done.returncode, "is missing, and had records" in done.stdout) == (1, True)


@pytest.mark.parametrize(("trigger", "code"), [("button", 1), ("request", 0), ("settle", 0)])
def test_a_sweep_needs_a_gauge_that_is_polled_or_streams(shop, qc, trigger, code):
    ring = '[parts.RING]\nmeasure.turn = { gauge = "wall", method = "sweep", upper = 0.1 }\n'
    shop.configure(ring, wall=f'trigger = "{trigger}"')
    done = qc("doctor")
    assert (done.returncode, 'Give it trigger = "request"' in done.stdout) == (code, bool(code))


@pytest.mark.parametrize(("upper", "queries"), [("4", 1), ("0.004", 0)])
def test_a_taper_that_was_copied_in_micrometres_is_queried(qc, upper, queries):
    taper = f'compute.taper = {{ formula = "range(D)", upper = {upper} }}'
    write_station(f'[parts.PIN]\nmeasure.D = {{ gauge = "hand", points = 2 }}\n{taper}')
    assert len(warnings(qc, "part PIN", "µm")) == queries


def test_a_part_s_own_grades_are_read_back(qc):
    write_station(
        '[parts.ROD]\nmeasure.s3 = { gauge = "hand" }\n'
        "grades.A = { lower = 1.972, upper = 1.978 }\ngrades.B = { lower = 1.976, upper = 1.984 }"
    )
    assert "grades A 1.972 to 1.978, B 1.976 to 1.984" in qc("doctor").stdout


@pytest.mark.parametrize(("keys", "count"), [("", 1), ("shortest_supply = true", 0)])
def test_overlapping_grades_are_queried_unless_they_are_put_to_use(qc, keys, count):
    write_station(
        f'[parts.ROD]\nmeasure.s3 = {{ gauge = "hand" }}\n{keys}\n'
        "grades.A = { lower = 1.972, upper = 1.978 }\ngrades.B = { lower = 1.976, upper = 1.984 }\n"
        '[parts.ISO]\nmeasure.s3 = { gauge = "hand" }\nscheme = "iso13778-3"'
    )
    # The middles are 1.975 and 1.980.
    assert len(warnings(qc, "part ROD", "below 1.9775 get A, and those above get B")) == count
    assert warnings(qc, "part ISO", "overlap") == []


def test_each_master_in_use_is_asked_for_its_drift(qc):
    write_station(
        "[masters]\nLOW = { size = 30, drift = 0.002 }\nHIGH.size = 30.05\nSPARE.size = 20\n"
        '[parts.AIR]\nmeasure.D = { gauge = "hand", master = ["LOW", "HIGH"], upper = 30.04 }'
    )
    asked = [len(warnings(qc, f"master {name}", "drift")) for name in ("LOW", "HIGH", "SPARE")]
    assert asked == [0, 1, 0]


def test_the_example_masters_have_a_drift(qc):
    shutil.copy(Path(__file__).parents[2] / "config/examples.toml", "station.toml")
    said = qc("doctor").stdout
    assert ("part AIR" in said, "no drift" in said) == (True, False)
