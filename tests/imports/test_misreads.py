"""Whatever in a file could change a result is used, or the file is refused."""

from pathlib import Path

import pytest

from qcstation.errors import Refusal

from support.spreadsheets import raises_refusal, save_workbook, save_xls

TWO = ["1 pass 11995", "2 pass 11998"]
INCH_REJECT = ["1 fail 38.1"]


@pytest.mark.parametrize(
    ("heading", "labels"),
    [
        ("Nr", ["Sollwert", "OGW"]),
        ("No.", ["Target", "Max", "X-bar", "UCL"]),
        ("Serial", ["Cible", "Limite sup.", "Valor médio"]),
        ("Serial", ["+3s", "Limit 1", "Cp"]),
        ("No.", ["P95", "Q3"]),
        ("Serial", ["P95", "Q3", "25%", "3s", "MASTER1"]),
        ("Serial", ["GW1", "L2", "LIM1"]),
        ("", ["Górna granica"]),
        ("Part", ["Zeichnung"]),
    ],
)
def test_rows_unlike_the_others_are_all_named_or_left_out(read, heading, labels):
    first, *others = (f"{label};11,996\n" for label in labels)
    table = f"{heading};D\n{first}1;11,995\n2;11,998\n{''.join(others)}"
    with pytest.raises(Refusal) as refusal:
        read("D", table)
    assert all(f'"{label}"' in str(refusal.value) for label in labels)
    assert read("D", table, odd_rows="skip") == TWO
    assert all(label in read.said for label in labels)


@pytest.mark.parametrize(
    "table",
    [
        "Nr;D\n1;11,995\n2;11,998\n;11,9965",
        "D;Nr\n11,995;1\n11,998;2\n11,9965;Schnitt",
        "Shift;Piece;D\nA;Vorgabe;11,996\nA;P-17;11,995\nA;P-31;11,998",
        "Operator;D\nAnna;11,995\nMax;11,998\nMean;11,9965",
        "D;Kind\n11,996;Nominal\n11,995;Actual\n11,998;Actual",
        ";D\nGemiddelde;11,996\n;11,995\n;11,998",
        "D;Type\n11,995;Part\n11,996;Master\n11,998;Part",
        "D;Note\n11,995;\n11,996;VOID - dirty\n11,998;",
        "Piece ID;D;Status\nCible;11,996;\n1;11,995;\n2;11,998;",
        "Nr;D\n1;11,995\n2;11,998\nEnd of report;",
        "Type;D\nGW1;11,992\nGW2;12\n;11,995\n;11,998",
        "Type;D\nLIM1;11,992\nACT;11,995\nACT;11,998",
        "Feature;Type;Value\nD;Nominal;11,996\nD;Actual;11,995\nD;Actual;11,998",
    ],
)
def test_an_odd_row_shows_in_any_column(read, table):
    with raises_refusal("unlike the others"):
        read("D", table)
    assert read("D", table, odd_rows="skip") == TWO


@pytest.mark.parametrize(
    "table",
    [
        "serial,D\nA,11.995\nB,11.998",
        "serial,D\n7,11.995\nSN8,11.998",
        "serial,D\nA7,11.995\nB1,11.998",
        "D,Result,Error,Reject,OK\n11.995,OK,1,no,yes\n11.998,OK (again),-2,,1",
        "D,Result\n11.995,OK\n11.998,✓",
        "D,D max,D dev\n11.995,11.997,-0.001\n11.998,12.000,0.002",
        "serial,D\n7,11.995\n7a,11.998",
        "operator,D\nMax,11.995\nop 14,11.998",
        "subgroup,D\n1,11.995\n,11.998",
        "D,note\n11.995,dent\n11.998,see 4",
        "operator,D\nNG,11.995\nNG,11.998",
        "Type,D\nMaster,11.995\nMaster,11.998",
        "D,curve\n11.995,mean\n11.998,mean",
        "Part,D\n1,11.995\n2,11.998",
        "Bush 1/2 inch\nResolution 1 µm\nDate (dd.mm.yy)\nUnit in use: 4\nD\n11.995\n11.998",
        "D,Unit,Result\n11.995,7,in\n11.998,8,in",
        "Nr;D\n-;-\n1;11,995\n---;---\n2;11,998",
    ],
)
def test_ordinary_rows_are_not_taken_for_odd_ones(read, table):
    assert [line.split()[1:] for line in read("D", table)] == [["pass", "11995"], ["pass", "11998"]]


