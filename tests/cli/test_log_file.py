"""Unexpected errors are kept, and secrets are not."""

import threading

import pytest

from qcstation.bench.batch_job import BatchJob
from qcstation.cli import log_file as log_module
from qcstation.cli.log_file import keep_log, log_file

from support.shop import frame

PASSWORD = "hunter2"


@pytest.fixture
def run_with(qc, monkeypatch):
    """Runs a command that calls a function where it would read the station file."""

    def run(function):
        monkeypatch.setattr("qcstation.cli.commands.doctor.load_station", lambda _: function())
        return qc("doctor")

    return run


def divide():
    return 1 / 0


def test_an_unexpected_error_has_its_own_status_and_its_traceback_is_in_the_log(run_with):
    stopped = run_with(divide)
    assert stopped.returncode == 3
    assert str(log_file()) in stopped.stderr
    assert "Traceback" not in stopped.stderr
    assert "in divide\n    return 1 / 0" in log_file().read_text()
    assert "ZeroDivisionError: division by zero" in log_file().read_text()


def test_an_error_that_stops_the_bench_is_in_the_log(shop, monkeypatch):
    monkeypatch.setattr(BatchJob, "_finish", lambda *_: divide())
    with keep_log(), shop.bench("ONE") as run:
        run.send(frame("1.990"))
        assert run.bench.view().halted
    assert "in divide" in log_file().read_text()


def test_an_error_that_ends_a_thread_is_in_the_log():
    with keep_log():
        thread = threading.Thread(target=divide)
        thread.start()
        thread.join()
    assert "in divide" in log_file().read_text()


def quote_a_secret(secret=PASSWORD):
    return int(secret)


def quote_part_of_a_url(place=f"postgresql://qc:{PASSWORD}@plant/qc"):
    return int(place.split(":")[2])


def quote_a_url():
    raise ValueError(f"cannot use postgresql://qc:{PASSWORD}@plant/qc")


def quote_a_cause():
    try:
        quote_a_secret()
    except ValueError as error:
        raise RuntimeError(f"it said {error}") from None


@pytest.mark.parametrize("fail", [quote_a_secret, quote_part_of_a_url, quote_a_url, quote_a_cause])
def test_no_secret_is_logged_or_shown(run_with, fail):
    stopped = run_with(fail)
    assert f"in {fail.__name__}" in log_file().read_text()
    assert PASSWORD not in log_file().read_text() + stopped.stderr


def test_the_log_does_not_grow_for_ever(run_with, monkeypatch):
    monkeypatch.setattr(log_module, "LARGEST_LOG", 100)
    for _ in range(3):
        run_with(divide)
    logs = [file.read_text() for file in log_file().parent.iterdir()]
    assert [log.count("ZeroDivisionError") for log in logs] == [1, 1]


def test_a_traceback_that_cannot_be_logged_is_shown(run_with):
    log_file().mkdir(parents=True)
    stopped = run_with(divide)
    assert (stopped.returncode, "in divide" in stopped.stderr) == (3, True)


def test_input_that_ends_at_a_prompt_is_no_failed_check(run_with):
    def ask():
        raise EOFError

    assert run_with(ask).returncode == 2
