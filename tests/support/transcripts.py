"""What each gauge family sends, and what it means.

None was captured by us from a gauge. Each is composed to fit the layout in the document named
as its origin, and its meaning is worked out from that document.
"""

from dataclasses import dataclass, field

from qcstation.gauges.driver import Fault, Value
from qcstation.gauges.gauge import Gauge
from qcstation.gauges.plugins import driver_for


@dataclass(frozen=True)
class Transcript:
    protocol: str
    origin: str
    request: bytes | None
    """For channel 2, where there are channels."""
    frames: dict[bytes, list[str]]
    options: dict = field(default_factory=dict)

    @property
    def driver(self):
        return driver_for(Gauge("g", self.protocol, options=self.options))


def meaning(frames):
    """Each message as `channel: number unit` or `channel: fault`."""
    said = []
    for message in (message for frame in frames for message in frame.messages):
        if isinstance(message, Value):
            text = f"{message.number:f} {message.unit or ''}".strip()
        else:
            text = message.code if isinstance(message, Fault) else "withdrawn"
        said.append(text if message.channel is None else f"{message.channel}: {text}")
    return said


TRANSCRIPTS = [
    Transcript(
        "mitutoyo-mux",
        "Mitutoyo QM-Height manual 99MAF600B and the GageMux manual; error codes from public code",
        b"2\r",
        {
            b"01A+0001.994\r": ["1: 1.994"],
            b"03A-000.0125\r": ["3: -0.0125"],
            b"02A+00.07850\r": ["2: 0.07850"],
            b"921\r": ["2: no_data"],
            b"932\r": ["3: gauge_format"],
            b"949\r": ["4: system_error"],
            b"915\r": ["1: gauge_error"],
            b"01A+001.994\r": ["malformed"],
            b"01A+00001994\r": ["malformed"],
            b"01A+001.9.94\r": ["malformed"],
            b"01A+00002A+0001.994\r": ["malformed"],
        },
    ),
    Transcript(
        "opto-rs",
        "Sylvac Opto-RS manual; the form with no leading digit from the TESA TT80 manual; "
        "tolerance marks from the Bowers UniCal manual; OV from the IBR C200 manual",
        b"?\r",
        {
            b"+001.994\r": ["1.994"],
            b"-000.007\r": ["-0.007"],
            b" 034.020\r": ["34.020"],
            b"+.078504\r\n": ["0.078504"],
            b"-0012.50\r\n": ["-12.50"],
            b"+012.345=\r": ["12.345"],
            b"-000.120<\r": ["-0.120"],
            b" 012.400>\r": ["12.400"],
            b"+012.345==\r": ["malformed"],
            b"OV\r": ["out_of_range"],
            b"ERR0\r": ["sensor_error"],
            b"ERR3\r": ["out_of_range"],
            b"SY203.2.1\r": ["not_a_measurement"],
            b"001.994\r": ["malformed"],
            b"+001994\r": ["malformed"],
            b"+001.9\n4\r": ["malformed"],
            b" 0-1.994\r": ["malformed"],
            b"    1.994\r": ["malformed"],
        },
    ),
    Transcript(
        "opto-rs",
        "Trimos Mestra manual, which pads with spaces; the width of 9 is our choice",
        b"?\r",
        {
            b"    1.994\r": ["1.994"],
            b"-   1.994\r": ["-1.994"],
            b"   1.994\r": ["malformed"],
            b"    1.994=\r": ["1.994"],
            b"   1.994=\r": ["malformed"],
        },
        {"width": 9},
    ),
    Transcript(
        "mitutoyo-uwave",
        "two public programs, one with a capture from a receiver; status codes from one only",
        None,
        {
            b"DT10003+0000001.994M\r": ["3: 1.994 mm"],
            b"DT10412-00000.00050I\r": ["12: -0.00050 in"],
            b"DT10003+0000001.9940\r": ["3: 1.994"],
            b"ST10003000004711299\r": ["3: withdrawn"],
            b"ST10003000004711200\r": ["3: low_battery"],
            b"ST1FFFFFFFFFFFFFF50\r": ["bad_request"],
            b"ST1000300004711299\r": ["not_a_measurement"],
            b"TI1120000004711201\r": ["not_a_measurement"],
            b"DT10003+000001.994M\r": ["malformed"],
        },
    ),
    Transcript(
        "digimatic-hex",
        "Mitutoyo's Digimatic output format; the hexadecimal text as two public adapters send it",
        None,
        {
            b"FFFF000199430\r\n": ["1.994 mm"],
            b"FFFF800012540\r\n": ["-0.0125 mm"],
            b"ffff000785051\n": ["0.07850 in"],
            b"8F01020001040\r\n": ["120.0010 mm"],
            b"FFFF400199430\r\n": ["malformed"],
            b"FFFF00019B430\r\n": ["malformed"],
            b"FFFF000199470\r\n": ["malformed"],
            b"FFFF000199432\r\n": ["malformed"],
        },
    ),
    Transcript(
        "mahr-c1202",
        "Mahr Millimar C1202 manual",
        b"M2?\r",
        {
            b"1 +001.994 mm\r": ["1: 1.994 mm"],
            b"2 -012.50 um > >\r": ["2: -12.50 um"],
            b"3 +0.07850 inch =\r": ["3: 0.07850 in"],
            b"1 ERR6;2 +034.02 mm =;3 +012:30:00 dms\r": [
                "1: feature_disabled",
                "2: 34.02 mm",
                "3: not_a_length",
            ],
            b"1 +001.994 mm;2 +03\r": ["malformed"],
            b"1 +001.994 m\r": ["malformed"],
        },
    ),
    Transcript(
        "heidenhain-nd",
        "Heidenhain ND 281 B and ND 287 manuals",
        b"\x02",
        {
            b"+    1.9940    \r\n\n": ["1.9940 mm"],
            b"-     0.012  <A\r\n": ["-0.012 mm"],
            b'+   0.07850 "  \r\n': ["0.07850 in"],
            b"+   34.0200   1\r\n": ["1: 34.0200 mm"],
            b"+    1.9940 ?  \r\n": ["gauge_fault"],
            b"+   12.5000 G  \r\n": ["not_a_length"],
            b"\x15": ["bad_command"],
            b"\x06": ["not_a_measurement"],
            b"+    1.994    \r\n": ["malformed"],
            b"\x02+000019940\r\n": ["malformed"],
        },
    ),
    Transcript(
        "keyence-dl",
        "Keyence DL-RS1A manuals; the GT2's width of value and its special values are inferred",
        b"M0\r\n",
        {
            b"M0,+001.9940,-000.0125\r\n": ["0: 1.9940", "1: -0.0125"],
            b"M0,+EEE.EEEE,+199.9999,+200.0000\r\n": [
                "0: gauge_fault",
                "1: 199.9999",
                "2: over_range",
            ],
            b"M0,-999.9999,-999.9998\r\n": ["0: under_range", "1: no_valid_value"],
            b"DR,04,+001.2345,04,-000.0020\r\n": ["0: 1.2345", "1: -0.0020"],
            b"DR,04,+001.2345,-000.0020\r\n": ["malformed"],
            b"ER,M0,02\r\n": ["amplifier_timeout"],
            b"M0,+001.9940-000.0125\r\n": ["malformed"],
            b"M0,+001.994,-000.0125\r\n": ["malformed"],
        },
    ),
    Transcript(
        "metro-mux",
        "Metro Mux4 manual",
        b"2",
        {
            b"V1: mm       +00001.994000\r\n": ["1: 1.994000 mm"],
            b"V8: inch MAX -00000.000500\r\n": ["8: -0.000500 in"],
            b"V4:          +00034.020000\r\n": ["4: 34.020000"],
            b"V4: deg      +00034.020000\r\n": ["4: not_a_length"],
            b"N02:E3\r\n": ["gauge_format"],
            b"V1: mm       +00001.99400\r\n": ["malformed"],
        },
    ),
    Transcript(
        "pattern",
        "Mitutoyo ID-H manual 99MAH016B",
        b"GA02\r\n",
        {
            b"GN02,+0001.9940\r\n": ["2: 1.9940"],
            b"GX02,+0001.9990\r\n": ["malformed"],
            b"CH02\r\n": ["malformed"],
        },
        {
            "pattern": r"GN(?P<channel>\d\d),(?P<value>[+-]\d{4}\.\d{4})",
            "request": r"GA{channel:02}\r\n",
        },
    ),
    Transcript(
        "pattern",
        "the protocol page of Chicago Dial Indicator; the error line is our own",
        b"R\r",
        {
            b"-  1.9940, MM\r\n": ["-1.9940 mm"],
            b"+ 0.07850, IN\r\n": ["0.07850 in"],
            b"+ 1 .9940, MM\r\n": ["malformed"],
            b"+  1.9940, KG\r\n": ["not_a_length"],
            b"+OVERLOAD, MM\r\n": ["gauge_error"],
        },
        {
            "pattern": r"(?P<value>[+-][ \d.]{8}), (?P<unit>\w\w)",
            "error": "OVER",
            "request": "R\r",
        },
    ),
    Transcript(
        "pattern",
        "Magnescale LT20A manual; its terminator is assumed",
        None,
        {b"B-01.9940\r\n": ["2: -1.9940"], b"A 01.9940\r\n": ["1: 1.9940"]},
        {"pattern": r"(?P<channel>[AB])(?P<sign>[-+ ])(?P<value>\d\d\.\d{4})"},
    ),
    Transcript(
        "pattern",
        "no gauge: two values with decimal commas, between STX and ETX",
        None,
        {b"\x021,994;34,020\x03": ["1: 1.994", "2: 34.020"]},
        {"pattern": r"\x02(?P<value1>\d+,\d{3});(?P<value2>\d+,\d{3})", "terminator": r"\x03"},
    ),
    Transcript(
        "keyboard",
        "no manual: lines as people and USB input tools type them",
        None,
        {
            b"1,994\r": ["1.994"],
            b" 2 \r": ["2"],
            b"- 0.012\r": ["-0.012"],
            b"0.0785 IN\r": ["0.0785 in"],
            "12µm\r".encode(): ["12 um"],
            b"-0.025\tmm\r": ["-0.025 mm"],
            "ß0.025\r".encode(): ["keyboard_layout"],
            "ß0,025 mm\r".encode("cp1252"): ["keyboard_layout"],
            b"'0.025\r": ["keyboard_layout"],
            b"/ 0,025\r": ["keyboard_layout"],
            b"A0.025\r": ["malformed"],
            b"1.994.2\r": ["malformed"],
            b"1e3\r": ["malformed"],
            b"--1\r": ["malformed"],
        },
    ),
]
