import random

import pytest

from qcstation.audit.verify_ledger import verify
from qcstation.errors import Refusal

from support.shop import frame


def stored(shop, batch="L1"):
    with shop.records() as records:
        assert verify(records).problems == []
        return list(records.stored_pieces(records.batch(batch)))


def kinds(shop, batch="L1"):
    with shop.records() as records:
        return [event.kind for event in records.events(records.batch(batch))]


def test_limits_are_inclusive_to_the_micrometre(shop):
    pieces = shop.measure("ONE", "L1", "1.985", "2.000", "1.984", "2.001")
    assert [(p.serial, p.verdict, p.reason) for p in pieces] == [
        ("1", "pass", None),
        ("2", "pass", None),
        ("3", "fail", "s3 low by 1 µm"),
        ("4", "fail", "s3 high by 1 µm"),
    ]
    assert stored(shop)[0].readings[0].raw == r"01A+0001.985\r"


def test_a_shell_is_graded_on_its_larger_crown_reading(shop):
    [piece] = shop.measure("MAIN", "L1", "1.977 1.981")
    assert (piece.verdict, piece.grade.name) == ("pass", "B")
    assert stored(shop)[0].piece.colour == piece.grade.colour


def test_a_verdict_is_readable_by_another_connection_before_it_is_told(shop):
    seen = []

    def look_first(event):
        if hasattr(event, "verdict"):
            seen.extend(piece.piece.verdict for piece in stored(shop))

    with shop.bench("ONE", also_tell=look_first) as run:
        run.read("1.990")
    assert seen == ["pass"]


def test_gauges_fill_their_own_points_in_any_order(shop):
    with shop.bench("B30A") as run:
        run.read("34.060", channel=2)
        run.read("1.990", "1.991")
    assert list(run.pieces[0].sizes.items()) == [
        ("s3", [1_990_000, 1_991_000]),
        ("D_o", [34_060_000]),
    ]


def test_a_reading_with_no_empty_point_overwrites_nothing(shop):
    with shop.bench("B30A") as run:
        run.read("1.990", "1.991", "1.970")
        assert "s3 1.970, out of limits, had no point to fill" in run.notices[-1]
        run.read("34.060", channel=2)
    assert (run.pieces[0].verdict, run.pieces[0].sizes["s3"]) == (
        "undecided",
        [1_990_000, 1_991_000],
    )
    assert "stray" in kinds(shop)


@pytest.mark.parametrize("fault", [b"911\r", b"01A+001.523\r", b"0001.990\r", b"\xff\x00[/x]\r"])
def test_a_fault_is_no_reading(shop, fault):
    with shop.bench("ONE") as run:
        run.send(fault)
        assert run.notices
        run.read("1.990")
    assert [(p.piece.serial, p.piece.verdict) for p in stored(shop)] == [("1", "pass")]


def test_a_wild_reading_is_asked_for_again_and_can_be_confirmed(shop):
    with shop.bench("ONE") as run:
        run.read("0.07835")
        assert not run.pieces
        run.read("1.990")
        run.bench.confirm()
        assert "No reading is waiting" in run.notices[-1]
        run.read("0.500")
        run.bench.confirm()
    assert [(p.piece.verdict, p.readings[0].value) for p in stored(shop)] == [
        ("pass", 1_990_000),
        ("fail", 500_000),
    ]
    assert [kind for kind in kinds(shop) if kind != "setup"] == ["wild", "wild", "confirmed"]


def test_redo_withdraws_the_last_reading_and_keeps_it_on_record(shop):
    with shop.bench("MAIN") as run:
        run.read("1.999")
        run.bench.redo()
        run.read("1.975", "1.976")
    [piece] = stored(shop)
    assert piece.piece.grade == "A"
    assert [reading.value for reading in piece.withdrawn] == [1_999_000]


