"""The gauge's end of a serial cable, for a test to speak through."""

import os
import select
import tempfile
import threading
import time
import tty
from contextlib import contextmanager
from pathlib import Path


class Wire:
    """A raw pseudo-terminal behind a name that survives unplugging.

    Bytes sent before the station has opened the port are discarded, as on a real one.
    """

    def __init__(self, plugged=True):
        self._folder = tempfile.TemporaryDirectory(prefix="wire-")
        self._link = Path(self._folder.name, "port")
        self.port = str(self._link)
        self._master = self._slave = None
        if plugged:
            self.plug()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.unplug()
        self._folder.cleanup()

    def plug(self):
        # The slave stays open here too: with none open, the master cannot be read.
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        self._link.symlink_to(os.ttyname(self._slave))

    def unplug(self):
        """Whatever the station has not read yet is lost."""
        if self._master is not None:
            self._link.unlink()
            os.close(self._master)
            os.close(self._slave)
            self._master = self._slave = None

    def send(self, data):
        while data:
            data = data[os.write(self._master, data) :]

    @contextmanager
    def repeating(self, data, interval=0.2):
        """Sends the data over and over until the block ends."""
        stop = threading.Event()

        def send():
            while not stop.wait(interval):
                self.send(data)

        thread = threading.Thread(target=send)
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()

    def receive(self, count, timeout):
        """Up to `count` bytes from the station; fewer if the time runs out."""
        data, deadline = b"", time.monotonic() + timeout
        while len(data) < count:
            if not select.select([self._master], [], [], max(0, deadline - time.monotonic()))[0]:
                break
            data += os.read(self._master, count - len(data))
        return data

    def expect(self, wanted, timeout=10):
        got = self.receive(len(wanted), timeout)
        assert got == wanted, f"expected {wanted!r} from the station, got {got!r}"
