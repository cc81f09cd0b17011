"""No work grows with the records unless its answer does. Work is counted in SQLite's own steps."""

from contextlib import ExitStack

import pytest

from qcstation.records.access import open_ledger
from qcstation.records.trace import trace_serial
from qcstation.station.station_file import load_station

from support.growth import (
    QUESTIONS,
    a_days_work,
    counting_steps,
    start_an_assembly,
    trace_a_piece,
    with_earlier_days,
    with_one_batch,
)
from support.shop import Shop

DAYS = (20, 200)


@pytest.fixture(scope="module")
def new_shop(tmp_path_factory):
    with ExitStack() as shops:
        yield lambda: shops.enter_context(Shop(tmp_path_factory.mktemp("shop")))


@pytest.fixture(scope="module")
def more_days(new_shop):
    a_days_work(latest := new_shop(), pieces=8)
    return [with_earlier_days(new_shop(), latest, days) for days in DAYS]


@pytest.fixture(scope="module")
def more_pieces(new_shop):
    return [with_one_batch(new_shop(), pieces) for pieces in (200, 2000)]


def assert_no_growth(shops, steps_of):
    usual, tenfold = (len(steps_of(shop)) for shop in shops)
    assert 0 < tenfold <= 1.2 * usual


def asking(question):
    def steps_of(shop):
        with shop.records() as records, counting_steps(records) as steps:
            question(records, load_station(shop.config))
        return steps

    return steps_of


@pytest.mark.parametrize("question", QUESTIONS)
def test_a_question_about_ten_times_the_days(more_days, question):
    assert_no_growth(more_days, asking(question))


def test_a_trace_in_ten_times_the_batch(more_pieces):
    assert_no_growth(more_pieces, asking(trace_a_piece))


def test_starting_an_assembly(more_days):
    def steps_of(shop):
        with open_ledger(shop.database) as ledger, counting_steps(ledger.records) as steps:
            start_an_assembly(ledger, load_station(shop.config))
        return steps

    assert_no_growth(more_days, steps_of)


def test_a_serial_that_every_batch_has_takes_no_more_queries(more_days):
    def queries_of(shop):
        queries = []
        with shop.records() as records:
            records.connection.connection.driver_connection.set_trace_callback(queries.append)
            assert len(trace_serial(records, "7")) in DAYS
        return queries

    assert_no_growth(more_days, queries_of)


@pytest.mark.parametrize("shops", ["more_days", "more_pieces"])
def test_a_redo_of_a_shell_that_is_graded_by_the_supply(request, shops):
    def steps_of(shop):
        with shop.bench("SHORT", "short") as running:
            running.piece("1.978")
            with counting_steps(running.ledger.records) as steps:
                running.bench.redo()
                running.piece("1.981")
            assert any("is void" in notice for notice in running.notices)
        return steps

    assert_no_growth(request.getfixturevalue(shops), steps_of)
