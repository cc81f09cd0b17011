"""Signed decisions and exports, and forgers who have everything but the secret."""

import json
import os
import shutil
import sqlite3
import subprocess
from base64 import b64decode, b64encode
from contextlib import closing
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from qcstation.records.public_keys import read_key_file

from support.databases import sql
from support.forging import drop_triggers, problems_after, rechain
from support.people import QUALITY

WHY = ("--reason", "as agreed")
FORGE = "UPDATE piece SET serial = 'X' WHERE serial = '1'"
STRANGER = Ed25519PrivateKey.from_private_bytes(bytes(32))
STRANGERS_KEY = b64encode(b"Ed12345678" + STRANGER.public_key().public_bytes_raw()).decode()


@pytest.fixture
def released(shop, staff):
    shop.measure("ONE", "L1", "1.990", "1.991")
    staff("batch", "release", "L1", *QUALITY)
    staff("person", "key", "QE 2", "-o", "qe.pub")
    drop_triggers(shop.database)
    return shop.database


def statement(signature):
    """What the manual says is signed."""
    fields = [signature[name] for name in ("head", "name", "time", "meaning")]
    return json.dumps(["qcstation decision", *fields], separators=(",", ":")).encode()


def stored_signature(connection):
    [(detail,)] = connection.execute("SELECT detail FROM event WHERE kind = 'signed'")
    return json.loads(detail)


def rebuild(connection):
    connection.execute(FORGE)
    rechain(connection)


def point_signature_at_new_head(connection, key=None):
    rebuild(connection)
    [(head,)] = connection.execute("SELECT hash FROM event WHERE kind = 'released'")
    signature = stored_signature(connection) | {"head": head}
    if key:
        signature["key"] = STRANGERS_KEY
        signature["value"] = b64encode(key.sign(statement(signature))).decode()
    connection.execute("UPDATE event SET detail = ? WHERE kind = 'signed'", [json.dumps(signature)])
    rechain(connection)


def sign_with_another_key(connection):
    point_signature_at_new_head(connection, STRANGER)


def enrol_another_key_too(connection):
    keys = stored_signature(connection)["key"], STRANGERS_KEY
    connection.execute("UPDATE event SET detail = replace(detail, ?, ?)", keys)
    sign_with_another_key(connection)


def drop_signature(connection):
    connection.execute("DELETE FROM event WHERE kind = 'signed'")
    rebuild(connection)


def drop_people_too(connection):
    connection.execute(
        "UPDATE event SET kind = 'clock', refers = 1, reason = 'x', subject = NULL, detail = NULL"
        " WHERE batch IS NULL"
    )
    drop_signature(connection)


def append_a_void(connection):
    connection.execute(
        "INSERT INTO event (station, seq, time, hash, batch, kind, piece, serial, person, reason)"
        " SELECT station, (SELECT seq + 1 FROM head), time, '', batch, 'voided', piece, serial,"
        " 'QE 2', 'x' FROM piece LIMIT 1"
    )
    rechain(connection)


def test_a_release_is_signed_as_the_manual_says(released, staff):
    [(detail,)] = sql(released, "SELECT detail FROM event WHERE kind = 'signed'")
    signature = json.loads(detail)
    [decision] = sql(released, "SELECT hash, person, time, kind FROM event WHERE kind = 'released'")
    assert tuple(signature[name] for name in ("head", "name", "time", "meaning")) == decision
    key = Ed25519PublicKey.from_public_bytes(b64decode(Path("qe.pub").read_text().split()[-1])[10:])
    key.verify(b64decode(signature["value"]), statement(signature))

    staff("backup", "copy.db")
    staff("export", "L1", "-o", "L1.json")
    for source in ((), ("copy.db",), ("L1.json",)):
        result = json.loads(staff("verify", *source, "--key", "qe.pub", "--json").stdout)
        assert result["problems"] == []
        assert [(each["name"], each["count"]) for each in result["signatures"]] == [("QE 2", 1)]


