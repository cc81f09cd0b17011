from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qcstation.errors import Refusal
from qcstation.standards.iso3547 import bush
from qcstation.standards.iso3547_designation import read_designation


@pytest.mark.parametrize(
    "written",
    [
        "30 A 34 x 20 - S5",
        "30a34X20s5",
        "ISO3547-30A34x20-S5",
        "iso 3547-1 - 30 a 34 * 20 - s 5",
        "ISO 3547-1 30 A 34 x 20 S5",
        "DIN ISO 3547 – 30 A 34 × 20 – S5",
        "Bush BS ISO 3547‑1 — 30,0 A 34,00 × 20 mm − S5",
        "Buchse DIN EN ISO 3547 - 30 A 34 x 20 - Typ S5",
        "Gerollte Gleitlagerbuchse nach DIN ISO 3547 Teil 1, 30 A 34 x 20, Werkstoff: S5",
        "Bushing EN ISO 3547-1 Type S5 30 A 34 x 20",
        "Wrapped bushing, ISO-3547 30A34x20 type s 5",
        "Bush 30 A 34 x 20 - S5 to BS EN ISO 3547-1",
        "30 A 34 x 20 S5 - ISO3547",
        "Bague roulée ISO 3547 - Ø30 A Ø34 × 20 - S 5.",
        "\ufeff ISO\u00a03547\t-\n30 А 34 х 20\u200b - S5 ",
    ],
)
def test_spellings_of_one_bush(written):
    assert bush(written) == bush("ISO 3547 - 30 A 34 x 20 - S5")
    assert bush(written).designation == "ISO 3547 - 30 A 34 x 20 - S5"


@pytest.mark.parametrize(
    ("written", "tidied", "edition"),
    [
        ("Bague ISO 3547 - 30 W 34 × 20 - Y 1 - C", "ISO 3547 - 30 W 34 x 20 - Y1 - C", None),
        (
            "Bague ISO 3547 - 30 A 34 × 20 - S 5 - M 1 N 1 - A",
            "ISO 3547 - 30 A 34 x 20 - S5 - M1 N1 - A",
            None,
        ),
        (
            "Втулка ГОСТ ИСО 3547-1—2006 — 30 A 34 × 20 — S5 — M1 N1 — A",
            "GOST ISO 3547-1-2006 - 30 A 34 x 20 - S5 - M1 N1 - A",
            "1999",
        ),
        (
            "гост исо 3547 30 в 34 х 20 - р1 - с",
            "GOST ISO 3547-1-2006 - 30 B 34 x 20 - P1 - C",
            "1999",
        ),
        ("Bush ISO 3547 — F30 B 34 × 16 — P1 — AC", "ISO 3547 - F30 B 34 x 16 - P1 - AC", None),
        ("c30a34x20-s5-m1an1b-as", "ISO 3547 - C30 A 34 x 20 - S5 - M1A N1B - AS", None),
        ("30 A 34 x 20 - M 1 A N 1 B - A, S", "ISO 3547 - 30 A 34 x 20 - M1A N1B - AS", None),
        ("BS ISO 3547-1:1999 4 A 5,5 x 6", "ISO 3547-1:1999 - 4 A 5.5 x 6", "1999"),
        ("ISO 3547-1:2006 - F 8 B 10 x 5,5", "ISO 3547-1:2006 - F8 B 10 x 5.5", "2006"),
        ("ISO 3547-1:2006-10 - 30 A 34 x 20", "ISO 3547-1:2006 - 30 A 34 x 20", "2006"),
        ("ISO 3547-1:1999(E) 30 A 34 x 20", "ISO 3547-1:1999 - 30 A 34 x 20", "1999"),
        ("ISO 3547-1:2006-10 F10 B 12 x 9", "ISO 3547-1:2006 - F10 B 12 x 9", "2006"),
        ("DIN ISO 3547-1:2015-12 12 B 14 x 10", "DIN ISO 3547-1:2015 - 12 B 14 x 10", "2006"),
        ("DIN ISO 3547-1:2000-11 12 B 14 x 10", "DIN ISO 3547-1:2000 - 12 B 14 x 10", "1999"),
        ("DIN 1494 14B 16 x 15", "DIN 1494 - 14 B 16 x 15", None),
        ("Buchse DIN 1494-1:1983-06 - 14 B 16 x 15 Typ P1", "DIN 1494 - 14 B 16 x 15 - P1", None),
        ("14 B 16 x 15 DIN 1494", "DIN 1494 - 14 B 16 x 15", None),
        ("Bundbuchse 30 B 34 x 16", "ISO 3547 - F30 B 34 x 16", None),
        ("Flanged bushing ISO 3547 Type F 8 B 10 x 5,5", "ISO 3547 - F8 B 10 x 5.5", None),
        ("20 W 23 x 20 T90", "ISO 3547 - 20 W 23 x 20 - T90", None),
        # The 10 of these is a size, not a month.
        ("ISO 3547-1:2006-10 B 12 x 10", "ISO 3547-1:2006 - 10 B 12 x 10", "2006"),
        ("ISO 3547-1:2006-10 B Ø12 x 10", "ISO 3547-1:2006 - 10 B 12 x 10", "2006"),
        ("ISO 3547-1:2006-100 B 105 x 60", "ISO 3547-1:2006 - 100 B 105 x 60", "2006"),
        # The 1 of these is a size, not the part of the standard.
        ("ISO 3547-130A135x60", "ISO 3547 - 130 A 135 x 60", None),
        ("ISO 3547-1 A 2 x 3", "ISO 3547 - 1 A 2 x 3", None),
        ("ISO 3547-1,5 A 3 x 3", "ISO 3547 - 1.5 A 3 x 3", None),
    ],
)
def test_tidying_keeps_the_meaning(written, tidied, edition):
    read = read_designation(written)
    assert (read.text, read.edition) == (tidied, edition)
    assert read_designation(tidied) == read


