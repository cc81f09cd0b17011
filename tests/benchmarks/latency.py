"""From a piece's last byte to the committed verdict that `record` prints."""

import sys
from functools import partial

from qcstation.records.access import open_ledger

from benchmarks.rigs import BASELINES, ROOT, in_turns, job, recorder, report, scratch_shop
from support.shop import frame

ONE = [frame("1.990")]
THREE = [frame("1.990"), frame("1.991"), frame("34.060", 2)]
# A fixture's readings arrive together, so the time includes the commits of the first two.
BURST = [b"".join(THREE)]


def compare(work, part, frames, baseline, target):
    with scratch_shop() as shop, scratch_shop() as other:
        with open_ledger(other.database):
            pass
        record = [sys.executable, "-m", "qcstation", "record", "--json", *job(shop, part)]
        with recorder(shop, *record) as ours, recorder(other, *baseline(other)) as theirs:
            report(work, *in_turns(partial(ours, *frames), partial(theirs, *frames), 500), target)


def bare(shop):
    return sys.executable, BASELINES / "bare_record.py", shop.wire.port, shop.database


def openhtf(shop):
    return ROOT / ".venv/openhtf/bin/python", BASELINES / "openhtf_record.py", shop.wire.port


compare("record, one reading, against bare", "ONE", ONE, bare, 2)
compare("record, three readings, against OpenHTF", "B30A", THREE, openhtf, 1)
compare("the same, all three in one burst", "B30A", BURST, openhtf, 1)
