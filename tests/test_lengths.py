import json
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qcstation.errors import Refusal
from qcstation.lengths import Limits, Range, as_mm, mm, nm, parse_length, um


@pytest.mark.parametrize(
    ("text", "unit", "length"),
    [
        ("1.994", "mm", 1_994_000),
        (" 1,994 ", "mm", 1_994_000),
        ("−.5", "um", -500),
        ("0.07835", "in", 1_990_090),
        ("0.0000005", "mm", 1),
        ("0.00000049999999999999", "mm", 0),
    ],
)
def test_lengths_are_exact_and_round_once(text, unit, length):
    assert parse_length(text, unit) == length


@pytest.mark.parametrize("text", ["", "NaN", "1_0", "1e3", "1.2.3", "1,000.5", "١", "- 1"])
def test_only_plain_numbers_are_read(text):
    with pytest.raises(Refusal, match="not a number"):
        parse_length(text)


@given(st.integers(-(10**13), 10**13))
def test_text_and_json_give_the_length_back(length):
    assert nm(mm(length)) == nm(um(length), "um") == length
    assert nm(json.loads(json.dumps(as_mm(length)), parse_float=Decimal)) == length


def test_a_limit_that_floats_misjudge_is_met():
    assert nm("25.6") in Limits(None, nm("25.4") + nm("0.2"), "drawing")


def test_a_reversed_range_is_refused():
    with pytest.raises(Refusal, match="reversed"):
        Range(2, 1)
