"""Slips at the bench, as bytes through a real port into a real database.

B30A has two wall points (1.985 to 2.000) and then D_o (34.045 to 34.085). MAIN is ISO 13778
scheme 5: walls of 1.972 to 1.990, in grades 6 µm wide.
"""

import time

import pytest

from qcstation.bench.machine.states import InDoubt, ReadingQueried
from qcstation.records.standing import standing_of

from support.line import ENGINES, assembling, enter, studying
from support.shop import frame

FIXED = """
[parts.FIXED]
designation = "30 A 34 x 20 - S5"
order = "fixed"
measure.s3 = { gauge = "wall", points = 2 }
measure.D_o = { gauge = "block" }
"""
NEST = """
[parts.NEST]
measure.s3 = { gauge = "wall", lower = 1.985, upper = 2.000 }
measure.B = { gauge = "block", lower = 19.75, upper = 20.25 }
"""
MASTERED = """
[masters.RING]
size = 30
[parts.BORE]
measure.D = { gauge = "wall", master = "RING", lower = 29.99, upper = 30.01 }
"""
IN_NEST = {"wall": 'fixture = "nest"', "block": 'fixture = "nest"'}


def verdicts(run):
    return [piece.verdict for piece in run.pieces]


def doubts_at_release(shop):
    with shop.records() as records:
        return list(standing_of(records, records.batch("L1")).doubts)


@pytest.mark.parametrize("again", ["34.060", "34.062", "34.058"])
def test_a_double_press_does_not_pass_the_next_bush_on_this_one_s_diameter(shop, again):
    with shop.bench("B30A") as run:
        run.piece("1.992 1.993 34.060")
        run.read(again, channel=2)
        assert run.bench.view().verdict is None
        run.piece("1.992 1.993 34.120")
    assert verdicts(run) == ["pass", "fail"]


def test_a_repeat_can_be_confirmed_as_a_new_reading(shop):
    with shop.bench("B30A") as run:
        run.piece("1.992 1.993 34.060")
        run.read("34.061", channel=2)
        run.bench.confirm()
        run.read("1.990", "1.991")
    assert run.pieces[1].sizes["D_o"] == [34_061_000]


def test_a_close_value_across_a_limit_is_no_repeat(shop):
    with shop.bench("B30A") as run:
        run.read("1.992", "2.000", "2.001")
        run.read("34.060", channel=2)
    assert verdicts(run) == ["undecided"]


def test_an_operator_who_always_begins_with_the_diameter_meets_no_warning(shop):
    with shop.bench("B30A") as run:
        for _ in range(3):
            run.read("34.060", channel=2)
            run.read("1.992", "1.993")
        assert (verdicts(run), run.notices) == (["pass"] * 3, [])


@pytest.mark.parametrize(
    ("answer", "wall", "verdict"),
    [(None, [], "undecided"), ("redo", ["2.010"], "fail"), ("confirm", [], "pass")],
)
def test_a_reading_with_no_point_to_fill_puts_the_piece_in_doubt(shop, qc, answer, wall, verdict):
    with shop.bench("B30A") as run:
        run.read("1.992", "1.992", "2.010")
        assert "2.010" in run.notices[-1]
        assert isinstance(run.bench.view().phase, InDoubt)
        if answer:
            getattr(run.bench, answer)()
        run.read(*wall)
        run.read("34.060", channel=2)
    assert verdicts(run) == [verdict]
    assert "2.010" in qc("trace", "1").stdout


def test_in_fixed_order_only_the_next_point_is_taken(shop):
    shop.configure(FIXED)
    with shop.bench("FIXED") as run:
        run.read("34.060", channel=2)
        assert not run.bench.view().in_hand.begun
        run.piece("1.992 1.993 34.120")
        run.read("1.992")
        run.read("34.060", channel=2)
        run.read("1.993")
        run.read("34.070", channel=2)
    assert verdicts(run) == ["fail", "undecided"]


