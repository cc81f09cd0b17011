"""Scanners and keyboard gauges at their own speed, on a real terminal."""

import time

from support.shop import frame
from support.terminal import Terminal

PIN = '[parts.PIN]\nmeasure.D = { gauge = "hand", lower = 11.992, upper = 12.000 }'
F1, F2, F7, CTRL_A, CTRL_P = "\x1bOP", "\x1bOQ", "\x1b[18~", "\x01", "\x10"
ESCAPE = "\x1b[27u"
"""A bare Esc is told from the start of another key only by the time that follows it."""


def bench(part):
    return Terminal("bench", "--part", part, "--batch", "L1", "--operator", "op 14")


def type_and_see(terminal, keys, text):
    terminal.output = b""
    terminal.type(keys)
    terminal.until(text, patience=20)


def serials(shop):
    with shop.records() as records:
        return [stored.piece.serial for stored in records.stored_pieces(records.batch("L1"))]


def test_no_scan_takes_a_reading_and_labels_give_their_serials(shop):
    shop.configure(wall='trigger = "request"\ntimeout = 10')
    scans = {
        "A5": "A5\r\r",
        "A6": "A6\t\r",
        "A7": "\rA7\r",
        "A8": "]d2010401234567890110L7\x1d21A8\r",
        "A9": "[)>\x1e06\x1d1TL7\x1dSA9\x1e\x04\r",
    }
    with bench("ONE") as terminal:
        terminal.until("wall: ok")
        for serial, scan in scans.items():
            type_and_see(terminal, scan, f"comes next is {serial}")
            assert shop.wire.receive(1, timeout=0.3) == b""
            terminal.type("\r")
            shop.wire.expect(b"1\r")
            shop.wire.send(frame("1.990"))
            terminal.until(f"PASS  piece {serial}")
    assert serials(shop) == list(scans)


def test_scans_into_the_job_form_or_with_no_suffix_are_refused_aloud(shop):
    with bench("ONE") as terminal:
        terminal.until("wall: ok")
        for opening in ("", "L1\r"):  # into the list, and into the operator's name
            type_and_see(terminal, F2, "Start work")
            terminal.type(opening)
            for scan in ("SN-0003", "SN-0004"):
                time.sleep(0.3)
                type_and_see(terminal, f"{scan}\r", f'"{scan}"')
                terminal.until("\a", patience=20)
            type_and_see(terminal, ESCAPE, "Scan a serial")
            terminal.until("op 14")
            assert "· SN-0004".encode() not in terminal.output

        type_and_see(terminal, "A12", "A12")
        shop.wire.send(frame("1.990"))
        terminal.until("was not ended with Enter")
        type_and_see(terminal, "A13\r", "comes next is A13")


def test_a_keyboard_gauge_s_reject_is_recorded_or_rings_whatever_is_open(shop):
    shop.configure(PIN)
    dialogs = {F7: "Standing", F2: "Start work", CTRL_P: "Hand over", CTRL_A: "Cause or action"}
    with bench("PIN") as terminal:
        terminal.until("hand: ok")
        for digit, (key, title) in enumerate(dialogs.items()):
            type_and_see(terminal, key, title)
            type_and_see(terminal, f"11.98{digit}\r", f'"11.98{digit}" looks like a reading')
            terminal.until("\a", patience=20)
            type_and_see(terminal, ESCAPE, "Scan a serial")
        type_and_see(terminal, F1, "Esc closes")
        type_and_see(terminal, "11.985\tmm\r", "low by 7")
    assert serials(shop) == ["1"]
