"""Pairs are those of ISO 13778 table 5b. Walls A, B and C start at 1.972, 1.978 and 1.984."""

import json
from importlib.resources import files

import pytest

from qcstation.bench.events import Stopped
from qcstation.errors import Refusal
from qcstation.lengths import Range
from qcstation.records.engines import engine_at
from qcstation.station.station_file import load_station

from support.line import ENGINES, assembling, enter, gauge
from support.shop import frame

SCHEME_5 = files("qcstation.config").joinpath("iso13778-5.toml").read_text("utf-8")
COMPARED = """
[masters.ring]
size = 50.0
drift = 0.002

[parts.ALLOY]
scheme = "iso13778-5"
expansion = 22
measure.D_H = { gauge = "wall", master = "ring" }

[assemblies.WARM]
bearings.main = { count = 2, shells = "MAIN", housing = "ALLOY", journal = "CRANK" }
"""


@pytest.fixture(autouse=True)
def _engines(shop):
    shop.configure(ENGINES + COMPARED)


def traced(qc, serial):
    assert qc("verify").returncode == 0
    [engine] = json.loads(qc("trace", serial, "--json").stdout)["engines"]
    return engine


def held(qc):
    rows = json.loads(qc("stock", "--json").stdout)["stock"]
    return {row["grade"]: row["count"] for row in rows}


def deliver(qc, grade, count):
    done = qc("stock", "adjust", "MAIN", grade, "--add", count, "--by", "QE 2", "--reason", "new")
    assert done.returncode == 0


def test_a_foot_switch_is_enough_for_a_gauged_engine(shop, qc):
    with assembling(shop, "GAUGED", "E-1") as run:
        for sizes in (("50.007", "50.005", "46.010"), ("50.015", "50.016", "46.001")):
            for channel, size in zip((1, 1, 2), sizes, strict=True):
                run.bench.press()
                shop.wire.expect(f"{channel}\r".encode())
                run.read(size, channel=channel)
            run.bench.press()
    engine = traced(qc, "E-1")
    first, second = engine["fittings"]
    assert engine["complete"]
    assert (first["pair"], second["pair"]) == (["A", "B"], ["C", "C"])
    # The smaller bore counts: 50.005 - 46.010 = 3.995, less two walls of 3.950 to 3.962.
    assert first["clearance"] == {"lower": 0.033, "upper": 0.045}
    assert [r["raw"] for r in first["housing"]["readings"]] == [
        r"01A+0050.007\r",
        r"01A+0050.005\r",
    ]
    assert held(qc) == {"A": -1, "B": -1, "C": -2}
    assert (
        json.loads(qc("trace", "--gauge", "block", "--json").stdout)["engines"][0]["readings"] == 2
    )


def test_a_press_made_before_the_pair_shows_does_not_fit_it(shop):
    with assembling(shop, "GAUGED", "E-1") as run:
        run.read("50.009", "50.009")
        run.bench.press()
        run.bench.press()
        shop.wire.expect(b"2\r")
        run.read("46.009", channel=2)
        assert run.bench.progress.offers
        assert not run.bench.progress.engine.standing
        run.read("50.001")
        assert "had no point to fill" in run.notices[-1]


def test_stamps_and_diameters_can_be_typed_and_an_alternative_chosen(shop, qc):
    with assembling(shop, "STAMPED") as run:
        enter(run, "007", "b", "46,009")
        assert [offer.pair for offer in run.bench.progress.offers] == [("B", "B"), ("A", "C")]
        run.bench.choose(1)
        enter(run, "", "A", "C", "", "C", "A", "")
    main_1, _, rod = traced(qc, "007")["fittings"]
    assert (main_1["pair"], main_1["choice"]) == (["A", "C"], 2)
    assert (main_1["housing"]["source"], main_1["journal"]["source"]) == ("stamp", "typed")
    assert main_1["clearance"] == {"lower": 0.029, "upper": 0.047}
    assert (rod["position"], rod["shells"]) == ("rod 1", None)
    assert held(qc) == {"A": -3, "B": 0, "C": -1}


def test_a_pair_in_stock_is_offered_before_one_that_is_short(shop, qc):
    shop.measure("MAIN", "L1", "1.975 1.975", "1.981 1.981")
    deliver(qc, "C", 1)
    with assembling(shop, "STAMPED", "E-1") as run:
        enter(run, "B", "B")
        progress = run.bench.progress
        assert ([offer.short for offer in progress.offers], progress.chosen) == ([("B",), ()], 1)
        enter(run, "", "B", "B")
        progress = run.bench.progress
        assert ([o.short for o in progress.offers], progress.chosen) == ([("B",), ("A", "C")], 0)


def test_a_part_outside_the_scheme_gets_no_pair_and_stays_on_record(shop, qc):
    with assembling(shop, "GAUGED", "E-1") as run:
        run.read("50.019", "50.020")
        assert "high by 1 µm" in run.bench.progress.refused
        run.read("50.009", "50.009")
        enter(run, "45.999")
        assert "below every grade" in run.bench.progress.refused
        assert run.bench.progress.due == "journal"
    engine = traced(qc, "E-1")
    assert (engine["fittings"], [e["kind"] for e in engine["events"]]) == ([], ["refused"] * 2)


