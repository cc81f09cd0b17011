import pytest

from qcstation.errors import Refusal
from qcstation.spreadsheets.dates import moment


@pytest.mark.parametrize("cell", ["0026-02-13 10:00", "0001-01-01", "13/02/0026"])
def test_a_padded_year_is_not_taken_for_a_day(cell):
    with pytest.raises(Refusal, match="not a date"):
        moment(cell)
