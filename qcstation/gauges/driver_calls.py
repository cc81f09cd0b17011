"""Calls a driver, which may be another package's, and turns its mistakes into faults."""

from dataclasses import replace
from decimal import Decimal

from qcstation.gauges.driver import Driver, Fault, Message, Pulse, Value, Withdrawal
from qcstation.lengths import NANOMETRES

_LARGEST = 10**9
_MOST_DECIMALS = 30


def parse_frame(driver: Driver, frame: bytes) -> list[Message]:
    """Returns the messages in a frame, which may still end in CR or LF."""
    try:
        return [_validate(message) for message in driver.parse(frame.rstrip(b"\r\n")) or ()]
    except (Exception, SystemExit) as error:
        return [_driver_error(error)]


def request_for(driver: Driver, channel: int | None) -> bytes | Pulse | Fault | None:
    """Returns the request for a channel's value, or None if the gauge cannot be asked."""
    try:
        command = driver.request(channel)
        if command is None or isinstance(command, Pulse):
            return command
        return bytes(memoryview(command))
    except (Exception, SystemExit) as error:
        return _driver_error(error)


def _validate(message: object) -> Message:
    match message:
        case Value(number, unit, int() | None, str()) if not unit or unit in NANOMETRES:
            exact = number if isinstance(number, Decimal) else Decimal(str(number))
            if abs(exact) < _LARGEST and abs(int(exact.as_tuple().exponent)) <= _MOST_DECIMALS:
                return message if exact is number else replace(message, number=exact)
        case Fault(str(), str(), int() | None) | Withdrawal(int() | None):
            return message
    raise ValueError(f"it returned {message!r:.200}")


def _driver_error(error: BaseException) -> Fault:
    return Fault("driver_error", f"The driver failed ({error!r}). Tell its author.")
