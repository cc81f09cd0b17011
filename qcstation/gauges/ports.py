"""Finds and opens ports. Everything that depends on pyserial's behaviour is here."""

import errno
import os
import re
import socket
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, replace

import serial

from qcstation.errors import Refusal
from qcstation.gauges.driver import Line, Pulse
from qcstation.gauges.framing import PAUSE, Framer

_ERRORS: tuple[type[Exception], ...] = (OSError,)
if sys.platform != "win32":
    import termios

    _ERRORS += (termios.error,)
_OPENING_ERRORS: tuple[type[Exception], ...] = (*_ERRORS, ValueError, NotImplementedError)

TICK = 0.02
"""The longest wait for a byte. It paces time-outs only: a byte ends the wait at once."""
RETRY = 0.2
KEEP_ALIVE_IDLE = 5
"""After this many quiet seconds, a serial server is asked once a second if it is still there."""
_KEEP_ALIVE_PROBES = 5
_LARGEST_READ = 65_536
_FTDI = "usb:0403:"
_USB = re.compile(r"usb:([0-9a-f]{4}):([0-9a-f]{4})(?::(.+))?", re.IGNORECASE)


class PortDown(Refusal):
    """A port did not open, or was lost."""


class PortInUse(PortDown):
    """Another program has a port open."""


@dataclass(frozen=True)
class FoundPort:
    """A serial port of this computer."""

    device: str
    description: str
    usb: str | None
    """A name that stays the same when the adapter is plugged in elsewhere."""


def list_ports() -> list[FoundPort]:
    from serial.tools.list_ports import comports

    found = []
    for port in sorted(comports()):
        usb = None
        if port.vid is not None:
            usb = f"usb:{port.vid:04x}:{port.pid:04x}:{port.serial_number or ''}".rstrip(":")
        description = "" if port.description == "n/a" else port.description
        found.append(FoundPort(port.device, description, usb))
    return found


def port_name(text: str) -> str:
    """Normalises a port's name, so that gauges on one port have the same text for it."""
    name = text.strip()
    if not name or not name.isprintable():
        raise Refusal(f"{text!r} is not a port. Run `qcstation gauge list` to see the ports.")
    if usb := _USB.fullmatch(name):
        return name[: usb.end(2)].lower() + name[usb.end(2) :]
    if name.lower().startswith("usb:"):
        raise Refusal(
            f'"{name}" is not a USB identity such as "usb:0403:6001:A50285BI". '
            "Copy it from `qcstation gauge list`."
        )
    windows = re.fullmatch(r"(?:\\\\\.\\)?(com\d+):?", name, re.IGNORECASE)
    return windows[1].upper() if windows else name


def find_device(name: str) -> str:
    """The device that a port's name stands for at this moment."""
    if not _USB.fullmatch(name):
        return name
    devices = _usb_devices(name)
    if not devices:
        raise PortDown(f"{name} is not plugged in. Plug it in, or see `qcstation gauge list`.")
    if len(devices) > 1:
        raise PortDown(
            f"{name} could be {' or '.join(devices)}. Add the adapter's serial number from "
            "`qcstation gauge list`, or name the port itself."
        )
    return devices[0]


def stable_name(device: str) -> str:
    """Returns a port's USB identity if that is unique, or else its device name."""
    for port in list_ports():
        if port.device == device and port.usb and _usb_devices(port.usb) == [device]:
            return port.usb
    return device


def is_virtual(name: str) -> bool:
    """Whether a port is a socket or pseudo-terminal, which works at any line settings."""
    return name.lower().startswith("socket:") or os.path.realpath(name).startswith("/dev/pts/")


def _usb_devices(usb: str) -> list[str]:
    """The devices with this identity, or else with its spelling on the other kind of system."""
    wanted, ports = usb.lower(), {port.device: f"{port.usb}".lower() for port in list_ports()}
    exact = [device for device, name in ports.items() if f"{name}:".startswith(f"{wanted}:")]
    if exact or not wanted.startswith(_FTDI):
        return exact
    # FTDI's Windows driver ends the serial number with a letter for the channel, from A to D.
    if sys.platform == "win32":
        spelling = re.escape(wanted) + "[a-d]"
    else:
        spelling = re.escape(wanted.removesuffix("a"))
    return [device for device, name in ports.items() if re.fullmatch(spelling, name)]


