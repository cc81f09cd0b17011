"""Another package's driver, and the mistakes that it can make."""

import sys
from decimal import Decimal

import pytest

from qcstation.errors import Refusal
from qcstation.gauges import plugins
from qcstation.gauges.decoding import decode
from qcstation.gauges.driver import Driver, Fault, Value
from qcstation.gauges.gauge import Gauge

from support.listening import open_ports
from support.wire import Wire

MISTAKES = {
    b"raises": lambda: 1 / 0,
    b"exits": sys.exit,
    b"unit": lambda: [Value(Decimal("1.994"), "cm")],
    b"nan": lambda: [Value(Decimal("NaN"))],
    b"huge": lambda: [Value(Decimal("1e30"))],
    b"no number": lambda: [Value(None)],
    b"channel": lambda: [Value(Decimal("1.994"), "mm", [1])],
    b"no list": lambda: Value(Decimal("1.994")),
    b"no message": lambda: [1.994],
    b"no text": lambda: [Fault("broken", None)],
}


class Careless(Driver):
    def __init__(self, options):
        if "fail" in options:
            raise KeyError("fail")

    def parse(self, frame):
        return MISTAKES[frame]() if frame in MISTAKES else [Value(float(frame), "mm")]

    def request(self, channel):
        return "text, not bytes"


@pytest.fixture(autouse=True)
def installed(monkeypatch):
    monkeypatch.setattr(plugins, "load", lambda group, protocol: Careless)


def test_each_mistake_is_a_fault_and_the_port_goes_on():
    with Wire() as wire, open_ports(Gauge("g", "careless", wire.port, unit="mm")) as opened:
        ports, events = opened
        for frame in MISTAKES:
            wire.send(frame + b"\r")
            assert events.next().code == "driver_error", frame
        ports.request("g")
        assert events.outcome().code == "driver_error"
        wire.send(b"1.994\r")
        assert events.next().value == 1_994_000


@pytest.mark.parametrize("frame", MISTAKES)
def test_a_stored_frame_is_refused(frame):
    with pytest.raises(Refusal, match="Tell its author"):
        decode(Gauge("g", "careless", unit="mm"), frame)


def test_a_driver_that_cannot_be_made_is_refused():
    with pytest.raises(Refusal, match=r"KeyError.*Tell its author"):
        plugins.driver_for(Gauge("g", "careless", options={"fail": True}))