def test_a_doubled_go_does_not_answer_the_next_piece_s_check(shop):
    shop.configure(NEST.replace('gauge = "block", lower = 19.75, upper = 20.25', 'method = "B"'))
    with shop.bench("NEST") as run:
        run.piece("1.990 go")
        run.bench.check(go=True)
        run.read("1.991")
    assert verdicts(run) == ["pass"]


def test_the_very_same_value_within_the_double_press_time_is_not_used(shop):
    with shop.bench("MAIN", double_press=30) as run:
        run.read("1.981", "1.981", "1.995")
        run.read("1.980", "1.980")
        run.bench.confirm()
        run.bench.scan("SN-3")
        run.read("1.980", "1.981")
    assert [piece.sizes["s3"][1] for piece in run.pieces] == [1_995_000, 1_980_000, 1_981_000]


def test_a_bounce_with_another_value_is_a_doubt(shop):
    with shop.bench("B30A", dead_time=30) as run:
        run.read("1.992", "2.010")
        assert run.bench.view().in_hand.doubts


@pytest.mark.parametrize("first", [frame("0.078"), b"911\r"])
def test_a_fixture_s_press_is_dropped_whole(shop, first):
    shop.configure(NEST, **IN_NEST)
    with shop.bench("NEST") as run:
        run.send(first)
        run.read("20.000", channel=2)
        run.piece("1.990 20.010")
        run.piece("1.991 20.900")
    assert [(p.verdict, p.sizes["B"]) for p in run.pieces] == [
        ("pass", [20_010_000]),
        ("fail", [20_900_000]),
    ]


@pytest.mark.parametrize("pause", [0, 0.3])
@pytest.mark.parametrize(
    "broken",
    [b"01A+00#1.990\r" + frame("20.100", 2), frame("1.990") + b"02A+00#0.100\r", b"#1\r"],
    ids=["first probe", "second probe", "between presses"],
)
def test_a_fault_that_names_no_probe_does_not_put_a_fixture_out_of_step(shop, broken, pause):
    shop.configure(NEST, **IN_NEST)
    with shop.bench("NEST") as run:
        shop.wire.send(broken)
        for wall, width in ("1.991", "20.400"), ("2.010", "20.110"), ("1.993", "20.120"):
            time.sleep(pause)
            shop.wire.send(frame(wall) + frame(width, 2))
        run.until(lambda: len(run.pieces) == 3)
    assert [(*piece.sizes["s3"], *piece.sizes["B"]) for piece in run.pieces] == [
        (1_991_000, 20_400_000),
        (2_010_000, 20_110_000),
        (1_993_000, 20_120_000),
    ]


def test_a_wild_reading_on_a_fixture_can_be_confirmed(shop):
    shop.configure(NEST, **IN_NEST)
    with shop.bench("NEST") as run:
        run.read("0.500")
        run.read("20.000", channel=2)
        run.bench.confirm()
    assert run.pieces[0].sizes == {"s3": [500_000], "B": [20_000_000]}


def test_a_fixture_whose_first_probe_is_silent_gives_up_on_the_press(shop):
    shop.configure(NEST, **IN_NEST)
    with shop.bench("NEST") as run:
        run.read("20.000", channel=2)
        run.until(lambda: any("wall sent nothing" in notice for notice in run.notices))
        run.piece("1.990 20.900")
    assert verdicts(run) == ["fail"]


def test_a_second_serial_renames_nothing(shop):
    with shop.bench("MAIN") as run:
        run.bench.enter("SN-A")
        run.read("1.990")
        run.bench.enter("SN-B")
        run.read("1.985", "1.970")
        assert run.bench.view().serial == "SN-B"
    assert [(piece.serial, piece.verdict) for piece in run.pieces] == [("SN-A", "undecided")]