def test_redo_after_a_verdict_voids_only_that_piece(shop):
    with shop.bench("MAIN") as run:
        run.piece("1.975 1.975")
        run.piece("1.981 1.981")
        run.bench.redo()
        run.bench.redo()
        assert +run.bench.view().tally.grades == {"A": 1}
        run.piece("1.987 1.987")
        run.piece("1.987 1.987")
    pieces = stored(shop)
    assert [(p.piece.serial, p.piece.grade, p.valid) for p in pieces] == [
        ("1", "A", True),
        ("2", "B", False),
        ("2", "C", True),
        ("3", "C", True),
    ]
    assert pieces[2].piece.replaces == pieces[1].piece.piece


def test_ending_early_fails_a_piece_with_a_failed_point_and_abandons_any_other(shop):
    with shop.bench("B30A") as run:
        run.read("1.990")
        run.bench.end()
        run.read("1.980")
        assert run.notices[-1] == "s3 point 1 low by 5 µm."
        run.bench.end()
        assert run.bench.view().tally.pieces == 1
    assert [(p.piece.serial, p.piece.verdict, len(p.readings)) for p in stored(shop)] == [
        ("", "abandoned", 1),
        ("1", "fail", 1),
    ]


def test_a_restart_resumes_the_batch_and_never_merges_two_parts(shop):
    with shop.bench("MAIN") as run:
        run.piece("1.975 1.975")
        run.read("1.989")
    with shop.bench("MAIN") as run:
        assert run.bench.view().tally.pieces == 1
        piece = run.piece("1.980 1.980")
    assert (piece.serial, piece.grade.name) == ("2", "B")
    assert [p.piece.verdict for p in stored(shop)] == ["pass", "abandoned", "pass"]


def test_a_batch_keeps_its_plan_when_the_station_file_changes(shop):
    part = '[parts.PIN]\nmeasure.D = {{ gauge = "wall", lower = 11.992, upper = {} }}'
    shop.configure(part.format("12.000"))
    shop.measure("PIN", "L1", "11.999")
    shop.configure(part.format("11.995"))
    assert shop.measure("PIN", "L1", "11.999")[0].verdict == "pass"
    assert shop.measure("PIN", "L2", "11.999")[0].verdict == "fail"


def test_a_batch_is_of_one_part(shop):
    shop.measure("ONE", "L1")
    with pytest.raises(Refusal, match='has part "ONE"'):
        shop.measure("MAIN", "L1")


def test_a_scan_names_the_piece_in_hand_or_the_next_and_never_repeats(shop):
    with shop.bench("MAIN") as run:
        run.bench.enter("007")
        run.piece("1.980 1.980")
        run.read("1.980")
        run.bench.enter("2")
        run.read("1.980")
        run.bench.enter("X")
        run.bench.enter("007")
        assert "already in batch" in run.notices[-1]
        run.bench.confirm()
        run.piece("1.980 1.980")
        run.bench.enter("2")
        assert '"2" is already' in run.notices[-1]
        run.bench.redo()
        run.piece("1.980 1.980")
    assert [piece.serial for piece in run.pieces] == ["007", "2", "1", "3"]


def test_presses_request_each_point_from_its_own_gauge(shop):
    shop.configure(wall='trigger = "request"\ntimeout = 10', block="timeout = 10")
    with shop.bench("B30A") as run:
        for _ in range(3):
            run.bench.press()
        for request, reply in [
            (b"1\r", frame("1.990")),
            (b"1\r", frame("1.991")),
            (b"2\r", frame("34.060", 2)),
        ]:
            shop.wire.expect(request)
            shop.wire.send(reply)
        run.until(lambda: run.pieces)
    assert run.pieces[0].verdict == "pass"


def test_a_reply_to_an_ended_piece_does_not_begin_the_next(shop):
    shop.configure(wall="timeout = 10")
    with shop.bench("MAIN") as run:
        run.read("1.980")
        run.bench.press()
        shop.wire.expect(b"1\r")
        run.bench.end()
        run.read("1.981")
        assert run.bench.view().in_hand.begun is False


