"""Who may do what at a station with people, and what becomes of their secrets."""

import hashlib
import json
import shutil
import sys
from datetime import timedelta
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from qcstation.cli.options import people as prompts
from qcstation.clock import now
from qcstation.errors import Refusal
from qcstation.records import accounts, batches, exclusions, sign_in, stock
from qcstation.records.access import open_ledger
from qcstation.records.private_keys import copy_keys
from qcstation.records.sqlite_file import key_folder

from support.databases import at_bench, sql
from support.people import QUALITY, SECRET

WHY = ("--reason", "as agreed")
RELEASE = ("batch", "release", "L1", *QUALITY)
OTHER_SECRET = "another secret"


def key_files(shop):
    return sorted(key_folder(shop.database).iterdir())


def test_the_first_person_is_quality_and_has_a_long_secret(shop, unstaffed):
    def add(role, **secrets):
        return unstaffed("person", "add", "QE 2", "--role", role, **secrets).stderr

    assert "no people" in unstaffed("person", "list").stdout
    assert "--role quality first" in add("operator")
    assert "at least 8" in add("quality", new_secret="1234567")
    assert "set QCSTATION_NEW_SECRET" in add("quality", new_secret="")
    assert sql(shop.database, "SELECT * FROM event") == []
    assert add("quality") == ""
    assert "--by" in unstaffed("person", "add", "QE 3", "--role", "quality").stderr


def test_every_reserved_command_needs_a_quality_person_and_their_secret(shop, staff):
    shop.measure("MAIN", "L1", "1.975 1.975", "1.976 1.976", "1.980 1.980", "1.995 1.995")
    for command in (
        ("exclude", "L1", "3", *WHY),
        ("void", "L1", "1", *WHY),
        ("remeasure", "L1", "2", *WHY),
        ("dispose", "L1", "4", "--as", "scrap", *WHY),
        ("batch", "amend", "L1", "--lot", "H2", *WHY),
        ("batch", "reject", "L1"),
        ("batch", "reopen", "L1", *WHY),
        ("batch", "release", "L1", *WHY),
        ("stock", "adjust", "MAIN", "A", "--add", "1", *WHY),
        ("person", "add", "op 15", "--role", "operator"),
        ("person", "disable", "op 15"),
    ):
        before = at_bench(shop.database)
        assert "is an operator" in staff(*command, "--by", "op 14").stderr
        assert "set QCSTATION_SECRET" in staff(*command, *QUALITY, secret="").stderr
        assert at_bench(shop.database) == before
        assert staff(*command, "--by", "qe 2").returncode == 0
        assert sql(shop.database, "SELECT person FROM event ORDER BY seq")[-1] == ("QE 2",)


def test_the_records_refuse_a_bare_name_and_a_sign_in_that_has_lapsed(shop, staff):
    shop.measure("MAIN", "L1", "1.995 1.995")
    with open_ledger(shop.database) as ledger:
        batch, [item] = ledger.records.batch("L1"), stock.Stock(ledger.records).items()
        lapsed = sign_in.sign_in(ledger, "QE 2", SECRET)
        accounts.reset_secret(ledger, "QE 2", lapsed, OTHER_SECRET)
        for person in ("QE 2", lapsed):
            for change, *arguments in (
                (batches.release, batch, person, "why"),
                (batches.reject, batch, person),
                (batches.reopen, batch, person, "why"),
                (batches.void, batch, "1", person, "why"),
                (batches.amend, batch, {"lot": "H2"}, person, "why"),
                (batches.dispose, batch, ["1"], "scrap", person, "why"),
                (exclusions.exclude, batch, "1", person, "why"),
                (stock.adjust, item, "A", 1, person, "why"),
                (accounts.add_person, "op 15", "operator", person),
                (accounts.set_badge, "op 14", person, None),
                (accounts.set_role, "op 14", person, "quality", SECRET),
                (accounts.reset_secret, "QE 2", person, SECRET),
                (accounts.replace_recovery_code, person),
            ):
                with pytest.raises(Refusal, match="needs the secret of QE 2"):
                    change(ledger, *arguments)
    assert len(key_files(shop)) == 1


def test_an_operator_is_a_known_person_whose_name_is_recorded(shop, staff):
    with shop.bench("ONE", "L1", operator="0042-x") as run:
        run.piece("1.990")
        run.bench.redo()
    Path("sizes.csv").write_text("s3\n1.990\n")
    importing = ("import", "sizes.csv", "--part", "ONE", "--batch", "L1", "--operator")
    assert "Nobody at this station" in staff(*importing, "op 15").stderr
    assert "Nobody at this station" in staff("batch", "close", "L1", "--by", "op 15").stderr
    assert staff(*importing, "0042-X").returncode == 0
    assert staff("batch", "close", "L1", "--by", "0042-X", secret="").returncode == 0
    names = "operator FROM batch", "operator FROM reading", "person FROM event WHERE batch"
    assert sql(shop.database, "SELECT " + " UNION SELECT ".join(names)) == [("op 14",)]

    staff("person", "badge", "op 14", "--badge", "0043", *QUALITY)
    with pytest.raises(Refusal, match="Nobody"):
        shop.measure("ONE", "L2", operator="0042-X")
    staff("person", "disable", "0043", *QUALITY)
    with pytest.raises(Refusal, match="op 14 is disabled"):
        shop.measure("ONE", "L2", operator="0043")
    staff("person", "enable", "op 14", *QUALITY)
    shop.measure("ONE", "L2", operator="0043")


