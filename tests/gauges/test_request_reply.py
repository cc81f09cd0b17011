"""Requests and late replies, on a clock that the test turns."""

from dataclasses import replace

import pytest

from qcstation.gauges.events import Cancel
from qcstation.gauges.gauge import Gauge

from support.port_clock import Port

WALL = Gauge("wall", "mitutoyo-mux", "COM3", 1, "mm", "request", timeout=0.3)
BLOCK = replace(WALL, name="block", channel=2, trigger="button")


def test_requests_go_out_one_at_a_time_and_a_button_may_come_between():
    port = Port(WALL, BLOCK)
    port.ask("wall", "block")
    port.receive(b"02A+0034.020\r")
    assert port.written == [b"1\r"]
    port.receive(b"01A+0001.994\r")
    port.receive(b"921\r")
    assert port.written == [b"1\r", b"2\r"]
    assert port.outcomes == [
        ("block", 34_020_000, False),
        ("wall", 1_994_000, True),
        ("block", "no_data", True),
    ]


@pytest.mark.parametrize("name", ["wall", "block"])
@pytest.mark.parametrize("delay", [0.35, 0.85])
def test_a_late_reply_is_not_the_next_answer(name, delay):
    port, head = Port(WALL, BLOCK), b"01A" if name == "wall" else b"02A"
    port.ask(name, name)
    port.wait(delay)
    assert len(port.written) == 1
    port.receive(head + b"+0001.111\r")
    assert len(port.written) == 2
    port.receive(head + b"+0002.222\r")
    assert port.outcomes == [
        (name, "timeout", True),
        (name, "late", False),
        (name, 2_222_000, True),
    ]


def test_the_hold_ends_twice_the_timeout_after_it_and_not_on_noise():
    port = Port(WALL)
    port.ask("wall", "wall")
    port.wait(0.5)
    port.receive(b"#\r")
    port.wait(0.37)
    assert len(port.written) == 1
    port.wait(0.05)
    assert len(port.written) == 2


def test_the_hold_outlasts_a_reconnection():
    port = Port(WALL)
    port.ask("wall")
    port.state.on_close(0.1, "gone")
    port.state.on_open(0.2)
    port.ask("wall")
    port.receive(b"01A+0001.111\r", after=0.25)
    assert port.outcomes == [("wall", "disconnected", True), ("wall", "late", False)]


def test_noise_does_not_use_up_a_request_but_explains_its_time_out():
    port = Port(WALL)
    port.ask("wall", "wall")
    port.receive(b"#\r01A+0001.994\r")
    port.receive(b"01A+001.994\r")
    port.wait(0.4)
    assert [outcomes for outcomes in port.outcomes if outcomes[2]] == [
        ("wall", 1_994_000, True),
        ("wall", "malformed", True),
    ]


def test_a_frame_begun_before_the_request_is_not_its_answer():
    port = Port(WALL)
    port.receive(b"01A+0001.")
    port.ask("wall")
    port.receive(b"111\r01A+0002.222\r")
    assert port.outcomes == [("wall", "unasked", False), ("wall", 2_222_000, True)]


def test_a_reply_is_read_behind_a_fragment():
    port = Port(WALL)
    port.receive(b"01A+00")
    port.ask("wall")
    port.receive(b"01A+0002.222\r")
    assert port.outcomes == [("wall", "malformed", False), ("wall", 2_222_000, True)]


def test_the_head_of_one_reply_and_the_tail_of_the_next_make_no_value():
    port = Port(replace(BLOCK, timeout=0.05))
    port.ask("block", "block")
    port.receive(b"02A+0001.")
    port.wait(0.17)
    assert len(port.written) == 2
    port.receive(b"222\r")
    assert port.captured == []


def test_a_channel_that_no_gauge_uses():
    port = Port(WALL)
    port.receive(b"05A+0001.994\r")
    assert port.outcomes == [("", "unused_channel", False)]
    assert "COM3, channel 5" in port.events[0].message


def test_a_reply_with_several_channels_answers_only_the_one_asked():
    first = Gauge("a", "keyence-dl", "COM3", 0, "mm", "request")
    port = Port(first, replace(first, name="b", channel=1))
    port.ask("b")
    port.receive(b"M0,+001.0000,+002.0000,+EEE.EEEE\r\n")
    assert port.outcomes == [("b", 2_000_000, True)]


def test_one_press_can_carry_several_gauges():
    first = Gauge("a", "mahr-c1202", "COM3", 1)
    port = Port(first, replace(first, name="c", channel=3))
    port.receive(b"1 +001.994 mm;2 ERR6;3 -012.50 um\r")
    assert port.outcomes == [("a", 1_994_000, False), ("c", -12_500, False)]


def test_a_wireless_gauge_withdraws_and_needs_a_unit():
    port = Port(Gauge("wall", "mitutoyo-uwave", "COM3", 3))
    port.receive(b"ST10003000004711299\rDT10003+0000001.9940\r")
    port.ask("wall")
    assert port.events[0] == Cancel("wall")
    assert port.outcomes == [("wall", "no_unit", False), ("wall", "cannot_request", True)]