def test_one_press_reads_a_fixture_and_all_of_it_is_asked_again_if_a_probe_fails(shop):
    probe = 'fixture = "nest"\ntrigger = "request"\ntimeout = 10'
    part = (
        '[parts.N]\nscheme = "iso13778-5"\nmeasure.s3 = { gauge = ["wall", "block"], points = 4 }'
    )
    shop.configure(part, wall=probe, block=probe)
    presses = [
        [(b"1\r", frame("1.974")), (b"2\r", b"921\r")],
        [(b"1\r", frame("1.975")), (b"2\r", frame("1.976", 2))],
        [(b"1\r", frame("1.977")), (b"2\r", frame("1.979", 2))],
    ]
    with shop.bench("N") as run:
        for press in presses:
            run.bench.press()
            for request, reply in press:
                shop.wire.expect(request)
                run.send(reply)
    assert run.pieces[0].sizes == {"s3": [1_975_000, 1_976_000, 1_977_000, 1_979_000]}


def test_a_bouncing_switch_records_once(shop):
    with shop.bench("ONE", dead_time=30) as run:
        run.read("1.990", "1.990")
        assert "bouncing" in run.notices[-1]
    assert len(stored(shop)) == 1


def test_a_bouncing_foot_switch_asks_once(shop):
    shop.configure(wall="timeout = 10")
    with shop.bench("ONE", dead_time=30) as run:
        run.bench.press()
        run.bench.press()
        shop.wire.expect(b"1\r")
        run.read("1.990")
        assert shop.wire.receive(1, timeout=0.2) == b""


def test_a_press_straight_after_a_scan_is_no_bounce(shop):
    with shop.bench("ONE", dead_time=30) as run:
        run.bench.enter("SN-1")
        run.bench.enter("")
        shop.wire.expect(b"1\r")
        run.read("1.990")
    assert run.pieces[0].serial == "SN-1"


def test_unplugging_shows_and_keeps_the_piece_in_hand(shop):
    with shop.bench("MAIN") as run:
        run.read("1.977")
        shop.wire.unplug()
        run.until(lambda: not run.bench.view().links["wall"])
        shop.wire.plug()
        run.until(lambda: run.bench.view().links["wall"])
        run.read("1.981")
    assert run.pieces[0].sizes == {"s3": [1_977_000, 1_981_000]}


def test_typed_readings_and_checks_are_recorded_as_typed(shop):
    shop.configure("""
        [parts.T]
        designation = "30 A 34 x 20"
        measure.B = { gauge = "hand" }
        measure.ring = { method = "B" }
    """)
    with shop.bench("T") as run:
        run.bench.scan("20")
        run.bench.enter("20.1x")
        assert run.bench.view().in_hand.begun is False
        piece = run.piece("20,25 no-go")
    assert (piece.serial, piece.verdict, piece.reason) == ("20", "fail", "ring no-go")
    assert [(r.source, r.raw, r.value) for r in stored(shop)[0].readings] == [
        ("typed", "20,25", 20_250_000),
        ("typed", "no-go", None),
    ]


def test_a_cancel_at_the_gauge_withdraws_its_own_last_reading(shop):
    shop.configure(f"""
        [gauges.radio]
        protocol = "mitutoyo-uwave"
        port = "{shop.wire.port}"
        channel = 5
        [parts.R]
        scheme = "iso13778-5"
        measure.s3 = {{ gauge = "radio", points = 2 }}
    """)
    text = shop.config.read_text()
    shop.config.write_text(text.replace(shop.wire.port, "elsewhere", 2))
    cancel = b"ST10005012345678999\r"
    with shop.bench("R") as run:
        run.send(b"DT10005+0000001.989M\r")
        run.send(cancel)
        for _ in range(2):
            run.send(b"DT10005+0000001.975M\r")
        assert run.pieces[0].grade.name == "A"
        run.send(b"DT10005+0000000.000M\r")
        run.send(cancel)
        assert run.bench.view().tally.pieces == 1, "that cancel was for the wild reading"
        for _ in range(2):
            run.send(b"DT10005+0000001.981M\r")
        run.send(cancel)
    assert [(p.piece.grade, p.valid) for p in stored(shop)] == [("A", True), ("B", False)]


