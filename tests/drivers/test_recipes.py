"""The `pattern` recipes of docs/reference/protocols.md, as a reader would paste them.

Frames are composed to fit the layouts in the documents that the page names.
"""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from qcstation.gauges.config import read_gauges
from qcstation.gauges.events import Indication
from qcstation.settings import parse_settings

from support.listening import open_ports
from support.wire import Wire

PAGE = (Path(__file__).parents[2] / "docs/reference/protocols.md").read_text(encoding="utf-8")
WHOLE, *ENDINGS = re.findall(r"```toml\n(.*?)```", PAGE, re.DOTALL)
OPENING = "".join(WHOLE.splitlines(keepends=True)[:-3])
RECIPES = [
    read_gauges(parse_settings(text, "protocols.md").tables("gauges"))["wall"]
    for text in (WHOLE, *(OPENING + ending for ending in ENDINGS))
]
REPLIES = {
    b"GA00\r\n": {b"GN00,+0001.9940\r\n": 1_994_000, b"GX00,+0001.9990\r\n": "malformed"},
    b"M\r": {
        b"M1, 12.345\r": 12_345_000,
        b"M1, -0.012\r": -12_000,
        b"2.345\r": "malformed",
    },
    b"?\r": {
        b"012.345mm\r\n": 12_345_000,
        b"- 12.5 \xb5m\r\n": -12_500,
        b"+0.07850 inch\r\n": 1_993_900,
        b"012.345\r\n": "malformed",
    },
    b"1": {
        b"1 MW+003.4665 inch\r\n": 88_049_100,
        b"1 MW-00088.29  mm\r\n": -88_290_000,
        b"1 MW +00001.55 mm\r\n": 1_550_000,
        b"1 MW+0001.55 mm\r\n": "malformed",
        b"1 TO  999999.99 mm\r\n": "gauge_error",
    },
    b"M?\r": {
        b"+00.1341\r": 134_100,
        b"-000.123\r": -123_000,
        b" 00.0000\r": 0,
        b"+00.134\r": "malformed",
        b"O\r": "out_of_range",
        b"N\r": "gauge_error",
        b"I\r": "gauge_error",
    },
}


def result(event):
    return event.value if isinstance(event, Indication) else event.code


@pytest.mark.parametrize(("gauge", "command"), list(zip(RECIPES, REPLIES, strict=True)))
def test_a_recipe_asks_its_gauge_and_reads_it(gauge, command):
    with Wire() as wire, open_ports(replace(gauge, port=wire.port, timeout=10)) as (ports, events):
        ports.request("wall")
        wire.expect(command)
        for frame, expected in REPLIES[command].items():
            wire.send(frame)
            assert result(events.next()) == expected, frame


def test_one_inputs_failed_read_does_not_answer_for_another():
    [box] = (gauge for gauge in RECIPES if "MW" in gauge.options["pattern"])
    with Wire() as wire:
        wall = replace(box, port=wire.port, timeout=10)
        with open_ports(wall, replace(wall, name="bore", channel=3)) as (ports, events):
            ports.request("wall")
            wire.expect(b"1")
            wire.send(b"3 TO 999999.99 mm\r\n1 MW+00013.67 mm\r\n")
            failed, answer = events.next(), events.next()
    assert (failed.gauge, failed.code) == ("bore", "gauge_error")
    assert (answer.value, answer.requested) == (13_670_000, True)
