import json

from qcstation.plant.sync import sync
from qcstation.records.sqlite_file import key_folder

from support.databases import at_plant
from support.people import QUALITY


def test_the_plant_has_amendments_and_signatures_and_no_private_key(shop, staff, plant):
    shop.measure("ONE", "L1", "1.990")
    staff("batch", "amend", "L1", "--name", "Ö 2", "--customer", "Zenit", *QUALITY, "--reason", "x")
    staff("batch", "release", "L1", *QUALITY)
    staff("person", "key", "QE 2", "-o", "qe.pub")
    list(sync(shop.database, plant.url))

    for command in (("batches", "zenit"), ("batches", "L1"), ("verify", "--key", "qe.pub")):
        here, there = (staff(*command, "--json", *at).stdout for at in ((), ("--plant", plant.url)))
        assert json.loads(here) == json.loads(there)
        assert "QE 2" in there
    for name in ("l1", "ö 2"):
        assert staff("export", name, "--plant", plant.url, "-o", "L1.json").returncode == 0
    assert staff("verify", "L1.json", "--key", "qe.pub").returncode == 0

    [file] = key_folder(shop.database).iterdir()
    stored, rows = json.loads(file.read_text()), str(at_plant(plant))
    assert stored["salt"] not in rows
    assert stored["encrypted_key"] not in rows
