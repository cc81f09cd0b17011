import json

import pytest
from pypdf import PdfReader

from qcstation.imports.studies import read_crossed_study, read_type1_study
from qcstation.spreadsheets.options import ReadOptions

from support.spreadsheets import raises_refusal, save

# Variances: repeatability 2, interaction 7, appraiser 0, parts (976 / 3 - 16) / 4.
CELLS = {"1": [(1, 3), (5, 7)], "2": [(15, 17), (11, 13)], "3": [(21, 23), (21, 23)]}
ROWS = [
    f"{part},{who},{trial},{value}"
    for part, cells in CELLS.items()
    for who, cell in zip(["op 14", "<b>QE 2"], cells, strict=True)
    for trial, value in enumerate(cell, 1)
]
MASTER = ["1.9809", "1.9811", "1.9813"]


@pytest.fixture
def table(tmp_path):
    def write(rows, heading="part,appraiser,trial,value"):
        (tmp_path / "study.csv").write_text("\n".join([heading, *rows]), encoding="utf-8")
        return "study.csv"

    return write


def test_rr_from_a_file_in_any_order(qc, table):
    shown = json.loads(qc("study", "rr", table(ROWS[::-1]), "--tolerance", 90, "--json").stdout)
    expected = {"ev": 2**0.5, "av": 7**0.5, "grr": 3, "pv": (232 / 3) ** 0.5, "ndc": 4}
    expected |= {"percent_grr": 300 / (9 + 232 / 3) ** 0.5, "percent_tolerance": 20}
    assert {name: shown[name] for name in expected} == pytest.approx(expected)


def test_type1_from_a_file_with_a_scheme(qc, table):
    options = "--reference", "1.981", "--tolerance", "0.018", "--scheme", "iso13778-5"
    shown = json.loads(qc("study", "type1", table(MASTER, "value"), *options, "--json").stdout)
    assert (shown["cg"], shown["cgk"], shown["bias"]) == pytest.approx((3, 1.7 / 0.6, 0.0001))
    assert 1 < shown["percent_wrong_grade"] < 3
    words = qc("study", "type1", "study.csv", *options).stdout
    assert "In the wrong grade" in words
    assert "Too few readings" in words


def test_a_tolerance_typed_in_micrometres_is_doubted(qc, table):
    run = qc("study", "type1", table(MASTER, "value"), "--reference", "1.981", "--tolerance", 18)
    assert "not in µm" in " ".join(run.stdout.split())


def test_reports_hold_the_result_and_every_reading(qc, table):
    def report_text(*arguments):
        assert qc("study", *arguments, "-o", "study.pdf").returncode == 0
        return " ".join(page.extract_text() for page in PdfReader("study.pdf").pages)

    text = report_text("rr", table(ROWS))
    for words in "32.29 %, not acceptable", "<b>QE 2", "17.000", "Crossed ANOVA":
        assert words in text
    text = report_text(
        "type1", table(MASTER, "value"), "--reference", "1.981", "--tolerance", "0.018"
    )
    for words in "2.83", *MASTER:
        assert words in text


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (ROWS[1:], [], "study.csv: Appraiser 'op 14' has 1 reading of part '1'"),
        (ROWS[2:], [], "has 0 readings of part '1'"),
        ([*ROWS, ROWS[0]], [], "trial '1' appears 2 times"),
        (ROWS[::2], [], "at least 2 trials"),
        (ROWS[:4], [], "has 1 part"),
        (["1,A,1,", *ROWS], [], "row 2"),
        ([f"{n},A,1,1.5" for n in range(10_001)], [], "at most 10000"),
        (ROWS, ["--tolerance", "0"], "above zero"),
        (ROWS, ["--tolerance", "nan"], "--tolerance"),
        (ROWS, ["--scheme", "iso13778-9"], "no such scheme"),
        (ROWS, ["-o", "study.csv"], "ending .pdf"),
        (ROWS, ["-o", "absent/study.pdf"], "folder does not exist"),
    ],
)
def test_a_study_that_cannot_be_worked_is_refused(qc, table, rows, options, words):
    run = qc("study", "rr", table(rows), *options)
    assert (run.returncode, run.stdout) == (2, "")
    assert words in run.stderr


