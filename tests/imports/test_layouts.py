"""Every layout gives the same pieces."""

import pytest

from qcstation.imports import reading_gatherer

from support.spreadsheets import raises_refusal, save_workbook, save_xls

PINS = ["A1 pass 11995 10", "A2 fail 11998 30"]
WIDE = "serial,D,runout\nA1,11.995,0.010\nA2,11.998,0.030\n"
LONG = "serial,characteristic,value\nA1,D,11.995\nA1,runout,0.010\nA2,D,11.998\nA2,runout,0.030\n"
ACROSS = "Characteristic,A1,A2\nD,11.995,11.998\nrunout,0.010,0.030\n"

DESCRIPTION = """K0100 2
K1001 PIN
K2001/1 1
K2002/1 D
K2101/1 12
K2112/1 -0,008
K2113/1 0
K2142/1 mm
K2001/2 2
K2002/2 runout
K2110/2 0
K2111/2 20
K2120/2 2
K2142/2 µm
"""
VALUE_LINES = """11.995~0~5.7.2024/10:48:7~~#B^10~0
K0014/0 A1
1.19980000000000E+0001~0^30
K0014/0 A2
"""


def dfq(values, description=DESCRIPTION):
    text = (description + values).translate(str.maketrans("~^", "\x14\x0f"))
    return text.replace("\n", "\r\n").encode("cp1252")


@pytest.mark.parametrize("table", [WIDE, LONG, ACROSS])
def test_each_layout_reads_however_it_is_saved(read, table):
    titled = "Prüfbericht 7\nOperator,Jörg\n\n" + table
    german = titled.replace(",", ";").replace(".", ",")
    rows = [line.split(",") for line in titled.splitlines()]
    for content in (
        table,
        table.replace(",", "  "),
        german.encode("cp1252"),
        titled.replace(",", "\t").encode("utf-16"),
        save_workbook(Notes=[["none"]], Data=rows),
        save_xls(Data=rows),
    ):
        assert read("PIN", content) == PINS


@pytest.mark.parametrize(
    "table",
    [
        "Feature,Piece,Actual\nD,A1,11.995\nD,A2,11.998\nrunout,A1,0.010\nrunout,A2,0.030",
        "partnb\tid\tactual\tnominal\tunit\nA1\tD\t11.995\t12\tmm\nA1\tAngle\t90.1\t90\tdeg\n"
        "A1\trunout\t10\t0\tum\nA2\trunout\t30\t0\tum\nA2\tD\t11.998\t12\tmm",
        "serial,characteristic,result,status\nA1,D,12.5,void\nA1,D,11.995,\nA1,runout,0.010,\n"
        "A3,D,11.995,void\nA3,runout,0.010,\nA2,D,11.998,\nA2,runout,0.030,",
        "No,Feature,Nominal,USL,Unit,A1,A2,Mean\n1,D,11.996,12,mm,11.995,11.998,11.9965\n"
        "2,runout,0,20,µm,10,30,20",
        "Shift,1,1\nPiece,A1,A2\n-,-,-\nD,11.995,11.998\nrunout,0.010,0.030",
        "Part,PIN,PIN\nSerial,A1,A2\nD [mm],11.995,11.998\nLength,40,41\nrunout [µm],10,30",
    ],
)
def test_tables_as_machines_lay_them_out(read, table):
    assert read("PIN", table) == PINS


def test_rows_with_no_serials_are_taken_in_their_order(read):
    table = "characteristic,value\nD,11.995\nrunout,0.010\nD,11.998\nrunout,0.030"
    assert read("PIN", table) == [line[1:] for line in PINS]
    with raises_refusal("--column serial=HEADING"):
        read("PIN", table + "\nrunout,0.010\nD,11.995")


@pytest.mark.parametrize(
    "rows",
    [
        "1,s3,rear,1.985,\n1,look,,,NOK\n1,s3,Front,1.980,",
        "1,s3,2,1.985,\n1,look,,no-go,\n1,s3,1,1.980,",
        "1,s3,,1.980,\n1,s3,,1.985,\n1,look,,no-go,",
        "1,s3 rear,,1.985,\n1,Wall s3 front,,1.980,\n1,look,,no-go,",
    ],
)
def test_points_go_by_name_by_number_or_in_order(read, rows):
    table = f"serial,characteristic,point,value,verdict\n{rows}"
    assert read("ROD", table) == ["1 fail 1980 1985 fail"]


@pytest.mark.parametrize(
    ("part", "table", "columns"),
    [
        ("PIN", WIDE.replace("serial,D", "Nr,Ø (aussen)"), {"serial": "Nr", "D": "Ø (aussen)"}),
        ("PIN", LONG.replace(",D,", ",Dia,"), {"D": "dia"}),
        ("PIN", ACROSS.replace("\nD,", "\nDia,"), {"D": "Dia"}),
        ("PIN", "a,b,c" + LONG[27:], {"serial": "a", "characteristic": "b", "value": "c"}),
        ("PIN", dfq(VALUE_LINES, DESCRIPTION.replace("2/1 D", "2/1 Ø außen")), {"D": "Ø außen"}),
    ],
)
def test_column_says_which_is_which(read, part, table, columns):
    with raises_refusal("--column"):
        read(part, table)
    assert read(part, table, columns) == PINS


