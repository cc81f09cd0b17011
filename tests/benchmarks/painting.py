"""From a piece's last byte to its verdict among the bytes sent to a 120x40 terminal."""

import random
import time
from itertools import count

from benchmarks.rigs import BASELINES, in_turns, job, percentile_99, report, scratch_shop
from support.shop import frame
from support.terminal import Terminal

SIZE = (120, 40)
chance = random.Random(1)


def timer(shop, terminal):
    terminal.until("wall: ok")
    serials = count(1)

    def rest(seconds):
        end = time.perf_counter() + seconds
        while time.perf_counter() < end:
            terminal.read(0.005)

    def timed():
        # A random pace, faster than any operator's, lands pieces in the middle of other painting.
        rest(chance.uniform(0.02, 0.3))
        terminal.output = b""
        serial = next(serials)
        # Odd and even micrometres take turns: at this pace, an equal value is a double press.
        microns = 1988 + 2 * chance.randrange(5) + serial % 2
        start = time.perf_counter()
        shop.wire.send(frame(f"{microns / 1000:.3f}"))
        terminal.until(f"PASS  piece {serial} ")
        return time.perf_counter() - start

    def block():
        times = [timed() for _ in range(101)][1:]
        # What the bench keeps for a pause must not fall into the other program's turn.
        rest(3)
        return times

    return block


with (
    scratch_shop() as shop,
    scratch_shop() as other,
    Terminal("bench", *job(shop, "ONE"), size=SIZE) as bench,
    Terminal(other.wire.port, program=[BASELINES / "bare_screen.py"], size=SIZE) as bare,
):
    # In blocks, so that neither paints into a terminal that nobody is reading.
    blocks = in_turns(timer(shop, bench), timer(other, bare), 5)
    times = [[time for block in side for time in block] for side in blocks]
report("verdict painted, median", *times, 2)
report("verdict painted, 99th percentile", *times, 3, percentile_99)
