import subprocess
import sys
from pathlib import Path

from support.terminal import Terminal

F6 = "\x1b[17~"


def test_the_screen_without_a_terminal_points_to_record(shop, qc):
    assert "qcstation record" in qc("bench").stderr


def test_without_a_terminal_or_a_station_file_nothing_is_set_up(qc):
    refused = qc("bench")
    assert (refused.returncode, "`qcstation init`" in refused.stderr) == (2, True)
    assert not Path("station.toml").exists()


def test_a_first_run_leads_from_an_empty_folder_to_a_verdict():
    # The computer seems to have no port, so that the keyboard is the only choice.
    program = (
        "import serial.tools.list_ports as ports; ports.comports = list;"
        "from qcstation.cli.app import main; main()"
    )
    with Terminal("bench", "--batch", "L1", "--operator", "op 14", program=("-c", program)) as t:
        t.until("Where is the gauge?")
        t.type(F6)
        t.until("What will you measure?")
        t.type(f"PIN\tiso13778-5{F6}")
        t.until("NEXT")
        t.type("1.980\r")
        t.until("PASS")
    assert 'scheme = "iso13778-5"' in Path("station.toml").read_text()


def test_work_that_cannot_start_is_refused_once_the_screen_has_gone(shop):
    shop.measure("ONE", "L1")
    with Terminal("bench", "--part", "MAIN", "--batch", "L1", "--operator", "op 14") as terminal:
        terminal.until('qcstation: Batch "L1" has part "ONE", not "MAIN"')
        assert terminal.wait() == 2


def test_the_start_waits_for_no_library_or_screen_that_a_batch_does_not_need():
    program = "import sys, qcstation.cli.commands.bench; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert not loaded & {"cryptography", "numpy", "pandas", "reportlab", "scipy"}
    screens = {name.rpartition(".")[2] for name in loaded if ".ui.screens." in name}
    assert screens == {"base", "batch"}
