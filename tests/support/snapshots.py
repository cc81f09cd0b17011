"""Pins a screen's text in a file. QCSTATION_SNAPSHOTS=write writes the files anew."""

import asyncio
import os
import time
from pathlib import Path

from support.shop import PATIENCE

FOLDER = Path(__file__).parents[1] / "ui" / "snapshots"


async def matches_snapshot(screen, name):
    """Waits until the screen is the one in the file, since its slower parts follow in a pause."""

    def painted():
        return "".join(f"{line.rstrip()}\n" for line in screen.text.splitlines())

    path = FOLDER / f"{name}.txt"
    if os.environ.get("QCSTATION_SNAPSHOTS") == "write":
        await asyncio.sleep(3)
        path.write_text(painted(), encoding="utf-8", newline="\n")
    expected, deadline = path.read_text(encoding="utf-8"), time.monotonic() + PATIENCE
    while painted() != expected and time.monotonic() < deadline:
        await asyncio.sleep(0.05)
    assert painted() == expected
