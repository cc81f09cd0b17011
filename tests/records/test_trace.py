import json

from qcstation.records.trace import trace_serial

SIGNED = ("--by", "QE 2", "--reason", "agreed")


def test_a_trace_says_what_was_amended_and_what_became_of_a_reject(shop, qc):
    shop.measure("ONE", "L1", "1.980", "1.981")
    shop.measure("ONE", "L2", "1.990")
    qc("dispose", "L1", "1", "--as", "scrap", *SIGNED)
    qc("dispose", "L1", "2", "--as", "rework", *SIGNED)
    qc("batch", "amend", "L1", "--name", "L7", *SIGNED)
    said = qc("trace", "1", "--batch", "L1").stdout
    assert "as scrap" in said
    assert 'name from "L1" to "L7"' in said
    [piece] = json.loads(qc("trace", "1", "--batch", "L1", "--json").stdout)["pieces"]
    disposed, amended = piece["events"]
    assert (piece["batch"], disposed["disposition"]) == ("L7", "scrap")
    assert (amended["before"], amended["after"]) == ({"name": "L1"}, {"name": "L7"})
    with shop.records() as records:
        assert [each.batch.name for each in trace_serial(records, "1")] == ["L7", "L2"]
        assert trace_serial(records, "1", "L9") == []
