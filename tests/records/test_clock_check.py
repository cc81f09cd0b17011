"""A clock that is behind the records stops all recording, until it is set or answered for."""

from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest

from qcstation.records import encoding, ledger
from qcstation.records.events import ClockConfirmed

YEAR = timedelta(days=365)
OPEN = ("batch", "open", "L2", "--part", "ONE", "--operator", "op 14")


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(error=timedelta())
    monkeypatch.setattr(
        ledger, "timestamp", lambda: encoding.timestamp(datetime.now(UTC) + clock.error)
    )
    return clock


def test_a_bench_stops_while_its_clock_is_behind_and_goes_on_once_it_is_set(shop, clock):
    with shop.bench("ONE") as run:
        run.piece("1.990")
        clock.error = -3 * YEAR
        run.until(lambda: run.bench.view().obstacle)
        assert run.bench.view().obstacle.cause == "clock"
        # The first is logged under the wrong date, which must not make that date right.
        run.read("1.995", "1.999")
        assert len(run.pieces) == 1
        clock.error = timedelta()
        assert run.piece("1.986").serial == "2"


def test_so_it_does_if_the_latest_entries_are_not_readings(shop, qc, clock):
    with shop.bench("ONE") as run:
        run.piece("1.990")
        clock.error = YEAR
        assert (
            qc("batch", "amend", "L1", "--lot", "7", "--by", "QE", "--reason", "x").returncode == 0
        )
        clock.error = timedelta(days=1)
        run.read("1.995", "1.999", "1.997")
        assert (len(run.pieces), run.bench.view().obstacle.cause) == (1, "clock")
    assert qc(*OPEN).returncode == 2


def test_a_bench_notices_that_a_command_had_a_later_clock(shop, qc, clock):
    with shop.bench("ONE", poll_interval=0) as run:
        run.piece("1.990")
        clock.error = YEAR
        assert qc(*OPEN).returncode == 0
        clock.error = timedelta()
        run.read("1.995")
        assert (len(run.pieces), run.bench.view().obstacle.cause) == (1, "clock")


@pytest.mark.parametrize(
    "command",
    [
        OPEN,
        ("batch", "release", "L1", "--by", "QE 2"),
        ("record", "--part", "ONE", "--batch", "L1", "--operator", "op 14"),
        ("import", "walls.csv", "--part", "ONE", "--batch", "L1", "--operator", "op 14"),
    ],
    ids=lambda command: command[0],
)
def test_no_command_records_under_a_clock_that_is_behind(shop, qc, clock, command):
    shop.measure("ONE", "L1", "1.990")
    (shop.folder / "walls.csv").write_text("s3\n1.991\n")
    before = shop.database.read_bytes()
    clock.error = -timedelta(minutes=6)
    refused = qc(*command)
    assert (refused.returncode, "Set this computer's clock" in refused.stderr) == (2, True)
    assert shop.database.read_bytes() == before


def test_a_time_servers_correction_needs_no_answer(shop, qc, clock):
    shop.measure("ONE", "L1", "1.990")
    clock.error = -timedelta(minutes=4)
    assert qc(*OPEN).returncode == 0
    assert "nothing to answer for" in qc("clock", "--by", "QE 2", "--reason", "why").stderr


def test_a_clock_that_was_once_ahead_needs_one_answer(shop, qc, clock):
    clock.error = 10 * YEAR
    shop.measure("ONE", "L1", "1.990")
    clock.error = timedelta()
    assert qc(*OPEN).returncode == 2
    assert qc("clock", "--by", "QE 2", "--reason", "the year was mistyped").returncode == 0
    assert [piece.serial for piece in shop.measure("ONE", "L1", "1.991")] == ["2"]
    with shop.records() as records:
        [(row, answer)] = records.find_events(ClockConfirmed)
    assert (row.person, answer.reason) == ("QE 2", "the year was mistyped")

    clock.error = -YEAR
    assert qc(*OPEN).returncode == 2