@pytest.mark.parametrize(
    ("written", "series", "material", "tests"),
    [
        ("C 30 A 34 x 20", "A", None, ""),
        ("30 C 34 x 20", "C", None, ""),
        ("30 A 34 x 20 - C", "A", None, "C"),
        ("C30C34x20C", "C", None, "C"),
        ("30 A 34 x 20 - S", "A", None, "S"),
        ("30 A 34 x 20 - AS", "A", None, "AS"),
        ("30 A 34 x 20 - S 5", "A", "S5", ""),
        ("30 A 34 x 20 - S 5 - S", "A", "S5", "S"),
        ("30 B 34 x 20 - B", "B", None, "B"),
        ("30 B 34 x 20 - B 1 - B", "B", "B1", "B"),
        ("30 A 34 x 20 - M1 - A", "A", None, "A"),
    ],
)
def test_position_decides_what_a_letter_means(written, series, material, tests):
    read = read_designation(written)
    assert (read.flanged, read.series, read.material, read.tests) == (
        False,
        series,
        material,
        tests,
    )


@pytest.mark.parametrize(
    ("written", "reason"),
    [
        (" ", "empty"),
        ("30 G 34 x 20", "no series G"),
        ("16x18x20", 'lacks its series.*Type "16 A 18 x 20", with the drawing.s series'),
        ("Buchse DIN 1494 Ø16/Ø18 x 20", 'lacks its series.*"16 A 18 x 20"'),
        ("DU 4 x 5,5 x 6", 'lacks its series.*"4 A 5,5 x 6"'),
        ("ISO 3547-1:2006-10x12x15", 'lacks its series.*"10 A 12 x 15"'),
        ("PCM 202320 E", 'maker.s number.*type "20 A 23 x 20", with the drawing.s series'),
        ("PCM 10010560 M", 'maker.s number.*type "100 A 105 x 60"'),
        ("PAP 2020 P10", "maker's number.*catalogue, write the inside diameter"),
        ("2020DU", "maker's number.*catalogue"),
        ("SF-1 2020", "maker's number.*catalogue"),
        ("EGB2020-E40", "maker's number.*catalogue"),
        ("Bundbuchse C30 B 34 x 16", "both flanged and of type C"),
        ("Typ P1 30 B 34 x 20 - Y1", "Cannot read"),
        ("30 B 34 x 20 Typ F", "Cannot read"),
        ("DIN ISO 3547-1:2019-12 - 30 A 34 x 20", "2019 are not known"),
        ("ISO 3547-1:2015 - 30 A 34 x 20", "2015 are not known"),
        ("ISO 3547-1:2018-11 - 30 A 34 x 20", "2018 are not known"),
        ("30 A 34", "not an ISO 3547 designation"),
        ("-30 A 34 x -20", "not an ISO 3547 designation"),
        ("3 0 A 34 x 20", "not an ISO 3547 designation"),
        ("٣٠ A 34 x 20", "not an ISO 3547 designation"),
        ("ISO 3548 - 30 A 34 x 20", "not an ISO 3547 designation"),
        ("30 A 34 x 200000", "not an ISO 3547 designation"),
        ("30 A 34 x 20.5.1", "not an ISO 3547 designation"),
        ("30 A 34 x 2 0", 'Cannot read "0"'),
        ("30 A 34 x 2e1", 'Cannot read "E1"'),
        ("30 A 34 x 20²", 'Cannot read "²"'),
        ("30 A 34 x 20 x 5", 'Cannot read "X 5"'),
        ("30 A 34 x 20 h11", 'Cannot read "H11"'),
        ("30 A 34 x 20 -0,2", 'Cannot read "-0,2"'),
        ("30 A 34 x 20 +0,2", "Cannot read"),
        ("30 A 34 x 20 +0,2/0,1", "Cannot read"),
        ("30 A 34 x 20 - S5 ±0,1", "Cannot read"),
        ("30 A 34 x 20 - S5 - Y1", "Cannot read"),
        ("ISO 3547-1:2018 - 30 A 34 x 20", "2018 are not known"),
        ("ГОСТ ИСО 3547-1—2021 — 30 A 34 × 20", "2021 are not known"),
        ("30 A 34 x 20\x1b[2J", "control character"),
        pytest.param("9" * 1_000_000, "Shorten it to 200", id="enormous"),
        pytest.param("30 A 34 x 20" + " -" * 90 + "?", "Cannot read", id="dashes"),
        pytest.param("30 A 34 x 20" + " M1 A" * 36 + "?", "Cannot read", id="codes"),
    ],
)
def test_nothing_is_guessed(written, reason):
    with pytest.raises(Refusal, match=reason):
        bush(written)


@pytest.mark.parametrize(
    ("standard", "words"),
    [
        ("DIN 1494", "forerunner of ISO 3547, and was not consulted"),
        ("DIN ISO 3547-1:2015-12", "not consulted. It is assumed to adopt ISO 3547-1:2006"),
    ],
)
def test_a_standard_that_was_not_consulted_is_noted(standard, words):
    found = bush(f"{standard} 14B 16 x 15 - P1")
    assert found.characteristics == bush("14 B 16 x 15 - P1").characteristics
    assert words in found.notes[0]


PIECES = ["", *"-ACFSWLx0159,±/ ", "ISO 3547", "GOST ", ":1999", "S5", "M1", "DU", "MM", "±0,1"]
PIECES += ["DIN ", "DIN 1494", ":2015", "-10", "Typ ", "Bundbuchse"]
pieces = st.lists(st.sampled_from(PIECES), max_size=4).map("".join)


@settings(max_examples=500)
@given(pieces, pieces)
def test_any_text_is_refused_or_means_the_same_when_tidied(before, after):
    found = None
    with suppress(Refusal):
        found = bush(f"{before}30 A 34 x 20{after}")
    assert found is None or bush(found.designation) == found