def test_one_heading_serves_every_point(read):
    table = "Wand 1,Wand 2,look\n1.980,1.985,ok"
    assert read("ROD", table, {"s3": "Wand"}) == ["1 pass 1980 1985 pass"]
    with raises_refusal('"Wand 3", but s3 has 2 points'):
        read("ROD", "Wand 1,Wand 2,Wand 3,look\n1.980,1.985,2.1,ok", {"s3": "Wand"})


@pytest.mark.parametrize(
    ("part", "table", "words"),
    [
        ("PIN", LONG + "A3,D,11.995", 'row 6: Piece "A3" has no reading of runout'),
        ("PIN", LONG + "A1,D,12.5", 'row 6: Piece "A1" has more readings of D'),
        ("PIN", LONG + "A1,D 2,12.5", '"D 2", but D has 1 point'),
        ("PIN", LONG + "Target,D,11.996\nTarget,runout,0", "unlike the others"),
        ("PIN", LONG.replace("value", "Zahl"), 'no column value. Row 1 has "serial", "charac'),
        ("PIN", ACROSS.replace("0.030", "x"), 'column 3, row "runout": "x" is not a number'),
        ("PIN", ACROSS.replace("A1", "Cible"), 'a summary or a limit: column 2 ("Cible")'),
        ("PIN", "Feature,A1,A2\nD,11.995,11.998", "no row runout"),
        ("ROD", "serial,characteristic,point,value\n1,s3,3,1.98", '"3", but s3 has 2 points'),
        ("ROD", dfq(VALUE_LINES), 'line 15, field "K1001": It is of part "PIN"'),
        ("PIN", dfq("11.995~7^10"), 'a row with "7" counts'),
        ("PIN", dfq("11.995^10^3"), "line 15: It has a value of characteristic 3"),
        ("PIN", dfq("K0001/1 11.995\nK0001/1 12.5\nK0001/2 10"), "more values than others"),
        ("PIN", dfq("11.995^10\nK0014/1 A\nK0014/2 B"), 'the serials "A" and "B"'),
        ("PIN", dfq("11.995^10\nK0002/1/5 129"), "K0002 describes no value"),
        ("D", "A1,Feature,A2\n12.50,D,11.998", "There is no column"),
        ("ROD", "Wer,Feature,Value\nA,s3,1.98\nB,s3,1.98", "--column serial=HEADING"),
        ("PIN", dfq(""), "no rows"),
    ],
)
def test_what_does_not_make_pieces_is_refused(read, part, table, words):
    with raises_refusal(words):
        read(part, table)


def test_a_title_is_not_the_serial_of_a_lone_piece(read):
    assert read("PIN", "Operator,Jo\nD,11.995\nrunout,0.010") == ["1 pass 11995 10"]


def test_a_reject_may_be_ended_early(read):
    assert read("PIN", LONG + "A3,D,12.5")[2] == "A3 fail 12500"


def test_rows_too_far_apart_are_not_mixed_up(read, monkeypatch):
    monkeypatch.setattr(reading_gatherer, "MOST_WAITING", 2)
    assert read("PIN", LONG) == PINS
    with raises_refusal("sort the file by serial"):
        read("PIN", "serial,characteristic,value\n1,D,12\n2,D,12\n1,runout,0\n2,runout,0")


@pytest.mark.parametrize(
    "values",
    [
        VALUE_LINES,
        "11.995^10\n11.998^30\nK0014/0/1 A1\nK0014/0/2 A2",
        "K0001/1 11,995\nK0001/2 10\nK0014/0 A1\nK0001/1 11,998\nK0014/1 A2\nK0001/2 30",
        "K0001/1 11.995\nK0014/1 A1\nK0001/1 11.998\nK0014/1 A2\nK0001/2 10\nK0001/2 30",
        "12.5~129^10~129\nK0014/0 A1\n11.995^0~255\nK0014/0 A0\n" + VALUE_LINES,
        "K0001/1 12.5\nK0002/1 290\nK0001/2 10\n" + VALUE_LINES,
    ],
)
def test_the_notations_of_a_dfq(read, values):
    assert read("PIN", dfq(values)) == PINS
    assert "limits differ" not in read.said


def test_a_dfq_s_other_limits_are_told_and_not_used(read):
    assert read("PIN", dfq(VALUE_LINES, DESCRIPTION.replace("/2 20", "/2 50"))) == PINS
    assert "runout is at most 0.050 in the file, and at most 0.020 here" in read.said


def test_a_file_s_own_limits_explain_its_verdict(read):
    table = "serial,characteristic,value,LSL,USL,verdict\n1,D,11.999,11.992,11.998,NOK\n"
    assert read("D", table + "2,D,11.995,11.992,11.998,NOK") == [
        "1 pass 11999",
        "2 undecided 11995",
    ]


def test_a_dfq_s_attributes_are_checks(read):
    description = "K0100 3\nK2002/1 s3 front\nK2002/2 s3 rear\nK2002/3 look\nK2004/3 1\n"
    values = "1.98^1.985^1000~0~0~0\nK0001/1 1.98\nK0001/2 1.985\nK0020/3 1000\nK0021/3 1"
    assert read("ROD", dfq(values, description)) == [
        "1 pass 1980 1985 pass",
        "2 fail 1980 1985 fail",
    ]
    with raises_refusal('"0 defects in 50 pieces" is not a result'):
        read("ROD", dfq("1.98^1.985^50000~0", description))
