"""Real ports and threads, and the faults that people have met in the field."""

import socket
import threading
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest
import serial
import serial.rfc2217
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from qcstation.gauges.driver import Line, Pulse
from qcstation.gauges.events import Indication, Link, Trouble
from qcstation.gauges.gauge import Gauge, Settle
from qcstation.gauges.plugins import driver_for
from qcstation.gauges.port_threads import GaugePorts
from qcstation.gauges.ports import Connection, PortDown, find_device, stable_name

from support.listening import EventQueue, open_ports
from support.wire import Wire


@pytest.fixture
def wire():
    with Wire() as wire:
        yield wire


def mux(port, **fields):
    return replace(Gauge("wall", "mitutoyo-mux", port, 1, "mm", timeout=5), **fields)


def opto(port, **fields):
    return mux(port, protocol="opto-rs", channel=None, **fields)


def is_value(event):
    return isinstance(event, Indication)


def test_several_ports_at_once_and_a_keyboard(wire):
    keyboard = Gauge("hand", "keyboard", unit="mm")
    with (
        Wire() as other,
        open_ports(mux(wire.port), opto(other.port, name="block"), keyboard) as run,
    ):
        ports, events = run
        assert [ports.can_request(name) for name in ("wall", "block", "hand")] == [
            True,
            True,
            False,
        ]
        ports.request("block")
        other.expect(b"?\r")
        wire.send(b"01A+0001.994\r")
        assert events.next() == Indication("wall", 1_994_000, b"01A+0001.994\r", 3, step=1_000)
        other.send(b"+034.02\r")
        answer = Indication("block", 34_020_000, b"+034.02\r", 2, requested=True, step=10_000)
        assert events.next() == answer
        ports.request("hand")
        assert events.outcome().code == "cannot_request"


def test_a_slow_listener_that_asks_does_not_time_the_reply_out(wire):
    def commit(event):
        if is_value(event) and not event.requested:
            ports.request("wall")
            wire.expect(b"1\r")
            wire.send(b"01A+0002.222\r")
            time.sleep(0.3)

    with open_ports(mux(wire.port, timeout=0.1), then=commit) as (ports, events):
        wire.send(b"01A+0001.111\r")
        assert events.outcome().value == 2_222_000


def test_a_value_that_was_already_waiting_is_not_the_answer(wire):
    def ask_behind_a_stale_value(event):
        if isinstance(event, Trouble) and event.code == "sensor_error":
            wire.send(b"+001.111\r")
            time.sleep(0.2)
            ports.request("wall")

    with open_ports(opto(wire.port, trigger="request"), then=ask_behind_a_stale_value) as (
        ports,
        events,
    ):
        wire.send(b"ERR0\r")
        wire.expect(b"?\r")
        wire.send(b"+002.222\r")
        _, stale, answer = events.until(is_value)
        assert (stale.code, answer.value) == ("unasked", 2_222_000)


def test_a_listener_that_raises_does_not_stop_the_port(wire, caplog):
    with open_ports(mux(wire.port), then=lambda event: 1 / 0) as (_, events):
        wire.send(b"01A+0001.994\r")
        assert events.next().value == 1_994_000
        assert "ZeroDivisionError" in caplog.text


def test_stop_frees_the_port_and_may_be_repeated_or_come_from_the_listener(wire):
    with open_ports(mux(wire.port), then=lambda event: is_value(event) and ports.stop()) as (
        ports,
        events,
    ):
        wire.send(b"01A+0001.994\r")
        events.next()
        ports.stop()
    assert not [thread for thread in threading.enumerate() if wire.port in thread.name]
    serial.Serial(wire.port, exclusive=True).close()


def test_half_a_line_is_never_a_value(wire):
    with open_ports(mux(wire.port, timeout=0.05)) as (_, events):
        wire.send(b"01A+0001.5")
        assert events.next().code == "incomplete"
        wire.send(b"23\r01A+0001.994\r")
        tail, whole = events.until(is_value)
        assert (tail.code, whole.value) == ("incomplete", 1_994_000)


def test_lines_that_end_in_cr_alone(wire):
    with open_ports(opto(wire.port)) as (_, events):
        wire.send(b"+1.500\r+1.501\r")
        assert [events.next().value, events.next().value] == [1_500_000, 1_501_000]


