import pytest

from qcstation.errors import Refusal
from qcstation.station.station_file import load_station

DRAWN = """
[parts.ROD]
grades.thin = { lower = 1.972, upper = 1.981, colour = "yellow" }
grades.thick = { lower = 1.981, upper = 1.990 }
measure.s3 = { gauge = "wall" }
"""
GROUND = """
[parts.{name}]
scheme = "iso13778-5"
undersize = 0.25
measure.s3 = {{ gauge = "wall", lower = 2.097, upper = 2.115 }}
"""


def test_a_parts_own_grades_sort_its_shells(shop):
    shop.configure(DRAWN)
    pieces = shop.measure("ROD", "L1", "1.981", "1.985", "1.991")
    assert [p.grade and (p.grade.name, p.grade.colour) for p in pieces] == [
        ("thin", "yellow"),
        ("thick", "blue"),
        None,
    ]
    assert load_station(shop.config).plans["ROD"].characteristics[0].limits.source == "drawing"


def test_parts_share_one_scheme_for_each_undersize(shop):
    shop.configure(GROUND.format(name="A") + GROUND.format(name="B"))
    schemes = load_station(shop.config).schemes
    assert schemes["A"] is schemes["B"]
    assert str(schemes["A"].grading("wall").span) == "2.097 to 2.115"
    assert str(schemes["MAIN"].grading("wall").span) == "1.972 to 1.990"


@pytest.mark.parametrize(
    ("part", "said"),
    [
        (DRAWN.replace("lower = 1.981", "lower = 1.983"), "ROD.grades: .* leave a gap"),
        (DRAWN.replace("s3", "D_J"), "ROD.grades: They sort half bearings"),
        (DRAWN + 'scheme = "iso13778-5"', "a scheme or grades. Remove"),
        (DRAWN + "undersize = -0.25", "ROD.undersize: An undersize has no minus"),
        (DRAWN + 'half = "top"', "Choose from: upper, lower"),
        (GROUND.format(name="U").replace("undersize = 0.25", ""), "such as undersize = 0.25"),
        (GROUND.format(name="U").replace('scheme = "iso13778-5"', ""), "needs a scheme or grades"),
    ],
)
def test_a_mistake_in_grading_a_part_is_named(shop, part, said):
    shop.configure(part)
    with pytest.raises(Refusal, match=said):
        load_station(shop.config).check()