@pytest.mark.damages_records
def test_a_chain_rebuilt_under_a_signed_release_is_exposed(released, staff):
    keys = [read_key_file(Path("qe.pub"))]
    for forge, alone, with_key, in_archive in (
        (rebuild, "made for other records", "made for other", "made for other"),
        (point_signature_at_new_head, "not made with the key", "not made with", "not made with"),
        (append_a_void, "after its signed release", "after its signed", "after its signed"),
        (sign_with_another_key, "did not hold", "did not bring", "did not bring"),
        (drop_signature, "has no signature", "has no signature", "has no signature"),
        (enrol_another_key_too, None, "did not bring", "did not bring"),
        (drop_people_too, None, "has no signature", "has no signature"),
    ):
        found = " ".join(problems_after(released, forge))
        assert alone in found if alone else not found, forge.__name__
        assert with_key in " ".join(problems_after(released, forge, keys=keys))
        assert in_archive in _verify_archive_of_forgery(released, forge, staff)


def _verify_archive_of_forgery(database, forge, staff):
    folder = Path(forge.__name__)
    folder.mkdir()
    shutil.copy("station.toml", folder)
    with closing(sqlite3.connect(shutil.copy(database, folder))) as connection, connection:
        forge(connection)
    staff("export", "L1", "-o", "forged.json", "--config", folder / "station.toml")
    return staff("verify", "forged.json", "--key", "qe.pub").stdout


def test_a_signature_altered_to_anything_is_a_problem_and_no_crash(released):
    for junk in ("'text'", "x'ff00'", "-1", "NULL"):
        for column in ("batch", "refers", "subject", "detail"):
            change = f"UPDATE event SET {column} = {junk} WHERE kind IN ('signed', 'person')"
            assert problems_after(released, change, keys=[read_key_file(Path("qe.pub"))])


def test_every_signer_needs_a_key_and_older_decisions_need_none(shop, unstaffed):
    run = unstaffed
    for name in ("L0", "L1", "L2"):
        shop.measure("ONE", name, "1.990")
    run("batch", "release", "L0", "--by", "anyone")
    run.hire()
    run("person", "add", "QE 3", "--role", "quality", *QUALITY)
    run("batch", "release", "L1", *QUALITY)
    run("batch", "reopen", "L1", *QUALITY, *WHY)
    run("void", "L1", "1", *QUALITY, *WHY)
    run("batch", "reject", "L1", *QUALITY)
    run("batch", "amend", "L1", "--lot", "H2", *QUALITY, *WHY)
    run("batch", "release", "L2", "--by", "QE 3")
    first_key = run["QE 3"]["key_id"]
    run("person", "reset", "QE 3", *QUALITY)
    run("person", "key", "QE 2", "-o", "2.pub")
    run("person", "key", "QE 3", "-o", "3.pub")

    both = ("verify", "--key", "2.pub", "--key", "3.pub")
    [problem] = json.loads(run(*both, "--json").stdout)["problems"]
    assert problem.startswith('Batch "L2"')
    assert first_key in problem
    run("person", "key", "QE 3", "-o", "3.pub", "--id", first_key)
    checked = run(*both)
    assert (checked.returncode, "1 decision from before the oldest" in checked.stdout) == (0, True)
    assert "is not a public key" in run("verify", "--key", "station.toml").stderr
    assert "is not a public key" in run("person", "key", "QE 2", "-o", "records.db").stderr
    assert "has no key" in run("person", "key", "op 14").stderr


def test_minisign_accepts_a_signed_export_and_refuses_a_changed_one(released, staff):
    if not shutil.which("minisign"):
        assert os.environ.get("QCSTATION_REQUIRE_TOOLS") != "1", "There is no minisign."
        pytest.skip("This needs minisign.")

    def minisign():
        command = ["minisign", "-Vm", "L1.csv", "-p", "qe.pub"]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    exporting = ("export", "L1", "-o", "L1.csv", "--sign")
    assert "not the secret" in staff(*exporting, *QUALITY, secret="a wrong guess").stderr
    assert "both --sign and --by" in staff(*exporting).stderr
    assert not Path("L1.csv").exists()
    staff(*exporting, *QUALITY)
    assert minisign().returncode == 0
    assert "Trusted comment: L1.csv exported by QE 2 at 2" in minisign().stdout

    signature = Path("L1.csv.minisig")
    for path, old, new in ((Path("L1.csv"), b"1.991", b"1.992"), (signature, b"QE 2", b"QE 3")):
        original = path.read_bytes()
        path.write_bytes(original.replace(old, new))
        assert minisign().returncode == 1
        path.write_bytes(original)
