"""Time and peak memory of every export.

    PYTHONPATH=tests python -m benchmarks.export [READINGS [FORMAT...]]

CSV is set against pandas.read_sql and to_csv of the same rows, and the whole workbook against
DataFrame.to_excel of the readings alone. One reading a piece, each with a long serial, is the worst
case for the exports. The default is 200,000 readings, and memory is bounded at a million.
Needs Linux.
"""

import os
import random
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.rigs import report

STATION = """
[gauges.wall]
protocol = "keyboard"
unit = "mm"
[parts.MAIN]
scheme = "iso13778-5"
measure.s3 = { gauge = "wall" }
"""

# The export's stored columns only: pandas is spared the limits, the voids and the guarding.
PANDAS = """
import sqlite3, pandas
pandas.read_sql('''
    SELECT b.name, p.serial, r.characteristic, r.point, r.value / 1e6, r.verdict, p.verdict,
           p.grade, p.colour, r.gauge, r.operator, coalesce(p.measured, r.time), p.flag, b.part,
           b.station_name, p.station || '-' || p.piece, r.source, r.raw
    FROM piece p
    CROSS JOIN reading r ON r.station = p.station AND r.seq BETWEEN p.piece AND p.seq
    CROSS JOIN batch b ON b.station = p.station AND b.seq = p.batch
''', sqlite3.connect("records.db")).to_csv("pandas.csv", index=False, encoding="utf-8-sig")
"""

# The readings are those of the CSV export. Only the call is timed, with the faster of pandas' two
# writers: once as they are, and once without the columns that this batch leaves empty.
TO_EXCEL = """
import time, pandas, xlsxwriter
readings = pandas.read_csv("out.csv")
for frame in (readings, readings.dropna(axis="columns", how="all")):
    start = time.process_time()
    frame.to_excel("pandas.xlsx", index=False, engine="xlsxwriter")
    print(time.process_time() - start)
"""
TO_EXCEL_READINGS = 40_000
"""pandas holds every cell in memory, and takes ten minutes over a million rows."""

QCSTATION = ["-m", "qcstation"]


def fill(folder, count):
    Path(folder, "station.toml").write_text(STATION)
    chance = random.Random(1)
    with Path(folder, "in.csv").open("w") as file:
        file.write("serial,s3\n")
        file.writelines(f"2611-07-{n:08},{chance.gauss(1.981, 0.003):.4f}\n" for n in range(count))
    options = ["--part", "MAIN", "--batch", "B", "--operator", "QE 2"]
    run(folder, *QCSTATION, "import", "in.csv", *options)


def run(folder, *arguments):
    """Seconds on the clock, seconds of CPU, and peak megabytes."""
    start = time.perf_counter()
    child = subprocess.Popen([sys.executable, *arguments], cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, arguments
    cpu = usage.ru_utime + usage.ru_stime
    return time.perf_counter() - start, cpu, usage.ru_maxrss * 1024 / 1e6


def measure(count, formats):
    jobs = {"pandas": ["-c", PANDAS]}
    for format in formats:
        jobs[format] = [*QCSTATION, "export", "B", "--format", format, "-o", f"out-{format}"]
    if "json" in formats:
        jobs["verify"] = [*QCSTATION, "verify", "out-json"]
    spent = {}
    with TemporaryDirectory() as folder:
        fill(folder, count)
        for name, job in jobs.items():
            seconds, spent[name], peak = run(folder, *job)
            print(
                f"{name:6} {count:9,} readings {seconds:6.1f} s, {spent[name]:6.1f} s CPU"
                f" ({spent[name] / spent['pandas']:5.2f} times pandas), {peak:4.0f} MB",
                flush=True,
            )
    return spent


def xlsx_against_to_excel(count):
    """Start-up is taken to be the export of 100 readings, which loads the same libraries."""
    export = [*QCSTATION, "export", "B", "-o"]
    with TemporaryDirectory() as few, TemporaryDirectory() as folder:
        fill(few, 100)
        fill(folder, count)
        run(folder, *export, "out.csv")
        start_up, whole = (
            statistics.median(run(each, *export, "out.xlsx")[1] for _ in range(3))
            for each in (few, folder)
        )
        theirs = subprocess.check_output([sys.executable, "-c", TO_EXCEL], cwd=folder).split()
    works = (f"xlsx of {count:,} readings, CPU less start-up", "  against the filled columns only")
    for work, baseline in zip(works, theirs, strict=True):
        report(work, [whole - start_up], [float(baseline)], 0.25)


if __name__ == "__main__":
    readings = int(sys.argv[1]) if sys.argv[1:] else 200_000
    formats = sys.argv[2:] or ["csv", "dfq", "json", "pdf", "labels", "xlsx"]
    small, large = measure(readings // 10, formats), measure(readings, formats)
    for name in large:
        print(f"{name:6} CPU at ten times the input: {large[name] / small[name]:.1f} times")
    if "xlsx" in formats:
        xlsx_against_to_excel(min(readings, TO_EXCEL_READINGS))
