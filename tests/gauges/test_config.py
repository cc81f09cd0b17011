from datetime import date

import pytest

from qcstation.errors import Refusal
from qcstation.gauges.config import line_of, read_gauges
from qcstation.gauges.driver import Line
from qcstation.gauges.gauge import Calibration, Gauge, Settle
from qcstation.settings import parse_settings

MUX = 'protocol = "mitutoyo-mux"; port = "COM3"; unit = "mm"'
OPTO = 'protocol = "opto-rs"; port = "COM3"; unit = "mm"'
ND = 'protocol = "heidenhain-nd"; port = "COM3"'
PATTERN = 'protocol = "pattern"; port = "COM3"; unit = "mm"'


def read(*gauges):
    text = "".join(f"[gauges.{name}]; {keys}; " for name, keys in zip("ab", gauges, strict=False))
    return read_gauges(parse_settings(text.replace("; ", "\n"), "station.toml").tables("gauges"))


def test_every_key():
    gauge = read(
        'protocol = "opto-rs"; port = "com3"; unit = "in"; trigger = "settle"; timeout = 1.5; '
        'cable = "simplex"; baud = 9600; parity = "O"; fixture = "nest"; decimals = 5; '
        'reversed = true; uncertainty = 0.0008; asset = "G-17"; certificate = "C 204"; '
        "calibration_due = 2027-03-31; warn_days = 14; "
        "settle = { band = 0.002, seconds = 1, leave = 0.05, lower = -0.2, upper = 0.2 }"
    )["a"]
    assert gauge == Gauge(
        name="a",
        protocol="opto-rs",
        port="COM3",
        unit="in",
        trigger="settle",
        timeout=1.5,
        options={"cable": "simplex"},
        line={"baud": 9600, "parity": "odd"},
        settle=Settle(2_000, 1.0, 50_000, -200_000, 200_000),
        fixture="nest",
        decimals=5,
        reversed=True,
        uncertainty=800,
        calibration=Calibration("G-17", "C 204", date(2027, 3, 31), 14),
    )
    assert line_of(gauge) == Line(9600, 7, "odd", 2)


def test_mode_and_empty():
    gauge = read(f'{ND}; mode = "X1-X2"; empty = "OV\\r"')["a"]
    assert (gauge.mode, gauge.empty) == ("x1-x2", "OV")


def test_gauges_share_a_port_when_their_settings_come_to_the_same():
    gauges = read(MUX, f"{MUX}; channel = 2; baud = 9600")
    assert [gauge.channel for gauge in gauges.values()] == [1, 2]


@pytest.mark.parametrize(
    ("gauges", "message"),
    [
        ([f"{MUX}; chanel = 1"], 'a.chanel: Unknown key. Did you mean "channel"'),
        ([f'{MUX}; cable = "simplex"'], "a.cable: Unknown key"),
        (['protocol = "mitutoyo"'], "a.protocol: .* Did you mean .mitutoyo-mux"),
        (['port = "COM3"'], "a.protocol: This key is missing"),
        (['protocol = "opto-rs"; port = "COM3"'], "a.unit: opto-rs frames carry no unit"),
        (['protocol = "opto-rs"; unit = "mm"'], "a.port: This key is missing"),
        (['protocol = "metro-mux"; port = "usb:403"'], "a.port: .* not a USB identity"),
        (['protocol = "keyboard"; port = "COM3"'], "a.port: A keyboard gauge has no port"),
        ([f"{MUX}; channel = 10"], "a.channel: Expected a whole number from 1 to 9"),
        ([f"{OPTO}; channel = 1"], "a.channel: opto-rs frames carry no channel"),
        ([f'{MUX}; mode = "max"'], "a.mode: mitutoyo-mux frames name no mode"),
        ([f'{ND}; mode = "maxi"'], 'a.mode: .* Did you mean "max"'),
        ([f'{MUX}; empty = " "'], "a.empty: Expected one line"),
        ([f'{MUX}; empty = "空"'], "a.empty: Expected one line"),
        ([f"{MUX}; timeout = 500"], "a.timeout: Expected seconds"),
        ([f"{MUX}; timeout = 0"], "a.timeout: Expected a number above zero"),
        ([f"{MUX}; settle.band = 0.002"], "a.settle: It has no effect"),
        ([f'{MUX}; trigger = "settle"; settle.band = 1'], "a.settle.leave: A steady part"),
        ([f'{MUX}; trigger = "settle"; settle = {{ lower = 2, upper = 1 }}'], "a.settle: .*revers"),
        (
            ['protocol = "mitutoyo-uwave"; port = "COM3"; trigger = "request"'],
            'a.trigger: A mitutoyo-uwave gauge cannot do "request"',
        ),
        ([f"{PATTERN}; pattern = '(?P<value>'"], "a.pattern: This is not a regular expression"),
        ([f"{PATTERN}; pattern = '(.*)'"], "a.pattern: Mark the number"),
        ([f"{PATTERN}; pattern = '(?P<value>.)(?P<units>.)'"], "a.pattern: Mark the number"),
        ([f"{PATTERN}; pattern = '(?P<value>.)'; trigger = 'request'"], "a.trigger: .*key request"),
        ([MUX, f"{MUX}; channel = 1"], 'b.channel: The gauge "a" is also on COM3, channel 1'),
        ([OPTO, OPTO.replace("COM3", "com3")], "b.port: .* cannot be told apart"),
        ([MUX, OPTO], "b.protocol: .* A port has one protocol"),
        ([f"{MUX}; baud = 2400", f"{MUX}; channel = 2"], "b.baud: .* with another baud"),
    ],
)
def test_a_mistake_names_the_file_the_key_and_the_fix(gauges, message):
    with pytest.raises(Refusal, match=f"^station.toml: gauges.{message}"):
        read(*gauges)
