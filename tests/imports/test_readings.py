import hashlib
import json
from pathlib import Path

import pytest
from openpyxl import Workbook

from qcstation.audit.verify_ledger import verify
from qcstation.records import batches
from qcstation.records.access import open_ledger, open_records
from qcstation.records.tables import Event, Piece, Reading

STATION = """
[gauges.g]
protocol = "mitutoyo-mux"
port = "COM3"
channel = 1
unit = "mm"

[parts.BUSH]
designation = "ISO 3547 - 30 A 34 x 20 - S5"
measure.s3 = { gauge = "g", points = 1 }

[parts.MAIN]
scheme = "iso13778-5"
measure.s3 = { gauge = "g", points = 2 }

[parts.PIN]
measure.D = { gauge = "g", lower = 11.992, upper = 12.000, reference = 12.000 }
measure.look = { method = "visual" }

[parts.ROD]
scheme = "rod.toml"
shortest_supply = true
measure.s3 = { gauge = "g" }
"""
OVERLAPPING = """
name = "Rod"
clearance = { lower = 0.010, upper = 0.080 }
[housing]
1 = { lower = 50.000, upper = 50.006 }
[journal]
A = { lower = 46.000, upper = 46.006 }
[wall]
thin = { lower = 1.972, upper = 1.980, colour = "yellow" }
thick = { lower = 1.976, upper = 1.984, colour = "green" }
[pairs]
1.A = ["thin+thick"]
"""
DATABASE = Path("records.db")


@pytest.fixture
def run(qc):
    Path("station.toml").write_text(STATION)
    Path("rod.toml").write_text(OVERLAPPING)

    def run(table, *options, part="BUSH", batch="B1", file="in.csv"):
        if table:
            Path(file).write_text(table, "utf-8")
        who = ("--part", part, "--batch", batch, "--operator", "QE 2")
        done = qc("import", file, *who, "--json", *options)
        done.pieces = [json.loads(line) for line in done.stdout.splitlines()]
        return done

    return run


def each(field, done):
    assert done.returncode == 0, done.stderr
    return [piece[field] for piece in done.pieces]


def stored(model):
    with open_records(DATABASE) as records:
        assert verify(records).problems == []
        return list(records.rows(model, order=model.seq))


def test_limits_are_inclusive_and_serials_count_on(run):
    done = run("s3\n1.984\n1.985\n2.000\n2.001\n")
    assert each("verdict", done) == ["fail", "pass", "pass", "fail"]
    assert 'Imported 4 pieces into batch "B1"' in done.stderr
    assert each("serial", run("s3\n1.99\n")) == ["5"]
    assert [piece.verdict for piece in stored(Piece)] == ["fail", "pass", "pass", "fail", "pass"]


def test_a_half_bearing_is_graded_on_its_larger_reading(run, qc):
    done = run("Serial No.;s3 (2);S3_1\n007;1,981;1,977\n", part="MAIN")
    assert each("serial", done) == ["007"]
    assert each("grade", done) == ["B"]
    assert each("readings", done) == [{"s3": [1.977, 1.981]}]
    assert [piece.colour for piece in stored(Piece)] == each("colour", done)


def test_the_record_says_where_readings_came_from(run):
    done = run("date,time,s3 [in],note\n13.02.2024,14:30,0.0785,x\n", "--timezone", "+01:00")
    assert "not read: note" in done.stderr
    [reading], [piece], [event] = stored(Reading), stored(Piece), stored(Event)
    assert (reading.value, reading.raw) == (1_993_900, "0.0785 in")
    assert (reading.source, reading.gauge, reading.setup) == ("imported", None, None)
    assert piece.measured == "2024-02-13T13:30:00.000000Z"
    assert (event.kind, event.person) == ("imported", "QE 2")
    assert event.subject == hashlib.sha256(Path("in.csv").read_bytes()).hexdigest()


def test_it_says_when_this_computer_s_zone_is_assumed(run):
    assert "read in this computer's" in run("s3,time\n1.99,2024-02-13 14:30\n").stderr


@pytest.mark.parametrize("text", ["time\n1.99,2024-02-13 14:30Z", "time (UTC)\n1.99,2024-02-13"])
def test_it_says_nothing_of_zones_when_every_time_states_one(run, text):
    done = run(f"s3,{text}\n")
    assert (done.returncode, "state no zone" in done.stderr) == (0, False)


def test_values_are_sizes_and_checks_are_words(run):
    done = run("D,look\n11.995,OK\n11.995,No-Go\n", part="PIN")
    assert each("verdict", done) == ["pass", "fail"]
    assert [r.raw for r in stored(Reading)] == ["11.995 mm", "go", "11.995 mm", "no-go"]
    assert "Write go or no-go" in run("D,look\n11.995,1\n", part="PIN").stderr