def test_a_chatty_line_cannot_put_off_a_time_out(wire):
    def chatter(event):
        if not isinstance(event, Trouble):
            wire.send(b"02A+0034.020\r")

    gauges = mux(wire.port, timeout=0.05), mux(wire.port, name="block", channel=2)
    with open_ports(*gauges, then=chatter) as (ports, events):
        ports.request("wall")
        assert events.outcome().code == "timeout"


@pytest.mark.parametrize(
    ("sent", "code", "advice"),
    [
        (bytes.fromhex("2b30b1b22e33b4358d"), "line_settings", 'bits = 7 and parity = "even"'),
        (b"\xab\xb01\xae\xb5\r", "line_settings", 'bits = 7 and parity = "odd"'),
        (b"\x00\xf8\x80x\xfe\x00\xf8", "line_settings", "baud"),
        (b"+01\x00.345\r", "malformed", "Measure again"),
        (b"+ ~~~~~~~~\r", "malformed", "Measure again"),
        (b"ERR3\r", "out_of_range", "Seat the part"),
    ],
    ids=["even parity", "odd parity", "baud", "NUL", "overload", "error frame"],
)
def test_what_is_not_a_value_is_explained(wire, sent, code, advice):
    with open_ports(opto(wire.port)) as (_, events):
        wire.send(sent)
        trouble = events.next()
        assert (trouble.code, trouble.frame) == (code, sent)
        assert advice in trouble.message


def test_an_address_or_a_status_is_not_a_measurement(wire):
    with open_ports(Gauge("wall", "mitutoyo-uwave", wire.port, 0)) as (_, events):
        wire.send(b"DT10000+00000034.02M\rST1000000004711299\r")
        assert events.next().value == 34_020_000
        assert events.next().code == "not_a_measurement"


def test_a_port_opened_in_mid_frame(wire, monkeypatch):
    def open_in_mid_frame(port, open_port=serial.Serial.open):
        open_port(port)
        wire.send(b"2.3")

    monkeypatch.setattr(serial.Serial, "open", open_in_mid_frame)
    gauge = Gauge("g", "pattern", wire.port, unit="mm", options={"pattern": r"(?P<value>[\d.]+)"})
    with open_ports(gauge) as (_, events):
        wire.send(b"45\r\n12.346\r\n")
        assert events.until(is_value)[-1].value == 12_346_000


def test_an_empty_line_for_one_channel_leaves_the_others_working(wire):
    with open_ports(mux(wire.port), mux(wire.port, name="dead", channel=5, timeout=0.05)) as run:
        ports, events = run
        ports.request("dead")
        ports.request("wall")
        wire.expect(b"5\r")
        wire.send(b"\r")
        wire.expect(b"1\r")
        wire.send(b"01A+0001.994\r")
        assert (events.outcome().code, events.outcome().value) == ("timeout", 1_994_000)


def test_a_gauge_that_wakes_up_names_itself_before_it_answers(wire):
    with open_ports(opto(wire.port)) as (ports, events):
        ports.request("wall")
        wire.expect(b"?\r")
        wire.send(b"SY233.1\r+001.994\r")
        woke, answer = events.until(is_value)
        assert (woke.code, woke.requested) == ("not_a_measurement", False)
        assert (answer.value, answer.requested) == (1_994_000, True)


def test_unplugging_ends_every_request_and_the_gauge_comes_back(wire):
    with open_ports(mux(wire.port, timeout=0.5)) as (ports, events):
        ports.request("wall")
        ports.request("wall")
        wire.expect(b"1\r")
        wire.unplug()
        assert not events.until(lambda event: isinstance(event, Link))[-1].up
        ports.request("wall")
        assert [events.outcome().code for _ in range(3)] == ["disconnected"] * 3
        wire.plug()
        assert events.next() == Link("wall", True)
        ports.request("wall")
        wire.expect(b"1\r")
        wire.send(b"01A+0001.994\r")
        assert events.next().value == 1_994_000


def test_a_gauge_absent_at_start_is_found_later():
    with Wire(plugged=False) as wire, open_ports(mux(wire.port), up=False) as (_, events):
        wire.plug()
        assert events.next() == Link("wall", True)