def test_redo_goes_back_an_entry_at_a_time_and_only_one_fitting(shop, qc):
    with assembling(shop, "GAUGED", "E-1") as run:
        run.read("50.001")
        run.bench.redo()
        gauge(run, "50.009 50.009", "46.001")
        run.bench.redo()
        assert (run.bench.progress.due, run.bench.progress.offers) == ("journal", ())
        run.read("46.009", channel=2)
        enter(run, "", "A", "A", "")
        run.bench.redo()
        assert run.bench.progress.position == "main 2"
        run.bench.redo()
        assert "nothing to redo" in run.notices[-1]
    kept, void = traced(qc, "E-1")["fittings"]
    assert (kept["status"], kept["housing"]["diameter"], void["status"]) == (
        "valid",
        50.009,
        "void",
    )
    assert held(qc) == {"A": 0, "B": -2, "C": 0}


def test_any_pair_can_be_taken_back_with_a_reason_and_fitted_again(shop, qc):
    with assembling(shop, "STAMPED", "E-1") as run:
        enter(run, *["A", "C", ""] * 3)
    with assembling(shop, "STAMPED") as run:
        enter(run, "E-1")
        with pytest.raises(Refusal, match="reason is empty"):
            run.bench.take_back("main 1", "QE 2", " ")
        run.bench.take_back("main 1", "QE 2", "stamp misread")
        enter(run, "C", "A", "")
    engine = traced(qc, "E-1")
    assert engine["complete"]
    assert engine["fittings"][0]["taken_back"]["reason"] == "stamp misread"
    assert held(qc) == {"A": -2, "B": 0, "C": -2}
    assert "TAKEN BACK" in qc("trace", "E-1").stdout


def test_an_unfinished_engine_resumes_as_it_was_begun(shop, qc):
    with assembling(shop, "STAMPED", "E-1") as run:
        enter(run, "A", "C", "")
    shop.configure(ENGINES.replace('count = 2, shells = "MAIN" }', 'count = 1, shells = "MAIN" }'))
    with assembling(shop, "GAUGED") as run:
        enter(run, "E-1")
        assert "is of assembly STAMPED" in run.notices[-1]
    with assembling(shop, "STAMPED") as run:
        assert (run.bench.progress.engine.serial, run.bench.progress.position) == ("E-1", "main 2")
        run.bench.end()
        enter(run, "E-2", "A", "C", "")
        assert run.bench.progress.position == "rod 1"
    assert not traced(qc, "E-1")["complete"]


@pytest.mark.parametrize("line", ["b", "50.009", "46,01"])
def test_one_entry_too_many_begins_no_engine(shop, line):
    with assembling(shop, "STAMPED") as run:
        enter(run, line)
        assert run.bench.progress.engine is None


@pytest.mark.parametrize("line", ["E-2", "20261104"])
def test_a_serial_scanned_in_the_middle_of_an_engine_is_no_housing(shop, line):
    with assembling(shop, "STAMPED", "E-1") as run:
        enter(run, line)
        assert "put this one aside" in run.notices[-1]
        assert (run.bench.progress.known, run.bench.progress.refused) == ((), None)


def test_each_part_is_mastered_and_corrected_by_its_own_plan(shop, qc):
    with assembling(shop, "WARM", "E-1") as run:
        run.read("0.020")
        assert "temperature" in run.notices[-1]
        run.bench.set_temperatures("30 20")
        run.bench.master()
        run.read("0.001")
        gauge(run, "0.021", "46.009")
        housing, journal = run.bench.progress.known
        # 50.020 / (1 + 22e-6 * 10) = 50.008998. The crank has no expansion, so it is as read.
        assert (housing.diameter, journal.diameter) == (50_008_998, 46_009_000)
        run.bench.press()
        run.bench.master()
        run.read("0.006")
        assert "Flagged: 1 engine" in run.notices[-1]
    assert "drifted by 5 µm" in traced(qc, "E-1")["fittings"][0]["flags"][0]


def test_a_wild_reading_is_asked_for_again(shop):
    with assembling(shop, "GAUGED", "E-1") as run:
        run.read("1.969")
        assert (run.bench.view().phase.size, run.bench.view().results) == (1_969_000, ())


