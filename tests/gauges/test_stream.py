"""The settle trigger and the watch on its stream, on a clock that the test turns."""

from dataclasses import replace

import pytest

from qcstation.gauges.events import Empty, Indication, Link, Live, Trouble
from qcstation.gauges.gauge import Gauge, Settle

from support.port_clock import Port

STREAM = Gauge("wall", "opto-rs", "COM3", unit="mm", trigger="settle")
COMPARATOR = replace(STREAM, settle=Settle(lower=-200_000, upper=200_000))
DISPLAY = Gauge("wall", "heidenhain-nd", "COM3", trigger="settle")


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
    assert port.events[-1] == Live("wall", 2_000_000, occupied=True)


def test_a_gauge_that_does_not_stream_is_polled():
    port = Port(STREAM)
    port.answer_polls(b"+001.994\r", 2)
    assert port.outcomes == [("wall", 1_994_000, False)]


def test_a_foot_switch_takes_a_stream_at_once_and_it_is_not_captured_again():
    port = Port(Gauge("wall", "digimatic-hex", "COM3", trigger="settle"))
    port.ask("wall")
    port.stream((b"FFFF000199430\r\n", 2))
    assert port.outcomes == [("wall", 1_994_000, True)]


def test_a_stream_that_stops_loses_its_link_until_values_return():
    port = Port(Gauge("wall", "digimatic-hex", "COM3", trigger="settle"))
    port.stream((b"FFFF000199430\r\n", 1))
    port.wait(1.9)
    assert port.events_of(Link) == []
    port.wait(10)
    [down] = port.events_of(Link)
    assert (down.up, port.events[-1]) == (False, down)
    assert "No values are coming" in down.message
    port.events.clear()
    port.stream((b"FFFF000199430\r\n", 1))
    assert port.events[:2] == [Link("wall", True), Live("wall", 1_994_000)]
    assert port.captured == []


@pytest.mark.parametrize(
    ("reply", "message"), [(b"", "No answer"), (b"911\r", "does not answer"), (b"#\r", "garbled")]
)
def test_a_polled_gauge_that_gives_no_values_loses_its_link(reply, message):
    port = Port(Gauge("wall", "mitutoyo-mux", "COM3", 1, "mm", "settle"))
    port.answer_polls(b"01A+0001.994\r", 2)
    port.answer_polls(reply, 10)
    [down] = port.events_of(Link)
    assert not down.up
    assert message in down.message
    port.answer_polls(b"01A+0001.994\r", 3)
    assert port.events_of(Link) == [down, Link("wall", True)]


def test_a_long_timeout_does_not_hide_a_silence():
    port = Port(replace(STREAM, timeout=60))
    port.stream((1.994, 1))
    port.wait(2.6)
    assert [link.up for link in port.events_of(Link)] == [False]


def test_a_polled_gauge_is_not_blamed_for_the_time_that_its_listener_took():
    port = Port(STREAM)
    port.answer_polls(b"+001.994\r", 1)
    port.receive(b"", after=5)
    port.receive(b"+001.994\r")
    assert port.events_of(Link) == []


def test_a_link_comes_up_before_the_reading_that_was_asked_for():
    port = Port(STREAM)
    port.wait(6)
    port.ask("wall")
    port.answer_polls(b"+001.994\r", 2)
    assert [type(each) for each in port.events if not isinstance(each, Live)] == [
        Link,
        Link,
        Indication,
    ]


@pytest.mark.parametrize(
    ("stays", "captured"),
    [
        ([(1.995, 2), (0, 1), (1.994, 1)], [1_994_000]),
        ([(0, 0.05), (1.994, 1)], [1_994_000]),
        ([(2.2, 1)], [2_200_000]),
    ],
    ids=["still in", "empty", "elsewhere"],
)
def test_a_held_part_must_leave_first(stays, captured):
    port = Port(STREAM)
    port.state.hold("wall", 1_994_000)
    port.stream(*stays)
    assert port.captured == captured


def is_occupied_during(port, *stays):
    port.events.clear()
    port.stream(*stays)
    return any(live.occupied for live in port.events_of(Live))


