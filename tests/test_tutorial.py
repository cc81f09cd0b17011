"""Follows docs/tutorial.md, with the commands and the entries that the page itself gives."""

import asyncio
import re
import shlex
import tomllib
from contextlib import nullcontext
from pathlib import Path

from qcstation.ui.base_app import BaseApp
from qcstation.ui.widgets.fields import Fields

from support.paper import text_of
from support.screen import ScreenDriver
from support.shop import PATIENCE
from support.terminal import piped_command

PAGE = (Path(__file__).parents[1] / "docs/tutorial.md").read_text("utf-8")
DEMO, SIMULATE, BENCH, *PAPERWORK = map(shlex.split, re.findall(r"(?m)^    qcstation (.*)", PAGE))
ENTRIES = dict(re.findall(r"(?m)^\| (\w+) \| `(.*)` \|$", PAGE))
[ISSUER] = re.findall(r"(?s)```toml\n(.*?)```", PAGE)
SECONDS_BETWEEN_PRESSES = 1.3
"""As the page advises, or two equal readings would be taken for a double press."""


def at_the_screen(monkeypatch, *users):
    """Has each screen that a command opens worked by the next of these coroutine functions."""
    waiting = iter(users)

    async def run(app):
        async with app.run_test() as pilot:
            await next(waiting)(ScreenDriver(pilot))
        return app.return_value

    monkeypatch.setattr(BaseApp, "run_until_quit", lambda app: asyncio.run(run(app)))
    monkeypatch.setattr("qcstation.cli.screen.quit_screen_on_shutdown", nullcontext)
    for module in "commands.demo", "commands.bench", "screen":
        monkeypatch.setattr(f"qcstation.cli.{module}.has_terminal", lambda: True)


def test_the_demo_measures_by_itself(qc, monkeypatch):
    async def watch(screen):
        await screen.sees("NEXT", "F12 pauses", "piece 1")
        await screen.press("ctrl+q")

    at_the_screen(monkeypatch, watch)
    done = qc(*DEMO)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_simulated_gauge_leads_to_a_certificate(qc, monkeypatch):
    async def press_button_until(screen, text):
        async with asyncio.timeout(PATIENCE * 2):
            while text not in screen.text:
                print(file=gauge.stdin, flush=True)
                await asyncio.sleep(SECONDS_BETWEEN_PRESSES)

    async def fill(screen, *labels):
        for label in labels:
            fields = screen.app.screen.query_one(Fields)
            async with asyncio.timeout(PATIENCE):
                while not fields.at_cursor or fields.at_cursor.label != label:
                    await screen.type("")
            await screen.type(ENTRIES[label], then="end")
            await screen.sees(label, ENTRIES[label])

    async def set_up(screen):
        await screen.sees("Where is the gauge?")
        await screen.type(port)
        await screen.sees("Listening on")
        await press_button_until(screen, "What will you measure?")
        await fill(screen, "Part", "Designation", "Points")
        await screen.sees(re.search(r"[\d.]+ to [\d.]+ mm", PAGE)[0])
        await screen.press("f6")

    async def measure(screen):
        await screen.sees("Start work", ENTRIES["Part"])
        await fill(screen, "Batch", "Operator")
        await screen.press("f6")
        await screen.sees("NEXT", ": ok")
        await press_button_until(screen, "PASS  piece 3")
        await screen.press("ctrl+q")

    monkeypatch.setattr("qcstation.ui.screens.first_run.list_ports", list)
    at_the_screen(monkeypatch, set_up, measure)
    with piped_command(*SIMULATE) as gauge:
        port = tomllib.loads("".join(iter(gauge.stdout.readline, "\n")))["gauges"]["wall"]["port"]
        done = qc(*BENCH)
        gauge.terminate()
        gauge.wait()
    assert (done.returncode, done.stderr) == (0, "")

    station = Path("station.toml")
    station.write_text(station.read_text().replace("[station]\n", f"[station]\n{ISSUER}", 1))
    for command in PAPERWORK:
        done = qc(*command)
        assert (done.returncode, done.stderr) == (0, ""), command
    certificate = text_of("certificate.pdf")
    for text in "Example Ltd", "QE 2", ENTRIES["Batch"], ENTRIES["Part"]:
        assert text in certificate
