from decimal import Decimal

import pytest

from qcstation.api import OutsideScheme, Refusal, bush, load_scheme, nm, select

SCHEME = load_scheme("iso13778-5")


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: select(SCHEME, housing="Z", journal="A"), 'no housing grade "Z"'),
        (lambda: nm("x"), "not a number"),
        (lambda: nm("1,984"), "decimal point"),
        (lambda: nm(Decimal("NaN")), "not a length"),
        (lambda: nm("1", "cm"), "mm, um or in"),
        (lambda: SCHEME.grading("shell"), "wall, housing, journal"),
        (lambda: bush("30 A 34 x 20 - S5", edition=1999), "in quotes"),
    ],
)
def test_bad_input_is_refused(call, said):
    with pytest.raises(Refusal, match=said):
        call()


def test_a_size_outside_the_scheme_is_a_refusal_of_its_own_kind():
    with pytest.raises(Refusal, match="above every grade") as raised:
        select(SCHEME, housing=nm("50.019"), journal="A")
    assert raised.type is OutsideScheme
