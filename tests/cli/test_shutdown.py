"""A closed window or a shutdown leaves one complete file."""

import os
import signal
import subprocess
import sys
import termios
import time
from pathlib import Path

import pytest

from qcstation.cli.log_file import log_file

from support.recording import Recording
from support.shop import PATIENCE, frame
from support.terminal import Terminal

BENCH = ("bench", "--part", "MAIN", "--batch", "L1", "--operator", "op 14")
MAIN = "from qcstation.cli.app import main; main()"
OWN_THE_TERMINAL = "import fcntl, os, termios; os.setsid(); fcntl.ioctl(0, termios.TIOCSCTTY)"
LEAVE_THE_SCREEN = b"\x1b[?1049l"


def measure_a_piece_and_a_half(shop, terminal):
    terminal.until("wall: ok")
    shop.wire.send(frame("1.980") + frame("1.981") + frame("1.983"))
    terminal.until("1.983")


def assert_one_complete_file(shop, last_verdict="abandoned"):
    assert {file.name for file in shop.folder.glob("records.db*")} <= {
        "records.db",
        "records.db.lock",
    }
    with shop.records() as records:
        pieces = records.stored_pieces(records.batch("L1"))
        assert [each.piece.verdict for each in pieces] == ["pass", last_verdict]


def is_restored(terminal):
    echoes = termios.tcgetattr(terminal._master)[3] & termios.ECHO
    return bool(echoes and LEAVE_THE_SCREEN in terminal.output)


def test_sigterm_quits_the_screen_and_restores_the_terminal(shop):
    with Terminal(*BENCH) as terminal:
        measure_a_piece_and_a_half(shop, terminal)
        terminal.process.terminate()
        assert (terminal.wait(), is_restored(terminal)) == (0, True)
    assert_one_complete_file(shop)


def test_a_closed_window_quits_the_screen(shop):
    with Terminal(*BENCH, program=("-c", f"{OWN_THE_TERMINAL}; {MAIN}")) as terminal:
        measure_a_piece_and_a_half(shop, terminal)
        with Path(os.devnull).open() as nothing:
            os.dup2(nothing.fileno(), terminal._master)
        assert terminal.process.wait(PATIENCE) == 0
    assert_one_complete_file(shop)


def test_sigterm_quits_the_screen_although_its_terminal_is_frozen(shop):
    hurry = "from qcstation.cli import shutdown; shutdown.FROZEN_AFTER = 0.1"
    with Terminal(*BENCH, program=("-c", f"{hurry}; {MAIN}")) as terminal:
        measure_a_piece_and_a_half(shop, terminal)
        tty = os.open(f"/proc/{terminal.process.pid}/fd/0", os.O_RDWR | os.O_NOCTTY)
        termios.tcflow(tty, termios.TCOOFF)
        os.close(tty)
        terminal.process.terminate()
        assert terminal.process.wait(PATIENCE) == 0
    assert_one_complete_file(shop)


def test_a_crash_of_the_screen_is_logged_and_shows_no_variable(shop):
    crash = (
        "from qcstation.ui.app import BenchApp;"
        "BenchApp.on_ready = lambda app, password='hunter' + '2': {}[password]"
    )
    with Terminal(*BENCH, program=("-c", f"{crash}; {MAIN}")) as terminal:
        assert (terminal.wait(), is_restored(terminal)) == (3, True)
    assert "KeyError" in log_file().read_text()
    assert b"hunter2" not in terminal.output + log_file().read_bytes()


@pytest.mark.parametrize("request_", [signal.SIGTERM, signal.SIGHUP, signal.SIGINT])
def test_record_quits_cleanly(shop, request_):
    with Recording(shop, "MAIN") as record:
        record.until("ready")
        shop.wire.send(frame("1.980") + frame("1.981"))
        record.piece()
        shop.wire.send(frame("1.999"))
        record.until("high by 9")
        if request_ == signal.SIGHUP:
            os.kill(record.process.pid, request_)  # from the terminal, and then from its shell
        assert record.kill(request_) == 0
    assert_one_complete_file(shop, last_verdict="fail")


def test_a_quit_that_hangs_is_cut_short():
    program = """
import sqlite3
from qcstation.cli import shutdown
shutdown.DEADLINE = 0.1
with shutdown.clean_shutdown():
    print(flush=True)
    endless = "WITH RECURSIVE n AS (SELECT 1 UNION ALL SELECT 1 FROM n) SELECT count(*) FROM n"
    sqlite3.connect(":memory:").execute(endless)
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            time.sleep(0.2)
            process.terminate()
            assert process.wait(PATIENCE) == 128 + signal.SIGTERM
        finally:
            process.kill()
