"""The screen's memory over 100,000 pieces, and how `verify` grows with them."""

import random
import re
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.rigs import job, scratch_shop
from support.shop import frame
from support.terminal import Terminal

PIECES, BURST = 100_000, 50
chance = random.Random(1)


def megabytes(process):
    return (
        int(re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) / 1000
    )


def verify_seconds(shop):
    start = time.perf_counter()
    command = [sys.executable, "-m", "qcstation", "verify", "--config", shop.config]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


with scratch_shop() as shop, Terminal("bench", *job(shop, "ONE"), size=(120, 40)) as terminal:
    terminal.until("wall: ok")
    for done in range(BURST, PIECES + 1, BURST):
        terminal.output = b""
        shop.wire.send(b"".join(frame(f"{chance.gauss(1.992, 0.002):.4f}") for _ in range(BURST)))
        terminal.until(f"{done} pieces")
        if done in (1000, 10_000, 25_000, 50_000, PIECES):
            print(
                f"{done:7,} pieces: the screen holds {megabytes(terminal.process):5.1f} MB;"
                f" verify takes {verify_seconds(shop):5.2f} s",
                flush=True,
            )
