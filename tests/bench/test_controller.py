from contextlib import closing

import pytest

from qcstation.bench.controller import Controller, JobRequest
from qcstation.errors import Refusal
from qcstation.records import batches
from qcstation.records.access import open_bench_ledger
from qcstation.station.station_file import load_station

from support.line import ENGINES

TYPED = """
[parts.TYPED]
measure.D = { gauge = "hand", points = 2, lower = 11.992, upper = 12.000 }
"""


@pytest.fixture
def controller(shop):
    """A controller with no display, which hands the gauges to each job as soon as it starts."""

    def hand_over(job, _notice):
        with controller.hand_over(job):
            pass

    shop.configure(TYPED + ENGINES)
    station = load_station(shop.config)
    with open_bench_ledger(station.database) as ledger:
        controller = Controller(station, ledger, tell=lambda *_: None, on_start=hand_over)
        with closing(controller):
            yield controller


def close(controller, batch):
    batches.close(controller.ledger, batch, "QE")


def resumable(controller):
    return [batch.name for batch in controller.resumable()[0]]


def test_a_piece_in_hand_holds_off_another_job_and_changes_to_its_own_batch(controller):
    controller.start(JobRequest("TYPED", "earlier", "op 14"))
    earlier = controller.batch
    controller.start(JobRequest("TYPED", "L1", "op 14"))
    job = controller.job
    job.enter("11.995")

    with pytest.raises(Refusal, match="A piece is in hand"):
        controller.start(JobRequest("TYPED", "L2", "op 14"))
    with pytest.raises(Refusal, match="is in hand"):
        close(controller, job.batch)
    close(controller, earlier)
    assert resumable(controller) == ["L1"]

    job.enter("11.996")
    controller.start(JobRequest("TYPED", "L2", "op 14"))
    assert job.view().halted
    assert resumable(controller) == ["L2", "L1"]


def test_a_pair_on_offer_holds_off_another_job_until_the_engine_is_put_aside(controller):
    controller.start(JobRequest(assembly="STAMPED", operator="op 14"))
    for line in ("E-1", "A", "C"):
        controller.job.enter(line)
    with pytest.raises(Refusal, match="A journal is in hand"):
        controller.start(JobRequest("TYPED", "L1", "op 14"))
    controller.job.end()
    controller.start(JobRequest("TYPED", "L1", "op 14"))
    assert controller.batch.name == "L1"


def test_a_refused_request_leaves_the_job_running(controller):
    controller.start(JobRequest("TYPED", "L1", "op 14"))
    with pytest.raises(Refusal, match="NOSUCH"):
        controller.start(JobRequest("NOSUCH", "L2", "op 14"))
    assert controller.batch.name == "L1"
    assert not controller.job.view().halted


def test_closing_the_batch_at_the_bench_halts_its_job_and_reopening_it_starts_another(controller):
    controller.start(JobRequest("TYPED", "L1", "op 14"))
    batch = controller.batch
    close(controller, batch)
    controller.job.press()
    controller.renew_job()
    assert controller.job.view().halted
    batches.reopen(controller.ledger, batch, "QE", "more to come")
    controller.renew_job()
    assert not controller.job.view().halted
    assert controller.current_request() == JobRequest("TYPED", "L1", "op 14")


def test_changed_gauges_wait_for_the_piece_in_hand_and_an_open_batch_keeps_its_plan(
    shop, controller, monkeypatch
):
    controller.start(JobRequest("TYPED", "L1", "op 14"))
    first = controller.job
    first.enter("11.995")
    text = shop.config.read_text().replace("upper = 12.000", "upper = 11.993")
    shop.config.write_text(text.replace('"keyboard"', '"keyboard"\nasset = "G-7"'))
    assert "keeps the plan" in controller.adopt(load_station(shop.config)).message
    controller.renew_job()
    assert controller.job is first

    first.enter("11.996")
    controller.renew_job()
    assert controller.job is first, "its verdict is still to be read"
    monkeypatch.setattr("qcstation.bench.controller.VERDICT_SECONDS", 0)
    controller.renew_job()
    assert controller.job.gauges["hand"].calibration.asset == "G-7"
    assert controller.job.plan == first.plan
    controller.start(JobRequest("TYPED", "L2", "op 14"))
    assert controller.job.plan.characteristics[0].limits.upper == 11_993_000


def test_a_change_of_operator_loses_no_scanned_serial(controller):
    controller.start(JobRequest("TYPED", "L1", "op 14"))
    controller.job.enter("SN-1")
    with pytest.raises(Refusal, match="has begun on a part"):
        controller.change_operator("op 15")
    controller.job.redo()
    controller.change_operator("op 15")
    assert controller.current_request() == JobRequest("TYPED", "L1", "op 15")