def test_a_signal_is_recorded_outlives_a_restart_and_changes_no_verdict(shop):
    shop.configure(
        '[parts.P]\nrules = "nelson"\nmeasure.s3 = { gauge = "wall", lower = 1.9, upper = 2.1 }'
    )
    pieces = shop.measure("P", "L1", *(f"1.99{n}" for n in range(6)))
    assert {piece.verdict for piece in pieces} == {"pass"}
    with shop.bench("P") as run:
        assert run.bench.view().signals == ("wall rising for 6 pieces",)
        run.bench.answer("tool changed")
    with shop.bench("P") as run:
        assert run.bench.view().signals == ()
    assert [kind for kind in kinds(shop) if kind != "setup"] == ["signal", "answered"]


def test_control_limits_are_frozen_from_a_baseline_batch(shop):
    part = '[parts.P]\nmeasure.s3 = { gauge = "wall", lower = 1.9, upper = 2.1 }\n'
    shop.configure(part)
    shop.measure("P", "base", *["1.989", "1.992"] * 15)
    shop.configure(part + 'baseline = "base"')
    with shop.bench("P") as run:
        # The centre is 1.9905 and sigma 3 µm / 1.128, so the upper limit is 1.99848.
        run.piece("1.998")
        assert not run.bench.view().signals
        run.piece("1.992")
        run.piece("1.992")
        run.piece("1.999")
        assert run.bench.view().signals


def test_overlapping_grades_can_fill_the_emptiest_bin(shop):
    shop.configure("""
        [parts.S]
        scheme = "iso13778-3"
        shortest_supply = true
        measure.s3 = { gauge = "wall" }
    """)
    # 1.9805 lies in both A (1.980 to 1.984) and B (1.977 to 1.981); B is the usual choice.
    assert [p.grade.name for p in shop.measure("S", "L1", *["1.9805"] * 3)] == ["B", "A", "B"]
    assert shop.measure("S", "L2", "1.9805")[0].grade.name == "A"
    assert len(stored(shop)) == 3


def test_the_last_verdict_is_not_left_up_for_a_part_whose_reading_was_refused(shop):
    with shop.bench("ONE") as run:
        run.read("1.990", "0.078")
        assert run.bench.view().verdict is None
        run.read("1.991")
        assert run.bench.view().verdict.serial == "2"


def test_a_reject_that_is_ended_early_still_reaches_the_chart(shop):
    with shop.bench("B30A") as run:
        run.piece("1.990 1.992 34.060")
        run.read("1.980")
        run.bench.end()
        assert run.bench.chart("s3").values == (1_991_000, 1_980_000)


@pytest.mark.parametrize("keys", ["", "subgroup = 3", "sample = { size = 3, every_minutes = 60 }"])
def test_after_each_redo_the_bench_shows_what_a_restart_would(shop, keys):
    shop.configure(f'[parts.P]\nscheme = "iso13778-5"\n{keys}\nmeasure.s3 = {{ gauge = "wall" }}')
    chance = random.Random(3)

    def shown(job):
        view = job.view()
        recent = [(piece.serial, piece.void) for piece in view.recent]
        return view.tally, view.serial, recent, job.chart("s3")

    for _ in range(6):
        with shop.bench("P") as run:
            for _ in range(chance.randrange(4, 12)):
                run.piece(f"{chance.uniform(1.970, 1.992):.3f}")
                if chance.random() < 0.3:
                    run.bench.redo()
            run.piece("1.980")
            run.bench.redo()
            kept = shown(run.bench)
        with shop.bench("P") as run:
            assert shown(run.bench) == kept


def test_readings_that_come_together_share_a_commit_but_pieces_do_not(shop):
    told_with = []

    def count_stored(event):
        if hasattr(event, "verdict"):
            told_with.append(len(stored(shop)))

    with shop.bench("B30A", also_tell=count_stored) as run:
        shop.wire.send((frame("1.990") + frame("1.991") + frame("34.060", 2)) * 2)
        run.until(lambda: len(run.pieces) == 2)
    assert told_with == [1, 2]
    # The entries of one commit have one time.
    assert [len({reading.time for reading in each.readings}) for each in stored(shop)] == [1, 1]