class Connection:
    """An open port. Its only error is PortDown. One thread may `wait` while another sends."""

    def __init__(self, name: str, line: Line) -> None:
        self._name = name
        self._lost = False
        self._pulse_ends: float | None = None
        device = find_device(name)
        try:
            try:
                self.serial = _open(device, line)
            except _ERRORS as error:
                if isinstance(error, OSError):
                    raise
                # A pseudo-terminal has no parity, and says so only when it is opened again.
                self.serial = _open(device, replace(line, bits=8, parity="none"))
        except _OPENING_ERRORS as error:
            raise _explain_open_error(name, error) from None

    def synchronise(self, framer: Framer) -> None:
        """Discards a frame that is already under way, if frames have no clear start."""
        if not framer.driver.start:
            time.sleep(PAUSE)
            framer.join(self.drain(), time.perf_counter())

    def wait(self) -> bytes:
        """Returns the next byte, or nothing after a tick."""
        if not self._lost:
            with suppress(*_ERRORS):
                if self._pulse_ends is not None and time.perf_counter() >= self._pulse_ends:
                    self.serial.dtr, self._pulse_ends = True, None
                return self.serial.read(1)
        remedy = "Check the server and the network" if "://" in self._name else "Plug it in again"
        raise PortDown(f"{self._name} was disconnected. {remedy}.")

    def drain(self) -> bytes:
        """Returns every waiting byte. A loss is left for `wait` to raise, so these are kept."""
        data = b""
        try:
            while len(data) < _LARGEST_READ and (waiting := self.serial.in_waiting):
                data += self.serial.read(waiting)
        except _ERRORS:
            self._lost = True
        return data

    def is_idle(self) -> bool:
        """Whether no byte is waiting that could be mistaken for the next request's reply."""
        try:
            return not self._lost and not self.serial.in_waiting
        except _ERRORS:
            return False

    def send(self, command: bytes | Pulse) -> bool:
        """Sends a request. Returns False if there is no DTR to pulse; `wait` raises a loss."""
        try:
            if isinstance(command, Pulse):
                self.serial.dtr = False
                self._pulse_ends = time.perf_counter() + command.seconds
            else:
                self.serial.write(command)
        except _ERRORS:
            if isinstance(command, Pulse):
                return False
            self._lost = True
        return True

    def close(self) -> None:
        with suppress(*_ERRORS):
            self.serial.close()


def _open(device: str, line: Line) -> serial.Serial:
    port = serial.serial_for_url(
        device,
        do_not_open=True,
        baudrate=line.baud,
        bytesize=line.bits,
        parity=line.parity[0].upper(),
        stopbits=line.stop_bits,
        timeout=TICK,
        write_timeout=None if device.lower().startswith("rfc2217:") else 0.5,
        exclusive=True,
    )
    # Set before opening: the cable gets the right supply at once, and a pty does not object.
    port.dtr, port.rts = line.dtr, line.rts
    port.open()
    # pyserial has no setting for this, and keeps the socket of a URL's port to itself.
    if isinstance(tcp := getattr(port, "_socket", None), socket.socket):
        with suppress(OSError):  # a system that lacks an option still reads its gauge
            _keep_alive(tcp)
    return port


def _keep_alive(tcp: socket.socket) -> None:
    """Makes reading fail once a serial server has restarted or gone without closing."""
    tcp.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    if sys.platform == "win32":
        tcp.ioctl(socket.SIO_KEEPALIVE_VALS, (1, KEEP_ALIVE_IDLE * 1000, 1000))
        return
    options = {
        "TCP_KEEPIDLE": KEEP_ALIVE_IDLE,
        "TCP_KEEPALIVE": KEEP_ALIVE_IDLE,  # the same on macOS
        "TCP_KEEPINTVL": 1,
        "TCP_KEEPCNT": _KEEP_ALIVE_PROBES,
        # No probe is sent while a request is unacknowledged, so Linux gets a limit for that too.
        "TCP_USER_TIMEOUT": (KEEP_ALIVE_IDLE + _KEEP_ALIVE_PROBES) * 1000,
    }
    for name, setting in options.items():
        if hasattr(socket, name):
            tcp.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), setting)


def _explain_open_error(name: str, error: Exception) -> PortDown:
    # On Windows pyserial gives the cause only as text.
    number, text = getattr(error, "errno", None), str(error)
    if number == errno.ENOENT or "FileNotFoundError" in text:
        return PortDown(f"{name} is not there. Plug it in, or see `qcstation gauge list`.")
    # Python makes a PermissionError of many Windows errors, and only 5 and 32 mean "in use".
    windows = re.search(r"PermissionError\(.*, (\d+)\)", text)
    if windows and windows[1] not in ("5", "32"):
        return PortDown(
            f"The adapter at {name} does not work (Windows error {windows[1]}). Unplug it and plug"
            " it in again, or check its driver."
        )
    if number in (errno.EAGAIN, errno.EBUSY) or "PermissionError" in text:
        return PortInUse(f"{name} is in use. Close the other program that reads it.")
    if number == errno.EACCES:
        return PortDown(f"You may not open {name}. Join the group that owns it, usually dialout.")
    return PortDown(f"{name} does not open ({text}). Check its name and line settings.")
