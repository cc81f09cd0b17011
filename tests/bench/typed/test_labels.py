"""The GTIN is 04012345678901. Its check digit is 1, so one that ends in 2 is none."""

import pytest

from qcstation.bench.typed.labels import serial_in
from qcstation.errors import Refusal


@pytest.mark.parametrize(
    "scan",
    [
        "A8",
        "]C0A8",
        "]d2010401234567890110L7\x1d21A8",
        "010401234567890110L7\x1d21A8",
        "010401234567890121A8",
        "]C1010401234567890121A8\x1d10L7",
        "]d2010401234567890110L7~21A8",
        "(01)04012345678901(10)L7(21)A8",
        "[)>\x1e06\x1dP4471\x1d1TL7\x1dSA8\x1e\x04",
        "]d1[)>06\x1d12S0002\x1d3SBOX\x1dSA8",
        "[)>@06@12S0002@P4471@@SA8@@",
    ],
)
def test_the_serial_is_taken_from_a_label(scan):
    assert serial_in(scan, "~") == "A8"


@pytest.mark.parametrize(
    "scan", ["010401234567890221A8", "0104012345678901", "0104012345678901109", "A~8", "[A8]"]
)
def test_a_serial_that_only_resembles_a_label_stays_whole(scan):
    assert serial_in(scan, "~") == scan


@pytest.mark.parametrize(
    ("scan", "cause"),
    [
        ("]d2010401234567890110L721A8", "group_separator"),
        ("[)>06P44711TL7SA8", "group_separator"),
        ("[)>\x1e06\x1dSA8\x1dSA9\x1e\x04", "several"),
        ("]d2A8", "cannot be read"),
    ],
)
def test_a_label_with_no_one_serial_is_refused(scan, cause):
    with pytest.raises(Refusal, match=cause):
        serial_in(scan)