@pytest.mark.parametrize(
    ("scan", "answer", "serial"),
    [
        ("SN-1", "redo", "1"),
        ("SN-1", "confirm", "1"),
        ("sn-1", "confirm", "sn-1"),
        ("sn-1", "end", "1"),
    ],
)
def test_a_serial_that_the_batch_has_must_be_answered(shop, scan, answer, serial):
    with shop.bench("ONE") as run:
        run.bench.enter("SN-1")
        run.read("1.990")
        run.bench.enter(scan)
        run.read("1.995", "1.991")
        assert len(run.pieces) == 1
        getattr(run.bench, answer)()
        run.read("1.992")
    assert [piece.serial for piece in run.pieces] == ["SN-1", serial]


def test_presses_at_a_sleeping_gauge_do_not_wait_for_it_to_wake(shop):
    shop.configure(wall='trigger = "request"\ntimeout = 0.1')
    with shop.bench("ONE") as run:
        for _ in range(6):
            run.bench.press()
        shop.wire.expect(b"1\r")
        run.until(lambda: run.notices)
        assert shop.wire.receive(1, timeout=0.6) == b""


@pytest.mark.parametrize("master_key", [True, False])
def test_redo_takes_a_mastering_back(shop, master_key):
    shop.configure(MASTERED)
    with shop.bench("BORE") as run:
        run.bench.master()
        run.read("0.000", "0.001")
        run.bench.master()
        run.read("0.015")
        run.bench.redo()
        if master_key:
            run.bench.master()
        run.read("0.000", "0.020")
        assert run.bench.view().tally.pieces == 2
    assert [(p.verdict, p.sizes["D"]) for p in run.pieces] == [
        ("pass", [30_001_000]),
        ("fail", [30_020_000]),
    ]


def test_a_mastering_that_was_taken_back_is_no_zero_and_no_measure_of_drift(shop):
    shop.configure(MASTERED.replace("size = 30", "size = 30\ndrift = 0.002"))
    with shop.bench("BORE") as run:
        run.bench.master()
        run.read("0.015")
        run.bench.redo()
        run.bench.redo()
        assert run.bench.view().obstacle.cause == "mastering"
        run.bench.master()
        run.read("0.000")
        assert run.bench.view().obstacle is None


def test_a_failed_point_stays_failed_when_the_bench_is_closed(shop):
    with shop.bench("B30A") as run:
        run.read("2.035")
    assert verdicts(run) == ["fail"]
    assert doubts_at_release(shop) == ["1 open reject", "no piece fit to deliver"]


def test_a_reject_that_redo_voided_needs_a_reason_before_release(shop, qc):
    with shop.bench("ONE") as run:
        run.read("2.035")
        run.bench.redo()
        run.read("1.990")
    assert doubts_at_release(shop) == ["1 retest of a piece that had not passed"]
    assert qc("batch", "release", "L1", "--by", "QE 2").returncode == 2
    assert qc("batch", "release", "L1", "--by", "QE 2", "--reason", "dirt").returncode == 0


@pytest.mark.parametrize("sign", ["garbage", "error", "scan", "press", "cable"])
def test_a_verdict_goes_at_the_first_sign_of_another_part(shop, sign):
    shop.configure(wall="timeout = 10")
    with shop.bench("ONE") as run:
        run.read("1.990")
        assert run.bench.view().verdict.verdict == "pass"
        {
            "garbage": lambda: run.send(b"01A+001.523\r"),
            "error": lambda: run.send(b"911\r"),
            "scan": lambda: run.bench.enter("SN-2"),
            "press": run.bench.press,
            "cable": lambda: (shop.wire.unplug(), run.until(lambda: run.notices)),
        }[sign]()
        assert (run.bench.view().verdict, run.bench.view().results) == (None, ())


