"""Expected figures are typed from ISO 3547-1, as deviations in mm."""

from decimal import Decimal

import pytest

from qcstation.errors import Refusal
from qcstation.lengths import Range, nm
from qcstation.standards.iso3547 import bush

both_editions = pytest.mark.parametrize("edition", ["2006", "1999"])
JUST = Decimal("0.000001")


def bush_of_size(outside, wall="1", series="A", **options):
    outside = Decimal(outside)
    return bush(f"{outside - 2 * Decimal(wall)} {series} {outside} x 20", **options)


def span(lower, upper, about=0):
    return Range(nm(about) + nm(lower), nm(about) + nm(upper))


def band_ends(first, rows):
    """Each row's figures, at the least and the greatest size of its band."""
    over = first
    for up_to, *figures in rows:
        yield over + JUST, *figures
        yield Decimal(up_to), *figures
        over = up_to


WALLS = [
    ("0.75", "A", "-0.015", "0"),
    ("0.75", "B", "-0.020", "0"),
    ("0.75", "C", "0.15", "0.25"),
    ("1", "A", "-0.015", "0"),
    ("1", "B", "-0.020", "0.005"),
    ("1", "D", "-0.045", "-0.020"),
    ("1", "C", "0.15", "0.25"),
    ("1.5", "A", "-0.015", "0"),
    ("1.5", "B", "-0.025", "0.005"),
    ("1.5", "D", "-0.055", "-0.025"),
    ("1.5", "C", "0.15", "0.25"),
    ("2", "A", "-0.015", "0"),
    ("2", "B", "-0.030", "0.005"),
    ("2", "D", "-0.065", "-0.030"),
    ("2", "C", "0.15", "0.25"),
    ("2.5", "D", "-0.085", "-0.040"),
    ("2.5", "C", "0.15", "0.30"),
]
WALLS_NEW_IN_2006 = [
    ("0.5", "A", "-0.015", "0"),
    ("0.5", "B", "-0.030", "0"),
    ("1", "E", "0.07", "0.11"),
    ("1.5", "E", "0.07", "0.11"),
    ("2", "E", "0.07", "0.11"),
    ("2.5", "E", "0.07", "0.14"),
]


@pytest.mark.parametrize(
    ("edition", "rows"), [("2006", WALLS + WALLS_NEW_IN_2006), ("1999", WALLS)]
)
@pytest.mark.parametrize("outside", [10, 80, 80 + JUST, 120, 120 + JUST, 305])
def test_walls_that_do_not_depend_on_diameter(edition, rows, outside):
    for wall, series, lower, upper in rows:
        found = bush_of_size(outside, wall, series, edition=edition)
        assert found.characteristics["s3"].range == span(lower, upper, wall), found.designation


@both_editions
def test_the_thickest_wall_goes_by_outside_diameter(edition):
    rows = [
        (80, ("-0.020", "0"), ("-0.040", "0.005")),
        (120, ("-0.025", "0"), ("-0.060", "-0.010")),
        (305, ("-0.030", "0"), ("-0.085", "-0.035")),
    ]
    for outside, *by_series in band_ends(10, rows):
        for series, deviations in zip("AB", by_series, strict=True):
            found = bush_of_size(outside, "2.5", series, edition=edition)
            assert found.characteristics["s3"].range == span(*deviations, "2.5"), outside


@both_editions
def test_series_w_goes_by_inside_diameter(edition):
    rows = [(10, "0.036"), (18, "0.043"), (30, "0.052"), (50, "0.062"), (80, "0.074")]
    for inside, upper in band_ends(1, [*rows, (120, "0.087"), (175, "0.100")]):
        found = bush_of_size(inside + 5, "2.5", "W", edition=edition)
        assert found.characteristics["D_i_ch"].range == span(0, upper, inside), inside
        assert str(found.characteristics["concentricity"]) == "at most 0.050"
        assert "s3" in found.missing


OUTSIDE_TO_120 = [
    (10, ("0.025", "0.055"), ("0.045", "0.075")),
    (18, ("0.030", "0.065"), ("0.050", "0.080")),
    (30, ("0.035", "0.075"), ("0.055", "0.095")),
    (40, ("0.045", "0.085"), ("0.065", "0.110")),
    (50, ("0.045", "0.085"), ("0.065", "0.110")),
    (80, ("0.055", "0.100"), ("0.075", "0.125")),
    (120, ("0.070", "0.120"), ("0.090", "0.140")),
]
OUTSIDE_OVER_120 = {
    "2006": [
        (180, ("0.100", "0.170"), ("0.120", "0.190")),
        (305, ("0.125", "0.255"), ("0.145", "0.245")),
    ],
    "1999": [
        (140, ("0.100", "0.170"), ("0.120", "0.190")),
        (1250, ("0.125", "0.225"), ("0.145", "0.245")),
    ],
}


