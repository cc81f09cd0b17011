"""What holds for every format, and the CSV."""

import csv
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from qcstation.errors import Refusal
from qcstation.exports.formats import FORMATS, export
from qcstation.records.listings import batches_in
from qcstation.records.period import Period

HOSTILE = "=1+1 <b>&F ../x"


def rows(path, **dialect):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, **dialect))


def cells(table, *names):
    return [tuple(row[name] for name in names) for row in table]


def test_csv_keeps_every_reading_and_says_which_count(exported):
    path = exported("csv", "shells")
    assert path.read_bytes().startswith(b"\xef\xbb\xbfbatch,serial,")
    table = rows(path)
    assert cells(table, "serial", "value_mm", "verdict", "piece_verdict", "grade", "status") == [
        ("1", "1.975", "pass", "pass", "A", "valid"),
        ("1", "1.974", "pass", "pass", "A", "valid"),
        ("2", "1.980", "pass", "pass", "B", "valid"),
        ("2", "1.970", "fail", "pass", "B", "valid"),
        ("3", "1.989", "pass", "fail", "", "void"),
        ("3", "1.993", "fail", "fail", "", "valid"),
        ("3", "1.991", "fail", "fail", "", "valid"),
        ("", "1.981", "pass", "abandoned", "", "void"),
        ("4", "1.986", "pass", "pass", "C", "void"),
        ("4", "1.985", "pass", "pass", "C", "void"),
        ("5", "1.982", "pass", "pass", "B", "valid"),
        ("5", "1.983", "pass", "pass", "B", "valid"),
    ]
    assert table[4]["void_reason"].startswith("withdrawn by op 14")
    assert table[7]["void_reason"].startswith("abandoned")
    assert table[8]["void_reason"] == "voided by QE 2: dropped"
    assert table[3]["flags"] == "s3 point 2 low by 2 µm"
    assert cells(table[:1], "lower_mm", "upper_mm", "station", "raw") == [
        ("1.972", "1.990", "bench-1", r"01A+0001.975\r")
    ]
    assert len({row["piece_id"] for row in table}) == 6


def test_a_corrected_size_can_be_worked_out_again_from_its_row(exported):
    size, check, *_ = rows(exported("csv", "pins"))

    def number(name):
        return Decimal(size[name])

    def growth(of):
        return 1 + number(f"{of}_expansion") * (number(f"{of}_temperature_c") - 20) / 10**6

    warm = number("master_mm") * growth("master") + number("indicated_mm") - number("zero_mm")
    assert round(warm / growth("part"), 6) == number("value_mm") == Decimal("11.993621")
    assert (size["lower_mm"], size["upper_mm"]) == ("", "12.010")
    assert "drifted by 5 µm" in size["flags"]
    assert (check["value_mm"], check["raw"], check["verdict"]) == ("", "go", "pass")


@pytest.mark.parametrize(
    ("options", "separator", "size"), [((), ",", "-0.004"), (("--decimal-comma",), ";", "-0,004")]
)
def test_text_is_guarded_and_numbers_are_not(exported, options, separator, size):
    table = rows(exported("csv", HOSTILE, *options), delimiter=separator)
    assert [row["serial"] for row in table] == ["007", "'@A1,\";", "'-2+3"]
    assert cells(table[:1], "batch", "characteristic", "value_mm") == [(f"'{HOSTILE}", "'=h", size)]


@pytest.mark.parametrize("format", [f.name for f in FORMATS.values() if not f.one_batch])
@pytest.mark.parametrize("batch", ["empty", "pins", "looks", HOSTILE])
def test_odd_batches_export_under_a_harmless_name(qc, history, tmp_path, format, batch):
    database = (history / "records.db").as_posix()
    (tmp_path / "station.toml").write_text(f"[station]\ndatabase = '{database}'")
    done = qc("export", batch, "--format", format)
    assert done.returncode == 0, done.stderr
    [file] = (tmp_path / "exports").iterdir()
    assert file.stat().st_size
    assert str(file) in done.stdout


def test_default_names_tell_batches_apart():
    names = ("2611/07", "2611 07", "2611_07", "2611_07-labels", "x" * 61, "x" * 62)
    files = [FORMATS[format].file_name(name) for name in names for format in ("pdf", "labels")]
    assert len(set(files)) == 12
    assert files[4:6] == ["2611_07.pdf", "2611_07-labels.pdf"]


