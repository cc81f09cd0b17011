import json

import pytest


def ends(shown):
    return shown["lower"], shown["upper"]


def test_limits_as_json(qc):
    shown = json.loads(qc("limits", "ISO 3547 - 30 A 34 x 20 - S5", "--json").stdout)
    assert shown["characteristics"] == {
        "s3": {"lower": 1.985, "upper": 2.0, "source": "ISO 3547-1:2006 Table 5"},
        "D_o": {"lower": 34.045, "upper": 34.085, "source": "ISO 3547-1:2006 Table 7"},
        "B": {"lower": 19.75, "upper": 20.25, "source": "ISO 3547-1:2006 Table 2"},
    }
    assert ends(shown["housing"]) == (34, 34.025)
    assert ends(shown["installed_bore"]) == (30, 30.055)
    assert (shown["ring_gauge"], shown["swell"]) == (34.013, 0.00875)
    assert shown["roughness_um"]["bore"] == 0.8
    assert shown["steel_layer"] is None
    assert "steel" in shown["notes"][0]


def test_edition_and_backing_are_options(qc):
    done = qc("limits", "200 A 205 x 100", "--edition", "1999", "--backing", "steel", "--json")
    shown = json.loads(done.stdout)
    assert ends(shown["characteristics"]["D_o"]) == (205.125, 205.225)
    assert shown["ring_gauge"] is None
    assert shown["steel_layer"] == {"nominal": {"lower": 1.8, "upper": 2.05}, "tolerance": 0.2}


@pytest.mark.parametrize(
    ("command", "lines"),
    [
        (
            "limits F30 B 34 x 16 - P1 - AC",
            [
                "Wall s3 1.970 to 2.005 ISO 3547-1:2006 Table 5",
                "Flange diameter D_fl 41.200 to 43.000 ISO 3547-1:2006 Table 3",
                "Flange radius at most 2.000 ISO 3547-1:2006 Table 3",
                "Swell of a steel housing about 0.009 ISO 3547-1:2006 clause 7",
                "Inside chamfer 0.100 to 0.700 ISO 3547-1:2006 Table 4",
                "Roughness, bore Ra 1.6 µm ISO 3547-1:2006 Table 9",
            ],
        ),
        (
            "limits 30 W 34 x 20 --edition 1999",
            [
                "Concentricity at most 0.050 ISO 3547-1:1999 Table 4",
                "Ring gauge 34.013 ISO 3547-1:1999 Table 5",
                "Steel layer s1, nominal 1.300 to 1.550 ISO 3547-1:1999 Table 3",
            ],
        ),
        (
            "fit 200 PSI 1,12",
            [
                "Shaft 199.796 to 199.825 mm -175 / -204 µm ISO 12129-1:1995 Table 1, IT6",
                "Bore 200.000 to 200.046 mm +46 / 0 µm ISO 12129-1:1995 Table 1, H7",
                "Clearance 0.175 to 0.250 mm 175 to 250 µm diametral",
            ],
        ),
    ],
)
def test_people_get_a_table_and_need_no_quotes(qc, command, lines):
    printed = qc(*command.split()).stdout.splitlines()
    assert set(lines) <= {" ".join(line.split()) for line in printed}
    assert max(map(len, printed)) <= 80


def test_fit_as_json(qc):
    shown = json.loads(qc("fit", "Ø200 PSI 1,12", "--json").stdout)
    assert ends(shown["shaft"]) == (199.796, 199.825)
    assert ends(shown["bore"]) == (200, 200.046)
    assert shown["clearance"] == {"lower": 0.175, "upper": 0.25}
    assert shown["notes"] == []


@pytest.mark.parametrize("arguments", [("limits", "4 D 5 x 4"), ("fit", "28 PSI 0.56")])
def test_a_refusal_exits_2_and_prints_no_result(qc, arguments):
    done = qc(*arguments, "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert "is undefined" in done.stderr
