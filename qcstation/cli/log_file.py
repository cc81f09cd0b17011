"""The log file, which keeps the traceback of each unexpected error and never a secret."""

import logging
import re
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import FrameType

from qcstation import __version__
from qcstation.cli.output.terminal import warn
from qcstation.clock import now
from qcstation.text import printable

LARGEST_LOG = 1_000_000
"""A log of this many bytes replaces the one before it, which has the ending .old."""

_SECRET_NAME = re.compile(r"passw|passphrase|secret|private_key|(^|_)url$", re.IGNORECASE)
_SECRET_TEXT = re.compile(r"postgres\S*:/|://.*@|passw|passphrase|secret", re.IGNORECASE)
_WITHHELD = "(not shown, as it may hold a password)"


def log_file() -> Path:
    """Where this user's log is. It is not the station's, whose file may be what failed."""
    from platformdirs import user_log_path  # few commands ever need it

    return user_log_path("qcstation", appauthor=False) / "qcstation.log"


@contextmanager
def keep_log() -> Iterator[None]:
    """Sends errors, from any thread, to the log file, and warnings to standard error."""
    handler, hooks = _Handler(logging.WARNING), (threading.excepthook, sys.unraisablehook)
    logging.getLogger().addHandler(handler)
    threading.excepthook, sys.unraisablehook = _log_dead_thread, _log_failed_finaliser
    try:
        yield
    finally:
        threading.excepthook, sys.unraisablehook = hooks
        logging.getLogger().removeHandler(handler)
        # Said last, when a screen has gone.
        if handler.unwritten:
            warn(f"qcstation: {log_file()} cannot be written. Report this:\n{handler.unwritten}")
        elif handler.has_written:
            warn(f"qcstation: The details are in {log_file()}. Send that file with your report.")


class _Handler(logging.Handler):
    has_written = False
    unwritten = ""

    def emit(self, record: logging.LogRecord) -> None:
        message = _unless_secret(record.getMessage())
        if record.levelno < logging.ERROR:
            return warn(record.getMessage() if record.name.startswith("qcstation") else message)
        versions = f"qcstation {__version__}, Python {sys.version.split()[0]}, {sys.platform}"
        lines = [f"{now():%Y-%m-%d %H:%M:%S %z} {record.name} ({versions})", message]
        if record.exc_info and record.exc_info[1]:
            lines += _traceback_lines(record.exc_info[1])
        entry = "\n".join(map(printable, lines))
        try:
            _append(log_file(), f"{entry}\n\n")
            self.has_written = True
        except OSError:
            self.unwritten = entry
        return None


def _append(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with suppress(OSError):  # there is none yet, or Windows has it open elsewhere
        if path.stat().st_size > LARGEST_LOG:
            path.replace(path.with_suffix(".old"))
    with path.open("a", encoding="utf-8") as file:
        file.write(text)


def _log_dead_thread(death: threading.ExceptHookArgs) -> None:
    if not isinstance(death.exc_value, SystemExit):
        logging.getLogger(__name__).error("A thread stopped.", exc_info=death.exc_value)


def _log_failed_finaliser(failure: "sys.UnraisableHookArgs") -> None:
    # A library's file on a full disk fails again as it is dropped, after its refusal was raised.
    if not isinstance(failure.exc_value, OSError):
        logging.getLogger(__name__).error("A finaliser failed.", exc_info=failure.exc_value)


def _traceback_lines(error: BaseException) -> Iterator[str]:
    """An error and its causes, oldest first. They show code, and the value of no variable."""
    chain = [error]
    while (cause := chain[0].__cause__ or chain[0].__context__) and cause not in chain:
        chain.insert(0, cause)
    # An error's own words can quote any value that the failing code had.
    frames = [frame for each in chain for frame, _ in traceback.walk_tb(each.__traceback__)]
    near_secret = any(map(_holds_secret, frames))
    for each in chain:
        yield "Traceback (most recent call last):"
        yield from "".join(traceback.format_tb(each.__traceback__)).splitlines()
        yield f"{type(each).__name__}: {_WITHHELD if near_secret else _unless_secret(str(each))}"


def _holds_secret(frame: FrameType) -> bool:
    return frame.f_locals is not frame.f_globals and any(
        (value is not None and _SECRET_NAME.search(name))
        or (isinstance(value, str) and _SECRET_TEXT.search(value))
        for name, value in list(frame.f_locals.items())
    )


def _unless_secret(text: str) -> str:
    return _WITHHELD if _SECRET_TEXT.search(text) else text