def adapter(device, serial_number):
    port = ListPortInfo(device)
    port.vid, port.pid, port.serial_number = 0x0403, 0x6001, serial_number
    return port


def test_a_usb_identity_follows_its_adapter_to_a_new_name(wire, monkeypatch):
    plugged = [adapter(wire.port, "A1")]
    monkeypatch.setattr(list_ports, "comports", lambda: list(plugged))
    with Wire() as other, open_ports(mux("usb:0403:6001:A1")) as (_, events):
        plugged[:] = [adapter(other.port, "A1"), adapter(wire.port, "A12")]
        wire.unplug()
        assert [events.next().up, events.next().up] == [False, True]
        other.send(b"01A+0001.994\r")
        assert events.next().value == 1_994_000


def test_two_adapters_alike_are_never_guessed_between(monkeypatch):
    plugged = [adapter("COM3", None), adapter("COM4", "A1")]
    monkeypatch.setattr(list_ports, "comports", lambda: plugged)
    with pytest.raises(PortDown, match="COM3 or COM4"):
        find_device("usb:0403:6001")
    assert [stable_name("COM3"), stable_name("COM4")] == ["COM3", "usb:0403:6001:A1"]


@pytest.mark.parametrize(
    ("platform", "serials", "named", "found"),
    [
        ("win32", ["A50285BIA"], "A50285BI", "COM3"),
        ("linux", ["A50285BI"], "A50285BIA", "COM3"),
        ("win32", ["A50285BIA", "A50285BI"], "A50285BI", "COM4"),
        ("win32", ["FT42A", "FT42B"], "FT42B", "COM4"),
        ("win32", ["FT42A", "FT42B"], "FT42", "could be COM3 or COM4"),
        ("win32", ["A50285BIX"], "A50285BI", "not plugged in"),
        ("linux", ["A50285BIA"], "A50285BI", "not plugged in"),
    ],
)
def test_an_ftdi_identity_holds_with_or_without_the_letter_that_windows_adds(
    monkeypatch, platform, serials, named, found
):
    plugged = [adapter(f"COM{number}", serial) for number, serial in enumerate(serials, 3)]
    monkeypatch.setattr(list_ports, "comports", lambda: plugged)
    monkeypatch.setattr("qcstation.gauges.ports.sys", SimpleNamespace(platform=platform))
    if found.startswith("COM"):
        assert find_device(f"usb:0403:6001:{named}") == found
    else:
        with pytest.raises(PortDown, match=found):
            find_device(f"usb:0403:6001:{named}")


@pytest.mark.parametrize(
    ("cause", "told"),
    [
        ("13, 'A device attached to the system is not functioning.', None, 31", "does not work"),
        ("13, 'Zugriff verweigert', None, 5", "is in use"),
    ],
)
def test_on_windows_a_failed_adapter_is_not_taken_for_a_busy_one(monkeypatch, cause, told):
    def fail(_port):
        raise serial.SerialException(f"could not open port 'COM3': PermissionError({cause})")

    monkeypatch.setattr(serial.Serial, "open", fail)
    with pytest.raises(PortDown, match=told):
        Connection("COM3", driver_for(mux("")).line)


def test_a_second_station_is_told_that_the_port_is_in_use(wire):
    with open_ports(mux(wire.port)) as (_, events):
        with pytest.raises(PortDown, match="in use"):
            Connection(wire.port, driver_for(mux("")).line)
        wire.send(b"0001.500\r")  # a program that ignores the lock took the head
        assert events.next().code == "malformed"


def test_seven_bits_and_parity_on_a_pty_opened_again(wire):
    for _ in range(3):
        with open_ports(opto(wire.port)) as (_, events):
            wire.send(b"+001.994\r")
            assert events.next().value == 1_994_000


def test_a_port_with_no_dtr_says_so(wire):
    with open_ports(opto(wire.port, options={"cable": "simplex"})) as (ports, events):
        ports.request("wall")
        assert events.outcome().code == "no_dtr"
        wire.send(b"+001.994\r")
        assert events.next().value == 1_994_000


