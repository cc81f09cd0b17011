"""Requests and late replies, on a clock that the test turns."""

from dataclasses import replace

import pytest

from qcstation.gauges.events import Cancel, Trouble
from qcstation.gauges.gauge import Gauge

from support.port_clock import Port

WALL = Gauge("wall", "mitutoyo-mux", "COM3", 1, "mm", "request", timeout=0.3)
BLOCK = replace(WALL, name="block", channel=2, trigger="button")
CALIPER = Gauge("wall", "opto-rs", "COM3", unit="mm")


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


@pytest.mark.parametrize(("noise", "harmless"), [(b"\xfe#", True), (b"A+0001.9", False)])
def test_what_comes_before_a_used_value_never_says_to_measure_again(noise, harmless):
    port = Port(BLOCK)
    port.receive(noise + b"02A+0034.020\r")
    [trouble] = port.events_of(Trouble)
    assert (trouble.harmless, port.captured) == (harmless, [34_020_000])
    assert "again" not in trouble.message


def test_a_nul_after_one_reply_does_not_spoil_the_next():
    options = {"pattern": r"(?P<value>[+-]\d\.\d{3})", "request": "?"}
    port = Port(Gauge("wall", "pattern", "COM3", None, "mm", "request", options=options))
    port.ask("wall", "wall")
    port.receive(b"+1.111\r\0")
    port.receive(b"+2.222\r\0")
    port.wait(2)
    assert port.outcomes == [("wall", 1_111_000, True), ("wall", 2_222_000, True)]


def test_a_press_straight_after_a_request_that_the_gauge_refused_is_a_reading():
    port = Port(BLOCK)
    port.ask("block")
    port.receive(b"921\r02A+0034.020\r")
    assert port.outcomes == [("block", "no_data", True), ("block", 34_020_000, False)]


def test_a_press_that_could_be_a_late_reply_is_refused_aloud_and_the_next_is_a_reading():
    port = Port(BLOCK)
    port.ask("block")
    port.wait(0.4)
    port.receive(b"02A+0034.020\r")
    assert "Measure again" in port.events[-1].message
    port.receive(b"02A+0034.021\r")
    assert port.captured == [34_021_000]


@pytest.mark.parametrize("answer", [b"+001.994\r", b"+001.500\r", b"ERR3\r"])
def test_a_frozen_display_is_released_once_and_the_answer_is_not_recorded(answer):
    port = Port(CALIPER)
    port.receive(b"+001.994\r")
    port.answer_polls(answer, 5)
    assert (port.written, port.outcomes) == ([b"?\r"], [("wall", 1_994_000, False)])


def test_a_slow_answer_to_a_release_is_not_a_press():
    port = Port(CALIPER)
    port.receive(b"+001.994\r")
    port.wait(0.9)
    port.receive(b"+001.994\r")
    port.wait(5)
    assert (port.written, port.captured) == ([b"?\r"], [1_994_000])


def test_a_gauge_that_ignores_a_release_loses_no_press_and_gives_no_warning():
    port = Port(CALIPER)
    for frame in b"+001.994\r", b"+001.995\r":
        port.receive(frame)
        port.wait(0.7)
    port.wait(5)
    assert port.outcomes == [("wall", 1_994_000, False), ("wall", 1_995_000, False)]


@pytest.mark.parametrize("trigger", ["button", "request"])
def test_the_foot_switch_never_gets_a_frozen_value(trigger):
    port = Port(replace(CALIPER, trigger=trigger))
    port.receive(b"+001.994\r")
    port.ask("wall")
    port.receive(b"+001.994\r")
    port.receive(b"+002.222\r")
    port.wait(5)
    assert (port.written, port.outcomes[1:]) == ([b"?\r"] * 2, [("wall", 2_222_000, True)])


def test_a_simplex_cable_has_no_display_to_release():
    port = Port(replace(CALIPER, options={"cable": "simplex"}))
    port.receive(b"+001.994\r")
    port.wait(5)
    assert port.written == []


def test_the_units_own_foot_switch_gives_every_value_and_answers_no_request():
    first = Gauge("a", "keyence-dl", "COM3", 0, "mm", "request")
    port = Port(first, replace(first, name="b", channel=1))
    port.ask("a")
    port.receive(b"DR,04,+001.2345,04,-000.0020\r\nER,DR,02\r\nM0,+002.0000,+003.0000\r\n")
    assert port.outcomes == [
        ("a", 1_234_500, False),
        ("b", -2_000, False),
        ("", "amplifier_timeout", False),
        ("a", 2_000_000, True),
    ]
