"""A command on a real pseudo-terminal, or on pipes."""

import os
import select
import subprocess
import sys
import termios
import threading
import time
from contextlib import contextmanager


@contextmanager
def piped_command(*arguments, **options):
    """Gives a command's process, which is killed after the block or a minute."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [sys.executable, "-m", "qcstation", *arguments]
    with subprocess.Popen(command, text=True, **pipes, **options) as process:
        watchdog = threading.Timer(60, process.kill)
        watchdog.start()
        try:
            yield process
        finally:
            watchdog.cancel()
            process.kill()


class Terminal:
    def __init__(self, *arguments, size=(80, 24), program=("-m", "qcstation"), cwd=None):
        self._master, slave = os.openpty()
        termios.tcsetwinsize(slave, size[::-1])
        environment = {**os.environ, "TERM": "xterm-256color", "COLORTERM": "truecolor"}
        environment |= {"COLUMNS": str(size[0]), "LINES": str(size[1])}
        self.process = subprocess.Popen(
            [sys.executable, *program, *map(str, arguments)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=environment,
            cwd=cwd,
        )
        os.close(slave)
        self.output = b""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self._master)

    def type(self, text):
        os.write(self._master, text.encode())

    def read(self, timeout):
        """Adds what has been painted to `output`. False once the program has gone."""
        if select.select([self._master], [], [], timeout)[0]:
            try:
                self.output += os.read(self._master, 1 << 16)
            except OSError:
                return False
        return True

    def until(self, text, patience=60):
        deadline = time.monotonic() + patience
        while text.encode() not in self.output:
            running = self.read(1)
            assert running, f"it ended without {text!r}: {self.output[-2000:]}"
            assert time.monotonic() < deadline, f"no {text!r}: {self.output[-2000:]}"

    def wait(self):
        while self.process.poll() is None and self.read(0.1):
            pass
        return self.process.wait()
