import json
import random
from collections import Counter
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qcstation.bench.study_design import StudyRequest, crossed_turns, design_for
from qcstation.errors import Refusal
from qcstation.station.station_file import load_station

from support.line import studying

TYPE_1 = {"part": "MAIN", "reference": "1.981", "readings": "3"}
COMPARED = """
[masters.gauge_block]
size = 2.0
drift = 0.001

[parts.SHIM]
measure.t = { gauge = "wall", master = "gauge_block", lower = 1.99, upper = 2.02 }
"""


def shown(qc, number):
    assert qc("verify").returncode == 0
    return json.loads(qc("study", "show", number, "--json").stdout)


@given(st.integers(2, 12), st.integers(1, 4), st.integers(2, 4), st.integers())
def test_every_appraiser_gets_every_part_in_every_trial(parts, appraisers, trials, seed):
    turns = crossed_turns(parts, "abcd"[:appraisers], trials, random.Random(seed))
    assert len(set(turns)) == len(turns) == parts * appraisers * trials
    assert set(Counter(turn.part for turn in turns).values()) == {appraisers * trials}
    assert all(one.part != other.part for one, other in pairwise(turns))


def test_the_order_differs_from_round_to_round_and_study_to_study(shop):
    station, brief = (
        load_station(shop.config),
        StudyRequest("rr", "MAIN", appraisers="a", parts="20"),
    )
    one, other = ([turn.part for turn in design_for(station, brief).turns] for _ in range(2))
    assert one != other
    assert one[:20] != one[20:40]


def test_type_1_is_blind_and_stored_with_its_gauge_and_frames(shop, qc):
    shop.configure(wall='asset = "G-12"')
    with studying(shop, "type1", **TYPE_1) as run:
        run.read("1.9999", "0.0777")
        view = run.bench.view()
        assert (view.phase.size, view.results, view.phase.wild) == (None, (), True)
        run.bench.redo()
        run.bench.redo()
        run.read("1.9811", "1.9812", "1.9813")
        assert not any(character.isdigit() for character in "".join(run.notices))
        run.bench.redo()
        run.read("1.9810")
        number = run.bench.study.number
    result = shown(qc, number)
    # s = 0.1 µm, bias = 0.2 µm and T = 18 µm: Cg = 3.6 / 0.6, and Cgk = (1.8 - 0.2) / 0.3.
    assert (result["cg"], result["cgk"]) == pytest.approx((6, 16 / 3))
    assert (result["taken_back"], result["readings"][0]["raw"]) == (1, r"01A+001.9811\r")
    assert 0 < result["percent_wrong_grade"] < 5
    assert f"{number}      Type 1  wall" in qc("trace", "--gauge", "g-12").stdout
    assert qc("study", "show", number, "-o", "study.pdf").returncode == 0
    assert Path("study.pdf").read_bytes().startswith(b"%PDF")


def test_an_interrupted_rr_resumes_and_equals_the_same_readings_in_a_file(shop, qc):
    rows = ["part,appraiser,trial,value"]

    def measure(run):
        turn = run.bench.study.turn
        steps = 30 * int(turn.part) + 2 * len(turn.appraiser) + turn.trial * int(turn.part)
        rows.append(f"{turn.part},{turn.appraiser},{turn.trial},1.{9720 + steps}")
        run.read(f"1.{9720 + steps}")

    brief = {"part": "MAIN", "appraisers": "op 9, op 14", "parts": "3", "trials": "2"}
    with studying(shop, "rr", **brief) as run:
        for _ in range(5):
            measure(run)
        number = run.bench.study.number
    assert "unfinished, 5 of 12 read" in qc("study", "list").stdout
    assert f"study resume {number}" in qc("study", "show", number).stderr
    assert len(shown(qc, number)["readings"]) == 5
    with studying(shop, number=number) as run:
        while run.bench.study.turn:
            measure(run)

    Path("rr.csv").write_text("\n".join(rows))
    options = ("--tolerance", "0.018", "--scheme", "iso13778-5", "--json")
    from_file, stored = json.loads(qc("study", "rr", "rr.csv", *options).stdout), shown(qc, number)
    assert from_file["av"] > 0
    assert {key: stored[key] for key in from_file} == from_file
    assert "is complete" in qc("study", "resume", number).stderr


def test_a_study_is_mastered_like_its_part_and_doubted_after_drift(shop, qc):
    shop.configure(COMPARED)
    with studying(shop, "type1", part="SHIM", reference="2.005", readings="2") as run:
        run.read("0.005")
        assert "Set the wall gauge" in run.notices[-1]
        run.bench.master()
        run.read("0.010", "0.015", "0.017")
        number = run.bench.study.number
    with shop.bench("SHIM") as run:
        run.bench.master()
        run.read("0.013")
        assert "Flagged: 1 study" in run.notices[-1]
    result = shown(qc, number)
    assert [reading["value"] for reading in result["readings"]] == [2.005, 2.007]
    assert result["percent_wrong_grade"] is None
    assert "in doubt" in qc("study", "list").stdout


def test_a_study_does_not_go_on_with_another_instrument(shop):
    shop.configure(wall='asset = "G-12"')
    with studying(shop, "type1", **TYPE_1) as run:
        number = run.bench.study.number
    shop.configure(wall='asset = "G-13"')
    with pytest.raises(Refusal, match="G-12"), studying(shop, number=number):
        pass


@pytest.mark.parametrize(
    ("brief", "message"),
    [
        (StudyRequest("rr", "MIAN"), 'Did you mean "MAIN"'),
        (StudyRequest("rr", "B30A", appraisers="a"), "Several gauges"),
        (StudyRequest("rr", "MAIN"), "appraiser's name is empty"),
        (StudyRequest("rr", "MAIN", appraisers="a, A"), "each once"),
        (StudyRequest("rr", "MAIN", appraisers="a", trials="1"), "from 2 to 10"),
        (StudyRequest("rr", "MAIN", appraisers="a", tolerance="0"), "above zero"),
        (StudyRequest("type1", "MAIN"), "reference is missing"),
        (StudyRequest("type1", "MAIN", reference="1981"), "too far"),
    ],
)
def test_a_study_that_could_not_be_worked_is_refused_before_it_begins(shop, brief, message):
    with pytest.raises(Refusal, match=message):
        design_for(load_station(shop.config), brief)
