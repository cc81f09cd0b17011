import json
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from qcstation.records import batches

from support.forging import ENTRIES, drop_triggers, problems_after, rechain
from support.line import ENGINES, assembling, enter, gauge
from support.samples import sample

OTHER_WORD = {"pass": "fail", "fail": "pass", "abandoned": "pass", "gauge": "typed"}
MASTERED = """
[masters.M12]
size = 12.000
[parts.PIN]
measure.D = { gauge = "wall", upper = 12.010, master = "M12" }
"""
FORGED_ZERO = ('"zero":1000,', '"zero":2000,')


@pytest.fixture
def database(shop):
    with shop.bench("MAIN", "L1") as run:
        run.bench.scan("SN-A")
        run.piece("1.977 1.981")
        run.read("1.999")
        run.bench.redo()
        run.piece("1.995 1.980")
        batches.void(run.ledger, run.bench.batch, "1", "QE 2", "burr")
    shop.measure("ONE", "L2", "1.990")
    drop_triggers(shop.database)
    return shop.database


def rows(database, table):
    with closing(sqlite3.connect(database)) as connection:
        connection.row_factory = sqlite3.Row
        return [dict(row) for row in connection.execute(f"SELECT * FROM {table}")]


def test_untouched_records_pass_and_the_documented_recipe_gives_their_hashes(database):
    before = rows(database, "head")
    assert problems_after(database, rechain) == []
    with closing(sqlite3.connect(database)) as connection, connection:
        rechain(connection)
    assert rows(database, "head") == before


def test_every_altered_column_of_every_table_is_caught(database):
    tables = [row["name"] for row in rows(database, "sqlite_master") if row["type"] == "table"]
    tables.remove("stock_checkpoint")  # It is no record, and is worked out again if it is altered.
    assert set(tables) == {"head", *ENTRIES}
    missed = []
    for table in tables:
        stored = rows(database, table)
        for row in (stored[0], stored[-1]):
            for column, value in row.items():
                altered = value + 1000 if isinstance(value, int) else OTHER_WORD.get(value, "7")
                sql = f"UPDATE {table} SET {column} = ? WHERE seq = ?"
                if not problems_after(database, sql, altered, row["seq"]):
                    missed.append((table, column, row["seq"]))
    assert missed == []


@pytest.mark.parametrize("junk", ["'text'", "x'ff00'", "CAST(x'ff' AS TEXT)", "1.5", "-1"])
@pytest.mark.parametrize("column", ["seq", "value", "raw", "batch", "station", "hash"])
def test_a_value_of_any_type_is_a_problem_and_no_crash(database, column, junk):
    seq = rows(database, "reading")[0]["seq"]
    assert problems_after(database, f"UPDATE reading SET {column} = {junk} WHERE seq = {seq}")


def test_every_removed_row_is_caught(database):
    for table in ("head", *ENTRIES):
        for row in rows(database, table):
            assert problems_after(database, f"DELETE FROM {table} WHERE seq = ?", row["seq"])


@pytest.mark.parametrize("table", ENTRIES)
@pytest.mark.parametrize("seq", [0, 1, 2, 1000])
def test_an_inserted_row_is_caught(database, table, seq):
    stored = rows(database, table)
    row = {**stored[0], "seq": seq} | ({"name": "L3"} if table == "batch" else {})
    if seq in [other["seq"] for other in stored]:
        row["station"] = "another"
    marks = ", ".join("?" * len(row))
    assert problems_after(database, f"INSERT INTO {table} VALUES ({marks})", *row.values())


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE reading SET value = 1980000 WHERE value = 1981000",
        "DELETE FROM reading WHERE value = 1981000",
        "UPDATE piece SET grade = 'C' WHERE serial = 'SN-A'",
    ],
)
def test_a_problem_names_its_piece(database, change):
    problems = problems_after(database, change)
    assert problems
    assert all(problem.startswith('Batch "L1", piece SN-A: ') for problem in problems)


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        ("UPDATE piece SET grade = 'C' WHERE serial = 'SN-A'", "give pass, grade B"),
        ("UPDATE piece SET verdict = 'pass' WHERE verdict = 'fail'", "give fail"),
        ("UPDATE piece SET verdict = 'abandoned' WHERE verdict = 'fail'", "give fail"),
        ("UPDATE reading SET value = 1989000 WHERE value = 1995000", "gives 1.995 mm, fail"),
    ],
)
def test_a_wrong_verdict_is_found_even_under_a_rebuilt_chain(database, change, finding):
    [problem] = problems_after(database, lambda c: (c.execute(change), rechain(c)))
    assert finding in problem


def test_a_zero_that_the_masters_frame_does_not_give_is_found_under_a_rebuilt_chain(shop, database):
    shop.configure(MASTERED)
    with shop.bench("PIN", "L3") as run:
        run.bench.master()
        run.read("0.001")
        run.piece("0.004")

    def forge(connection):
        # The size stays what this zero gives, so only the master's frame can expose it.
        connection.execute("UPDATE event SET detail = replace(detail, ?, ?)", FORGED_ZERO)
        connection.execute("UPDATE reading SET value = 12002000 WHERE value = 12003000")
        rechain(connection)

    [problem] = problems_after(database, forge)
    assert "has a zero that the master's frame does not give" in problem