@both_editions
def test_outside_diameter(edition):
    for outside, *by_backing in band_ends(3, OUTSIDE_TO_120 + OUTSIDE_OVER_120[edition]):
        for backing, deviations in zip(["steel", "nonferrous"], by_backing, strict=True):
            found = bush_of_size(outside, edition=edition, backing=backing)
            assert found.characteristics["D_o"].range == span(*deviations, outside), outside


@both_editions
def test_ring_gauge(edition):
    rows = [(10, "0.008"), (18, "0.009"), (30, "0.011"), (50, "0.013"), (80, "0.015")]
    for outside, excess in band_ends(3, [*rows, (120, "0.018"), (180, "0.020")]):
        assert bush_of_size(outside, edition=edition).ring_gauge == nm(outside) + nm(excess), (
            outside
        )
    assert bush_of_size(180 + JUST, edition=edition).ring_gauge is None


@both_editions
def test_housing_is_h7_on_the_outside_diameter(edition):
    ends = [10, 18, 30, 50, 80, 120, 180, 250, 305]
    h7 = [15, 18, 21, 25, 30, 35, 40, 46, 52]
    for outside, microns in band_ends(6, zip(ends, h7, strict=True)):
        housing = bush_of_size(outside, edition=edition).housing.range
        assert housing == Range(nm(outside), nm(outside) + nm(microns, "um")), outside


@pytest.mark.parametrize(
    ("sizes", "in_2006", "in_1999"),
    [
        ("1.5 A 3", 6, 10),
        ("1.501 A 3.001", 8, 12),
        ("4 A 5.5", 8, 12),
        ("4.001 A 5.501", 12, 12),
        ("4 A 6", 8, 12),
        ("3.001 A 6.001", 9, 15),
    ],
)
def test_the_smallest_housings_are_h6_since_2006(sizes, in_2006, in_1999):
    assert bush(f"{sizes} x 4", "2006").housing.range.width == nm(in_2006, "um")
    assert bush(f"{sizes} x 4", "1999").housing.range.width == nm(in_1999, "um")


@both_editions
@pytest.mark.parametrize(
    ("series", "lower", "upper"),
    [("A", "30.000", "30.055"), ("C", "29.500", "29.725"), ("W", "29.987", "30.064")],
)
def test_installed_bore(edition, series, lower, upper):
    assert bush_of_size(34, "2", series, edition=edition).installed_bore.range == span(lower, upper)


def test_swell_is_a_sixth_of_the_mean_interference():
    assert bush("30 A 34 x 20 - S5").swell == nm("0.00875")  # (34.065 - 34.0125) / 6
    assert bush("30 A 34 x 20").swell is None


# A wall's rows of 2006 Table 2: inside diameters, then widths at ±0.25, ±0.5 and ±0.75.
WIDTHS = {
    "0.5": "2: 3 5; 3: 3 5 6; 4: 3 4 6; 5: 5 8 10; 6: 4 6 8 10; 8: 6 8 10 12; 10: 8 10 12",
    "0.75": "2: 3 5; 3: 3 5 6; 4: 3 4 6 10",
    "1": """3: 3 4 5 6; 4: 3 4 6; 6: 5 6 7 8 10; 7: 5 7 10 12; 8: 5 6 7 8 10 12; 9: 10;
        10: 6 7 8 10 12 / 15 20; 12: 6 7 8 10 12 / 15 20 25; 13: 10 / 15 20;
        14 15 16: 10 12 / 15 20 25; 17: / 15 20; 18: 10 / 15 20 25""",
    "1.5": """8: / 10 12; 10: 10 12 15 20; 12: / 10 12 15; 13 14: / 10 12 15 20;
        15: 10 12 15 20 25; 16: 10 12 15 25 / 20; 18: 15 / 20 25; 20: 12 15 / 20 25 30;
        22 24 25: 15 / 20 25 30; 28: / 20 25 30""",
    "2": "28: 15 20 25 / 30 50; 30: 15 20 25 / 30 40; 32 38: 20 / 30 40; 35 40: 20 / 30 40 50",
    "2.5": """45: 20 30 / 40 50; 50: 20 25 30 / 40 50 60; 55: 20 30 / 40 60;
        60: 20 30 / 40 50 / 70; 65 70: 30 / 50 / 70; 75: / 40 60 / 80; 80 85: / 40 60 / 80 100;
        90: / 40 60 / 100; 95 125 130 140: / 60 / 100; 100: / 50 60 / 100 115;
        105 110: / 60 / 100 115; 115: / 50 60 70 / 100; 120: / 50 60 / 100;
        135 150 160: / 60 80 / 100; 170 180 200 220 250 300: / / 100""",
}
EVERY_WIDTH = [3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 70, 80, 100, 115]


