import json
import os
import re
import signal
import tomllib
from itertools import repeat
from pathlib import Path

import pytest

from qcstation.fixtures.gauges import DigimaticHex, KeyenceDL, MitutoyoMux, OptoRS
from qcstation.gauges.config import read_gauges
from qcstation.settings import parse_settings

from support.listening import open_ports
from support.terminal import piped_command
from support.wire import Wire


def test_list_names_the_protocols(qc):
    assert "opto-rs" in json.loads(qc("gauge", "list", "--json").stdout)["protocols"]


def test_read_shows_values_and_faults_and_outlives_an_unplugging():
    arguments = "gauge", "read", "--protocol", "mitutoyo-mux", "--unit", "in", "--json", "--raw"
    with Wire() as wire, piped_command(*arguments, "--port", wire.port, "--count", "2") as read:

        def line():
            return json.loads(read.stdout.readline())

        assert read.stderr.readline() == "ready\n"
        wire.send(b"921\r03A+00.05905\r")
        assert line()["fault"] == "no_data"
        assert line().items() >= {"value": 1.49987, "channel": 3, "raw": "03A+00.05905\r"}.items()
        wire.unplug()
        assert line()["fault"] == "disconnected"
        wire.plug()
        assert read.stderr.readline() == "ready\n"
        wire.send(b"01A+00.10000\r")
        assert line()["value"] == 2.54
        assert read.wait() == 0


def test_read_asks_a_gauge_that_has_no_button_and_says_what_unit_it_assumes(qc):
    with KeyenceDL({0: repeat(1_994_000), 1: repeat(-12_500)}).serve(pty=True) as port:
        result = qc("gauge", "read", "--protocol", "keyence-dl", "--port", port, "--count", 2)
    assert result.stdout == "channel 0  1.9940 mm\nchannel 1  -0.0125 mm\n"
    assert "mm is assumed" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("gauge read --protocol opto-rs --port ./absent", "is not there"),
        ("gauge read --protocol opto --port ./absent", 'Did you mean "opto-rs"'),
        ("gauge read --protocol opto-rs --port ./absent --set baud", "NAME=VALUE"),
        ("gauge read --protocol opto-rs --port ./absent --set baud=fast", "baud: Expected"),
        ("gauge read --protocol opto-rs --port nonsense://", "does not open"),
        ("gauge read --protocol keyboard --port ./absent", "has no port"),
        ("gauge probe ./absent", "is not there"),
        ("simulate opto-rs --size 1 --size 2", "room for 1"),
        ("simulate --size 123456", "display"),
        ("simulate --fault lat=0.1", 'Did you mean "late"'),
        ("simulate --fault late=2", "add up to at most 1"),
    ],
)
def test_bad_input_is_refused(qc, arguments, message):
    result = qc(*arguments.split())
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("simulator", "keys"),
    [
        (MitutoyoMux({2: repeat(1)}), {"protocol": "mitutoyo-mux", "channel": 2, "unit": "mm"}),
        (DigimaticHex(repeat(1), rate=50), {"protocol": "digimatic-hex", "trigger": "settle"}),
    ],
)
def test_probe_prints_lines_for_the_station_file(qc, simulator, keys):
    with simulator.serve(pty=True) as port:
        printed = qc("gauge", "probe", port).stdout
    assert tomllib.loads(printed) == {"gauges": {"wall": {"port": port, **keys}}}


def test_probe_sees_through_parity_bits(qc):
    with Wire() as wire, wire.repeating(bytes.fromhex("2b30b1b22e33b4358d")):
        found = json.loads(qc("gauge", "probe", wire.port, "--json").stdout)
    assert (found["protocol"], found["raw"]) == ("opto-rs", "+012.345\r")
    assert not found.keys() & {"baud", "bits", "parity", "cable"}


def test_probe_states_the_settings_that_a_real_port_worked_at(qc, monkeypatch):
    monkeypatch.setattr("qcstation.gauges.probe.is_virtual", lambda port: False)
    with Wire() as wire, wire.repeating(b"DT10003+0000001.994M\r"):
        found = json.loads(qc("gauge", "probe", wire.port, "--json").stdout)
    assert (found["protocol"], found["channel"], found["baud"]) == ("mitutoyo-uwave", 3, 9600)


def test_probe_shows_what_it_cannot_place(qc):
    with Wire() as wire, wire.repeating(b"GN00,1.5\r"):
        result = qc("gauge", "probe", wire.port, "--seconds", 1)
    assert result.returncode == 2
    assert re.search(r"GN00,1.5\\r.*pattern", result.stderr)


def test_simulate_serves_the_gauge_that_it_describes():
    def hear_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    arguments = "simulate", "--size", "34.02", "--scatter", "0", "--rejects", "0"
    with piped_command(*arguments, preexec_fn=hear_ctrl_c) as simulate:
        lines = "".join(iter(simulate.stdout.readline, "\n"))
        [gauge] = read_gauges(parse_settings(lines, "printed").tables("gauges")).values()
        with open_ports(gauge) as (_, events):
            print(file=simulate.stdin, flush=True)
            assert events.next().value == 34_020_000
        simulate.send_signal(signal.SIGINT)
        assert simulate.wait() == 0
    assert not Path(gauge.port).parent.exists()


def install(folder, entry):
    """The driver of docs/programming/drivers.md, as a package of its own."""
    page = (Path(__file__).parents[2] / "docs/programming/drivers.md").read_text(encoding="utf-8")
    (folder / "acme_gauge.py").write_text(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])
    (folder / "acme-1.dist-info").mkdir()
    (folder / "acme-1.dist-info" / "METADATA").write_text("Name: acme\nVersion: 1\n")
    (folder / "acme-1.dist-info" / "entry_points.txt").write_text(f"[qcstation.drivers]\n{entry}\n")
    return os.environ | {"PYTHONPATH": str(folder)}


def test_another_package_adds_a_driver(tmp_path):
    environment = install(tmp_path, "acme = acme_gauge:Acme")
    arguments = "gauge", "read", "--protocol", "acme", "--count", "1", "--request"
    with Wire() as wire, piped_command(*arguments, "--port", wire.port, env=environment) as read:
        wire.expect(b"R\r", timeout=60)
        wire.send(b"D+001.994mm\r")
        assert read.stdout.read() == "1.994 mm\n"


def test_another_package_cannot_quietly_replace_a_driver(tmp_path):
    environment = install(tmp_path, "opto-rs = acme_gauge:Acme")
    with (
        OptoRS([]).serve(pty=True) as port,
        piped_command(
            "gauge", "read", "--protocol", "opto-rs", "--port", port, env=environment
        ) as read,
    ):
        assert "installed twice" in read.stderr.read()