def test_an_ungraded_part_is_not_asked_for_and_the_upper_shell_comes_first(shop, qc):
    (shop.folder / "own.toml").write_text(
        'name = "own"\ntop = "thicker"\nclearance = { lower = 0.02, upper = 0.06 }\n'
        "housing.any = { lower = 50.0, upper = 50.006 }\n"
        "journal.1 = { lower = 46.006, upper = 46.012 }\n"
        "journal.2 = { lower = 46.012, upper = 46.018 }\n"
        'wall.A = { lower = 1.972, upper = 1.978, colour = "red" }\n'
        'wall.B = { lower = 1.978, upper = 1.984, colour = "blue" }\n'
        'pairs.any = { 1 = ["A+B"], 2 = ["A+A"] }\n'
    )
    shop.configure('[assemblies.OWN]\nbearings.rod = { count = 1, scheme = "own.toml" }')
    with assembling(shop, "OWN", "E-1") as run:
        enter(run, "2")
        run.bench.redo()
        enter(run, "1")
        [offer] = run.bench.progress.offers
        assert (offer.pair, offer.clearance) == (("B", "A"), Range(26_000, 50_000))
        enter(run, "")
    assert traced(qc, "E-1")["fittings"][0]["colours"] == ["blue", "red"]


def test_a_fitting_that_cannot_be_committed_stops_the_work(shop):
    with assembling(shop, "STAMPED", "E-1") as run:
        enter(run, "A", "A")
        run.ledger._connection.execute("PRAGMA query_only = ON")
        enter(run, "")
        assert any(isinstance(event, Stopped) for event in run.events)
        assert not run.bench.progress.engine.standing
        assert engine_at(run.ledger.records, run.ledger.station, "E-1") is None


def test_a_reading_with_no_engine_is_logged_and_not_used(shop):
    with assembling(shop, "GAUGED") as run:
        run.send(frame("50.009"))
        assert "engine's serial first" in run.notices[-1]


@pytest.mark.parametrize("source", ['shells = "BAD"', 'scheme = "bad.toml"'])
def test_a_scheme_that_fails_its_proof_is_refused(shop, qc, source):
    (shop.folder / "bad.toml").write_text(SCHEME_5.replace('A.C = ["A+A"]', 'A.C = ["C+C"]'))
    shop.configure(
        '[parts.BAD]\nscheme = "bad.toml"\nmeasure.s3 = { gauge = "wall" }\n'
        f"[assemblies.E]\nbearings.main = {{ count = 1, {source} }}"
    )
    refused = qc("assemble")
    assert refused.returncode == 2
    assert "fails its check: Cell A.C" in refused.stderr


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("count = 1", "Give either shells"),
        ('count = 0, shells = "MAIN"', "count: Expected a whole number"),
        ('count = 1, shells = "BLOCK"', 'shells: "BLOCK" is not a part with a scheme'),
        ('count = 1, shells = "MAIN", housing = "CRANK"', "Choose from: BLOCK"),
        ('count = 1, scheme = "iso13778-4", journal = "CRANK"', "different schemes"),
        ('count = 1, shells = "MAIN", journals = "CRANK"', 'Did you mean "journal"'),
    ],
)
def test_a_mistake_in_an_assembly_is_named(shop, keys, message):
    shop.configure(f"{ENGINES}[assemblies.X]\nbearings.main = {{ {keys} }}")
    with pytest.raises(Refusal, match=rf"assemblies\.X\.bearings\.main.*{message}"):
        load_station(shop.config).check()


@pytest.fixture
def wait():
    """Moves the dead time's clock on, which otherwise stands still."""
    waited = []

    def wait(seconds):
        waited.append(seconds)

    wait.options = {"dead_time": 0.25, "monotonic": lambda: sum(waited)}
    return wait


def test_a_doubled_enter_after_a_stamp_fits_nothing(shop, qc, wait):
    with assembling(shop, "STAMPED", "E-1", **wait.options) as run:
        enter(run, "B", "B")
        wait(0.05)
        enter(run, "")
        assert (run.bench.progress.position, len(run.bench.progress.offers)) == ("main 1", 2)
        wait(0.3)
        enter(run, "")
    assert len(traced(qc, "E-1")["fittings"]) == 1


def test_a_press_as_a_gauged_pair_appears_fits_nothing(shop, wait):
    with assembling(shop, "GAUGED", "E-1", **wait.options) as run:
        for size, channel in (("50.007", 1), ("50.005", 1), ("46.010", 2)):
            wait(1)
            run.read(size, channel=channel)
        run.bench.press()
        assert run.bench.progress.offers


def test_a_doubled_enter_after_a_serial_asks_no_gauge(shop, wait):
    with assembling(shop, "GAUGED", **wait.options) as run:
        enter(run, "E-1", "")
        assert shop.wire.receive(1, timeout=0.2) == b""


def test_a_delivery_clears_the_shortage_and_keeps_the_chosen_pair(shop, qc):
    shop.configure(ENGINES)
    with assembling(shop, "STAMPED", "E1") as run:
        enter(run, "B", "B")
        assert [offer.short for offer in run.bench.progress.offers] == [("B",), ("A", "C")]
        qc("stock", "adjust", "MAIN", "B", "--add", 2, "--by", "QE 2", "--reason", "delivery")
        run.bench.choose(1)
        progress = run.bench.progress
        assert ([offer.short for offer in progress.offers], progress.chosen) == (
            [(), ("A", "C")],
            1,
        )
