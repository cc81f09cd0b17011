import pytest

from qcstation.ui.widgets.wording import PlanSizeFormat, in_shop_words

from support.panels import wall_plan


@pytest.mark.parametrize(
    ("unit", "step", "size", "text"),
    [
        ("mm", 1_000, 1_990_000, "1.990"),
        ("mm", 100, 1_990_000, "1.9900"),
        ("mm", 500, 1_990_500, "1.9905"),
        ("mm", 10_000, 1_990_000, "1.99"),
        ("mm", 1_000, 1_990_437, "1.990"),
        ("in", 1_270, 1_981_200, "0.07800"),
        # Rounded, these rejects would read as their limits.
        ("mm", 1_000, 2_000_400, "2.0004"),
        ("mm", 1_000, 1_979_999, "1.979999"),
    ],
)
def test_a_size_has_its_gauge_s_decimals_unless_they_belie_its_verdict(unit, step, size, text):
    plan = wall_plan(1_980_000, 2_000_000, unit=unit)
    assert PlanSizeFormat.of(plan, {"wall": step}).reading(plan.points[0], size) == text


def test_limits_keep_their_decimals_beside_a_coarse_gauge():
    plan = wall_plan(1_985_000, 2_000_000)
    assert (
        PlanSizeFormat.of(plan, {"wall": 10_000}).limits(plan.characteristics[0])
        == "1.985 to 2.000"
    )


def test_only_a_symbol_that_begins_a_clause_becomes_a_word():
    assert in_shop_words("D_i_ch low by 1 µm; B high by 2 µm") == (
        "bore low by 1 µm; width high by 2 µm"
    )
    for kept in ('Serial "s3" is taken.', "parts.P.measure.s3: Unknown key.", "Recorded: B in 1."):
        assert in_shop_words(kept, ["s3"]) == kept