@pytest.mark.parametrize(
    ("values", "reference", "of", "said"),
    [
        (MASTER, "1.981", "housing", "far from the grades"),
        (["1980.9", "1981.1", "1981.3"], "1981", "wall", "far from the grades"),
        (["1.931", "1.981", "2.031"], "1.981", "wall", "its sigma, 50 µm"),
        (["2.0309", "2.0310", "2.0311"], "1.981", "wall", "its bias, 50 µm"),
    ],
)
def test_type1_gives_no_share_that_would_mislead(qc, table, values, reference, of, said):
    options = "--reference", reference, "--tolerance", "0.018", "--scheme", "iso13778-5", "--of", of
    shown = json.loads(qc("study", "type1", table(values, "value"), *options, "--json").stdout)
    assert shown["percent_wrong_grade"] is None
    assert said in shown["warnings"][0]


def test_rr_gives_no_share_for_a_gauge_that_cannot_sort(qc, table):
    words = " ".join(qc("study", "rr", table(ROWS), "--scheme", "iso13778-5").stdout.split())
    assert "In the wrong grade" not in words
    assert "far from the grades" in words
    assert "cannot sort these grades" in words


# The same readings as CELLS, with Anna and Bo for appraisers.
@pytest.mark.parametrize(
    "content",
    [
        "Part,Operator,Measurement\n1,Anna,1\n1,ANNA,3\n1,Bo,5\n1,Bo,7\n2,anna,15\n2,Anna,17\n"
        "2,Bo,11\n2,Bo,13\n3,Anna,21\n3,Anna,23\n3,Bo,21\n3,Bo,23",
        "Operator;Part;Trial1;Trial2;Range\nAnna;1;1;3;2\n;2;15;17;2\n;3;21;23;2\n;Mean;12;14;2\n"
        "Bo;1;5;7;2\n;2;11;13;2\n;3;21;23;2",
        "Gauge 7\nAppraiser,Trial,1,2,3,Average\nAnna,1,1,15,21,12.3\n,2,3,17,23,14.3\n"
        ",Average,2,16,22,13.3\nBo,1,5,11,21,12.3\n,2,7,13,23,14.3\n,Range,2,2,2,2"
        "\nPart average,,4,14,22,13.3",
        "Part,Trial,Anna,Bo\n1,1,1,5\n1,2,3,7\n2,1,15,11\n2,2,17,13\n3,1,21,21\n3,2,23,23",
        "Part,Trial,Ref. value,Anna,Bo\n1,1,4,1,5\n1,2,4,3,7\n2,1,14,15,11\n2,2,14,17,13"
        "\n3,1,22,21,21\n3,2,22,23,23",
        "Part,Operator,1st Trial,2nd Trial\n1,Anna,1,3\n2,,15,17\n3,,21,23\n1,Bo,5,7\n2,,11,13"
        "\n3,,21,23",
        "Part,Operator,1,2\n1,Anna,1,3\n2,,15,17\n3,,21,23\n1,Bo,5,7\n2,,11,13\n3,,21,23\nGage R&R",
        "Part,Anna,,Bo,\n,1,2,1,2\n1,1,3,5,7\n2,15,17,11,13\n3,21,23,21,23",
        "Part,Anna 1,Anna 2,Bo Trial 1,Bo Trial 2\n1,1,3,5,7\n2,15,17,11,13\n3,21,23,21,23",
        ",Anna,,Bo,\nPart,Trial 1,Trial 2,Trial 1,Trial 2\n1,1,3,5,7\n2,15,17,11,13\n3,21,23,21,23",
    ],
)
def test_the_usual_layouts_of_rr(content):
    study, _ = read_crossed_study(save(content), None)
    assert study.cells() == {
        (part, who): [value * 10**6 for value in cell]
        for part, cells in CELLS.items()
        for who, cell in zip(["Anna", "Bo"], cells, strict=True)
    }