def test_a_limit_shows_among_serials_with_a_prefix(read):
    with raises_refusal('row 2 ("GW1"), row 3 ("GW2")'):
        read("D", "serial,D\nGW1,11.992\nGW2,12\nA1,11.995\nA2,11.998")


FOUR = "D,runout\n11.995,0.010\n11.998,0.012\n11.993,0.004\n11.997,0.015\n"


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (FOUR + "11.99575,0.01025", "Row 6 equals the mean"),
        (FOUR.replace("\n", "\n11.99575,0.01025\n", 1), "Row 2 equals the mean"),
        (
            FOUR + "11.996,0.010\n11.993,0.004\n11.998,0.015\n11.992,0\n12,0.02",
            "row 8 equals the maximum",
        ),
        ("D,11.995,11.998,11.993,11.997,11.99575\nrunout,0.01,0.01,0.01,0.01,0.01", "Column 6"),
        (FOUR + FOUR[9:] * 300 + "11.99575,0.01025", "Row 1206 equals the mean"),
    ],
    ids=["last", "first", "several", "column", "long"],
)
def test_a_summary_with_no_label_shows_by_its_numbers(read, table, words):
    with raises_refusal(words):
        read("PIN", table)
    assert len(read("PIN", table, odd_rows="keep")) > 4


@pytest.mark.parametrize(
    ("last", "what"),
    [("11.996,0.010", "mean"), ("11.993,0.004", "minimum"), ("12,0.02", "upper limit")],
)
def test_a_row_that_may_match_by_chance_is_read_and_told(read, last, what):
    assert len(read("PIN", FOUR + last)) == 5
    assert f"6 equals the {what}, which may be by chance" in read.said


@pytest.mark.parametrize(
    "table",
    [
        FOUR + "11.996,0.013",
        "D,runout\n" + "11.995,0.01\n" * 9,
        "Nr,D,runout\n1,11.994,0.01\n2,11.998,0.02\n3,11.996,0.015",
    ],
)
def test_ordinary_last_rows_raise_no_doubt(read, table):
    read("PIN", table)
    assert "equals" not in read.said


@pytest.mark.parametrize(
    ("last", "words"),
    [
        ("1001,0.0015,inch", 'row 1002: It has "inch"'),
        ("1001,0.0015,[in]", 'row 1002: It has "[in]"'),
        ("1001,0.0015,measured in inches", 'row 1002: It has "measured in inches"'),
        ("1001,0.0015,ROD", 'It is of part "ROD"'),
        (",0.0015,", "unlike the others"),
    ],
)
def test_a_late_row_is_checked_like_an_early_one(read, last, words):
    rows = "".join(f"{number},0.001,\n" for number in range(1, 1001))
    with raises_refusal(words):
        read("RUN", f"Nr,runout,x\n{rows}{last}")


@pytest.mark.parametrize("word", ["inch", "NOK", "void"])
def test_a_word_beyond_a_workbook_s_headings_is_not_passed_over(read, word):
    with raises_refusal(f'"{word}"'):
        read("RUN", save_workbook(S=[["runout"], [0.0015, word]]))
    assert read("RUN", save_workbook(S=[["runout"], [0.0015, "mm"]])) == ["1 pass 1.5"]


def test_in_is_no_unit_in_a_column_that_has_out(read):
    rows = "0.001,in\n" * 500
    assert len(read("RUN", f"runout,x\n{rows}0.03,out\n{rows * 2}")) == 1501


def test_a_second_block_of_another_part_is_not_skipped_into(read):
    with raises_refusal('row 3: It is of part "X9"'):
        read("RUN", "Nr,runout\n1,0.01\nPart: X9\n2,0.01", odd_rows="skip")


def test_a_word_is_a_serial_only_on_request(read):
    with raises_refusal('row 4 ("Obergrenze")'):
        read("D", "serial,D\nA,11.995\nB,11.998\nObergrenze,12")
    assert read("D", "serial,D\n1,11.995\nspare,11.998", odd_rows="keep")[1] == "spare pass 11998"


