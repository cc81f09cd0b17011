import pytest

from qcstation.bench.typed.lines import LineKind, classify

PIN = '[parts.PIN]\nmeasure.D = { gauge = "hand", lower = 11.992, upper = 12.000 }'


def near_12(number):
    return 6 <= float(number.replace(",", ".")) <= 24


@pytest.mark.parametrize(
    ("kind", "lines"),
    [
        (
            "READING",
            ["11.995", "11,995", "-0.025", "+ 0.025", "−0.025", ".5", "12 mm", "12.", "1.9x"],
        ),
        ("SCAN", ["SN-1", "26.11.0042", "007", "012", "20261104", "3", "A1.5", "Вал-7", "2611-07"]),
        ("UNCLEAR", ["12"]),
        ("GARBLED", ["ß0.025", "'0.025", "11ю995", "&&:ççè", "mm", "11.99511.996", "A1211.995"]),
    ],
)
def test_what_a_line_is_beside_a_keyboard_gauge(kind, lines):
    assert {line: classify(line, near_12) for line in lines} == dict.fromkeys(lines, LineKind[kind])


@pytest.mark.parametrize(
    ("line", "cause"), [("ß0.025", "layout"), ("mm", "unit"), ("A1211.995", "Enter")]
)
def test_a_garbled_reading_rings_clears_the_verdict_and_names_no_piece(shop, line, cause):
    shop.configure(PIN)
    with shop.bench("PIN") as run:
        run.bench.enter("11.995")
        run.bench.enter(line)
        view = run.bench.view()
        assert (view.verdict, view.serial) == (None, "2")
        assert cause in run.notices[-1]


def test_a_whole_number_that_would_do_as_either_is_asked_about(shop):
    shop.configure(PIN)
    with shop.bench("PIN") as run:
        for line in ("26.11.0042", "11.995\tmm", "12"):
            run.bench.enter(line)
        assert run.bench.view().verdict is None
        run.bench.confirm()
        run.bench.enter("12")
        run.bench.scan_queried_line()
        run.bench.enter("11.996")
    assert [(piece.serial, piece.sizes["D"]) for piece in run.pieces] == [
        ("26.11.0042", [11_995_000]),
        ("1", [12_000_000]),
        ("12", [11_996_000]),
    ]


def test_a_number_far_from_the_limits_is_still_a_serial(shop):
    shop.configure(PIN)
    with shop.bench("PIN") as run:
        for line in ("11", "11.995", "L7-10.25", "11.996"):
            run.bench.enter(line)
    assert [piece.serial for piece in run.pieces] == ["11", "L7-10.25"]


def test_a_keyboard_gauge_that_this_part_does_not_use_names_no_piece(shop):
    with shop.bench("ONE") as run:
        run.bench.enter("1.984")
        assert ("no keyboard gauge" in run.notices[-1], run.bench.view().serial) == (True, "1")
