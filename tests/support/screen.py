"""The real screen under Textual's pilot, read as an operator would read it."""

import asyncio
import time
from contextlib import asynccontextmanager

from qcstation.bench.controller import JobRequest
from qcstation.records.ledger import open_ledger
from qcstation.station.station_file import load_station
from qcstation.ui.app import BenchApp

from support.shop import PATIENCE


class Watching:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    def strips(self):
        return self.app.screen._compositor.render_strips()

    @property
    def text(self):
        return "\n".join(strip.text for strip in self.strips())

    def area(self, colour):
        """How many cells have this background."""
        return sum(
            len(text)
            for strip in self.strips()
            for text, style, _ in strip
            if style and style.bgcolor and style.bgcolor.get_truecolor().hex == colour
        )

    async def sees(self, *texts):
        deadline = time.monotonic() + PATIENCE
        while not all(text in self.text for text in texts):
            assert time.monotonic() < deadline, f"no {texts} on the screen:\n{self.text}"
            await asyncio.sleep(0.02)

    async def press(self, *keys):
        await self.pilot.press(*keys)

    async def type(self, text, then="enter"):
        await self.press(*text, then)


@asynccontextmanager
async def bench_screen(shop, *job, size=(80, 24)):
    station = load_station(shop.config)
    with open_ledger(station.database) as ledger:
        app = BenchApp(station, ledger, JobRequest(*job))
        async with app.run_test(size=size, notifications=True) as pilot:
            yield Watching(pilot)