@pytest.mark.parametrize(
    ("edition", "wall"),
    [("2006", wall) for wall in WIDTHS] + [("1999", wall) for wall in WIDTHS if wall != "0.5"],
)
def test_only_the_preferred_widths_have_limits(edition, wall):
    for row in WIDTHS[wall].split(";"):
        insides, classes = row.split(":")
        expected = {
            int(width): span(f"-{tolerance}", tolerance, width)
            for widths, tolerance in zip(classes.split("/"), ["0.25", "0.5", "0.75"], strict=False)
            for width in widths.split()
        }
        for inside in map(int, insides.split()):
            sizes = f"{inside} A {inside + 2 * Decimal(wall)}"
            found = {b: bush(f"{sizes} x {b}", edition).characteristics for b in EVERY_WIDTH}
            assert {b: each["B"].range for b, each in found.items() if "B" in each} == expected


@pytest.mark.parametrize(
    "designation",
    ["37 A 40 x 20", "37 A 41 x 20", "30 A 34 x 22", "30.5 A 34.5 x 20", "F30 A 34 x 20"],
)
def test_other_sizes_keep_their_wall_limits_and_ask_for_the_width(designation):
    found = bush(designation)
    assert "s3" in found.characteristics
    assert "not a preferred size" in found.missing["B"]
    assert found.missing["B"] in found.notes


@pytest.mark.parametrize(
    ("width", "lower", "upper"),
    [
        ("22 ±0,1", "21.9", "22.1"),
        ("20+/-0.1", "19.9", "20.1"),
        ("20 (+-0.1)", "19.9", "20.1"),
        ("20 +0,1/-0,3", "19.7", "20.1"),
        ("20 0/−0.2", "19.8", "20"),
        ("20 +0.2/0", "20", "20.2"),
    ],
)
def test_a_width_tolerance_in_the_designation_wins(width, lower, upper):
    found = bush(f"30 A 34 x {width} - S5")
    assert found.characteristics["B"].range == span(lower, upper)
    assert found.characteristics["B"].source == "designation"
    assert bush(found.designation) == found


@pytest.mark.parametrize(
    ("inside", "outside", "lower", "upper", "widths"),
    [
        (6, 8, "11.2", "12.5", "4 8"),
        (8, 10, "14.2", "15.5", "5.5 7.5 9.5"),
        (10, 12, "17.2", "18.5", "7 9 12 17"),
        (12, 14, "19.2", "20.5", "7 9 12 17"),
        (14, 16, "21.2", "22.5", "12 17"),
        (15, 17, "22.2", "23.5", "9 12 17"),
        (16, 18, "23.2", "24.5", "12 17"),
        (18, 20, "25.2", "26.5", "12 17 22"),
        (20, 23, "29.2", "31", "11.5 16.5 21.5"),
        (25, 28, "34.2", "36", "11.5 16.5 21.5"),
        (30, 34, "41.2", "43", "16 26"),
        (35, 39, "46.2", "48", "16 26"),
        (40, 44, "51.2", "54", "16 26"),
        (45, 50, "57.2", "60", "16 26"),
    ],
)
def test_flanged_bushes(inside, outside, lower, upper, widths):
    thickness = {2: ("0.8", "1.05"), 3: ("1.3", "1.6"), 4: ("1.8", "2.1"), 5: ("2.3", "2.6")}
    for width in widths.split():
        found = bush(f"F{inside} B {outside} x {width}")
        either = Decimal("0.25" if Decimal(width) < 17 else "0.5")
        assert found.characteristics["B"].range == span(-either, either, width)
        assert found.characteristics["D_fl"].range == span(lower, upper)
        assert found.characteristics["s_fl"].range == span(*thickness[outside - inside])
        assert found.flange_radius.upper == nm(outside - inside) // 2


