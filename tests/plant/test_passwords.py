import logging
import traceback
from urllib.parse import quote

import pytest

from qcstation.errors import Refusal
from qcstation.plant.postgres import open_plant
from qcstation.station.station_file import load_station

ODD = "Zebra@:/#?% 'ü\\&=[Quagga"


def assert_secret(text):
    assert "zebra" not in text.lower()
    assert "quagga" not in text.lower()


def refusal_of(url, qc, caplog):
    caplog.set_level(logging.DEBUG)
    caplog.set_level(logging.DEBUG, "psycopg")
    with pytest.raises(Refusal) as raised, open_plant(url):
        pass
    done = qc("sync", "--to", url)
    assert done.returncode == 2
    assert raised.value.__context__ is None
    trace = "".join(traceback.format_exception(raised.value))
    assert_secret(trace + done.stdout + done.stderr + caplog.text)
    return done.stderr


@pytest.fixture
def one_piece(shop):
    shop.measure("ONE", "L1", "1.990")


def test_an_odd_password_works_bare_encoded_or_from_the_environment(
    one_piece, plant, qc, monkeypatch
):
    literal = ODD.replace("'", "''")
    plant.sql(f"CREATE ROLE odd LOGIN SUPERUSER PASSWORD '{literal}'")
    place, encoded = f"127.0.0.1:{plant.server.port}/{plant.name}", quote(ODD, safe="")
    for url in (
        f"postgresql://odd:{ODD}@{place}",
        f" postgres://odd:{encoded}@{place}?sslmode=disable\n",
        f"postgresql+psycopg://{place}?user=odd&password={encoded}",
    ):
        done = qc("sync", "--to", url)
        assert (done.returncode, done.stderr) == (0, "")
        assert_secret(done.stdout)
    assert "asks for a password" in qc("sync", "--to", f"postgresql://odd@{place}").stderr
    monkeypatch.setenv("PGPASSWORD", ODD)
    assert qc("sync", "--to", f"postgresql://odd@{place}").returncode == 0


@pytest.mark.parametrize(
    ("url", "words"),
    [
        (f"postgresql://qc:{ODD}@PLACE/postgres", "user or password"),
        ("postgresql://ZebraQuagga@PLACE/postgres?password=x", "user or password"),
        ("postgresql://qc@PLACE/postgres?password=Zebra@Quagga", "user or password"),
        ("postgresql://qc@PLACE?password=Zebra@127.0.0.1", "user or password"),
        ("postgresql://qc:Sesame4711@PLACE/password=Zebra", "no such database"),
        ("postgresql://qc@PLACE/postgres?sslmode=Zebra", "bad value"),
        ("postgresql://qc@PLACE/postgres?connect_timeout=Zebra", "bad value"),
        ("postgresql://qc:Zebra@PLACE/postgres?sslmode=require", "TLS"),
    ],
)
def test_a_failed_login_gives_the_cause_and_no_part_of_the_url(
    one_piece, server, qc, caplog, url, words
):
    assert words in refusal_of(url.replace("PLACE", f"127.0.0.1:{server.port}"), qc, caplog)


@pytest.mark.parametrize(
    "url",
    [
        "",
        "Zebra",
        "postgresql:/qc:Zebra@PLACE/db",
        "mysql://qc:Zebra@PLACE/db",
        "postgresql://qc:Zebra@",
        "postgresql://127.0.0.1:Zebra/db",
        "postgresql://qc:Zebra@[PLACE/db",
        "postgresql://127.0.0.1:Zebra?x=Quagga@PLACE/db",
        "postgresql://qc@PLACE/db?password=Zebra%Quagga",
        "postgresql://qc@PLACE/db?password=Zebra&Quagga",
        "postgresql://qc@PLACE/db?password=Zebra%ffQuagga",
        "postgresql://qc@PLACE/db?pasword=Zebra",
        "postgresql://qc:Zebra%00Quagga@PLACE/db",
        "postgresql://qc:Zebra\udcffQuagga@PLACE/db",
    ],
)
def test_a_malformed_url_is_not_repeated(shop, server, qc, caplog, url):
    shop.measure("ONE", "L1")
    url = url.replace("PLACE", f"127.0.0.1:{server.port}")
    assert "cannot be read" in refusal_of(url, qc, caplog)


@pytest.mark.parametrize("flag", [(), ("--url",), ("--to", "postgresql://qc:Zebra")])
def test_a_stray_argument_is_not_repeated(qc, flag):
    done = qc("sync", *flag, "postgresql://qc:Quagga@")
    assert "takes only --to" in done.stderr
    assert_secret(done.stderr)


@pytest.mark.parametrize(
    "text",
    [
        "[plant]\nurl = postgresql://qc:Zebra@",
        '[plant]\nurl = "postgresql://qc:Zebra@',
        '[plant]\nurl = "postgresql://qc:Zebra\\Quagga@"\n',
        '[plant]\nurl = "postgresql://qc:Zebra"Quagga@"\n',
        "[plant]\nurl = “postgresql://qc:Zebra@”\n",
        "[plant]\nurl = postgresql://qc:Zebra=1,2@\n",
        '[plant]\nurl = """postgresql://qc:\nZebra',
        '[plant]\nurl = ""\nurl = "postgresql://qc:Zebra@"\n',
        '[plant]\nurl = ["Zebra"]\n',
        "[plant]\npw = Zebra\n",
        '[plant]\npassword = "Zebra"\n',
        '[[plant]]\nurl = "postgresql://qc:Zebra@"\n',
        'plant = "postgresql://qc:Zebra@"\n',
        'plant = { url = "Zebra"\n',
        "[station]\nto = postgresql://qc:Zebra@\n",
    ],
)
def test_a_mistake_in_the_station_file_is_placed_but_not_quoted(tmp_path, qc, text):
    (tmp_path / "station.toml").write_text(text, encoding="utf-8")
    done = qc("sync")
    assert done.returncode == 2
    assert "station.toml: line " in done.stderr or "station.toml: plant" in done.stderr
    assert_secret(done.stderr)


def test_a_crash_report_that_lists_variables_would_not_show_it(shop):
    shop.configure('[plant]\nurl = "postgresql://qc:Zebra@"')
    assert_secret(repr(load_station(shop.config)))


@pytest.mark.parametrize("command", ["verify", "batches --to", "batches x", "export", "--config"])
def test_a_url_in_the_wrong_place_is_not_echoed(shop, qc, command):
    refused = qc(*command.split(), "postgresql://qc:hunter2@127.0.0.1/plant")
    assert refused.returncode == 2
    assert "hunter2" not in refused.stdout + refused.stderr
