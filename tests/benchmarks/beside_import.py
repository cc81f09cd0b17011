"""The time to a verdict while a large import goes into the same database."""

import subprocess
import sys
import time
from functools import partial

from qcstation.records.access import open_ledger

from benchmarks.rigs import BASELINES, in_turns, job, percentile_99, recorder, report, scratch_shop
from support.shop import frame

QCSTATION = [sys.executable, "-m", "qcstation"]
PIECES = 200_000

with scratch_shop() as shop, scratch_shop() as other:
    with open_ledger(other.database):
        pass
    walls = shop.folder / "walls.csv"
    walls.write_text("s3\n" + "".join(f"{1.985 + n % 15 / 1000:.3f}\n" for n in range(PIECES)))
    bare = sys.executable, BASELINES / "bare_record.py", other.wire.port, other.database
    with (
        recorder(shop, *QCSTATION, "record", "--json", *job(shop, "ONE")) as ours,
        recorder(other, *bare) as theirs,
    ):
        command = [*QCSTATION, "import", walls, *job(shop, "ONE", "imported")]
        importer = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        is_writing = False
        while not is_writing:
            time.sleep(0.2)
            assert importer.poll() is None
            with shop.records() as records:
                is_writing = records.find_batch("imported")
        times = in_turns(partial(ours, frame("1.990")), partial(theirs, frame("1.990")), 500)
        assert importer.poll() is None, "the import must outlast the measuring"
        importer.kill()
        importer.wait()
report("record beside an import, against bare", *times, 2)
report("the same, 99th percentile", *times, 3, percentile_99)
