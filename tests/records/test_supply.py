import json
from pathlib import Path

from support.line import ENGINES, assembling, enter


def test_a_grade_below_zero_counts_as_none_with_a_warning(shop, qc):
    shop.configure(ENGINES)
    shop.measure("MAIN", "L1", "1.975 1.975")
    with assembling(shop, "STAMPED", "E1") as run:
        enter(run, "A", "A", "")  # the scheme gives B+B, of which none was recorded
    Path("sets.csv").write_text("id,housing,journal\n")
    matched = qc(
        "match", "--scheme", "iso13778-5", "--sets", "sets.csv", "--stock-of", "MAIN", "--json"
    )
    assert json.loads(matched.stdout)["left"] == {"A": 1, "B": 0, "C": 0}
    assert matched.stderr == "Warning: grade B of MAIN stands at -2, and counts as none.\n"