@pytest.mark.parametrize(("cable", "rts"), [("simplex", True), ("duplex", False)])
def test_each_cable_gets_its_supply(cable, rts):
    # On loop:// DTR comes back as DSR, and RTS as CTS.
    port = Connection("loop://", driver_for(opto("", options={"cable": cable})).line).serial
    assert (port.dsr, port.cts) == (True, rts)
    assert (port.baudrate, port.bytesize, port.parity, port.stopbits) == (4800, 7, "E", 2)


def test_the_simplex_request_drops_dtr_for_at_least_110_ms():
    driver = driver_for(opto("", options={"cable": "simplex"}))
    connection, pulse = Connection("loop://", driver.line), driver.request(None)
    assert isinstance(pulse, Pulse)
    began = time.perf_counter()
    connection.send(pulse)
    while not connection.serial.dsr and time.perf_counter() < began + 10:
        connection.wait()
    assert connection.serial.dsr
    assert time.perf_counter() - began >= 0.110


def stream_until(wire, events, frames, wanted):
    """Sends the frames over and over, and returns the events up to the first wanted one."""
    with wire.repeating(frames, interval=0.005):
        return events.until(wanted)


def test_a_held_part_is_not_captured_by_these_ports_or_by_those_that_take_over(wire):
    wall = mux(wire.port, trigger="settle", settle=Settle(seconds=0.02))
    gauges = wall, replace(wall, name="block", channel=2), mux(wire.port, name="bore", channel=3)
    first = GaugePorts(gauges, print)
    for name in "wall", "bore", "absent":
        first.hold(name, 1_994_000)
    events = EventQueue()
    ports = GaugePorts(gauges, events)
    ports.take_over_from(first)
    ports.start()
    try:
        both = b"01A+0001.994\r02A+0034.020\r"
        assert stream_until(wire, events, both, is_value)[-1].gauge == "block"
        wire.send(b"01A+0000.000\r" * 2)
        assert stream_until(wire, events, both, is_value)[-1].gauge == "wall"
    finally:
        ports.stop()


def test_a_column_behind_nuls_gives_each_part_and_loses_its_link_when_it_stops(wire, monkeypatch):
    monkeypatch.setattr("qcstation.gauges.stream.LONGEST_GAP", 0.5)
    options = {"pattern": r"(?P<value>[+-]\d{4}\.\d{3})"}
    column = opto(wire.port, trigger="settle", settle=Settle(seconds=0.02))
    column = replace(column, protocol="pattern", options=options, empty="OV")
    with open_ports(column) as (_, events):
        for _ in range(2):
            wire.send(b"\0OV\r" * 2)
            seen = stream_until(wire, events, b"\0+0000.004\r", is_value)
            assert [type(each) for each in seen if not isinstance(each, Link)] == [Indication]
        assert not events.next().up
        wire.send(b"OV\r")
        assert events.next() == Link("wall", True)


def test_an_unexpected_error_takes_the_link_down_and_the_port_is_opened_again(wire, monkeypatch):
    def fail_once(port, size):
        monkeypatch.undo()
        raise TypeError("no file")

    with open_ports(mux(wire.port)) as (_, events):
        monkeypatch.setattr(serial.Serial, "read", fail_once)
        down = events.next()
        assert not down.up
        assert "TypeError('no file')" in down.message
        assert events.next() == Link("wall", True)
        wire.send(b"01A+0001.994\r")
        assert events.next().value == 1_994_000


@pytest.mark.filterwarnings("ignore::DeprecationWarning:serial")
@pytest.mark.parametrize("scheme", ["socket", "rfc2217"])
def test_a_serial_server_is_watched_by_keep_alive(scheme):
    def serve():
        with server.accept()[0] as station:
            if scheme == "rfc2217":
                writer = SimpleNamespace(write=station.sendall)
                manager = serial.rfc2217.PortManager(serial.serial_for_url("loop://"), writer)
            while data := station.recv(1024):
                list(manager.filter(data))

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        connection = Connection(f"{scheme}://127.0.0.1:{server.getsockname()[1]}", Line())
        tcp = connection.serial._socket
        idle = socket.TCP_KEEPIDLE if hasattr(socket, "TCP_KEEPIDLE") else socket.TCP_KEEPALIVE
        assert tcp.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        assert tcp.getsockopt(socket.IPPROTO_TCP, idle) == 5
        connection.close()