@pytest.mark.parametrize(
    ("designation", "without"),
    [
        ("30 A 34 x 20 - S5", "D_i_ch D_fl s_fl concentricity"),
        ("30 W 34 x 20", "s3 D_o D_fl s_fl"),
        ("F18 A 21 x 12 - P1", "D_i_ch B D_fl concentricity"),
        ("F4 A 5.5 x 4 - P1", "D_i_ch B D_fl s_fl concentricity"),
    ],
)
def test_each_characteristic_has_limits_or_a_reason(designation, without):
    found = bush(designation)
    assert list(found.missing) == without.split()
    names = ["s3", "D_i_ch", "D_o", "B", "D_fl", "s_fl", "concentricity"]
    assert sorted([*found.missing, *found.characteristics]) == sorted(names)


@pytest.mark.parametrize(
    ("edition", "wall", "machined", "rolled", "inside"),
    [
        ("2006", "0.5", "0.2 0.1", "0.2 0.1", "0.05 0.3"),
        ("2006", "1", "0.6 0.4", "0.6 0.4", "0.1 0.6"),
        ("1999", "1", "0.6 0.4", "0.6 0.4", "0.1 0.5"),
        *(
            (edition, *row)
            for edition in ("2006", "1999")
            for row in [
                ("0.75", "0.5 0.3", "0.5 0.3", "0.1 0.4"),
                ("1.5", "0.6 0.4", "0.6 0.4", "0.1 0.7"),
                ("2", "1.2 0.4", "1.0 0.4", "0.1 0.7"),
                ("2.5", "1.8 0.6", "1.2 0.4", "0.2 1.0"),
            ]
        ),
    ],
)
def test_chamfers(edition, wall, machined, rolled, inside):
    chamfers = bush_of_size(20, wall, edition=edition).chamfers
    for name, printed in [("C_o_machined", machined), ("C_o_rolled", rolled)]:
        nominal, either = printed.split()
        assert chamfers[name].range == span(f"-{either}", either, nominal)
    assert chamfers["C_i"].range == span(*inside.split())


def test_roughness():
    for series, bore in zip("ABCDEW", [800, 1600, 6300, 1600, 6300, 1600], strict=True):
        assert bush_of_size(20, "1", series).roughness == {
            "bore": bore,
            "back": 1600,
            "other": 25_000,
        }


@pytest.mark.parametrize(
    ("wall", "least", "most", "either"),
    [
        ("0.75", "0.38", "0.53", "0.08"),
        ("1", "0.45", "0.68", "0.13"),
        ("1.5", "0.85", "1.1", "0.15"),
        ("2", "1.3", "1.55", "0.2"),
        ("2.5", "1.8", "2.05", "0.2"),
    ],
)
def test_only_1999_gives_a_steel_layer(wall, least, most, either):
    layer = bush_of_size(20, wall, edition="1999").steel_layer
    assert (layer.nominal, layer.tolerance) == (span(least, most), nm(either))
    assert bush_of_size(20, wall, edition="2006").steel_layer is None
    assert bush_of_size(20, wall, edition="1999", backing="nonferrous").steel_layer is None


@pytest.mark.parametrize(("width", "points"), [(15, 1), ("15.001", 2), (50, 2), ("50.001", 3)])
def test_wall_points_go_by_width(width, points):
    assert bush(f"30 A 34 x {width}").wall_points == points


@pytest.mark.parametrize(
    ("codes", "backing"),
    [
        ("P1 P2 S5 R2 T1 Z1", "steel"),
        ("Y1 W1 B1", "nonferrous"),
        ("P3 Q1 C1 CuSn8 DU", None),
        ("T90 S10 B09 W80 P10 T090 FB090", None),  # trade codes
    ],
)
def test_the_material_code_suggests_the_backing(codes, backing):
    for code in codes.split():
        found = bush(f"30 A 34 x 20 - {code}")
        assert found.backing == backing
        assert code.upper() in found.notes[0]
        assert ("backing" in found.missing.get("D_o", "")) == (backing is None)


