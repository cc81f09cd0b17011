"""The real screen under Textual's pilot, read as an operator would read it."""

import asyncio
import time
from contextlib import asynccontextmanager

from qcstation.bench.controller import JobRequest
from qcstation.records.ledger import open_ledger
from qcstation.station.station_file import load_station
from qcstation.ui.app import BenchApp

from support.shop import PATIENCE, frame


class ScreenDriver:
    """Presses keys, and reads what is painted."""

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
        """Waits until all these texts are on the screen at once."""
        deadline = time.monotonic() + PATIENCE
        while not all(text in self.text for text in texts):
            assert time.monotonic() < deadline, f"no {texts} on the screen:\n{self.text}"
            await asyncio.sleep(0.02)

    async def press(self, *keys):
        await self.pilot.press(*keys)

    async def type(self, text, then="enter"):
        await self.press(*text, then)

    async def choose_job(self, label):
        """Starts the job whose line begins with this label, for the same operator."""
        await self.press("f2")
        await self.sees("Choose a job")
        labels = [str(option.prompt) for option in self.app.screen.query_one("OptionList").options]
        [index] = [index for index, each in enumerate(labels) if each.startswith(label)]
        await self.press("end", *["up"] * (len(labels) - 1 - index), "enter", "enter")


def send(shop, *values):
    """Sends readings of the wall gauge."""
    shop.wire.send(b"".join(map(frame, values)))


@asynccontextmanager
async def bench_screen(shop, *request, size=(80, 24)):
    """Runs the bench's application. `request` is a part, a batch and an operator, or nothing."""
    station = load_station(shop.config)
    with open_ledger(station.database) as ledger:
        app = BenchApp(station, ledger, JobRequest(*request))
        async with app.run_test(size=size, notifications=True) as pilot:
            yield ScreenDriver(pilot)
