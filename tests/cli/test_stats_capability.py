"""What `stats` and the reports say of each point, of a target, and of pieces that are left out."""

import json

import numpy as np
import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

PARTS = """
[parts.TAPER]
capability = 1.33
measure.s3 = { gauge = "wall", points = ["front", "rear"], lower = 1.980, upper = 2.005 }

[parts.WALL]
capability = 1.33
measure.s3 = { gauge = "wall", lower = 1.972, upper = 1.990 }

[parts.THREE]
measure.s3 = { gauge = "wall", points = 3, lower = 1.980, upper = 2.005 }

[parts.GAP]
measure.D_o = { gauge = "hand", method = "A", reference = 34.070, lower = 34.045, upper = 34.085 }

[parts.ROUND]
measure.concentricity = { gauge = "wall", lower = 0, upper = 0.050 }

[parts.DIVIDED]
capability = 1.33
measure.a = { gauge = "wall" }
measure.b = { gauge = "wall" }
compute.q = { formula = "a * a / b", lower = 1.5, upper = 2.5 }

[parts.INCH]
unit = "in"
measure.side = { gauge = "wall", points = 2 }
compute.drop = { formula = "range(side)", upper = 0.0010, distribution = "folded-normal" }
"""


@pytest.fixture
def batch(shop, imported):
    """Imports a row of sizes for each piece, as batch B."""
    shop.configure(PARTS)

    def run(part, heading, sizes):
        rows = np.reshape(sizes, (len(sizes), -1))
        imported(part, "B", heading, *(",".join(f"{size:.4f}" for size in row) for row in rows))

    return run


