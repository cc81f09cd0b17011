import csv
import signal
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from qcstation.cli.streams import decode_input

from support.recording import Recording
from support.shop import PATIENCE, frame


def test_pieces_are_printed_survive_a_restart_and_are_exported(shop, qc):
    with Recording(shop, "ONE", "--count", 4) as record:
        record.until("ready")
        record.close_input()
        shop.wire.send(b"".join(map(frame, ["1.985", "2.000", "1.984", "2.001", "1.990"])))
        assert record.wait() == 0
    assert [(p["serial"], p["verdict"], p["readings"]) for p in record.pieces] == [
        ("1", "pass", {"s3": [1.985]}),
        ("2", "pass", {"s3": [2.0]}),
        ("3", "fail", {"s3": [1.984]}),
        ("4", "fail", {"s3": [2.001]}),
    ]
    with Recording(shop, "ONE") as record:
        record.until("ready")
        shop.wire.send(frame("1.991"))
        assert record.piece()["serial"] == "5"
        assert record.kill(signal.SIGTERM) == 0

    assert qc("export", "L1", "--format", "csv", "-o", "L1.csv").returncode == 0
    rows = list(csv.DictReader(Path("L1.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["value_mm"], row["piece_verdict"]) for row in rows] == [
        ("1.985", "pass"),
        ("2.000", "pass"),
        ("1.984", "fail"),
        ("2.001", "fail"),
        ("1.991", "pass"),
    ]


def test_standard_input_is_the_foot_switch_and_the_keys(shop):
    shop.configure(wall='trigger = "request"\ntimeout = 10')

    def press(value):
        record.type()
        shop.wire.expect(b"1\r")
        shop.wire.send(frame(value))

    with Recording(shop, "MAIN") as record:
        record.until("ready")
        press("1.999")
        record.until("high by 9 µm")
        record.type("redo")
        record.type("serial end")
        press("1.977")
        press("1.981")
        piece = record.piece()
        assert (piece["serial"], piece["grade"], piece["colour"]) == ("end", "B", "yellow")

        press("9.000")
        record.until("too far out")
        record.type("confirm")
        record.type("end")
        assert record.piece()["verdict"] == "fail"


def test_it_waits_for_an_absent_port_and_says_so(shop):
    shop.wire.unplug()
    with Recording(shop, "ONE") as record:
        record.until(shop.wire.port)
        assert "ready" not in record.messages
        shop.wire.plug()
        record.until("ready")
        shop.wire.send(frame("1.990"))
        assert record.piece()["verdict"] == "pass"


def test_an_overdue_gauge_opens_no_batch(shop, qc):
    shop.configure(wall="calibration_due = 2020-01-01")
    refused = qc("record", "--part", "ONE", "--batch", "L1", "--operator", "op 14")
    assert (refused.returncode, "calibration" in refused.stderr) == (2, True)
    assert "L1" not in qc("batches").stdout
    assert "PROBLEM  gauge wall" in qc("doctor").stdout


@pytest.mark.parametrize("scan_first", [True, False])
def test_a_scanned_piece_that_a_kill_cuts_off_can_be_traced(shop, qc, scan_first):
    steps = [
        lambda: (record.type("SN-9"), record.until("is SN-9")),
        lambda: (shop.wire.send(frame("2.500")), record.until("high by 500")),
    ]
    with Recording(shop, "B30A") as record:
        record.until("ready")
        for step in steps if scan_first else reversed(steps):
            step()
    shop.measure("B30A", "L1")
    assert "SN-9: ABANDONED" in qc("trace", "SN-9").stdout


@pytest.mark.parametrize("options", [(), ("--voids",)])
def test_a_script_learns_of_a_void_which_does_not_count(shop, options):
    with Recording(shop, "ONE", "--count", 2, *options) as record:
        record.until("ready")
        shop.wire.send(frame("1.990"))
        record.piece()
        record.type("redo")
        record.until("is void")
        shop.wire.send(frame("1.991") + frame("1.992"))
        assert record.wait() == 0
    lines = [(line["serial"], line["verdict"], line.get("voided")) for line in record.pieces]
    void = [("1", "void", None)] if options else []
    assert lines == [("1", "pass", []), *void, ("1", "pass", ["1"]), ("2", "pass", [])]


def test_a_label_on_standard_input_names_a_piece_that_stays_failed_at_the_end(shop):
    with Recording(shop, "B30A") as record:
        record.until("ready")
        record.type("]d2010401234567890110L7\x1d21A8")
        record.until("is A8")
        shop.wire.send(frame("2.035"))
        record.until("high by 35")
        assert record.kill(signal.SIGTERM) == 0
    assert [(piece["serial"], piece["verdict"]) for piece in record.pieces] == [("A8", "fail")]


def recorded_pieces(shop):
    with shop.records() as records:
        return records.tally(records.batch("L1")).pieces


def send_and_wait(shop, pieces):
    shop.wire.send(frame("1.990") * pieces)
    deadline = time.monotonic() + PATIENCE
    while recorded_pieces(shop) < pieces:
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_while_its_reader_stalls_it_records_on_and_prints_every_line_later(shop):
    with Recording(shop, "ONE", "--count", 41, stalled=True) as record:
        record.until("ready")
        send_and_wait(shop, 40)
        record.until("Nothing is reading the output")
        shop.wire.send(frame("1.991"))
        record.resume()
        assert record.wait() == 0
    assert [piece["serial"] for piece in record.pieces] == [str(n) for n in range(1, 42)]


@pytest.mark.parametrize("count", [40, 41])
def test_sigterm_ends_it_although_its_reader_has_stalled(shop, count):
    with Recording(shop, "ONE", "--count", count, stalled=True) as record:
        record.until("ready")
        send_and_wait(shop, 40)
        time.sleep(0.2)
        assert record.kill(signal.SIGTERM) == 2
    assert "Every piece up to 40 is recorded, but not every line" in record.messages[-1]


def test_it_stops_with_a_word_when_its_output_is_closed(shop):
    with Recording(shop, "ONE", stalled=True) as record:
        record.until("ready")
        record.close_output()
        shop.wire.send(frame("1.990") * 2)
        assert record.wait() == 2
    assert "up to 1 is recorded" in record.messages[-1]
    assert recorded_pieces(shop) == 1


def test_it_does_not_start_without_an_output(shop, qc, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    refused = qc("record", "--part", "ONE", "--batch", "L1", "--operator", "op 14")
    assert (refused.returncode, "output is closed" in refused.stderr) == (2, True)
    assert not shop.database.exists()


def test_a_line_in_an_unknown_encoding_names_no_piece(shop):
    with Recording(shop, "ONE") as record:
        record.until("ready")
        record.type("GEHÄUSE-1", encoding="cp850")
        record.until("send it as UTF-8")
        record.type("GEHÄUSE-1")
        record.until("GEHÄUSE-1")
        shop.wire.send(frame("1.990"))
        assert record.piece()["serial"] == "GEHÄUSE-1"


@pytest.mark.parametrize(
    ("encoding", "text"), [("cp850", "GEHÄUSE-1"), ("utf-8-sig", "GEHÄUSE-1"), ("cp1252", None)]
)
def test_on_windows_piped_input_is_in_the_code_page_of_the_console(monkeypatch, encoding, text):
    windows = SimpleNamespace(platform="win32", stdin=SimpleNamespace(encoding="cp1252"))
    monkeypatch.setattr("qcstation.cli.streams.sys", windows)
    monkeypatch.setattr("os.device_encoding", lambda _: "cp850")
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    assert decode_input("GEHÄUSE-1".encode(encoding)) == text


@pytest.mark.parametrize(("options", "code"), [((), 0), (("--count", 2), 2)])
def test_with_only_typed_readings_it_ends_with_its_input(shop, options, code):
    shop.configure(
        '[gauges.typed]\nprotocol = "keyboard"\nunit = "mm"\n[parts.TYPED]\n'
        'measure.D = { gauge = "typed", points = 2, lower = 11.992, upper = 12.000 }\n'
    )
    with Recording(shop, "TYPED", *options) as record:
        record.type("11.995\n11.996\n11.997")
        record.close_input()
        assert record.wait() == code
    assert [piece["verdict"] for piece in record.pieces] == ["pass"]
    assert any("abandoned" in message for message in record.messages)