@pytest.mark.parametrize(
    "table",
    [
        *(
            f"serial,runout,{name}\n1,0.0015,inch"
            for name in ("UOM", "Einheit", "Runout unit", "x")
        ),
        *(
            f"{title}\nserial,runout\n1,0.0015"
            for title in (
                *("Unit: inch", "Units,in", "Einheit: Zoll", "All dimensions in inches"),
                *("Runout (in)", "Line 4,inch", "Units: imperial", "Runout in in.", ",inch"),
                "Operator,Units\nAnna,in",
            )
        ),
        "serial,runout,Unit: inch\n1,0.0015,",
        "serial,runout\n-,[in]\n1,0.0015",
        "Unit: inch\nrunout\n0.0015",
        "serial,characteristic,value,unit\n1,runout,0.0015,in",
        "serial,characteristic,value\n1,runout [in],0.0015",
        "Unit,inch\nFeature,1\nrunout,0.0015",
        "Feature,1,Unit\nrunout,0.0015,inch",
    ],
)
def test_a_unit_is_used_wherever_it_stands(read, table):
    assert read("RUN", table) == INCH_REJECT
    assert "Unit: inches" in read.said


@pytest.mark.parametrize("write", [save_workbook, save_xls])
@pytest.mark.parametrize(
    "shown", ['0.0000" in"', '0.0000\\"', 'General" inch"', "0.000\\ \\i\\n", '"in "0.000']
)
def test_a_cell_s_format_gives_its_unit(read, write, shown):
    assert read("RUN", write(S=[["serial", "runout"], [1, (0.0015, shown)]])) == INCH_REJECT


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Inch series\nrunout\n0.0015", "speaks of inches"),
        ("Runout at most 0.0008 inch\nrunout\n0.0015", "speaks of inches"),
        ("runout,note\n0.0015,measured in inches", "speaks of inches"),
        ("runout,System\n0.0015,Imperial", "speaks of inches"),
        ("characteristic,value,upper\nrunout,0.0015,0.0008", "limits seem to be in inches"),
        ("Characteristic,1,2,Status\nrunout,0.01,0.01,void", "row of sizes as void"),
        ("serial,characteristic,value\n1,runout,0.01\n2,TIR,0.03", "no reading of runout"),
        ("Serial: 7\ncharacteristic,value\nrunout,0.01\nrunout,0.01", "A second piece"),
        ("0.01\n0.02", "no headings"),
        ("Unit: thou\nrunout\n0.015", '"thou" is not a unit'),
        ("runout,UOM\n0.0015,inchs", '"inchs" is not a unit'),
        ("runout,x\n0.0015,in", '--column unit="x"'),
        ("runout,unit\n0.0015,inch\n0.0015,", "unit is missing"),
        ("runout\n0.0015\ninch\n0.0015", "row 3"),
        ("runout\n-0.150", "-0.150 mm is negative"),
        ("runout,status\n0.01,setup", 'whether a row with "setup" counts'),
        ("runout,status\n0.01,void", "Every row was left out"),
        ("runout\n", "no rows"),
        ("runout,runout recheck\n0.015,0.03", "0.03 would fail as runout"),
        ("runout,note\n0.015,values in µm", "speaks of µm"),
    ],
)
def test_what_is_in_doubt_is_refused(read, table, words):
    with raises_refusal(words):
        read("RUN", table)


def test_a_unit_is_never_skipped_with_an_odd_row(read):
    limits = "Nr,runout\nMax,0.0008\nUnit,in\n1,0.0015"
    assert read("RUN", limits, odd_rows="skip") == INCH_REJECT
    with raises_refusal("Move it to the top"):
        read("RUN", "Nr,runout\n1,0.0015\nUnit: inch,", odd_rows="skip")
    with raises_refusal('"thou" is not a unit'):
        read("RUN", save_workbook(S=[["runout"], [(0.015, '0.000" thou"')]]))


def test_each_size_may_have_its_own_unit(read):
    both = ["1 fail 11995 38.1"]
    assert read("PIN", "D,unit,runout,unit\n11.995,mm,0.0015,in") == both
    assert read("PIN", "Unit: inch\nD [mm],runout\n11.995,0.0015") == both
    assert read("PIN", "mm,inch\nD,runout\n11.995,0.0015") == both
    assert read("PIN", "Inch series\nD [mm],runout\n11.995,0.0015", unit="in") == both


def test_a_size_that_can_be_negative_is_read(read):
    assert read("SIGNED", "step\n-0.150") == ["1 pass -150"]


