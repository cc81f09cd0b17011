"""How long the screen and the quick commands take to start."""

import subprocess
import sys
import time
from functools import partial

from benchmarks.rigs import in_turns, job, report, scratch_shop
from support.terminal import Terminal


def run(*arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def until_usable(shop):
    start = time.perf_counter()
    with Terminal("bench", *job(shop, "B30A")) as terminal:
        terminal.until("NEXT")
        terminal.until("wall: ok")
        return time.perf_counter() - start


with scratch_shop() as shop:
    shop.measure("B30A", "L1", *["1.990 1.991 34.060"] * 100)
    libraries = partial(run, "-c", "import textual.app, sqlmodel")
    report("start to a usable screen", *in_turns(partial(until_usable, shop), libraries, 15), 2)

for command in (["limits", "30 A 34 x 20 - S5"], ["grade", "1.981", "--scheme", "iso13778-5"]):
    ours = partial(run, "-m", "qcstation", *command)
    report(command[0], *in_turns(ours, partial(run, "-c", "import typer"), 40), 2.5)
