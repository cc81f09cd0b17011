"""Requests, late replies and the settle trigger, on a clock that the test turns."""

from dataclasses import replace

import pytest

from qcstation.gauges.events import Cancel, Indication, Live, Trouble
from qcstation.gauges.gauge import Gauge, Settle
from qcstation.gauges.request_reply import PortState

WALL = Gauge("wall", "mitutoyo-mux", "COM3", 1, "mm", "request", timeout=0.3)
BLOCK = replace(WALL, name="block", channel=2, trigger="button")
STREAM = Gauge("wall", "opto-rs", "COM3", unit="mm", trigger="settle")


class Port:
    def __init__(self, *gauges):
        self.state = PortState(gauges)
        self.state.on_open(0)
        self.now, self.written, self.events = 0.0, [], []

    def ask(self, *names):
        for name in names:
            self.state.queue_request(name)
        self.receive(b"", after=0)

    def receive(self, data, after=0.01):
        self.now += after
        self.state.receive(data, self.now)
        if command := self.state.next_command(self.now):
            self.written.append(command)
        self.events += self.state.take_events()

    def wait(self, seconds):
        for _ in range(round(seconds * 100)):
            self.receive(b"")

    def stream(self, *stays):
        """Values at 100 a second: each stay is millimetres, or a frame, and seconds."""
        for shown, seconds in stays:
            for _ in range(round(seconds * 100)):
                self.receive(shown if isinstance(shown, bytes) else b"%+08.3f\r" % shown)

    @property
    def outcomes(self):
        return [
            (each.gauge, each.code if isinstance(each, Trouble) else each.value, each.requested)
            for each in self.events
            if isinstance(each, Indication | Trouble)
        ]

    @property
    def captured(self):
        return [each.value for each in self.events if isinstance(each, Indication)]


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


def test_each_part_is_captured_once_and_the_empty_gauge_never():
    port = Port(STREAM)
    port.stream((0, 2), (1.2, 0.1), (1.994, 3), (0.002, 2), (1.994, 1), (0, 0.05), (1.987, 1))
    assert port.captured == [1_994_000, 1_994_000, 1_987_000]
    assert port.written == []


def test_a_part_is_not_captured_until_it_has_been_steady_for_long_enough():
    port = Port(STREAM)
    port.stream(*[(1.990 + step / 1000, 0.2) for step in range(9)], (1.994, 0.45))
    assert port.captured == []
    port.stream((1.995, 0.1))
    assert port.captured == [1_995_000]


@pytest.mark.parametrize("upset", [(2.050, 1), (9.994, 0.01), (b"#\r", 1), (b"", 3)])
def test_a_nudge_a_glitch_or_a_silence_is_not_a_new_part(upset):
    port = Port(STREAM)
    port.stream((1.994, 1), upset, (1.994, 1))
    assert port.captured == [1_994_000]


def test_a_comparator_says_where_its_parts_lie():
    port = Port(replace(STREAM, settle=Settle(lower=-200_000, upper=200_000)))
    port.stream((-0.5, 1), (1.5, 1), (0, 1), (1.5, 1), (-0.5, 1), (-0.004, 1))
    assert port.captured == [0, -4_000]


def test_out_of_range_is_a_part_leaving_and_a_repeated_fault_is_told_once():
    port = Port(STREAM)
    port.stream((1.994, 1), (b"ERR3\r", 1), (1.995, 1), (b"ERR0\r", 1))
    assert [outcomes[1] for outcomes in port.outcomes] == [1_994_000, 1_995_000, "sensor_error"]


def test_a_backlog_of_moving_values_is_not_steady():
    port = Port(STREAM)
    port.stream((1.5, 0.03))
    port.receive(b"+001.500\r+001.500\r+001.700\r+001.900\r", after=0.8)
    assert port.captured == []


def test_the_live_value_is_throttled_and_ends_on_the_latest():
    port = Port(STREAM)
    port.stream(*[(step / 100, 0.01) for step in range(1, 201)])
    port.wait(0.15)
    assert 18 <= len(port.events) <= 22
    assert port.events[-1] == Live("wall", 2_000_000)


def test_a_gauge_that_does_not_stream_is_polled():
    port = Port(STREAM)
    for _ in range(200):
        asked = len(port.written)
        port.receive(b"")
        if len(port.written) > asked:
            port.receive(b"+001.994\r")
    assert port.outcomes == [("wall", 1_994_000, False)]
    port.wait(10)
    assert port.outcomes[1:] == [("wall", "timeout", False)]


def test_a_foot_switch_takes_a_stream_at_once_and_it_is_not_captured_again():
    port = Port(Gauge("wall", "digimatic-hex", "COM3", trigger="settle"))
    port.ask("wall")
    port.stream((b"FFFF000199430\r\n", 2))
    port.wait(5)
    assert port.outcomes == [("wall", 1_994_000, True), ("wall", "silent", False)]
