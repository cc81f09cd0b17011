"""The real screen under Textual's pilot, read as an operator would read it."""

import asyncio
import time
from contextlib import asynccontextmanager
from unittest.mock import patch

from textual import events
from textual.screen import ModalScreen

from qcstation.bench.controller import JobRequest
from qcstation.bench.typed.keys import SCAN_GAP
from qcstation.records.access import open_bench_ledger, open_ledger
from qcstation.station.station_file import load_station
from qcstation.ui.app import BenchApp
from qcstation.ui.widgets.dialog import Dialog

from support.shop import PATIENCE, frame

SECRET = "12.5 long enough"
_SCRYPT_COST = "qcstation.records.private_keys.SCRYPT_COST"


class ScreenDriver:
    """Presses keys, and reads what is painted."""

    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app
        self._last_key = 0.0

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
        """Waits until all these texts are on the screen at once, or show through a dialog."""
        await self.until(lambda: all(map(self.text.__contains__, texts)), f"no {texts}")

    async def sees_dialog(self, *texts):
        """Waits for these texts, and for a dialog that is ready to take keys."""
        await self.sees(*texts)
        await self.until(
            lambda: isinstance(self.app.screen, Dialog) and self.app.focused, "no dialog"
        )

    async def loses_dialog(self):
        """Waits until no dialog is open. What a form has changed can show before it closes."""
        await self.until(lambda: not isinstance(self.app.screen, ModalScreen), "a dialog stays")

    async def press(self, *keys):
        """Presses keys as a person does. On a fast machine they could pass for a scan's suffix."""
        for key in keys:
            if len(key) == 1 or key in ("enter", "space", "tab"):
                await self._pause()
            await self.pilot.press(key)
            self._last_key = time.monotonic()

    async def type(self, text, then="enter"):
        """Types at a person's speed, by the times that the keys carry."""
        if not text:
            await self._pause()
        await self._post([*text, then], gap=0.2)

    async def scan(self, text, suffix=("enter",)):
        """Types at the speed of a scanner or a keyboard gauge, after a pause."""
        keys, gap = [*text, *suffix], 0.001
        await self._pause(gap * len(keys))
        await self._post(keys, gap)

    async def command(self, title):
        """Chooses a command in the palette, and waits for its dialog."""
        await self.loses_dialog()
        await self.press("ctrl+p")
        await self.sees_commands("Type what you want", title)
        commands = self.app.screen.query_one("CommandList")
        titles = [str(option.prompt) for option in commands.options]
        [commands.highlighted] = [n for n, each in enumerate(titles) if each.startswith(title)]
        await self.press("enter")
        await self.sees_dialog()

    async def sees_commands(self, *titles):
        """Waits until the palette has listed all that it finds, which moves its cursor."""
        await self.sees(*titles)
        await self.until(
            lambda: all(w.is_finished for w in self.app.workers if w.node is self.app.screen),
            "the search goes on",
        )

    async def loses(self, text):
        """Waits until this text has gone."""
        await self.until(lambda: text not in self.text, f"{text!r} stays")

    async def choose_job(self, name):
        """Starts the assembly, open batch or kind of study of this name, for the same operator."""
        await self.loses_dialog()
        await self.press("f2")
        await self.sees("Start work")
        await self.type(name)
        await self.press("f6")

    async def until(self, condition, failure):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, f"{failure} on the screen:\n{self.text}"
            await asyncio.sleep(0.04)

    async def _pause(self, longer=0.0):
        await asyncio.sleep(self._last_key + SCAN_GAP + 0.01 + longer - time.monotonic())

    async def _post(self, keys, gap):
        start = events.Event().time - gap * len(keys)
        for number, key in enumerate(keys, 1):
            event = events.Key(key, key if len(key) == 1 else None)
            event.time = start + gap * number
            self.app.post_message(event)
        self._last_key = time.monotonic()
        await self.pilot.pause(0)


def add_people(shop):
    """Gives the station the quality person "QE", with `SECRET`, and two operators with badges."""
    from qcstation.records.accounts import add_person
    from qcstation.records.sign_in import sign_in

    with open_ledger(shop.database) as ledger, patch(_SCRYPT_COST, (2, 1, 1)):
        add_person(ledger, "QE", "quality", secret=SECRET, badge="B-9001")
        quality = sign_in(ledger, "QE", SECRET)
        for number in 14, 15:
            add_person(ledger, f"op {number}", "operator", quality, badge=f"B-90{number}")


def send(shop, *values):
    """Sends readings of the wall gauge."""
    shop.wire.send(b"".join(map(frame, values)))


@asynccontextmanager
async def bench_screen(shop, *request, size=(80, 24)):
    """Runs the bench's application. `request` is a part, a batch and an operator, or nothing."""
    station = load_station(shop.config)
    with open_bench_ledger(station.database) as ledger:
        app = BenchApp(station, ledger, JobRequest(*request))
        async with app.run_test(size=size, notifications=True) as pilot:
            screen = ScreenDriver(pilot)
            # The start of a job closes whatever a key has opened before it.
            await screen.until(lambda: app.job_screen.job or app.screen_stack[2:], "no work")
            yield screen
