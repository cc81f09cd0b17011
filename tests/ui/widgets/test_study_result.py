from types import SimpleNamespace

import pytest

from qcstation.exports.pdf.study_report import write_study
from qcstation.statistics.study_data import Type1Study
from qcstation.statistics.study_type1 import analyse_type1
from qcstation.ui.widgets.study_result import result_tile
from qcstation.ui.widgets.verdict_tile import AMBER, GREEN, RED

from support.paper import text_of

SPREAD = (0, 100, 200)


@pytest.mark.parametrize(
    ("values", "tolerance", "flags", "verdict", "word", "paint"),
    [
        (SPREAD * 17, 50_000, (), "capable", "capable", GREEN),
        (SPREAD * 3, 50_000, (), "capable, with reservations", "capable", AMBER),
        (SPREAD * 17, 50_000, ("it drifted",), "capable, with reservations", "IN DOUBT", AMBER),
        (SPREAD * 17, 2_000, ("it drifted",), "not capable", "not capable", RED),
        ((100,) * 50, 50_000, (), "not judged", "not judged", AMBER),
    ],
)
def test_the_tile_and_the_report_give_one_verdict(
    tmp_path, values, tolerance, flags, verdict, word, paint
):
    """Sigma is about 82 nm with no bias, so Cgk is about 20, or 0.8 on the narrow tolerance."""
    result = analyse_type1(Type1Study(values, 100, tolerance), None)
    tile = result_tile(SimpleNamespace(flags=flags), result)
    assert (tile.banner, tile.word, tile.paints) == (f"The gauge is {verdict}", word, (paint,))
    write_study(result, tmp_path / "a.pdf", "air", [("In doubt", flag) for flag in flags])
    assert f"{verdict.upper()} Cg:" in text_of(tmp_path / "a.pdf")
