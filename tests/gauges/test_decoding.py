import pytest

from qcstation.errors import Refusal
from qcstation.gauges.decoding import decode
from qcstation.gauges.gauge import Gauge

MUX = Gauge("g", "mitutoyo-mux", unit="mm")
HAND = Gauge("g", "keyboard", unit="mm")


@pytest.mark.parametrize(
    ("gauge", "frame", "value", "decimals"),
    [
        (MUX, b"01A+0001.500\r", 1_500_000, 3),
        (MUX, b"01A+00.05905\r", 59_050, 5),  # switched to inches: only the decimals show it
        (Gauge("g", "mitutoyo-mux", unit="in"), b"01A+00.05905", 1_499_870, 5),
        (Gauge("g", "mitutoyo-uwave", unit="mm"), b"DT10000+00000.05905I\r", 1_499_870, None),
        (Gauge("g", "opto-rs", unit="um"), b"-0012.50\r\n", -12_500, 2),
        (Gauge("g", "keyence-dl", "", 1, "mm"), b"M0,+EEE.EEEE,-000.0125\r", -12_500, 4),
        (HAND, b"1,994", 1_994_000, None),
        (Gauge("g", "keyboard", unit="mm", decimals=3), b"0.07850", 78_500, 5),
    ],
)
def test_a_frame_gives_its_exact_length(gauge, frame, value, decimals):
    found = decode(gauge, frame)
    assert (found.value, found.decimals, found.frame) == (value, decimals, frame)


@pytest.mark.parametrize(
    ("gauge", "frame", "message"),
    [
        (MUX, b"911\r", "does not answer"),
        (MUX, b"02A+0001.500\r", "is not a mitutoyo-mux reading"),
        (Gauge("g", "metro-mux"), b"V1:          +00001.500000\r", "no unit"),
        (HAND, b"", "not a number"),
        (HAND, "ß0.025".encode(), '"ß" for its sign.* another keyboard layout. Give'),
        (Gauge("g", "keyboard", unit="mm", empty="9.999"), b"9.999", "is empty"),
        (HAND, b"NaN", "not a number"),
        (HAND, b"1" * 100_000, "is not a keyboard reading"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_anything_else_is_refused(gauge, frame, message):
    with pytest.raises(Refusal, match=message):
        decode(gauge, frame)


@pytest.mark.parametrize(
    ("gauge", "frame", "step"),
    [
        (MUX, b"01A+0001.992\r", 1_000),
        (Gauge("g", "mahr-c1202"), b"1 -012.50 um\r", 10),
        (Gauge("g", "digimatic-hex"), b"FFFF000785051\r", 254),
        (HAND, b"1,99", 10_000),
        (HAND, b"1.99200000", 1),
    ],
)
def test_the_step_is_the_worth_of_the_last_digit(gauge, frame, step):
    assert decode(gauge, frame).step == step


@pytest.mark.parametrize(
    ("protocol", "frame", "mode", "wrong_mode"),
    [
        ("heidenhain-nd", b"+    2.0130   G", "live", "max"),
        ("heidenhain-nd", b"+    2.0130   S", "live", "min"),
        ("heidenhain-nd", b"+    2.0130   D", "max", "range"),
        ("heidenhain-nd", b"+    2.0130   A", "max", "live"),
        ("heidenhain-nd", b"+    2.0130   G", "max", ""),
        ("heidenhain-nd", b"+    2.0130   S", "x1-x2", ""),
        ("heidenhain-nd", b"+    2.0130   A", "x1+x2", ""),
        ("heidenhain-nd", b"+    2.0130   A", "live", ""),
        ("heidenhain-nd", b"+    2.0130   F", "live", ""),
        ("metro-mux", b"V1: mm   MAX +00002.013000", "live", "max"),
        ("metro-mux", b"V1: mm   MIN +00002.013000", "max", "min"),
        ("metro-mux", b"V1: mm   MIN +00002.013000", "min", ""),
        ("metro-mux", b"V1: mm   -NG +00002.013000", "live", ""),
    ],
)
def test_a_frame_keeps_its_value_and_names_a_mode_that_is_not_the_gauges(
    protocol, frame, mode, wrong_mode
):
    found = decode(Gauge("g", protocol, mode=mode), frame)
    assert (found.value, found.wrong_mode) == (2_013_000, wrong_mode)
