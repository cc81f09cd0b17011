"""Standard streams that may be closed, full, hung up, unread or in another encoding."""

import io
import os
import re
import select
import sys
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from qcstation.errors import Refusal

LARGEST_BACKLOG = 50_000_000
"""How many bytes are held for a reader that has stalled."""

_STREAMS = ("stdout", "__stdout__", "stderr", "__stderr__")
_WAIT_FOR_READER = 0.05


class OutputFailure(Refusal):
    """Standard output cannot be written."""

    def __init__(self, error: OSError) -> None:
        super().__init__(
            f"The output cannot be written ({error.strerror}). Whatever the command recorded is"
            " kept. Check where the output goes."
        )
        self.reader_left = isinstance(error, BrokenPipeError)


@contextmanager
def guard_streams() -> Iterator[None]:
    """In this block, a failed write to standard output is an `OutputFailure`.

    Any other stream discards what it cannot write. Textual paints through `sys.__stderr__` or
    `sys.__stdout__`, and would wait for ever if its painting thread died with the terminal.
    """
    # A port or a lock file would otherwise be given the number of a closed stream.
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(spare)
    streams = {name: getattr(sys, name) for name in _STREAMS}
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe has a code page that may lack µ or a customer's name.
            stream.reconfigure(errors="backslashreplace")
    for name, stream in streams.items():
        setattr(sys, name, _GuardedStream(stream, refuses=name == "stdout"))
    try:
        yield
    finally:
        for name, stream in streams.items():
            setattr(sys, name, stream)


def is_output_closed() -> bool:
    """Whether the program was started without a standard output."""
    return isinstance(sys.stdout, _GuardedStream) and sys.stdout.was_closed


def decode_input(line: bytes) -> str | None:
    """A line of standard input as text, or None if its encoding cannot be told."""
    with suppress(UnicodeDecodeError):
        return line.decode("utf-8-sig")
    encoding = sys.stdin.encoding
    if sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ:
        # cmd.exe fills a pipe in the console's code page, which Python does not assume.
        encoding = os.device_encoding(2) or os.device_encoding(1) or "oem"
    try:
        text = line.decode(encoding)
    except UnicodeDecodeError:
        return None
    # The capitals of another Windows code page come out as box drawing.
    return None if re.search("[\u2500-\u25a0]", text) else text


class _GuardedStream:
    def __init__(self, stream: TextIO | None, *, refuses: bool) -> None:
        self.was_closed = stream is None
        self._stream = stream or io.TextIOWrapper(io.BytesIO(), "utf-8", "backslashreplace")
        self._refuses = refuses

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
        except OSError as error:
            self._fail(error)
        return len(text)

    def writelines(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.write(line)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._fail(error)

    def _fail(self, error: OSError) -> None:
        # Python writes what is left in the buffer as it exits, and must not fail again.
        with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), self._stream.fileno())
        if self._refuses:
            raise OutputFailure(error) from None


class LinePrinter:
    """Prints lines in order, and holds them instead of waiting while their reader has stalled."""

    def __init__(self, stream: TextIO) -> None:
        self.failure: str | None = None
        """Why nothing more is printed."""
        self._encoding = stream.encoding
        # Unbuffered, since a thread that waits with the buffer's lock would block Python's exit.
        self._file = getattr(stream.buffer, "raw", stream.buffer)
        self._is_terminal = stream.isatty()
        self._backlog: deque[bytes] = deque()
        self._backlog_size = 0
        self._last_progress = 0.0
        self._changed = threading.Condition()

    @property
    def lines_held(self) -> int:
        return len(self._backlog)

    @property
    def seconds_stalled(self) -> float:
        return time.monotonic() - self._last_progress if self._backlog else 0.0

    def print(self, line: str) -> None:
        data = f"{line}\n".replace("\n", os.linesep).encode(self._encoding, "backslashreplace")
        with self._changed:
            if self.failure:
                return
            if not self._backlog and self._has_room_for(data):
                self._write(data)  # handing a verdict to a thread would delay it
                if sys.platform != "win32":
                    os.sched_yield()  # the reader often wakes on this core, so let it go first
                return
            self._backlog.append(data)
            self._backlog_size += len(data)
            if self._backlog_size > LARGEST_BACKLOG:
                self.failure = "nothing has read it for too long"
            elif len(self._backlog) == 1:
                self._last_progress = time.monotonic()
                threading.Thread(target=self._write_backlog, name="output", daemon=True).start()
                self.wait(_WAIT_FOR_READER)

    def wait(self, seconds: float) -> bool:
        """Waits for the held lines to be printed, and says whether there is no more to wait for."""
        with self._changed:
            return self._changed.wait_for(lambda: not self._backlog or bool(self.failure), seconds)

    def _has_room_for(self, data: bytes) -> bool:
        with suppress(OSError, ValueError):
            # A pipe that is ready takes that many bytes at once. A terminal promises nothing.
            if sys.platform != "win32" and len(data) <= select.PIPE_BUF and not self._is_terminal:
                return bool(select.select([], [self._file], [], 0)[1])
        return False

    def _write_backlog(self) -> None:
        while True:
            self._write(self._backlog[0])
            with self._changed:
                if not self.failure:
                    self._backlog_size -= len(self._backlog.popleft())
                    self._last_progress = time.monotonic()
                if self.failure or not self._backlog:
                    return self._changed.notify_all()

    def _write(self, data: bytes) -> None:
        try:
            while data := data[self._file.write(data) or 0 :]:
                time.sleep(0.001)  # a pipe that was made non-blocking
        except OSError as error:
            self.failure = error.strerror or str(error)