def test_a_name_or_badge_is_one_persons_and_one_quality_person_stays(staff):
    def person(*arguments):
        return staff("person", *arguments, *QUALITY).stderr

    person("disable", "op 14")
    for name, badge in (("OP  14", "1"), ("0042-X", "1"), ("op 15", "0042-x"), ("op 15", "QE 2")):
        assert "already the" in person("add", name, "--role", "operator", "--badge", badge)
    assert "only quality person" in person("disable", "QE 2")
    assert "only quality person" in person("role", "QE 2", "--role", "operator")
    person("enable", "op 14")
    person("role", "op 14", "--role", "quality")
    assert person("role", "QE 2", "--role", "operator") == ""
    assert (staff["QE 2"]["key_id"], staff["op 14"]["role"]) == (None, "quality")


def test_five_wrong_secrets_in_a_row_lock_a_person_for_a_time(shop, staff, monkeypatch):
    def tries(count):
        return [staff(*RELEASE, secret="a wrong guess").stderr for _ in range(count)]

    shop.measure("ONE", "L1", "1.980")
    assert "1 try left" in tries(4)[-1]
    assert "Give a reason" in staff(*RELEASE).stderr
    assert ["are locked" in each for each in tries(5)] == [False] * 4 + [True]
    assert "is locked until" in staff(*RELEASE, *WHY).stderr
    history = staff("person", "history").stdout
    assert (history.count("wrong secret"), history.count("locked")) == (9, 1)
    assert staff["QE 2"]["locked_until"]

    monkeypatch.setattr(sign_in, "now", lambda: now() + timedelta(minutes=14))
    assert "is locked until" in staff(*RELEASE, *WHY).stderr
    monkeypatch.setattr(sign_in, "now", lambda: now() + timedelta(minutes=15))
    assert staff(*RELEASE, *WHY).returncode == 0


def test_a_changed_secret_keeps_the_key_and_a_reset_makes_a_new_one(shop, staff):
    staff("person", "add", "QE 3", "--role", "quality", *QUALITY)
    key = staff["QE 3"]["key_id"]
    assert staff("person", "secret", "QE 3", new_secret=OTHER_SECRET).returncode == 0
    assert "not the secret" in staff("person", "secret", "QE 3").stderr
    assert staff["QE 3"]["key_id"] == key

    staff("person", "reset", "QE 3", *QUALITY, new_secret="the third one")
    assert staff("person", "secret", "QE 3", secret="the third one").returncode == 0
    assert staff["QE 3"]["key_id"] != key
    assert "The secret of QE 3 was reset by QE 2" in staff("verify").stdout
    assert len(key_files(shop)) == 2


def test_the_recovery_code_works_once_and_leaves_a_trace(shop, staff):
    def recover(code, name="QE 2"):
        return staff("person", "recover", name, "--json", secret=code, new_secret=OTHER_SECRET)

    shop.measure("ONE", "L1", "1.990")
    shutil.rmtree(key_folder(shop.database))
    assert "not this station's recovery code" in recover(SECRET).stderr
    assert "is an operator" in recover(staff.recovery_code, "op 14").stderr
    as_typed = staff.recovery_code.lower().replace("-", " ").replace("o", "0")
    next_code = json.loads(recover(as_typed).stdout)["recovery_code"]
    assert staff(*RELEASE, secret=OTHER_SECRET).returncode == 0
    assert "QE 2 was reset with the recovery code" in staff("verify").stdout
    assert "wrong recovery code" in staff("person", "history").stdout

    assert recover(staff.recovery_code).returncode == 2
    staff("person", "recovery-code", *QUALITY, secret=OTHER_SECRET)
    assert recover(next_code).returncode == 2


def test_a_lost_swapped_or_older_key_file_lets_nobody_in(shop, staff):
    shop.measure("ONE", "L1", "1.990")
    older = key_files(shop)[0].read_bytes()
    staff("person", "secret", "QE 2", new_secret=OTHER_SECRET)
    copy_keys(shop.database, Path("copy"))
    [file] = key_files(shop)

    file.write_bytes(older)
    assert "was changed or replaced" in staff(*RELEASE).stderr
    file.unlink()
    assert "cannot be read" in staff(*RELEASE, secret=OTHER_SECRET).stderr
    assert "--by" in staff("person", "add", "QE 3", "--role", "quality").stderr
    copy_keys(Path("copy"), shop.database)
    assert staff(*RELEASE, secret=OTHER_SECRET).returncode == 0


def test_a_secret_is_kept_only_as_a_key_under_a_slow_hash(shop, qc, monkeypatch):
    typed = iter([SECRET, "a slip of the finger", SECRET, SECRET])
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    monkeypatch.setattr(prompts, "getpass", lambda _: next(typed))
    adding = ("person", "add", "QE 2", "--role", "quality", "--badge", "0042-X", "--json")
    assert "differ" in qc(*adding).stderr
    code = json.loads(qc(*adding).stdout)["recovery_code"]

    stored = json.loads(key_files(shop)[0].read_text())
    salt, encrypted = bytes.fromhex(stored["salt"]), bytes.fromhex(stored["encrypted_key"])
    slow = hashlib.scrypt(SECRET.encode(), salt=salt, n=2**15, r=8, p=3, maxmem=2**26, dklen=32)
    private = AESGCM(slow).decrypt(bytes(12), encrypted, None)
    ledger = str(at_bench(shop.database))
    for hidden in (SECRET, code, "0042-X", salt.hex(), encrypted.hex(), slow.hex(), private.hex()):
        assert hidden not in ledger