@pytest.mark.parametrize(
    ("in_gauge", "recorded"), [("1.990", [1.990, 1.998]), ("1.996", [1.990, 1.996, 1.998])]
)
def test_a_part_left_in_a_settle_gauge_is_not_recorded_again_after_a_restart(
    shop, in_gauge, recorded
):
    shop.configure(wall='trigger = "settle"\ntimeout = 10\nsettle.seconds = 0.05')
    with shop.bench("ONE") as first:
        first.stream("1.990", until=lambda: first.pieces)
    with shop.bench("ONE") as run:
        run.stream(in_gauge, until=lambda: run.pieces or run.notices)
        run.stream(in_gauge, seconds=0.2)
        run.stream("0.000", until=lambda: run.bench.view().live == 0)
        run.stream("0.000", seconds=0.05)
        run.stream("1.998", until=lambda: run.pieces and run.pieces[-1].sizes["s3"] == [1_998_000])
    assert [piece.sizes["s3"][0] / 1e6 for piece in first.pieces + run.pieces] == recorded


def test_a_held_maximum_is_asked_for_again_and_is_no_master(shop):
    shop.configure(MASTERED)
    text = shop.config.read_text().replace(shop.wire.port, "elsewhere")
    counter = f'[gauges.nd]\nprotocol = "heidenhain-nd"\nport = "{shop.wire.port}"\n'
    shop.config.write_text(text.replace('"wall", master', '"nd", master') + counter)
    with shop.bench("BORE") as run:
        run.bench.master()
        run.send(b"+    0.0130   G\r\n")
        assert run.bench.view().mastering
        run.send(b"+    0.0000    \r\n")
        run.send(b"+    0.0030   G\r\n")
        assert isinstance(run.bench.view().phase, ReadingQueried)
        assert ("max" in run.notices[-1], run.pieces) == (True, [])


def test_an_extra_housing_reading_keeps_a_pair_from_being_fitted(shop):
    shop.configure(ENGINES)
    with assembling(shop, "GAUGED", "E-1") as run:
        run.read("50.009", "50.009", "50.002")
        run.bench.redo()
        assert run.bench.progress.known == ()
        run.read("50.009", "50.002")
        run.read("46.009", channel=2)
        run.read("46.001", channel=2)
        enter(run, "")
        assert not run.bench.progress.engine.standing
        run.bench.confirm()
        enter(run, "")
        assert list(run.bench.progress.engine.standing) == ["main 1"]


def test_a_double_press_is_no_trial_of_a_study(shop):
    request = {"part": "MAIN", "reference": "1.981", "readings": "3"}
    with studying(shop, "type1", double_press=30, **request) as run:
        run.read("1.981", "1.981", "1.982")
        assert len(run.bench.study.readings) == 2


@pytest.mark.parametrize(
    ("low", "verdict"), [("1.966", "pass"), ("1.965", "undecided"), ("1.500", "undecided")]
)
def test_a_shell_with_a_reading_far_outside_the_limits_is_undecided(shop, qc, low, verdict):
    [piece] = shop.measure("MAIN", "L1", f"1.981 {low}")
    assert (piece.verdict, bool(piece.grade), bool(piece.flag)) == (
        verdict,
        verdict == "pass",
        True,
    )
    graded = qc("grade", "1.981", low, "--scheme", "iso13778-5")
    assert graded.returncode == (0 if verdict == "pass" else 1)


def test_a_batch_under_the_first_rules_verifies_as_it_was_and_passes_no_more_such_shells(
    shop, monkeypatch
):
    with monkeypatch.context() as first_release:
        first_release.setattr("qcstation.station.parts.JUDGING_RULES", 1)
        first_release.setattr("qcstation.records.pieces.JUDGING_RULES", 1)
        assert shop.measure("MAIN", "L1", "1.981 1.500")[0].grade.name == "B"
    assert shop.measure("MAIN", "L1", "1.981 1.500")[0].verdict == "undecided"


def test_drift_stops_a_piece_whose_only_reading_was_taken_back(shop):
    shop.configure(
        MASTERED.replace("size = 30", "size = 30\ndrift = 0.002").replace(
            '", lo', '", points = 2, lo'
        )
    )
    with shop.bench("BORE") as run:
        run.bench.master()
        run.read("0.000", "0.012")
        run.bench.redo()
        run.bench.master()
        run.read("-0.015", "0.005", "0.006")
        assert (run.pieces, run.bench.view().obstacle.cause) == ([], "drift")