def test_only_a_new_part_occupies_the_gauge():
    port = Port(STREAM)
    assert not is_occupied_during(port, (0, 1), (9.994, 0.01), (0, 1))
    assert is_occupied_during(port, (1.994, 0.3))
    port.stream((1.994, 0.3))
    assert port.captured == [1_994_000]
    leaving = [(size, 0.2) for size in (2.4, 1.994, 1.5, 1, 0.5)]
    assert not is_occupied_during(port, (1.994, 1), *leaving, (0, 1))
    assert is_occupied_during(port, (1.994, 0.3))


def test_a_probe_that_drops_through_the_sizes_of_parts_meets_none():
    port = Port(COMPARATOR)
    port.stream((0, 1))
    assert not is_occupied_during(port, (1.5, 0.5), (0.1, 0.04), (-0.1, 0.04), (-0.5, 1))


@pytest.mark.parametrize("seconds", [0.51 + hundredth / 100 for hundredth in range(12)])
def test_no_value_is_occupied_once_its_part_is_captured(seconds):
    port = Port(replace(STREAM, settle=Settle(seconds=seconds)))
    while not port.captured:
        port.stream((1.994, 0.01))
    assert not is_occupied_during(port, (b"", 0.5))


def test_a_column_that_says_it_is_empty_gives_every_part_and_no_warning():
    port = Port(replace(STREAM, empty="LEER"))
    for size in 0, 0.004, 0.004:
        port.stream((b"LEER\r", 3), (size, 1), (size + 0.3, 0.1))
    assert port.outcomes == [("wall", size, False) for size in (0, 4_000, 4_000)]
    assert (port.events_of(Empty), port.events_of(Link)) == ([Empty("wall")] * 3, [])


def test_out_of_range_is_reported_where_the_empty_gauge_shows_a_value():
    port = Port(STREAM)
    port.stream((0, 1), (b"ERR3\r", 3))
    assert port.outcomes == [("wall", "out_of_range", False)]


def test_each_channel_can_have_its_own_empty_line():
    options = {"pattern": r"(?P<channel>\d):(?P<value>[+-]\d\.\d{3})"}
    first = Gauge("a", "pattern", "COM3", 1, "mm", "settle", options=options, empty="1:+9.999")
    port = Port(first, replace(first, name="b", channel=2, empty="2:OV"))
    port.stream((b"1:+0.001\r2:+0.002\r", 1), (b"1:+0.001\r2:OV\r", 1))
    port.stream((b"1:+9.999\r2:+0.002\r", 1), (b"1:+0.001\r2:+0.002\r", 1))
    assert [outcome[0] for outcome in port.outcomes] == ["a", "b", "b", "a"]


@pytest.mark.parametrize("held", [b"+    2.0130   G\r\n", b"+    0.0000   S\r\n"])
def test_a_held_value_is_reported_and_is_neither_a_part_nor_a_part_leaving(held):
    port = Port(DISPLAY)
    port.stream((b"+    1.9940    \r\n", 1), (held, 3), (b"+    1.9940    \r\n", 1))
    assert port.outcomes == [("wall", 1_994_000, False), ("wall", "wrong_mode", False)]
    down, up = port.events_of(Link)
    assert (down.up, up.up) == (False, True)
    assert "Set it to its live value" in down.message
    assert {live.value for live in port.events_of(Live)} == {1_994_000}


def test_a_foot_switch_gives_a_held_value_with_its_mode():
    port = Port(DISPLAY)
    port.ask("wall")
    port.receive(b"+    2.0130   G\r\n")
    [found] = port.events_of(Indication)
    assert (found.value, found.wrong_mode, found.requested) == (2_013_000, "max", True)


@pytest.mark.parametrize("noise", [b"\xff", b"#\r", b"1.994\r"])
def test_noise_in_a_stream_is_harmless_and_puts_off_no_capture(noise):
    port = Port(STREAM)
    port.stream((noise + b"+001.994\r", 1))
    assert port.captured == [1_994_000]
    assert {trouble.harmless for trouble in port.events_of(Trouble)} == {True}
    assert "again" not in port.events_of(Trouble)[0].message
