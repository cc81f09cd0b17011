"""Draws every state of the measuring screens as a PNG, from the running product.

    python tests/draw_screens.py FOLDER [--scene bush] [--size 80x24] [--theme dark]

It needs the DejaVu fonts. docs/bench.png is shell-yellow-120x40-dark.png.
"""

import argparse
import asyncio
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from support.pictures import picture
from support.scenes import SCENES
from support.shop import Shop

SETTLING_SECONDS = 0.8
"""The chart and the batch's figures follow a verdict after a pause."""


async def draw(folder, scene, size, theme, sixteen_colours):
    with TemporaryDirectory() as station, Shop(station) as shop:
        look = tuple(map(int, size.split("x"))), theme
        async for screen, state in SCENES[scene](shop, look):
            await screen.pilot.pause(SETTLING_SECONDS)
            path = folder / f"{scene}-{state}-{size}-{theme}{'-16' if sixteen_colours else ''}.png"
            picture(screen.app, sixteen_colours=sixteen_colours).save(path, optimize=True)


parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("folder", type=Path)
parser.add_argument("--scene", nargs="+", choices=SCENES, default=list(SCENES))
parser.add_argument("--size", nargs="+", default=["80x24", "120x40"])
parser.add_argument("--theme", nargs="+", choices=["dark", "light"], default=["dark", "light"])
parser.add_argument("--16", dest="sixteen_colours", action="store_true", help="in 16 colours")
options = parser.parse_args()
options.folder.mkdir(parents=True, exist_ok=True)
for each in product(options.scene, options.size, options.theme):
    asyncio.run(draw(options.folder, *each, options.sixteen_colours))
