import re

from hypothesis import given, settings
from hypothesis import strategies as st

from qcstation.inspection.judging import judge_point
from qcstation.ui.widgets.points_table import PiecePoints, PointsTable
from qcstation.ui.widgets.wording import PlanSizeFormat

from support.panels import drawn, text_of, wall_plan


def table(plan, sizes, width, height):
    results = tuple(judge_point(plan, *each) for each in zip(plan.points, sizes, strict=False))
    next_point = next(iter(plan.points[len(sizes) :]), None)
    shown = PiecePoints("Piece 1", PlanSizeFormat.of(plan, {"wall": 1_000}), results, next_point)
    return [text_of(line) for line in drawn(PointsTable, shown, width, height)]


@settings(max_examples=60)
@given(st.sampled_from([1_985_000, 2_000_000]), st.integers(-2, 2) | st.integers(-20_000, 20_000))
def test_a_size_is_marked_on_its_own_side_of_the_limits(limit, offset):
    size = limit + offset
    row = table(wall_plan(1_985_000, 2_000_000), [size], 49, 3)[1]
    bar = "✗├─+┤ " if size < 1_985_000 else " ├─+┤✗" if size > 2_000_000 else " ├─*●─*┤ "
    assert re.search(f"1.985{bar}2.000", row)


def test_the_next_of_20_points_and_then_the_failed_one_stay_in_sight():
    plan, sizes = wall_plan(1_985_000, 2_000_000, points=20), [1_990_000] * 20
    sizes[16] = 2_004_000
    for done in range(20):
        [marked] = (row for row in table(plan, sizes[:done], 49, 8) if row.startswith("▶"))
        assert f"point {done + 1} " in marked
    *rows, edge = table(plan, sizes, 49, 8)
    assert any(re.search("point 17 +2.004 ✗", row) for row in rows)
    assert f"20 points {'✓' * 16}✗✓✓✓" in edge
