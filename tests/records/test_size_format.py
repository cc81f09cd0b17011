import pytest

from qcstation.inspection.plan import Characteristic
from qcstation.lengths import Limits, nm
from qcstation.records.size_format import size_format


@pytest.mark.parametrize(
    ("limits", "step", "sizes", "shown"),
    [
        ("1.97 2.01", 500, "1.982 2.0025", "1.9820 2.0025"),
        ("1.97 2.01", 999.77, "1.993621 2.000499", "1.994 2.000"),
        ("1.97 2.01", 100.02, "1.993621", "1.9936"),
        ("1.97 2.01", 1000, "1.969999 1.970001 2.009999 2.010001", "1.969 1.970 2.010 2.011"),
        ("1.970321 2.009789", 1000, "1.970321 2.009789 2.009790", "1.971 2.009 2.010"),
        ("-0.01 0.01", 1000, "-0.000321 -0.004321", "0.000 -0.004"),
        ("1.9705 2.01", 1000, "1.982", "1.9820"),
    ],
)
def test_a_column_has_its_gauge_s_decimals_and_no_size_crosses_a_limit(limits, step, sizes, shown):
    characteristic = Characteristic("D", ("air",), Limits(*map(nm, limits.split()), "drawing"))
    lengths = [nm(size) for size in sizes.split()]
    format = size_format(characteristic, lengths, lambda: step)
    assert [format.text(length) for length in lengths] == shown.split()


def test_inches_from_a_gauge_that_counts_micrometres():
    limits = Limits(nm("0.0776", "in"), nm("0.0784", "in"), "drawing")
    lengths = [nm("1.979"), limits.upper + 1]
    format = size_format(Characteristic("s3", ("wall",), limits, unit="in"), lengths, lambda: 1000)
    assert [format.text(length) for length in lengths] == ["0.07791", "0.07841"]
    assert format.range_text(limits) == "0.07760 to 0.07840"
