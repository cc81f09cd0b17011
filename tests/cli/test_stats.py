import json
from statistics import mean, stdev

import pytest

D2 = 1.128379
PIN = '[parts.P]\nmeasure.D = {{ gauge = "block", lower = 11.990, upper = {} }}'


def stats(qc, *arguments):
    done = qc("stats", *arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_void_pieces_are_left_out(qc, history):
    found = stats(qc, "shells", "--characteristic", "s3", "--config", history)
    sizes, within = [1.975, 1.980, 1.993, 1.983], mean([0.005, 0.013, 0.010]) / D2
    assert (found["n"], found["charted"]) == (4, "the largest of each piece's 2 readings")
    assert found["mean"] == pytest.approx(mean(sizes))
    assert found["sigma_overall"] == pytest.approx(stdev(sizes))
    assert found["sigma_within"] == pytest.approx(within)
    # The second point, 1.974, 1.970, 1.991 and 1.983, is the worse.
    assert found["cp"] == pytest.approx(0.018 / (6 * mean([0.004, 0.021, 0.008]) / D2))
    paired = stats(qc, "shells", "--subgroup", 2, "--config", history)
    assert paired["sigma_within"] == pytest.approx(mean([0.005, 0.010]) / D2)


def test_a_withdrawn_reading_is_left_out(qc, shop):
    with shop.bench("MAIN") as running:
        running.piece("1.976 1.975")
        running.read("1.989")  # larger than the two that follow, so it would be the piece's value
        running.bench.redo()
        running.piece("1.980 1.979")
    found = stats(qc, "L1")
    assert (found["n"], found["mean"]) == (2, pytest.approx(mean([1.976, 1.980])))


def test_what_is_undefined_is_null_with_a_reason(qc, history):
    empty, pins = (stats(qc, batch, "--config", history) for batch in ("empty", "pins"))
    assert (empty["n"], empty["mean"], empty["signals"]) == (0, None, [])
    assert (pins["cp"], pins["reasons"]) == (None, ["No Cp or Pp: they need both limits."])
    assert pins["cpk"] > 0


def test_no_range_spans_two_batches(qc, imported):
    imported("ONE", "A", "s3,time", "1.986,2024-03-01", "1.987,2024-03-01")
    imported("ONE", "B", "s3,time", "1.998,2024-03-02", "1.999,2024-03-02", "1.990,2024-03-03")
    found = stats(qc, "--part", "ONE", "--to", "2024-03-02")
    assert (found["n"], [each["batch"] for each in found["batches"]]) == (4, ["A", "B"])
    assert found["sigma_within"] == pytest.approx(0.001 / D2)


def test_batches_with_other_limits_are_never_pooled(qc, shop, imported):
    for batch, upper in (("A", "12.000"), ("B", "12.010"), ("C", "12.000")):
        shop.configure(PIN.format(upper))
        imported("P", batch, "D", "11.995", "11.996")
    refused = qc("stats", "--part", "P", "--json")
    assert refused.returncode == 2
    assert "A at bench-1, C at bench-1 with 11.990 to 12.000 mm" in refused.stderr
    assert qc("stats", "--part", "P").stdout.count("are shown apart") == 2
    assert stats(qc, "A", "C")["n"] == 4


def test_a_reject_that_was_ended_early_counts_where_it_failed_and_apart_elsewhere(qc, shop):
    with shop.bench("B30A") as running:
        running.piece("1.990 1.992 34.060")
        running.read("1.970")
        running.bench.end()
    found = stats(qc, "L1", "--characteristic", "s3")
    assert (found["n"], found["mean"], found["incomplete"]) == (2, 1.9805, 0)
    unread = stats(qc, "L1", "--characteristic", "D_o")
    assert (unread["n"], unread["mean"], unread["incomplete"]) == (1, 34.06, 1)
    assert "Add --characteristic, one of: s3, D_o" in qc("stats", "L1", "--json").stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("shells", "--characteristic", "S3"), 'Did you mean "s3"'),
        (("looks",), "only go / no-go checks"),
        (("shells", "pins"), "Add --part"),
        (("shells", "--subgroup", 0), "Choose 1 to 25"),
        (("shells", "--rules", "nelsen"), "nelson"),
    ],
)
def test_refusals(qc, history, arguments, message):
    done = qc("stats", *arguments, "--config", history)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
