import pytest

from qcstation.lengths import nm
from qcstation.records.stored_batch import StoredBatch
from qcstation.station.station_file import load_station
from qcstation.ui.widgets.wording import PlanSizeFormat, in_shop_words

from support.panels import wall_plan


@pytest.mark.parametrize(
    ("unit", "step", "size", "text"),
    [
        ("mm", 1_000, 1_990_000, "1.990"),
        ("mm", 100, 1_990_000, "1.9900"),
        ("mm", 500, 1_990_500, "1.9905"),
        ("mm", 10_000, 1_990_000, "1.990"),
        ("mm", 1_000, 1_990_437, "1.990"),
        ("in", 1_270, 1_981_200, "0.07800"),
        # At the nearest figure, these rejects would read as their limits.
        ("mm", 1_000, 2_000_437, "2.001"),
        ("mm", 1_000, 1_979_999, "1.979"),
    ],
)
def test_a_size_has_its_gauge_s_decimals_and_never_belies_its_verdict(unit, step, size, text):
    plan = wall_plan(1_980_000, 2_000_000, unit=unit)
    assert PlanSizeFormat.of(plan, {"wall": step}, [size]).reading(plan.points[0], size) == text


@pytest.mark.parametrize(
    ("lower", "text"), [(1_985_000, "1.985 to 2.000"), (1_985_250, "1.98525 to 2.000")]
)
def test_limits_keep_their_decimals_beside_a_coarse_gauge(lower, text):
    plan = wall_plan(lower, 2_000_000)
    assert PlanSizeFormat.of(plan, {"wall": 10_000}).limits(plan.characteristics[0]) == text


@pytest.mark.parametrize(
    ("size", "text"), [("1.971873", "1.971"), ("1.980127", "1.980"), ("1.980373", "1.981")]
)
def test_no_size_is_rounded_out_of_its_guard_band_or_its_grade(shop, size, text):
    parts = """
        [parts.P]
        guard = "U"
        grades.thin = { lower = 1.970, upper = 1.9802 }
        grades.thick = { lower = 1.9802, upper = 1.990 }
        measure.s3 = { gauge = "wall", points = 1 }
    """
    shop.configure(parts, wall="uncertainty = 0.002")
    plan = load_station(shop.config).plans["P"]
    assert PlanSizeFormat.of(plan, {"wall": 1_000}).reading(plan.points[0], nm(size)) == text


@pytest.mark.parametrize(
    ("master", "shown"), [("30.0135", ["30.0235", "30.0525"]), ("30.01337", ["30.023", "30.053"])]
)
def test_the_screen_and_the_paper_print_a_mastered_size_alike(shop, master, shown):
    shop.configure(f"""
        [masters.RING]
        size = {master}
        [parts.P]
        measure.D = {{ gauge = "wall", master = "RING", lower = 30, upper = 30.052 }}
    """)
    with shop.bench("P") as run:
        run.bench.master()
        run.read("0.000", "0.010", "0.039")
        plan, steps = run.bench.plan, run.bench.view().steps
        sizes = [piece.sizes["D"][0] for piece in run.pieces]
    screen = PlanSizeFormat.of(plan, steps, sizes)
    assert [screen.reading(plan.points[0], size) for size in sizes] == shown
    with shop.records() as records:
        paper = StoredBatch(records, records.batch("L1")).size_formats["D"]
    assert [paper.text(size) for size in sizes] == shown


def test_only_a_symbol_that_begins_a_clause_becomes_a_word():
    assert in_shop_words("D_i_ch low by 1 µm; B high by 2 µm") == (
        "bore low by 1 µm; width high by 2 µm"
    )
    for kept in ('Serial "s3" is taken.', "parts.P.measure.s3: Unknown key.", "Recorded: B in 1."):
        assert in_shop_words(kept, ["s3"]) == kept
