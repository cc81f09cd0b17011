"""Records made by earlier versions. The samples are never made again, or edited."""

import json
import shutil
from pathlib import Path

import pytest

from qcstation.exports.formats import FORMATS

SAMPLES = Path(__file__).parent / "samples"


@pytest.fixture
def ask(shop, qc):
    shutil.copy(SAMPLES / "format-1.db", shop.database)
    return lambda *arguments: json.loads(qc(*arguments, "--json").stdout)


def test_format_1_opens_whole(ask):
    audit = ask("verify")
    assert (audit["problems"], audit["pieces"], audit["fittings"]) == ([], 16, 3)
    batches = {
        b["batch"]: (b["state"], b["pieces"], b["grades"]) for b in ask("batches")["batches"]
    }
    assert batches == {
        "shells": ("released", 3, {"A": 1, "B": 1, "C": 1}),
        "bushes": ("rejected", 3, {}),
        "trend": ("open", 6, {}),
        "imported": ("open", 2, {"A": 1, "B": 1}),
    }
    [piece] = ask("trace", "007")["pieces"]
    assert (piece["customer"], [r["value"] for r in piece["readings"]]) == ("Завод", [1.977, 1.981])
    assert ask("trace", "E-2")["engines"][0]["complete"]
    assert [study["n"] for study in ask("study", "list")["studies"]] == [3]
    # One graded, ten delivered, and two pairs fitted.
    assert [r["count"] for r in ask("stock")["stock"] if r["part"] == "MAIN"] == [1, 7, 1]


@pytest.mark.parametrize("format", FORMATS)
def test_format_1_exports(ask, qc, format):
    assert qc("export", "shells", "--format", format).returncode == 0


def test_an_open_batch_of_format_1_goes_on(ask, shop):
    assert shop.measure("ONE", "trend", "1.990")[0].serial == "7"
    assert ask("verify")["ok"]


def test_an_archive_of_format_1_verifies(qc):
    assert qc("verify", SAMPLES / "format-1.json").returncode == 0