def test_a_workbook_s_float_on_the_limit_passes(run):
    book = Workbook()
    for row in (["s3"], [1.9849999999999999], [2.0000000000000004]):
        book.active.append(row)
    book.save("in.xlsx")
    assert each("verdict", run("", file="in.xlsx")) == ["pass", "pass"]
    assert [reading.value for reading in stored(Reading)] == [1_985_000, 2_000_000]


def test_endless_decimals_still_verify(run):
    assert each("verdict", run(f"s3\n{1.994:.40f}\n")) == ["pass"]
    assert [reading.value for reading in stored(Reading)] == [1_994_000]


def test_overlapping_grades_go_to_the_shortest_supply(run):
    run("s3\n1.973\n1.973\n1.983\n", part="ROD")
    table = "s3\n1.978\n1.983\n1.978\n"
    assert each("grade", run(table, "--dry-run", part="ROD")) == ["thick", "thick", "thin"]
    assert each("grade", run(table, part="ROD")) == ["thick", "thick", "thin"]
    assert len(stored(Piece)) == 6


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("serial,s3\n1,1.99\n2,\n", 'row 3, column "s3": The value is missing'),
        ("serial,s3\n1,1.99\n,1.99\n", 'row 3, column "serial": The value is missing'),
        ("serial,s3\n1,1.99\n2,0.0785\n", 'row 3, column "s3": 0.0785 mm is implausible'),
        ("serial,s3\n1,1.99\n1,1.99\n", 'row 3, column "serial": Serial "1" is already'),
        ("serial,s3\n1,1.99\nMax,1.99\n", "summary"),
        ("s3,time\n1.99,2024-01-02\n1.99,01/02/2024\n", 'row 3, column "time"'),
        ("s3,time\n1.99,2190-01-02\n", "in the future"),
        ("s3_1,s3_2\n1.99,2.1\n", "s3 has 1 point"),
        ("D_o\n34\n", "no column s3"),
    ],
)
def test_one_problem_stops_it_all_and_a_dry_run_finds_it_too(run, table, words):
    dry, real = run(table, "--dry-run"), run(table)
    assert (real.returncode, real.stdout) == (2, "")
    assert words in real.stderr
    assert (dry.returncode, dry.stdout, dry.stderr) == (2, "", real.stderr)
    assert not DATABASE.exists()


def test_a_dry_run_writes_nothing(run):
    dry = run("s3\n1.99\n2.1\n", "--dry-run")
    assert {path.name for path in Path().iterdir()} == {"in.csv", "rod.toml", "station.toml"}
    assert "nothing recorded" in dry.stderr
    assert dry.stdout == run("").stdout != ""

    before = DATABASE.read_bytes()
    with open_ledger(DATABASE):  # a running bench
        assert each("serial", run("s3\n1.991\n", "--dry-run")) == ["3"]
        assert each("serial", run("", "--dry-run", batch="B2")) == ["1"]
    assert DATABASE.read_bytes() == before


@pytest.mark.parametrize("how", [(), ("--dry-run",)])
def test_the_same_file_is_noticed_under_any_name(run, how):
    run("s3\n1.99\n")
    twice = run("s3\n1.99\n", *how, file="copy.csv")
    assert twice.returncode == 2
    assert 'already imported into batch "B1" by QE 2' in twice.stderr
    elsewhere = run("", *how, batch="B2")
    assert each("serial", elsewhere) == ["1"]
    assert 'already imported into batch "B1"' in elsewhere.stderr
    assert each("serial", run("", "--again", *how)) == ["2"]


@pytest.mark.parametrize("how", [(), ("--dry-run",)])
def test_the_rules_of_a_batch_hold(run, how):
    run("serial,s3\nA,1.99\n", "--order", "4711")
    assert "already in the batch" in run("serial,s3\nA,1.991\n", *how).stderr
    assert 'has part "BUSH"' in run("", *how, part="MAIN").stderr
    assert 'has order "4711"' in run("", "--order", "12", *how).stderr
    assert "batch name is empty" in run("", *how, batch=" ").stderr
    with open_ledger(DATABASE) as ledger:
        batches.close(ledger, ledger.records.batch("B1"), "QE 2")
    assert "is closed" in run("serial,s3\nB,1.99\n", *how).stderr
    assert len(stored(Piece)) == 1


def test_a_void_piece_can_be_measured_again(run):
    run("serial,s3\nA,2.01\n")
    with open_ledger(DATABASE) as ledger:
        batches.void(ledger, ledger.records.batch("B1"), "A", "QE 2", "dirt on the anvil")
    assert each("verdict", run("serial,s3\nA,1.99\n")) == ["pass"]
    first, second = stored(Piece)
    assert second.replaces == first.piece


def test_a_batch_keeps_its_limits(run):
    run("s3\n1.99\n")
    Path("station.toml").write_text(STATION.replace("points = 1", "points = 1, upper = 1.99"))
    done = run("s3\n1.995\n")
    assert each("verdict", done) == ["pass"]
    assert "keeps the plan" in done.stderr
