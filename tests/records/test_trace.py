import json
import re
from pathlib import Path

from qcstation.records.trace import trace_serial

from support.paper import text_of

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


def test_a_certificate_is_found_by_its_number_even_when_it_is_out_of_date(shop, qc):
    def certify(batch):
        assert qc("batch", "release", batch, *SIGNED).returncode == 0
        qc("export", batch, "--format", "certificate", "-o", "c.pdf")
        return re.search(r"Certificate (\w+) · Chain head (\w+)", text_of(Path("c.pdf"))).groups()

    def traced(number):
        found = json.loads(qc("trace", number, "--json").stdout)["certificate"]
        return found and (found["batch"]["batch"], found["head"], found["current"])

    shop.measure("MAIN", "L1", "1.980 1.981")
    shop.measure("MAIN", "L2", "1.980 1.981")
    (first, head), (other, other_head) = certify("L1"), certify("L2")
    assert traced(first.lower()) == ("L1", head, True)
    assert qc("trace", first).stdout.startswith(f"Certificate {first}\n")

    qc("batch", "reopen", "L1", *SIGNED)
    qc("batch", "amend", "L1", "--name", "L7", *SIGNED)
    second, new_head = certify("L7")
    assert traced(first) == ("L7", head, False)
    assert traced(second) == ("L7", new_head, True)
    assert traced(other) == ("L2", other_head, True)
    assert traced("0123456789") is None
    assert f"Certificate {first}: OUT OF DATE" in qc("trace", first).stdout