def stats(qc, *arguments):
    done = qc("stats", "B", *arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def words(qc, *arguments):
    return " ".join(qc("stats", "B", *arguments).stdout.split())


def reports(qc):
    """The text of the PDF report, and of each sheet of the workbook that gives capability."""
    for format in ("pdf", "xlsx"):
        assert qc("export", "B", "--format", format, "-o", f"b.{format}").returncode == 0
    sheets = [load_workbook("b.xlsx")[name].values for name in ("Summary", "Capability")]
    texts = [" ".join(page.extract_text() for page in PdfReader("b.pdf").pages)]
    texts += [" ".join(str(cell) for row in rows for cell in row if cell) for rows in sheets]
    return [" ".join(text.split()) for text in texts]


def normal(mean, sigma, shape):
    return np.random.default_rng(4).normal(mean, sigma, shape).round(4)


def ppk(values, lower, upper):
    return min(upper - values.mean(), values.mean() - lower) / (3 * values.std(ddof=1))


def test_a_taper_does_not_hide_in_the_mean(qc, batch):
    sizes = normal([1.983, 2.003], 0.0022, (100, 2))
    batch("TAPER", "s3_1,s3_2", sizes)
    found, out = stats(qc), (sizes < 1.980) | (sizes > 2.005)
    front, rear = (ppk(column, 1.980, 2.005) for column in sizes.T)
    assert [(p["name"], p["ppk"]) for p in found["points"]] == [
        ("front", pytest.approx(front)),
        ("rear", pytest.approx(rear)),
    ]
    assert rear < front < 0.6
    assert (found["worst_point"], found["ppk"]) == (2, pytest.approx(rear))
    assert found["capable"] is False
    assert out.all(axis=1).any()  # Such a piece counts once.
    assert sum(found["observed_rejects"].values()) == out.any(axis=1).sum()
    assert found["mean"] == pytest.approx(sizes.mean())
    pdf, summary, sheet = reports(qc)
    for text in words(qc), pdf, summary, sheet:
        assert "not capable: at rear, ppk is below 1.33" in text.lower()
        assert "normal" in text
        assert "front" in text
    assert f"Worst point rear Limits 1.980 to 2.005 mm Distribution normal Ppk {rear:.3f}" in words(
        qc
    )
    assert f"{front:.3f}" in pdf


def test_the_thin_point_of_a_graded_shell_shows(qc, batch):
    sizes = normal([1.981, 1.9725], 0.001, (60, 2))
    batch("MAIN", "s3_1,s3_2", sizes)
    found = stats(qc)
    assert found["ppk"] == pytest.approx(ppk(sizes[:, 1], 1.972, 1.990))
    assert found["observed_rejects"] == {"below": (sizes[:, 1] < 1.972).sum(), "above": 0}
    assert found["capable"] is None
    assert "no target is stated" in words(qc)
    assert stats(qc, "--target", 1)["capable"] is False


def test_a_piece_is_left_out_only_by_name_and_reason_and_both_figures_show(qc, batch):
    sizes = normal(1.981, 0.0012, 60)
    sizes[9] = 2.033
    batch("WALL", "s3", sizes)
    every, rest = (pytest.approx(ppk(s, 1.972, 1.990)) for s in (sizes, np.delete(sizes, 9)))
    before = stats(qc)
    assert (before["ppk"], before["capable"], before["every_piece"]) == (every, False, None)

    def exclude(serial, reason, *more):
        return qc("exclude", "B", serial, "--by", "QE 2", "--reason", reason, *more)

    assert exclude(10, " ").returncode == 2
    assert "no valid piece" in exclude(61, "chip").stderr
    assert "not left out" in exclude(10, "chip", "--undo").stderr
    assert exclude(10, "chip on the anvil").returncode == 0
    assert "already left out" in exclude(10, "chip").stderr
    after = stats(qc)
    assert (after["ppk"], after["capable"], after["every_piece"]["ppk"]) == (rest, True, every)
    for counted in after, after["points"][0]:
        assert counted["observed_rejects"] == {"below": 0, "above": 1}
    assert "with every piece: not capable" in after["verdict"]
    assert after["left_out"] == [
        {"batch": "B", "serial": "10", "by": "QE 2", "reason": "chip on the anvil"}
    ]
    pdf, summary, sheet = reports(qc)
    assert "Wall s3, every piece 60" in summary
    for text in words(qc), pdf, summary, sheet:
        assert "1 piece left out; with every piece: not capable; 1 piece out of limits" in text
    for text in words(qc), pdf, sheet:
        assert "Ppk, every piece" in text
        assert "chip on the anvil" in text

    assert exclude(10, "the chip was not found", "--undo").returncode == 0
    assert stats(qc) == before
    qc("batch", "release", "B", "--by", "QE 2", "--reason", "scrapped")
    assert "is released" in exclude(10, "chip").stderr


def test_concentricity_is_rayleigh_unless_another_is_asked_for(qc, batch):
    sizes = np.random.default_rng(2).rayleigh(0.0135, 50).round(3)
    batch("ROUND", "concentricity", sizes)
    found, s = stats(qc), np.sqrt(np.mean(sizes**2) / 2)
    assert (found["distribution"], found["parameters"]) == ("rayleigh", {"scale": pytest.approx(s)})
    assert found["ppk"] == pytest.approx((0.050 - 1.17741 * s) / (2.45788 * s), rel=1e-4)
    assert all("Rayleigh" in text for text in reports(qc))
    assert stats(qc, "--distribution", "normal")["ppk"] == pytest.approx(ppk(sizes, 0, 0.050))


def test_a_machine_s_run_is_consecutive_pieces(qc, batch):
    sizes = normal(1.981, 0.001, 80)
    batch("WALL", "s3", sizes)
    first = stats(qc, "--machine")
    assert first["machine"]["cmk"] == pytest.approx(ppk(sizes[:50], 1.972, 1.990))
    assert first["capable"] is None  # The part's target is for the process.
    qc("void", "B", 25, "--by", "QE 2", "--reason", "dropped")
    options = ("--machine", "--start", 21, "--pieces", 30, "--target", 1.67)
    found, run = stats(qc, *options), np.delete(sizes, 24)[20:50]
    assert (found["machine"]["first"], found["machine"]["last"], found["n"]) == ("21", "51", 30)
    assert found["machine"]["cm"] == pytest.approx(0.018 / (6 * run.std(ddof=1)))
    result = "capable: Cmk reaches 1.67; includes imported readings"
    assert f"{result} Run 30 pieces in a row, 21 to 51" in words(qc, *options)


def test_a_patrol_s_samples_are_no_run(qc, shop):
    shop.configure(PARTS.replace("capability = 1.33", "sample = { size = 2, every_minutes = 60 }"))
    shop.measure("WALL", "B", "1.980", "1.981")
    assert "not made in a row" in qc("stats", "B", "--machine").stderr


def test_a_flickering_mean_is_not_unstable(qc, batch):
    sizes = np.full((100, 3), 1.990)
    sizes[[8, 21, 31, 51, 54, 56], [0, 1, 2, 0, 1, 2]] += [-0.001, -0.001, 0.001] * 2
    batch("THREE", "s3_1,s3_2,s3_3", sizes)
    found = stats(qc)
    assert [text.partition(":")[0] for text in found["warnings"]] == ["Too coarse"]
    assert found["signals"] == []


def test_a_flickering_test_a_is_not_unstable(qc, shop):
    shop.configure(PARTS)
    gaps = ["-0.005"] * 60
    gaps[10], gaps[30], gaps[31] = "-0.004", "-0.006", "-0.004"
    shop.measure("GAP", "B", *gaps)
    found = stats(qc)
    assert [text.partition(":")[0] for text in found["warnings"]] == ["Too coarse"]
    assert found["signals"] == []


def test_an_inch_part_is_in_inches_and_its_json_in_mm(qc, batch):
    batch("INCH", "side_1,side_2", [[0.0800, 0.0801], [0.0800, 0.0803], [0.0802, 0.0800]])
    found = stats(qc)
    assert (found["characteristic"], found["distribution"]) == ("drop", "folded-normal")
    assert found["mean"] == pytest.approx(0.0002 * 25.4)
    text = words(qc)
    assert "Limits at most 0.0010 in" in text
    assert "Values 3 Mean 0.000200 in" in text
    assert "Sigma overall 0.0001000 in" in text
    assert " mm" not in text
    assert "µm" not in text
    pdf, summary, sheet = reports(qc)
    assert "Run chart, in" in pdf
    assert "upper 0.0010" in pdf
    assert "Mean (in) 0.0002" in sheet
    assert "Mean (in)" in summary


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ('capability = 133\nmeasure.D = { gauge = "wall", upper = 1 }', "such as 1.33"),
        ('measure.D = { gauge = "wall", upper = 1, distribution = "raleigh" }', "rayleigh"),
    ],
)
def test_a_mistaken_key_is_refused(qc, shop, key, message):
    shop.configure(f"[parts.P]\n{key}")
    assert message in qc("batch", "open", "B", "--part", "P", "--operator", "op 14").stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("shells", "--target", "nan"), "such as 1.33"),
        (("shells", "--pieces", 30), "Add --machine"),
        (("shells", "--machine", "--start", 4), 'no valid piece "4"'),
        (("shells", "empty", "--machine"), "Name one batch"),
        (("empty", "--machine"), "no valid pieces"),
    ],
)
def test_refusals(qc, history, arguments, message):
    done = qc("stats", *arguments, "--config", history)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_pieces_that_a_formula_gave_no_value_for_stand_beside_the_result(qc, batch):
    sizes = normal(2, 0.001, (135, 2))
    sizes[:5, 1] = 0
    batch("DIVIDED", "a,b", sizes)
    text = words(qc)
    assert "Ppk reaches 1.33; 5 pieces without a value" in text
    assert "0 of 130 pieces" in text


def test_a_graded_batch_with_a_thin_point_is_not_said_to_conform(qc, batch):
    batch("MAIN", "s3.1,s3.2", [(1.980, 1.970), (1.980, 1.979)])
    report = reports(qc)[0]
    assert "1 piece passed with a reading outside the limits" in report
    assert "conforms" not in report