@pytest.mark.parametrize("junk", ["'text'", "x'ff00'", "1.5", "-1", "'{}'", "NULL"])
def test_an_event_of_any_kind_altered_to_any_type_is_a_problem_and_no_crash(junk):
    """Every kind of event is in the sample."""
    for column in ("batch", "piece", "refers", "subject", "serial", "detail"):
        with closing(sqlite3.connect(shutil.copy(sample(1, ".db"), "sample.db"))) as connection:
            connection.execute("DROP TRIGGER event_no_update")
        assert problems_after("sample.db", f"UPDATE event SET {column} = {junk}")


def test_a_head_from_a_report_exposes_a_rebuilt_chain(shop, database, qc):
    [head] = json.loads(qc("verify", "--json").stdout)["heads"].values()
    shop.measure("ONE", "L2", "1.991")
    assert qc("verify", "--head", head.upper()).returncode == 0

    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute("UPDATE piece SET operator = 'op 15'")
        rechain(connection)
    assert qc("verify").returncode == 0
    exposed = qc("verify", "--head", head, "--json")
    assert (exposed.returncode, json.loads(exposed.stdout)["ok"]) == (1, False)


def test_a_head_names_its_batch_its_counts_and_what_came_after(shop, qc):
    shop.measure("ONE", "L1", "1.990", "1.991")
    qc("batch", "release", "L1", "--by", "QE 2")
    [head] = json.loads(qc("verify", "--json").stdout)["heads"].values()
    shop.measure("ONE", "L2", "1.990")
    printed = qc("verify", "--head", head).stdout
    assert 'Batch "L1" was then released: 2 pass, 0 fail.' in printed
    assert "nothing later" in printed

    qc("batch", "reopen", "L1", "--by", "QE 2", "--reason", "complaint")
    shop.measure("ONE", "L1", "1.980")
    qc("void", "L1", "1", "--by", "QE 2", "--reason", "dent")
    qc("batch", "amend", "L1", "--name", "L9", "--by", "QE 2", "--reason", "typo")
    qc("batch", "reject", "L9", "--by", "QE 3")
    qc("export", "L9", "-o", "L9.json")
    for source in ((), ("L9.json",)):
        result = json.loads(qc("verify", *source, "--head", head, "--json").stdout)
        then, since, now = (result["head"][key] for key in ("then", "since", "now"))
        assert result["ok"]
        assert list(then.values()) == ["L1", "released", 2, 2, 0, 0]
        assert list(now.values()) == ["L9", "rejected", 2, 1, 1, 0]
        assert {"1 piece measured", "1 piece voided"} <= set(since)
        assert re.fullmatch("reopened by QE 2, .*: complaint", since[0])
    assert "CHANGED SINCE" in qc("verify", "--head", head).stdout


def test_a_missing_driver_leaves_the_records_intact_and_is_named(shop, database, qc):
    shop.configure(MASTERED)
    with shop.bench("PIN", "L3") as run:
        run.bench.master()
        run.read("0.001")
        run.piece("0.004")
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute("UPDATE event SET detail = replace(detail, 'mitutoyo-mux', 'acme-9')")
        rechain(connection)

    result = json.loads(qc("verify", "--json").stdout)
    assert (result["ok"], result["undecoded"]) == (True, {"acme-9": len(rows(database, "reading"))})
    assert 'the driver "acme-9" is not installed' in qc("verify").stdout
    change = "UPDATE piece SET verdict = 'pass' WHERE verdict = 'fail'"
    [problem] = problems_after(database, lambda c: (c.execute(change), rechain(c)))
    assert "give fail" in problem


def test_a_removed_verdict_is_found_under_a_rebuilt_chain(database):
    last_of_first_batch = max(row["seq"] for row in rows(database, "piece") if row["batch"] == 1)

    def forge(connection):
        connection.execute("DELETE FROM piece WHERE seq = ?", (last_of_first_batch,))
        rechain(connection)

    assert any("have no verdict" in problem for problem in problems_after(database, forge))


def test_time_that_runs_backwards_is_told_with_who_answered_for_it(database, qc):
    [head] = rows(database, "head")
    ahead = "UPDATE {} SET time = '2999-01-01T00:00:00.000000Z'"
    with closing(sqlite3.connect(database)) as connection, connection:
        for table in ENTRIES:
            connection.execute(ahead.format(table))
        rechain(connection)
    assert json.loads(qc("verify", "--json").stdout)["clock_steps"] == []

    qc("clock", "--by", "QE 2", "--reason", "flat battery")
    result = json.loads(qc("verify", "--json").stdout)
    [step] = result["clock_steps"]
    assert result["ok"]
    assert (step["earlier_entry"], step["entry"]) == (head["seq"], head["seq"] + 1)
    assert "QE 2 answered for it: flat battery" in qc("verify").stdout


def test_an_import_that_lacks_pieces_is_told(database, qc):
    Path("sizes.csv").write_text("s3\n1.990\n")
    qc("import", "sizes.csv", "--part", "ONE", "--batch", "L3", "--operator", "op 14")
    assert json.loads(qc("verify", "--json").stdout)["notes"] == []
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute("UPDATE event SET detail = replace(detail, 'pieces\":1', 'pieces\":3')")
        rechain(connection)
    assert 'Batch "L3" has only 1 of the 3 pieces of sizes.csv' in qc("verify").stdout


def test_a_head_names_its_engine(shop, qc):
    shop.configure(ENGINES)
    with assembling(shop, "GAUGED", "E-1") as run:
        gauge(run, "50.009 50.009", "46.009")
        enter(run, "")
    [fitted] = (row["hash"] for row in rows(shop.database, "event") if row["kind"] == "fitted")
    assert 'in engine "E-1"' in qc("verify", "--head", fitted).stdout