@pytest.mark.parametrize(
    ("headings", "trial", "names"),
    [
        ("Part,x,Operator 1,Operator 2", "", {"Operator 1", "Operator 2"}),
        ("Part,Trial,Max,Bo", "Trial", {"Max", "Bo"}),
    ],
)
def test_each_column_of_an_appraiser_is_read_as_one(headings, trial, names):
    file = save(f"{headings}\nA,a,1,5\nA,b,3,7\nB,a,15,11\nB,b,17,13")
    study, _ = read_crossed_study(file, None, ReadOptions(columns=(("trial", trial),)))
    assert {who for _, who in study.cells()} == names


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Part,Trial,Diameter,Temperature\n1,1,12.0,20\n2,1,12.1,21", "too unlike"),
        ("Part,Operator,Reading,Size\n1,A,1,2.0\n1,A,2,2.1\n2,A,3,2.0", "only counts the rows"),
        ("Part,Operator,Reading,Size\n1,A,1,2.0\n1,A,2,2.1\n2,A,1,2.0\n2,A,2,2.1", "only counts"),
        ("Part,Operator,Characteristic,Value\n1,A,D,12\n1,A,B,20", "one characteristic"),
        ("Appraiser,Trial,one,2,3\nA,1,1.98,1.97,1.99", '"one", seems to hold readings too'),
        ("Part,Operator,Gage ID,Value\n1,A,G1,12\n1,B,G2,12", "one gauge"),
        ("Part,Operator,Gauge 1,Gauge 2\n1,A,1,2\n2,A,5,6", "one of several gauges"),
        ("Part,Op 1,Op 2\n1,1,2\n2,5,6\nGauge B\n1,1,3\n2,5,7", "one of several gauges"),
        ("Part,Operator,Platz,Value\n1,A,x,1\n2,A,x,5\n1,A,y,2\n2,A,y,7", "into 2 sets"),
        ("Part,Platz,Op 1,Op 2\n1,x,1,2\n2,x,5,6\n1,y,2,2\n2,y,7,6", "into 2 sets"),
        ("Teil,Wer,Mass\n1,A,12", "--column appraiser=HEADING --column value=HEADING"),
    ],
)
def test_a_layout_in_doubt_is_refused(content, words):
    with raises_refusal(words):
        read_crossed_study(save(content), None)


@pytest.mark.parametrize(
    "content",
    [
        "Reading,Value\n1,1.981\n2,1.982\n3,1.983\n4,1.984",
        "Unit: µm\nNo,Measurement,Status\n1,1981,\n2,1982,\n3,7,void\n4,1983,\n5,1984,",
        "Group,x1,x2\n1,1.981,1.982\n2,1.983,1.984",
    ],
)
def test_the_usual_layouts_of_type_1(content):
    study, _ = read_type1_study(save(content), 1_981_000, 18_000)
    assert study.values == (1_981_000, 1_982_000, 1_983_000, 1_984_000)


def test_options_name_the_columns_and_the_subject(qc, table):
    names = ("part=a", "appraiser=b", "trial=c", "value=d")
    options = [word for name in names for word in ("--column", name)]
    done = qc("study", "rr", table(ROWS, "a,b,c,d"), *options, "--gauge", "G7", "--approver", "Q")
    assert "Gauge G7 Approver Q" in " ".join(done.stdout.split())
    assert 'value from "d"' in done.stderr


# Two readings and their mean, for ten parts and rounds.
WITH_MEANS = [
    f"{n % 5},{n // 5},{1970 + 3 * n},{1970 + 3 * n + gap},{1970 + 3 * n + gap / 2}"
    for n, gap in enumerate([1, 2, -1, 0, 3, -2, 1, 1, 0, -1])
]


@pytest.mark.parametrize(
    ("headings", "words"),
    [
        ("Part,Operator,M1,M2,M3", 'trial "3" equals the mean'),
        ("Part,Trial,Anna,Bo,Schnitt", 'appraiser "Schnitt" equals the mean'),
    ],
)
def test_a_mean_is_not_a_reading_whatever_its_heading(headings, words):
    file = save("\n".join([headings, *WITH_MEANS]))
    with raises_refusal(words):
        read_crossed_study(file, None)
    assert len(read_crossed_study(file, None, ReadOptions(odd_rows="keep"))[0].readings) == 30


def test_a_column_that_may_be_of_reference_sizes_is_told():
    file = save("Part,Trial,Anna,Bo,Wahr\n1,1,1,3,4\n1,2,2,5,4\n2,1,15,17,12\n2,2,16,14,12")
    assert 'Only "Wahr" repeats every reading' in read_crossed_study(file, None)[1][-1]
