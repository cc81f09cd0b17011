"""Q-DAS files, read back with aqdefreader, which shares no code with us."""

from datetime import datetime
from pathlib import Path

from aqdefreader import DfqFile


def lines(path):
    data = Path(path).read_bytes()
    text = data.decode("utf-8-sig" if data.startswith(b"\xef\xbb\xbf") else "cp1252")
    assert text.endswith("\r\n")
    assert "\n" not in text.replace("\r\n", "")
    return text.split("\r\n")


def characteristics(path):
    [part] = DfqFile(lines(path)).get_parts()
    return part.get_characteristics()


def values(characteristic):
    return [(each.value, each.attribute) for each in characteristic.get_measurements()]


def test_each_point_is_a_characteristic_and_void_pieces_are_marked(exported):
    path = exported("dfq", "shells")
    first, second = characteristics(path)
    assert values(first) == [
        (1.975, 0),
        (1.980, 0),
        (1.993, 0),
        (1.981, 129),
        (1.986, 129),
        (1.982, 0),
    ]
    assert values(second) == [(1.974, 0), (1.970, 0), (1.991, 0), (1.985, 129), (1.983, 0)]
    assert [first.get_data(key) for key in ("K2110", "K2111", "K2142")] == ["1.972", "1.990", "mm"]
    assert first.get_measurements()[0].batch_no == "#shells"
    assert lines(path)[:2] == ["K0100 2", "K1001 MAIN"]
    assert [line[8:] for line in lines(path) if line.startswith("K0014/0")] == list("12345")


def keys_of(path, key):
    return [line.split(" ", 1)[1] for line in lines(path) if line.startswith(key)]


def test_it_names_the_asset_the_customer_the_standing_and_flagged_pieces(exported):
    path = exported("dfq", "shells")
    assert (keys_of(path, "K2401"), keys_of(path, "K2402")) == (["G-0412"] * 2, ["wall"] * 2)
    assert keys_of(path, "K1062") == ["Łódź Ελλάς Моторы"]
    assert keys_of(path, "K2022") == ["3", "3"]
    assert keys_of(path, "K0009")[0] == "flagged: s3 point 2 low by 2 µm"
    assert keys_of(path, "K0059") == ["fail"]
    assert set(keys_of(path, "K0060")) == {"released, qualified"}
    assert keys_of(path, "K1900")[0].startswith("RELEASED WITH RESERVATIONS")


def test_each_revision_is_a_part_with_its_own_values(qc, shop, imported):
    for batch, revision, size in (("1", "A", "1.991"), ("2", "B", "1.992"), ("3", "A", "1.993")):
        part = f'[parts.P]\nrevision = "{revision}"\nmeasure.D = {{ gauge = "wall", upper = 2 }}'
        shop.configure(part)
        imported("P", batch, "D", size)
    qc("export", "--part", "P", "-o", "p.dfq")
    found = {
        part.get_data("K1042"): [values(each) for each in part.get_characteristics()]
        for part in DfqFile(lines("p.dfq")).get_parts()
    }
    assert found == {"A": [[(1.991, 0), (1.993, 0)]], "B": [[(1.992, 0)]]}
    assert (keys_of("p.dfq", "K2402"), keys_of("p.dfq", "K0009")) == ([], ["imported"] * 3)


def test_nominal_allowances_and_a_natural_bound(qc, shop, imported):
    shop.configure("""
[parts.P]
measure.B = { gauge = "block", points = 2, nominal = 20, tolerance = [-0.3, 0.1] }
compute.taper = { formula = "range(B)", upper = 0.004 }
""")
    imported("P", "1", "B_1,B_2", "20.0005,20.001")
    qc("export", "1", "-o", "p.dfq")
    width, _, taper = characteristics("p.dfq")
    expected = {"K2101": "20.000", "K2112": "-0.300", "K2113": "0.100", "K2120": 1, "K2022": 4}
    assert {key: width.get_data(key) for key in expected} == expected
    assert [taper.get_data(key) for key in ("K2110", "K2120", "K2121")] == ["0.000", 2, 1]


def test_one_limit_and_a_check(exported):
    size, check = characteristics(exported("dfq", "pins"))
    assert "K2110" not in size.get_data_keys()
    assert (size.get_data("K2120"), size.get_data("K2121"), check.get_data("K2004")) == (0, 1, 1)
    counts = [(each.subgroup_size, each.error_count) for each in check.get_measurements()]
    assert counts == [(1000, 0), (1000, 1)]


def test_other_limits_make_another_characteristic(qc, shop, imported):
    for batch, upper, size in (("A", "12.000", "11.995"), ("B", "12.010", "12.005")):
        shop.configure(f'[parts.P]\nmeasure.D = {{ gauge = "block", upper = {upper} }}')
        imported("P", batch, "D,time", f"{size},2024-03-25 08:15:30")
    qc("export", "--part", "P", "-o", "p.dfq")
    old, new = characteristics("p.dfq")
    assert (old.get_data("K2111"), values(old)) == ("12.000", [(11.995, 0)])
    assert (new.get_data("K2111"), values(new)) == ("12.010", [(12.005, 0)])
    assert new.get_measurements()[0].datetime == datetime.fromisoformat("2024-03-25 08:15:30")


def test_the_longest_names_go_whole_into_the_text_field(qc, imported):
    batch, serial = "Ж" * 120, "7" * 120
    imported("ONE", batch, "serial,s3", f"{serial},1.990")
    qc("export", batch, "-o", "long.dfq")
    assert Path("long.dfq").read_bytes().startswith(b"\xef\xbb\xbf")
    written = lines("long.dfq")
    keys = dict(line.split(" ", 1) for line in written if line.startswith("K"))
    assert keys["K0009/0"] == f"K0006={batch}|K0014={serial}"
    assert len(keys["K0009/0"]) <= 255
    assert len(keys["K0014/0"]) <= 40
    [piece] = (line for line in written if "\x14" in line)
    assert len(piece.split("\x14")[4]) <= 14