def test_a_period_takes_the_pieces_measured_in_it(qc, shop, imported):
    days = ("2024-03-01 23:59:59", "2024-03-02 00:00:00", "2024-03-02 23:59:59", "2024-03-03 00:00")
    imported("ONE", "march", "s3,time", *(f"1.990,{day}" for day in days))
    imported("ONE", "april", "s3,time", "1.990,2024-04-01 12:00")
    imported("MAIN", "other", "s3_1,s3_2,time", "1.980,1.980,2024-03-02 12:00")
    qc("export", "--from", "2024-03-02", "--to", "2024-03-02", "--part", "ONE", "-o", "a.csv")
    assert cells(rows(Path("a.csv")), "batch", "serial") == [("march", "2"), ("march", "3")]
    with shop.records() as records:
        found = batches_in(records, Period.parse("2024-03-02", "2024-03-31"))
        assert [batch.name for batch in found] == ["march", "other"]


@pytest.mark.parametrize("format", [f.name for f in FORMATS.values() if not f.one_batch])
def test_progress_rises_and_a_failure_keeps_the_old_file(shop, imported, format, monkeypatch):
    monkeypatch.setattr("qcstation.exports.content.selection._PROGRESS_EVERY", 1)
    for batch in "AB":
        imported("ONE", batch, "s3", "1.990", "1.991")
    path, shares = shop.folder / "out" / "file", []
    path.parent.mkdir()

    def cancel(share):
        if share > 0.4:
            raise KeyboardInterrupt

    with shop.records() as records:
        export(records, records.batches(), FORMATS[format], path, progress=shares.append)
        before = path.read_bytes()
        with pytest.raises(KeyboardInterrupt):
            export(records, records.batches(), FORMATS[format], path, progress=cancel)
    assert len(shares) > 2
    assert [round(share, 9) for share in shares] == sorted(round(share, 9) for share in shares)
    assert shares[-1] == 1
    assert [file.read_bytes() for file in path.parent.iterdir()] == [before]


@pytest.mark.parametrize(
    "name", ["records.db", "records.db-wal", "station.toml", "backup.db", "station.txt", "link.csv"]
)
def test_the_records_and_the_station_file_are_never_replaced(shop, imported, name):
    imported("ONE", "A", "s3", "1.990")
    shutil.copy(shop.database, "backup.db")
    shutil.copy(shop.config, "station.txt")
    Path("link.csv").symlink_to(shop.database)
    with shop.records() as records, pytest.raises(Refusal, match="never replaces"):
        export(records, records.batches(), FORMATS["csv"], Path(name))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "Name a batch"),
        (("shell",), 'no batch "shell"'),
        (("shells", "--format", "xls"), 'Did you mean "xlsx"'),
        (("shells", "--format", "csv", "-o", "a.pdf"), "ending .csv"),
        (("shells", "-o", "a.xlsx", "--decimal-comma"), "is for csv"),
        (("shells", "-o", "nowhere/a.xlsx"), "folder does not exist"),
        (("--part", "MAN"), 'Did you mean "MAIN"'),
        (("--to", "2001-01-01"), "no batch with pieces from the start to 2001-01-01"),
        (("pins", "--format", "certificate", "-o", "a.pdf"), "only a released batch"),
        (("shells", "pins", "--format", "certificate", "-o", "a.pdf"), "one whole batch"),
        (("shells", "--from", "2020-01-01", "--format", "certificate", "-o", "a.pdf"), "no period"),
        (("shells", "--sign", "-o", "a.pdf"), "both --sign and --by"),
        (("shells", "pins", "-o", "a.dfq"), "holds one part"),
    ],
)
def test_refusals(qc, history, tmp_path, arguments, message):
    done = qc("export", *arguments, "--config", history)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert message in done.stderr


@pytest.mark.parametrize("format", ["csv", "xlsx", "dfq", "json"])
def test_running_out_of_room_gives_one_message_and_no_file(imported, format):
    resource = pytest.importorskip("resource")
    imported("ONE", "A", "s3", *["1.990"] * 1000)
    done = subprocess.run(
        [sys.executable, "-B", "-m", "qcstation", "export", "A", "--format", format],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000)),
        capture_output=True,
        text=True,
    )
    [message] = done.stderr.splitlines()
    assert (done.returncode, list(Path("exports").iterdir())) == (2, [])
    assert "Cannot write" in message


def test_the_ending_chooses_the_format(qc, history):
    qc("export", "shells", "-o", "A.PDF", "--config", history)
    assert Path("A.PDF").read_bytes().startswith(b"%PDF")


def test_no_format_s_library_is_loaded_before_it_is_used():
    code = (
        "import sys, qcstation.exports.formats, qcstation.exports.json_archive; print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "reportlab", "xlsxwriter"} & set(loaded)


def test_the_help_names_and_describes_every_format(qc, monkeypatch):
    monkeypatch.setenv("COLUMNS", "400")
    shown = " ".join(qc("export", "--help").stdout.split())
    for format in FORMATS.values():
        assert f"{format.name}: {format.description}" in shown
