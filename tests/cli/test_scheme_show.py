import json
import re

import pytest
from pypdf import PdfReader

from support.schemes import MAIN, ROD, saved


def chart(qc, scheme):
    assert qc("scheme", "show", scheme, "--pdf", "chart.pdf").returncode == 0
    return [" ".join(page.extract_text().split()) for page in PdfReader("chart.pdf").pages]


def test_rows_are_journals(qc):
    assert "\nA C+C D+D E+E\n" in re.sub(
        r" *([+\n]) *", r"\1", re.sub(" +", " ", qc("scheme", "show", "iso13778-4").stdout)
    )


def test_a_terminal_gets_the_paints(qc, monkeypatch):
    for name, value in {"FORCE_COLOR": "1", "COLORTERM": "truecolor", "TERM": "xterm"}.items():
        monkeypatch.setenv(name, value)
    monkeypatch.delenv("NO_COLOR", raising=False)
    shown = qc("scheme", "show", saved(MAIN)).stdout
    assert "48;2;255;136;0m 04 " in shown
    assert "Main [/x] <b>" in shown


@pytest.mark.parametrize("columns", [40, 80])
def test_the_fine_matrix_is_whole_at_any_width(qc, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    shown = qc("scheme", "show", "iso13778-6").stdout
    assert len(re.findall(r"[A-D]\+[A-D]", shown)) == 19 * 19
    assert max(map(len, shown.splitlines())) <= columns


def test_json(qc):
    shown = json.loads(qc("scheme", "show", saved(ROD), "--json").stdout)
    assert shown["wall"]["mid"] == {"lower": 1.978, "upper": 1.984, "colour": "green"}
    assert shown["pairs"]["2"]["A"] == [["mid", "thick"]]


def test_the_wall_chart_of_a_matrix_is_one_page(qc):
    (page,) = chart(qc, "iso13778-5")
    assert page.count("or A+C") == 3
    assert all(text in page for text in ("50.006 to 50.012", "1.984 to 1.990", "yellow"))


def test_the_wall_chart_shows_a_plants_conventions(qc):
    (page,) = chart(qc, saved(MAIN))
    wanted = ("Main [/x] <b>", "the thicker, goes on top", "4.012 to 4.023", "grün", "unpainted")
    assert all(text in page for text in wanted)


def test_the_wall_chart_of_the_fine_matrix_lists_its_bands(qc):
    assert "4.015 to 4.018 A+A" in chart(qc, "iso13778-6")[1]


def test_the_wall_chart_of_a_flawed_scheme_says_so(qc):
    (page,) = chart(qc, saved(ROD, '2.A = ["mid+thick"]', ""))
    assert "DO NOT ASSEMBLE" in page


def test_a_wall_chart_cannot_overwrite_its_scheme(qc):
    assert qc("scheme", "show", saved(ROD), "--pdf", "plant.toml").returncode == 2


def test_an_empty_list_of_pairs_is_a_missing_cell(qc):
    result = qc("scheme", "check", saved(ROD, '["mid+thick"]', "[]"))
    assert result.returncode == 1
    assert "Cell 2.A (housing 2, journal A) has no pair" in result.stdout


def test_an_ungraded_part_has_no_colour_on_the_chart(qc):
    (page,) = chart(qc, "iso13778-1")
    assert page.count("A ungraded") == 2


def test_the_matrix_comes_last(qc):
    assert re.search(r"[A-D]\+[A-D]", qc("scheme", "show", "iso13778-6").stdout.splitlines()[-1])


def test_a_shared_edge_is_explained_by_size(qc):
    assert "the grade of smaller size" in chart(qc, "iso13778-5")[0]
