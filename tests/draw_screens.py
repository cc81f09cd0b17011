"""Draws the manual's pictures, or every state of the screens, from the running product.

    python tests/draw_screens.py                   # docs/pictures; `make pictures` runs this
    python tests/draw_screens.py FOLDER [--scene bush] [--size 80x24] [--theme dark]

It needs Linux, the DejaVu fonts and pdftoppm (Debian's fonts-dejavu-core and poppler-utils).
"""

import argparse
import asyncio
import logging
import subprocess
import sys
from io import BytesIO
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageOps

from support.pictures import picture
from support.scenes import SCENES
from support.shop import Shop

PICTURES = Path(__file__).parents[1] / "docs/pictures"
SCREENS = {
    ("shell", "120x40"): {"yellow": "bench"},
    ("bush", "100x30"): {"fail": "reject", "large-chart": "chart"},
    ("engine", "100x30"): {"pair": "assembly"},
    ("study", "100x30"): {"rr": "study"},
    ("first_run", "80x24"): {"port": "first-run"},
    ("desk", "100x24"): {"start": "start", "history": "history"},
}
"""For a scene and a size: the states that the manual shows, and their pictures' names."""
PAPERS = {"certificate": "certificate", "report": "pdf", "label": "labels"}
"""The export format behind each picture of a first page."""
ISSUER = 'company = "Example Ltd"\naddress = "1 Works Road, Town"\n'
SETTLING_SECONDS = 0.8
"""The chart and the batch's figures follow a verdict after a pause."""


async def draw_scene(shop, scene, size, theme, path_of, *, sixteen_colours=False):
    """Plays a scene, and draws each state for which `path_of` gives a path."""
    async for screen, state in SCENES[scene](shop, (tuple(map(int, size.split("x"))), theme)):
        await screen.pilot.pause(SETTLING_SECONDS)
        if path := path_of(state):
            save(picture(screen.app, sixteen_colours=sixteen_colours), path)


def draw_papers(shop):
    """Draws the first page of each paper of the batch that the scene `desk` has released."""
    shop.config.write_text(shop.config.read_text().replace("[station]\n", f"[station]\n{ISSUER}"))
    for name, format in PAPERS.items():
        pdf = shop.folder / f"{name}.pdf"
        export = "export", "2611-05", "--format", format, "-o", pdf, "--config", shop.config
        subprocess.run([sys.executable, "-m", "qcstation", *export], check=True)
        page = subprocess.check_output(["pdftoppm", "-png", "-singlefile", "-r", "90", pdf])
        image = Image.open(BytesIO(page))
        printed = image.crop(ImageOps.invert(image).getbbox())
        framed = ImageOps.expand(ImageOps.expand(printed, 24, "white"), 1, "grey")
        save(framed, PICTURES / f"{name}.png")


def save(image, path):
    """A palette makes the file much smaller."""
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


def draw_manual():
    for (scene, size), names in SCREENS.items():
        paths = {state: PICTURES / f"{name}.png" for state, name in names.items()}
        with TemporaryDirectory() as station, Shop(station) as shop:
            asyncio.run(draw_scene(shop, scene, size, "dark", paths.get))
            if scene == "desk":
                draw_papers(shop)


def draw_every_state(folder, scene, size, theme, *, sixteen_colours):
    def path_of(state):
        return folder / f"{scene}-{state}-{size}-{theme}{'-16' if sixteen_colours else ''}.png"

    with TemporaryDirectory() as station, Shop(station) as shop:
        asyncio.run(draw_scene(shop, scene, size, theme, path_of, sixteen_colours=sixteen_colours))


parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("folder", type=Path, nargs="?")
parser.add_argument("--scene", nargs="+", choices=SCENES, default=list(SCENES))
parser.add_argument("--size", nargs="+", default=["80x24", "120x40"])
parser.add_argument("--theme", nargs="+", choices=["dark", "light"], default=["dark", "light"])
parser.add_argument("--16", dest="sixteen_colours", action="store_true", help="in 16 colours")
options = parser.parse_args()
logging.disable(logging.WARNING)  # Each scene would warn that its database is new.
if options.folder:
    options.folder.mkdir(parents=True, exist_ok=True)
    for each in product(options.scene, options.size, options.theme):
        draw_every_state(options.folder, *each, sixteen_colours=options.sixteen_colours)
else:
    draw_manual()
