"""CPU time and peak memory of `qcstation import`: python tests/benchmarks/importing.py [READINGS]

It is compared with a bare loop over the same CSV, each less its start-up. One reading a piece, each
with a long serial, is the worst case for memory. The other files are a tenth as long. Needs Linux.
"""

import os
import subprocess
import sys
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
BARE = Path(__file__).with_name("baselines") / "bare_import.py"
LINES = {
    "pieces.csv": ("serial,s3\n", "{serial},{size}\n"),
    "all-different.csv": ("serial,s3\n", "{serial},{fine:.9f}\n"),
    "readings.csv": ("serial,characteristic,value\n", "{serial},s3,{size}\n"),
    "values.dfq": ("K0100 1\nK1001 MAIN\nK2002/1 s3\n", "{size}\x140\nK0014/0 {serial}\n"),
}


def write(path, count):
    rows = ((f"2611-07-{n:08}", (1972 + n % 13) / 1000, 1.972 + n / 1e8) for n in range(count))
    if path.name in LINES:
        top, line = LINES[path.name]
        with path.open("w") as file:
            file.write(top)
            file.writelines(line.format(serial=s, size=size, fine=fine) for s, size, fine in rows)
        return
    import xlsxwriter

    # Shared texts and row heights, as spreadsheets save them.
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["serial", "s3"])
        for number, row in enumerate(rows, 1):
            sheet.set_row(number, 13)
            sheet.write_row(number, 0, row[:2])


def run(name, count, *, bare=False):
    """The CPU seconds and the peak megabytes of one import."""
    with TemporaryDirectory() as folder:
        Path(folder, "station.toml").write_text(STATION)
        table = Path(folder, name)
        # In a process of its own, since a child starts with its parent's peak memory.
        subprocess.run([sys.executable, __file__, str(count), table], check=True)
        command = [sys.executable, "-m", "qcstation", "import", table, "--config", folder]
        command += ["--part", "MAIN", "--batch", "B", "--operator", "QE 2", "--json"]
        if bare:
            command = [sys.executable, BARE, table, Path(folder, "bare.db")]
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        assert status == 0
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def measure(name, count, *, bare=False):
    """Prints and gives the microseconds for a reading."""
    start_up, _ = run(name, 1, bare=bare)
    cpu, peak = run(name, count, bare=bare)
    each = (cpu - start_up) / count * 1e6
    print(
        f"{'bare loop' if bare else name:17} {count:9,} readings {each:6.1f} µs each {peak:4.0f} MB"
    )
    return each


if __name__ == "__main__":
    readings = int(sys.argv[1]) if sys.argv[1:] else 1_000_000
    if sys.argv[2:]:
        write(Path(sys.argv[2]), readings)
    else:
        bare = measure("pieces.csv", readings, bare=True)
        large, small = measure("pieces.csv", readings), measure("pieces.csv", readings // 10)
        print(f"Import takes {large / bare:.2f} times as long as the bare loop.")
        print(f"A reading takes {large / small:.2f} times as long at ten times the input.")
        for other in ("all-different.csv", "readings.csv", "values.dfq", "pieces.xlsx"):
            measure(other, readings // 10)