def test_a_stated_backing_overrides_the_code_and_says_so():
    found = bush("30 A 34 x 20 - S5", backing="nonferrous")
    assert found.characteristics["D_o"].range == span("34.065", "34.110")
    assert "although material S5 is steel" in found.notes[0]


@pytest.mark.parametrize(
    ("words", "noted", "not_noted"),
    [
        ("+0.255", "176 A 181 x 9 - S5", "175 A 180 x 9 - S5"),
        ("+0.255", "176 A 181 x 9 - S5", "176 A 181 x 9 - Y1"),
        ("copper", "ISO 3547-1:1999 30 A 34 x 20 - Y1", "30 A 34 x 20 - Y1"),
        ("2006 Table 2, used", "ISO 3547-1:1999 30 A 34 x 20", "30 A 34 x 20"),
        ("series B", "ISO 3547-1:1999 30 A 34 x 20 - P1", "ISO 3547-1:1999 30 B 34 x 20 - P1"),
        ("series D", "ISO 3547-1:1999 30 A 34 x 20 - P2", "30 A 34 x 20 - P2"),
        ("merged cells", "F35 A 39 x 16", "F40 A 44 x 16"),
        ("before machining", "30 E 34 x 20", "30 D 34 x 20"),
        ("Only one may", "30 A 34 x 20 - S5 - CS", "30 A 34 x 20 - S5 - AC"),
    ],
)
def test_a_note_appears_only_where_it_applies(words, noted, not_noted):
    assert words in " ".join(bush(noted).notes)
    assert words not in " ".join(bush(not_noted).notes)


@pytest.mark.parametrize(
    ("edition", "wall", "bore", "outside"), [("2006", 5, 6, 7), ("1999", 3, 4, 6)]
)
def test_limits_name_their_table(edition, wall, bore, outside):
    limits = bush_of_size(34, "2", "W", edition=edition, backing="steel").characteristics
    limits |= bush_of_size(34, "2", edition=edition).characteristics
    for name, table in [("s3", wall), ("D_i_ch", bore), ("D_o", outside)]:
        assert limits[name].source == f"ISO 3547-1:{edition} Table {table}"


@pytest.mark.parametrize(
    ("designation", "edition", "reason"),
    [
        *((f"4 {s} 5 x 4", "2006", f"no series {s} with a wall of 0.5") for s in "CDE"),
        *((f"4 {s} 5.5 x 4", "2006", f"no series {s} with a wall of 0.75") for s in "DE"),
        ("4 D 5.5 x 4", "1999", "no series D with a wall of 0.75"),
        ("175.001 W 180.001 x 60", "2006", "D_i above 175"),
        ("175.001 W 180.001 x 60", "1999", "D_i above 175"),
        ("300.001 A 305.001 x 100", "2006", "D_o above 305"),
        ("1245.001 A 1250.001 x 100", "1999", "up to 1250"),
        ("30 A 36 x 20", "2006", "no wall of 3 mm"),
        ("30 W 36 x 20", "2006", "no wall of 3 mm"),
        ("30 A 34.000001 x 20", "2006", "no wall of 2.000001 mm"),
        ("30 G 34 x 20", "2006", "no series G"),
        ("30 E 34 x 20", "1999", "no series E"),
        ("F30 B 34 x 16", "1999", "type F"),
        ("4 A 5 x 4", "1999", "no wall of 0.5 mm"),
        ("34 A 30 x 20", "2006", "inside diameter first"),
        ("0 A 4 x 20", "2006", "above 0"),
        ("0.2 C 4.2 x 20", "2006", "no bore left"),
        ("30 A 34 x 0", "2006", "width of 0"),
        ("30 A 34 x 20 ±25", "2006", "width of 0"),
        ("30 A 34 x 20 ±0", "2006", "tolerance of 0"),
        ("30 A 34 x 20", "2018", "Choose 2006 or 1999"),
        ("ГОСТ ИСО 3547-1—2006 — 30 A 34 × 20", "2006", "selects the limits of ISO 3547-1:1999"),
        ("ISO 3547-1:2006 - 30 A 34 x 20", "1999", "selects the limits of ISO 3547-1:2006"),
    ],
)
def test_what_is_undefined_is_refused(designation, edition, reason):
    with pytest.raises(Refusal, match=reason):
        bush(designation, edition)


def test_a_misspelt_backing_is_refused():
    with pytest.raises(Refusal, match='Did you mean "nonferrous"'):
        bush("30 A 34 x 20", backing="non-ferrous")
