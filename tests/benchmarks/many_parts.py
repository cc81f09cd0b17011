"""How much longer a station of 2,000 parts takes to start than one of 20."""

import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.rigs import ROOT, in_turns, report

QCSTATION = [sys.executable, "-m", "qcstation"]
GAUGE = '[gauges.hand]\nprotocol = "keyboard"\nunit = "mm"\n'


def on_one_scheme(number):
    return 'scheme = "iso13778-6"\nmeasure.s3 = { gauge = "hand", points = 2 }'


def with_its_own_designation(number):
    width, inside = divmod(number, 100)
    return (
        f'designation = "ISO 3547 - {45 + inside} B {50 + inside} x {20 + width} - P1"\n'
        'measure.s3 = { gauge = "hand" }\nmeasure.D_o = { gauge = "hand" }'
    )


def write_station(folder, part, count):
    folder.mkdir()
    parts = "".join(f"[parts.P{number}]\n{part(number)}\n" for number in range(count))
    (folder / "station.toml").write_text(GAUGE + parts)
    return folder


def record_until_ready(folder):
    start = time.perf_counter()
    command = [*QCSTATION, "record", "--part", "P1", "--batch", "L1", "--operator", "op 14"]
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=folder, **pipes) as process:
        assert b"ready\n" in process.stderr  # which reads up to that line
        seconds = time.perf_counter() - start
        process.terminate()
    return seconds


def doctor(folder):
    start = time.perf_counter()
    subprocess.run([*QCSTATION, "doctor"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


for kind, part in ("one scheme", on_one_scheme), ("designations", with_its_own_designation):
    with TemporaryDirectory(dir=ROOT / ".venv") as scratch:
        many, few = (write_station(Path(scratch, str(n)), part, n) for n in (2000, 20))
        for name, run in ("record", record_until_ready), ("doctor", doctor):
            times = in_turns(partial(run, many), partial(run, few), 7)
            report(f"{name}, 2,000 parts to 20, {kind}", *times, 1.5)
