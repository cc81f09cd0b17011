from decimal import Decimal

import pytest

from qcstation.errors import Refusal
from qcstation.inspection.metrology import Conditions, guard_band, size_of
from qcstation.lengths import Limits, nm

from support.plans import plan_from


def size(measure, indicated, part="", **conditions):
    plan = plan_from(f'{part}\nmeasure.X = {{ gauge = "g", lower = 1{measure} }}')
    return size_of(plan, plan.characteristics[0], nm(indicated), Conditions(**conditions))


def test_a_comparator_adds_its_change_to_the_master():
    assert size(", reference = 30.013", "0.007", zero=nm("0.002")) == nm("30.018")
    assert size(", reference = 30.013", "0.007", zero=nm("0.002"), reversed=True) == nm("30.008")


def test_test_a_is_two_over_pi_and_test_d_one_over_pi():
    assert size(', method = "A", reference = 34', "0.100") == nm("34.063662")
    assert size(', method = "D", reference = 200', "-0.100") == nm("199.968169")


def test_the_published_steel_example_of_correction_to_20_degrees():
    # NPL: steel of 11.7 µm/(m·K) that measures 500.035 mm at 23.7 °C is 500.013 mm.
    found = size("", "500.035", "expansion = 11.7", part_temperature=Decimal("23.7"))
    assert round(found, -3) == nm("500.013")


def test_bronze_against_a_steel_master_both_warm():
    # 100 mm × 3 K × (18 - 11.5) µm/(m·K) = 1.95 µm.
    warm = {"part_temperature": Decimal(23), "master_temperature": Decimal(23)}
    assert size(", reference = 100", "0", "expansion = 18", **warm) == nm("99.99805")


@pytest.mark.parametrize(("tolerance", "band"), [(20, 1.645), (6, 1.645), (5, 1.649), (4, 1.796)])
def test_guard_bands_for_95_percent_conformance_in_standard_uncertainties(tolerance, band):
    u = 100_000
    guard = guard_band(Limits(0, tolerance * u, "drawing"), 2 * u, "iso14253-1")
    assert guard.inside / u == pytest.approx(band, abs=5e-4)
    assert guard.outside / u == pytest.approx(1.645, abs=5e-4)


def test_a_single_limit_has_the_one_sided_band():
    assert guard_band(Limits(None, 50_000, "drawing"), 2000, "iso14253-1").inside == 1645


def test_a_gauge_that_could_accept_nothing_is_refused():
    assert guard_band(Limits(0, 393_000, "drawing"), 200_000, "iso14253-1").inside < 196_500
    with pytest.raises(Refusal, match="finer gauge"):
        guard_band(Limits(0, 391_000, "drawing"), 200_000, "iso14253-1")
