from pathlib import Path

import pytest
from pydantic import TypeAdapter

from qcstation.schemes.scheme import Scheme
from qcstation.schemes.scheme_file import BUILT_IN, load_scheme

from support.schemes import MAIN, ROD, loaded, saved


@pytest.mark.parametrize("name", [*BUILT_IN, "plant.toml"])
def test_a_scheme_survives_json(name):
    saved(MAIN)
    scheme, adapter = load_scheme(name), TypeAdapter(Scheme)
    assert adapter.validate_json(adapter.dump_json(scheme)) == scheme


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_notepad_is_found_in_its_folder(encoding):
    Path("schemes").mkdir()
    Path("schemes/main.toml").write_text(MAIN, encoding, newline="\r\n")
    assert load_scheme("main.toml", Path("schemes")) == loaded(MAIN)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("1.972, upper = 1.978", "1.978, upper = 1.972", "wall.thin: The range is reversed"),
        ("1.972", "1,972", "decimal comma"),
        ("1.972", "-0.028", "wall.thin.lower: Expected the whole size"),
        ("mid+thick", "mid+thik", 'pairs.2.A: There is no wall grade "thik". Did you mean "thick"'),
        ("mid+thick", "mid", 'pairs.2.A: "mid" is not a pair'),
        ("2.A", "02.A", 'no housing grade "02"'),
        ("2.A", "2.B", 'no journal grade "B"'),
        ("2.A", '"2.A"', "a dot, then"),
        ('colour = "green"', 'color = "green"', 'Did you mean "colour"'),
        (
            '"green"',
            '"gren"',
            'wall.mid.colour: The colour "gren" is unknown. Did you mean "green"',
        ),
        ('"green"', '"red+red+red+red"', "4 marks"),
        ("A = { lower = 46.000, upper = 46.006 }", "", "journal: It has 0 grades"),
        ("lower = 0.026, ", "", "clearance.lower: This key is missing"),
        ("lower = 1.978, upper = 1.984, ", "", "wall.mid: Other grades here have sizes"),
        ("[wall]", "[upper_wall]\nA = {}\n[wall]", "upper_wall: [wall] is for both shells"),
        ("thin =", '"thin\\u001b" =', "control character"),
        ("", "swel = 0", 'Did you mean "swell"'),
        ("", "swell = -0.001", "swell: Swell is growth"),
        ("", "resolution = 0", "resolution: Expected a step"),
        ("", "resolution = 0.1", "No size rounded to 0.100"),
        ("", "resolution = { bore = 0.001 }", "resolution.bore: Unknown key"),
        ("", 'edge = "upper"', "smaller, larger"),
        ("", "expansion = { housing = 23e-6 }", "expansion.housing"),
        ("", "difference.a = { lower = 4, upper = 5 }", "Keep one of the two"),
    ],
)
def test_a_mistake_is_named_with_its_place(qc, old, new, said):
    result = qc("scheme", "check", saved(ROD, old, new))
    assert result.returncode == 2
    assert "plant.toml: " in result.stderr
    assert said in result.stderr


def test_a_grade_may_have_a_sign_in_its_name():
    text = ROD.replace("thin =", '"-1" =').replace("thick =", '"+1" =')
    scheme = loaded(text.replace("thin", "-1").replace("thick", "+1"))
    assert scheme.cell("1", "A") == (("mid", "mid"), ("-1", "+1"))


@pytest.mark.parametrize(
    ("top", "first"), [("thicker", "thick"), ("thinner", "thin"), ("first", "thin")]
)
def test_which_shell_goes_on_top(top, first):
    assert loaded(ROD, new=f'top = "{top}"').cell("1", "A")[1][0] == first
