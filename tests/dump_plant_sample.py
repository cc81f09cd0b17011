"""Makes a format's plant sample from its bench sample.

    python tests/dump_plant_sample.py FORMAT [COMMAND]

COMMAND is the qcstation whose newest format is FORMAT. By default it is the one in this checkout.
"""

import shutil
import subprocess
import sys
from tempfile import TemporaryDirectory

from support.postgres import running_server
from support.samples import sample
from support.shop import Shop

version, command = int(sys.argv[1]), sys.argv[2:] or [sys.executable, "-m", "qcstation"]
with running_server() as server, TemporaryDirectory() as folder, Shop(folder) as shop:
    plant = server.database()
    shutil.copy(sample(version, ".db"), shop.database)
    subprocess.run([*command, "sync", "--to", plant.url, "--config", shop.config], check=True)
    if plant.format() != version:
        sys.exit(f"That qcstation makes a plant of format {plant.format()}, not {version}.")
    dump = plant.dump("--no-owner", "--rows-per-insert=1000")
with sample(version, ".sql").open("x", encoding="utf-8", newline="\n") as file:
    file.write(dump)
