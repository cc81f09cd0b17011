import json
from dataclasses import asdict
from itertools import product

import numpy as np
import pytest
from pydantic import TypeAdapter
from scipy import stats

from qcstation.statistics.as_json import json_fields
from qcstation.statistics.as_text import describe
from qcstation.statistics.study_data import CrossedStudy, Trial, Type1Study
from qcstation.statistics.study_rr import analyse_rr
from qcstation.statistics.study_type1 import analyse_type1


def crossed_study(values, tolerance=None):
    values = np.asarray(values)
    places = product(*map(range, values.shape))
    return CrossedStudy(tuple(Trial(*map(str, at), int(values[at])) for at in places), tolerance)


def test_a_large_study_recovers_the_sigmas_that_made_it():
    draw = np.random.default_rng(5).normal
    shapes = {5000: (60, 1, 1), 900: (1, 40, 1), 600: (60, 40, 1), 300: (60, 40, 3)}
    part, appraiser, *others = (draw(0, sigma, shape) for sigma, shape in shapes.items())
    result = analyse_rr(crossed_study(2e6 + part + appraiser + sum(others)))
    found = (result.pv, result.appraiser, result.interaction, result.ev)
    assert found == pytest.approx((part.std(ddof=1), appraiser.std(ddof=1), 600, 300), rel=0.04)


@pytest.mark.parametrize(("twist", "pooled"), [(1600, True), (1610, False)])
def test_the_interaction_is_pooled_above_five_per_cent(twist, pooled):
    # F is twist² / 500 000 on 2 and 6 degrees of freedom, and 5.143 is its 5 % point.
    cells = np.array([[0, twist], [twist, 0], [0, 0]]) + np.array([[0], [9000], [18_000]])
    values = np.stack([cells, cells + 1000], axis=2)
    result = analyse_rr(crossed_study(values))
    assert result.interaction_p == pytest.approx(stats.f.sf(twist**2 / 500_000, 2, 6))
    assert result.pooled is pooled


def test_one_appraiser_gives_repeatability_alone():
    result = analyse_rr(crossed_study([[[1, 3]], [[11, 13]]]))
    assert (result.ev**2, result.av, result.pv**2) == pytest.approx((2, 0, 49))
    assert "One appraiser" in result.warnings[0]


@pytest.mark.parametrize("second", [1000, 5000])
def test_a_gauge_that_never_varies_is_not_called_perfect(second):
    result = analyse_rr(crossed_study([[[1000, 1000]] * 2, [[second, second]] * 2], 9000))
    assert (result.percent_grr, result.percent_tolerance, result.ndc) == (None,) * 3
    assert "too coarse" in describe(result).warnings[0]
    master = analyse_type1(Type1Study((second,) * 30, 1000, 9000))
    assert (master.cg, master.capable, master.bias) == (None, None, second - 1000)
    assert dict(describe(master).rows)["Result"] == "not judged"
    json.dumps([json_fields(result), json_fields(master)], allow_nan=False)


def test_type1_bias_is_tested_against_its_scatter():
    values = tuple(np.random.default_rng(2).integers(900, 1200, 50).tolist())
    result = analyse_type1(Type1Study(values, 1030, 15_000))
    assert result.bias_p == pytest.approx(stats.ttest_1samp(values, 1030).pvalue)
    assert (result.capable, result.warnings) == (True, ())


@pytest.mark.parametrize(("tolerance", "capable"), [(9000, False), (19_999, False), (20_000, True)])
def test_a_step_over_a_twentieth_of_the_tolerance_fails_whatever_the_cg(tolerance, capable):
    result = analyse_type1(Type1Study((1_981_000,) * 49 + (1_982_000,), 1_981_000, tolerance))
    assert result.cgk > 2
    assert json_fields(result)["capable"] is capable
    assert ("step is too coarse" in dict(describe(result).rows)["Result"]) is not capable


def test_studies_survive_being_stored_as_json():
    for study in crossed_study([[[1, 3]], [[11, 13]]], 15), Type1Study((1, 2), 1, 15):
        assert TypeAdapter(type(study)).validate_json(json.dumps(asdict(study))) == study


def test_a_tiny_p_is_not_printed_as_zero():
    values = np.arange(10).reshape(10, 1, 1) * 1000 + np.arange(6).reshape(1, 2, 3)
    assert describe(analyse_rr(crossed_study(values))).tables[1].rows[0][-1] == "< 0.001"
