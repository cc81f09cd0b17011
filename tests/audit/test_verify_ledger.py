import hashlib
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from qcstation.audit.verify_ledger import verify
from qcstation.records import batches
from qcstation.records.ledger import open_records

from support.samples import sample

ENTRIES = ("batch", "reading", "piece", "event")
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
    with closing(sqlite3.connect(shop.database)) as connection:
        for (name,) in connection.execute(
            "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        ).fetchall():
            connection.execute(f"DROP TRIGGER {name}")
    return shop.database


def problems_after(database, change, *parameters):
    copy = shutil.copy(database, "altered.db")
    with closing(sqlite3.connect(copy)) as connection, connection:
        change(connection) if callable(change) else connection.execute(change, parameters)
    with open_records(Path(copy)) as records:
        problems = verify(records).problems
    for side in Path().glob("altered.db*"):
        side.unlink()
    return problems


def rows(database, table):
    with closing(sqlite3.connect(database)) as connection:
        connection.row_factory = sqlite3.Row
        return [dict(row) for row in connection.execute(f"SELECT * FROM {table}")]


def rechain(connection):
    """What a forger with the recipe from the manual would do."""
    connection.row_factory = sqlite3.Row
    entries = [(t, dict(row)) for t in ENTRIES for row in connection.execute(f"SELECT * FROM {t}")]
    previous, tips = hashlib.sha256(entries[0][1]["station"].encode()).hexdigest(), {}
    for table, row in sorted(entries, key=lambda entry: entry[1]["seq"]):
        batch = row["seq" if table == "batch" else "batch"]
        stated = {
            name: value for name, value in row.items() if value is not None and name != "hash"
        }
        text = json.dumps(
            [previous, tips.get(batch, ""), table, stated], sort_keys=True, separators=(",", ":")
        )
        previous = tips[batch] = hashlib.sha256(text.encode()).hexdigest()
        connection.execute(f"UPDATE {table} SET hash = ? WHERE seq = ?", (previous, row["seq"]))
    connection.execute("UPDATE head SET hash = ?", (previous,))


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
