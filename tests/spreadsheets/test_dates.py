from datetime import UTC, datetime

import pytest

from qcstation.errors import Refusal
from qcstation.spreadsheets.dates import parse_datetime
from qcstation.spreadsheets.rows import Row

from support.spreadsheets import raises_refusal, read_column


@pytest.mark.parametrize("cell", ["0026-02-13 10:00", "0001-01-01", "13/02/0026"])
def test_a_padded_year_is_not_taken_for_a_day(cell):
    with pytest.raises(Refusal, match="not a date"):
        parse_datetime(cell)


@pytest.mark.parametrize(
    "cell",
    [
        "2026-02-13T14:30:00Z",
        "2026-02-13 15:30:00.000+01:00",
        "2026-02-13T09:00-0530",
        "20260213T143000Z",
        "2026/02/13 14:30",
        "13.02.2026 14:30",
        "13.2.26, 14:30",
        "13/02/2026 14:30",
        "2/13/26 2:30 PM",
        "13-Feb-26 14:30",
        "46066.604167",
        "46066,604167",
        "Friday, February 13th, 2026 2:30 p.m.",
        "Fri, 13 Feb 2026 14:30:00 GMT",
    ],
)
def test_spellings_of_one_time(cell):
    times = read_column(f"time\n{cell}\n", "time", Row.time, timezone="UTC")
    assert times == [datetime(2026, 2, 13, 14, 30, tzinfo=UTC)]


@pytest.mark.parametrize(
    ("cells", "hints", "day"),
    [
        ("01/02/2026", {"dates": "dmy"}, (2, 1)),
        ("01/02/2026", {"dates": "mdy"}, (1, 2)),
        ("01/02/2026\n13/02/2026", {}, (2, 1)),
        ("01/02/2026\n01/13/2026", {}, (1, 2)),
        ("01.02.2026", {}, (2, 1)),
        ("02/02/2026", {}, (2, 2)),
        ("2026-01-02", {"dates": "dmy"}, (1, 2)),
    ],
)
def test_the_order_of_day_and_month(cells, hints, day):
    first = read_column(f"time (UTC)\n{cells}\n", "time", Row.time, **hints)[0]
    assert first == datetime(2026, *day, tzinfo=UTC)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("01/02/2026", "--dates dmy for 01 February 2026 or --dates mdy for 02 January 2026"),
        ("01/02/2026\n13/02/2026\n02/13/2026", "more than one way"),
        ("13/02/26", "more than one way"),
        ("2026-10-25 02:30", "clocks change"),
        ("2026-03-29 02:30", "clocks change"),
        *((c, "not a date") for c in ("2026-02-30", "4606.5", "14:30", "2026-02-13 25:00")),
    ],
)
def test_doubtful_times_are_refused(cells, words):
    with raises_refusal(words):
        read_column(f"time\n{cells}\n", "time", Row.time, timezone="Europe/Berlin")


def test_a_zone_in_a_heading_is_not_passed_over():
    with raises_refusal("--timezone"):
        read_column("time (EDT)\n2026-07-01 12:00\n", "time", Row.time)