def test_an_operator_who_begins_with_the_diameter_is_guarded_against_a_repeated_wall(shop):
    with shop.bench("B30A") as run:
        for diameter, walls in [
            ("34.060", "1.992 1.993"),
            ("34.061", "1.992 1.993 1.993"),
            ("34.070", "1.990 2.010"),
        ]:
            run.read(diameter, channel=2)
            run.read(*walls.split())
    assert verdicts(run) == ["pass", "pass", "fail"]


def test_redo_after_a_dropped_press_leaves_the_last_piece_alone(shop):
    shop.configure(NEST, **IN_NEST)
    with shop.bench("NEST") as run:
        run.piece("1.990 20.900")
        run.send(b"911\r")
        run.read("20.000", channel=2)
        run.bench.redo()
        assert run.piece("1.990 20.000").serial == "2"


@pytest.mark.parametrize("since", ["scan", "fault"])
def test_a_cancel_at_the_gauge_does_not_reach_back_past_the_next_part(shop, since):
    radio = f'[gauges.radio]\nprotocol = "mitutoyo-uwave"\nport = "{shop.wire.port}"\nchannel = 1\n'
    shop.configure('[parts.R]\nscheme = "iso13778-5"\nmeasure.s3 = { gauge = "radio" }\n')
    shop.config.write_text(shop.config.read_text().replace(shop.wire.port, "elsewhere") + radio)
    with shop.bench("R") as run:
        run.send(b"DT10001+0000001.995M\r")
        if since == "scan":
            run.bench.enter("SN-B")
        else:
            run.send(b"ST10001012345678903\r")
        run.send(b"ST10001012345678999\r")
        assert run.bench.view().tally.verdicts["fail"] == 1


def on_one_receiver(shop):
    """Makes both gauges transmitters of one U-WAVE receiver, which have a cancel button."""
    text = shop.config.read_text().replace("mitutoyo-mux", "mitutoyo-uwave")
    shop.config.write_text(text)


def radio(value, channel=1):
    return f"DT100{channel:02}+{value:0>11}M\r".encode()


@pytest.mark.parametrize("take_back", ["cancel", "redo"])
def test_taking_back_a_garbled_frame_of_a_shared_port_leaves_the_last_piece_alone(shop, take_back):
    on_one_receiver(shop)
    with shop.bench("B30A") as run:
        for each in radio("1.992"), radio("1.993"), radio("34.120", 2), b"DT10001+000#001.992M\r":
            run.send(each)
        if take_back == "cancel":
            run.send(b"ST10001000000000099\r")
        else:
            run.bench.redo()
        assert run.bench.view().tally.verdicts["fail"] == 1


def test_a_housing_can_be_cancelled_after_its_journal_is_read(shop):
    shop.configure(ENGINES)
    on_one_receiver(shop)
    with assembling(shop, "GAUGED", "E-1") as run:
        for each in radio("50.009"), radio("50.002"), radio("46.009", 2):
            run.send(each)
        assert run.bench.progress.offers
        run.send(b"ST10001000000000099\r")
        assert (run.bench.progress.known, run.bench.progress.offers) == ((), ())


def test_a_voided_reject_s_serial_does_not_go_to_a_later_part(shop):
    with shop.bench("ONE") as run:
        run.bench.enter("SN-C")
        run.read("2.035")
        run.bench.redo()
        run.bench.enter("SN-D")
        run.read("1.990")
        assert run.piece("1.991").serial == "1"


def test_a_refused_scan_does_not_turn_a_master_into_a_part(shop):
    shop.configure(MASTERED)
    with shop.bench("BORE") as run:
        run.bench.master()
        run.bench.enter("SN-1")
        run.read("0.000", "0.001")
        run.bench.master()
        for serial in ("SN-1", "SN-2"):
            run.bench.enter(serial)
        run.read("0.000")
    assert len(run.pieces) == 1
