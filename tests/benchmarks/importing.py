"""Time and peak memory of `qcstation import`: python tests/benchmarks/importing.py [READINGS]

One reading a piece, each with a long serial, is the worst case for memory. Needs Linux.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

STATION = """
[gauges.wall]
protocol = "keyboard"
unit = "mm"
[parts.MAIN]
scheme = "iso13778-5"
measure.s3 = { gauge = "wall" }
"""


def write(path, count):
    rows = ((f"2611-07-{n:08}", (1972 + n % 13) / 1000) for n in range(count))
    if path.suffix == ".csv":
        with path.open("w") as file:
            file.write("serial,s3\n")
            file.writelines(f"{serial},{size}\n" for serial, size in rows)
        return
    import xlsxwriter

    # Shared texts and row heights, as spreadsheets save them.
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["serial", "s3"])
        for number, row in enumerate(rows, 1):
            sheet.set_row(number, 13)
            sheet.write_row(number, 0, row)


def measure(kind, count):
    with TemporaryDirectory() as folder:
        Path(folder, "station.toml").write_text(STATION)
        table = Path(folder, f"readings.{kind}")
        # In a process of its own, since a child starts with its parent's peak memory.
        subprocess.run([sys.executable, __file__, str(count), table], check=True)
        command = [sys.executable, "-m", "qcstation", "import", table, "--config", folder]
        command += ["--part", "MAIN", "--batch", "B", "--operator", "QE 2", "--json"]
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
        assert status == 0
        seconds = time.perf_counter() - start
    cpu, peak = usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6
    print(f"{kind:4} {count:9,} readings {seconds:6.1f} s, {cpu:6.1f} s CPU, {peak:4.0f} MB")
    return cpu / count


if __name__ == "__main__":
    readings = int(sys.argv[1]) if sys.argv[1:] else 1_000_000
    if sys.argv[2:]:
        write(Path(sys.argv[2]), readings)
    else:
        for kind in ("csv", "xlsx"):
            small, large = measure(kind, readings // 10), measure(kind, readings)
            print(f"{kind:4} CPU a reading, at ten times the input: {large / small:.2f} times")
