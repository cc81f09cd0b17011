import json

from qcstation.plant.sync import sync

from support.line import ENGINES, assembling, enter, gauge, studying


def test_the_plant_answers_as_the_station_does(shop, qc, plant):
    shop.configure(ENGINES)
    shop.measure("MAIN", "L1", "1.981 1.981")
    with assembling(shop, "GAUGED", "E-1") as run:
        gauge(run, "50.009 50.009", "46.009")
        enter(run, "")
    with studying(shop, "type1", part="MAIN", reference="1.981", readings="2") as run:
        run.read("1.981", "1.982")
        number = run.bench.study.number
    list(sync(shop.database, plant.url))
    for command in (
        ("trace", "E-1"),
        ("trace", "--gauge", "wall"),
        ("stock",),
        ("study", "show", number),
        ("verify",),
    ):
        here, there = (qc(*command, "--json", *at).stdout for at in ((), ("--plant", plant.url)))
        assert json.loads(here) == json.loads(there)
    qc("export", "--engine", "E-1", "--plant", plant.url, "--station", "bench-1", "-o", "e.json")
    assert json.loads(qc("verify", "e.json", "--json").stdout)["fittings"] == 1
