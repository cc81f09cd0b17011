from hypothesis import given, settings
from hypothesis import strategies as st

from qcstation.inspection.plan import Sorting
from qcstation.lengths import Range
from qcstation.schemes.grading import Grade, Grading
from qcstation.statistics.live_chart import LiveChart
from qcstation.ui.widgets.control_chart import ChartData, ControlChart
from qcstation.ui.widgets.panel import Tone
from qcstation.ui.widgets.wording import PlanSizeFormat

from support.panels import drawn, text_of, wall_plan

LOWER = 1_985_000


def chart_of(plan, pieces, width, height, rules="none"):
    """The rows of the run chart: for each, its label and its cells."""
    [wall], chart = plan.characteristics, LiveChart("wall", rules=rules)
    for readings in pieces:
        chart.add(round(sum(readings) / len(readings)), readings)
    lines = drawn(
        ControlChart, ChartData(wall, PlanSizeFormat.of(plan, {}), chart.snapshot()), width, height
    )
    assert [len(line) for line in lines] == [width] * height
    ranges = [row for row, line in enumerate(lines) if "Change from" in text_of(line)]
    return lines[1 : min([*ranges, height - 1])]


def places(rows, wanted):
    """The column and the row of each cell that is wanted, from left to right."""
    cells = ((x, y, cell) for y, row in enumerate(rows) for x, cell in enumerate(row))
    return sorted((x, y) for x, y, cell in cells if wanted(*cell))


def limit_rows(rows):
    return sorted({y for _, y in places(rows, lambda character, _: character == "─")})


def crosses(rows):
    return [y for _, y in places(rows, lambda character, _: character == "✗")]


@st.composite
def charts(draw):
    """Limits with one side perhaps open, and sizes that crowd round them."""
    upper = LOWER + draw(st.sampled_from([0, 1, 1_000, 15_000, 500_000]))
    near = st.sampled_from([LOWER, upper])
    offsets = st.integers(-2, 2) | st.integers(-30_000, 30_000) | st.integers(-(10**6), 10**6)
    sizes = draw(st.lists(st.builds(int.__add__, near, offsets), min_size=1, max_size=12))
    return draw(st.sampled_from([(LOWER, upper), (None, upper), (LOWER, None)])), sizes


@settings(max_examples=80)
@given(charts(), st.integers(45, 63), st.integers(7, 36))
def test_no_size_is_drawn_on_a_limit_or_on_its_wrong_side(chart, width, height):
    (lower, upper), sizes = chart
    rows = chart_of(wall_plan(lower, upper), [[size] for size in sizes], width, height)
    lines = limit_rows(rows)
    assert len(lines) == 2 - (lower, upper).count(None)
    top, bottom = -1 if upper is None else lines[0], len(rows) if lower is None else lines[-1]

    def side(size):
        if upper is not None and size > upper:
            return "above"
        return "below" if lower is not None and size < lower else "inside"

    def drawn_side(row):
        return (
            "on"
            if row in lines
            else "above"
            if row < top
            else "below"
            if row > bottom
            else "inside"
        )

    assert [drawn_side(y) for y in crosses(rows)] == [s for s in map(side, sizes) if s != "inside"]
    # Alone, so that no line to a neighbour can be taken for the point.
    for size in [size for size in sizes if side(size) == "inside"][:2]:
        alone = chart_of(wall_plan(lower, upper), [[size]], width, height)
        [(_, y)] = places(alone, lambda _, tone: tone is Tone.PRIMARY)
        ends = limit_rows(alone)
        assert upper is None or y > ends[0]
        assert lower is None or y < ends[-1]
    if all(side(size) == "inside" for size in sizes):
        trace = places(rows, lambda _, tone: tone is Tone.PRIMARY)
        assert {drawn_side(y) for _, y in trace} == {"inside"}


def test_a_good_mean_does_not_hide_its_readings_out_of_limits():
    rows = chart_of(wall_plan(LOWER, 2_000_000, points=2), [[1_984_000, 2_001_000]], 49, 11)
    (top, bottom), (above, below) = limit_rows(rows), crosses(rows)
    assert above < top < bottom < below


def test_a_size_that_its_scheme_rounds_into_a_grade_is_drawn_inside():
    grading = Grading((Grade("A", Range(LOWER, 1_990_000)),), resolution=1_000)
    plan = wall_plan(LOWER, 1_990_000, sorting=Sorting("s3", "wall", "own", grading))
    assert not crosses(chart_of(plan, [[1_990_400]], 49, 11))
    assert crosses(chart_of(plan, [[1_990_500]], 49, 11))


def test_a_grade_with_two_colours_fits_beside_one_with_a_longer_name():
    two_colours = Grade("A", Range(LOWER, 1_990_000), "red + white", ("#ff0000", "#ffffff"))
    grading = Grading((two_colours, Grade("thick", Range(1_990_000, 2_000_000))))
    plan = wall_plan(LOWER, 2_000_000, sorting=Sorting("s3", "wall", "own", grading))
    assert any("▕   A    ▏" in text_of(row) for row in chart_of(plan, [[1_987_000]], 49, 11))


def test_a_signal_has_a_shape_of_its_own():
    rising = [[1_990_000 + 1_000 * step] for step in range(6)]
    rows = chart_of(wall_plan(LOWER, 2_000_000), rising, 49, 11, rules="trend")
    assert len(places(rows, lambda character, _: character == "◆")) == 1
    assert not crosses(rows)