@pytest.mark.parametrize(
    ("heading", "valid", "void"),
    [
        ("Status", "valid", "VOID"),
        ("state", "", "ungültig"),
        ("Valid", "yes", "0"),
        ("Deleted", "", "x"),
    ],
)
def test_void_rows_are_left_out(read, heading, valid, void):
    table = f"serial,D,{heading}\n1,11.995,{valid}\n2,11.993,{void}\n2,11.998,{valid}"
    assert read("D", table) == TWO
    assert "Left out: row 3, as void" in read.said


def test_a_piece_that_its_file_rejects_does_not_pass(read):
    table = "D,Result\n11.995,OK\n11.998,NOK\n12.1,NOK"
    assert read("D", table) == ["1 pass 11995", "2 undecided 11998", "3 fail 12100"]
    assert read("D", table, {"verdict": ""})[:2] == TWO


@pytest.mark.parametrize(
    "table",
    [
        "D,Pass/Fail\n11.995,P\n11.998,F",
        "D,Result\n11.995,OK\n11.998,aborted",
        "D,Result\n11.995,OK\n11.998,HI",
        "D,Result\n11.995,\n11.998,FAIL (visual)",
        "D,Remark\n11.995,\n11.998,NOK - burr",
        "D,Scrap\n11.995,no\n11.998,x",
        "D,OK\n11.995,TRUE\n11.998,FALSE",
        "D,Alarm\n11.995,0\n11.998,probe stuck",
        "D,Visual\n11.995,OK\n11.998,NOK",
        "D,Remark\n11.995,\n11.998,scrapped",
        "serial,feature,actual,status\n1,D,11.995,OK\n2,D,11.998,OK\n2,length,5,NOK",
        "feature,actual,result\nD,11.995,OK\nlength,4,OK\nD,11.998,OK\nlength,5,NOK",
        "feature,actual,result\nlength,4,OK\nD,11.995,OK\nlength,5,NOK\nD,11.998,OK",
    ],
)
def test_a_rejection_counts_wherever_it_stands(read, table):
    assert read("D", table) == ["1 pass 11995", "2 undecided 11998"]


def test_a_report_on_one_piece_names_it_in_its_title(read):
    assert read("D", "Serial No.:,0071\nFeature,Actual\nD,11.995") == ["0071 pass 11995"]


@pytest.mark.parametrize(
    "table",
    [
        "Part,Characteristic,1,2\nX9,D,11.995,11.995\nX9,runout,0,0",
        "Part,Operator\nROD,Anna\nD,runout\n11.995,0\n11.995,0",
        "serial,part,D,runout\n1,PIN,11.995,0\n2,ROD,11.995,0",
        "Part No.,D,runout\n4712,11.995,0\n4712,11.995,0",
        "Part,Part name,D,runout\n1,X9,11.995,0\n2,X9,11.995,0",
        "Model,D,runout\nROD,11.995,0\nROD,11.995,0",
        "Part: ROD\nD,runout\n11.995,0\n11.995,0",
    ],
)
def test_another_part_is_refused(read, table):
    with raises_refusal("and the batch is of PIN"):
        read("PIN", table)
    assert len(read("PIN", table, {"part": ""})) == 2


def test_a_part_may_go_by_its_drawing(read):
    assert len(read("PIN", "part,D,runout\npin,11.995,0\n47-11,11.995,0")) == 2


def test_the_command_ends_with_what_it_understood(qc, shop):
    Path("in.csv").write_text("Nr;Wand [µm];Status;Wer\n1;1990;ok;x\n2;1991;void;x\n", "utf-8")
    command = ("import", "in.csv", "--part", "ONE", "--batch", "B", "--operator", "QE")
    refused = qc(*command).stderr
    assert 'Row 1 has "Nr", "Wand [µm]", "Status", "Wer"' in refused
    assert "--column s3=HEADING" in refused
    assert 'Did you mean "serial"' in qc(*command, "--column", "serail=Nr").stderr
    done = qc(*command, "--column", "s3=Wand", "--column", "serial=Nr")
    assert done.stdout == "1  PASS  s3 1.990\n"
    assert done.stderr.splitlines()[-6:] == [
        "Layout: a row a piece.",
        'Columns: serial from "Nr", s3 from "Wand [µm]", status from "Status".',
        "Unit: µm (the headings give it).",
        "Left out: row 3, as void.",
        "Headings that were not read: Wer.",
        'Imported 1 piece into batch "B": 1 pass.',
    ]
