"""Makes SIGTERM, a hang-up or a closed console a clean quit, as Ctrl+C and Ctrl+Q are."""

import os
import select
import signal
import sys
import threading
import time
from _thread import interrupt_main
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

DEADLINE = 8.0
"""The seconds after which a quit that hangs is cut short. Like any kill, that loses no entry."""
FROZEN_AFTER = 2.0
_POLL = 0.1


@dataclass
class _State:
    requested: bool = False
    has_screen: bool = False


_state = _State()


@contextmanager
def clean_shutdown() -> Iterator[None]:
    """In this block, the first request to shut down raises KeyboardInterrupt."""
    _state.requested = _state.has_screen = False
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            numbers = stack.enter_context(_catch_requests())
            for number in numbers:
                stack.callback(signal.signal, number, signal.signal(number, _on_signal))
        yield


@contextmanager
def quit_screen_on_shutdown(quit_: Callable[[], object]) -> Iterator[None]:
    """In this block, a request to shut down or a lost terminal calls `quit_` on another thread.

    An exception in the middle of a screen's work would leave the terminal as the screen had it.
    """
    ended = threading.Event()

    def watch() -> None:
        # It asks again and again, since a screen that is still starting may not hear.
        while not ended.wait(_POLL):
            if _state.requested or not os.isatty(0):
                quit_()
                _abandon_frozen_terminal()

    _state.has_screen = True
    threading.Thread(target=watch, name="shutdown", daemon=True).start()
    try:
        yield
    finally:
        ended.set()


def _abandon_frozen_terminal() -> None:
    """Discards the output if the terminal takes none, since the screen would wait for it."""
    if sys.platform != "win32" and not select.select([], [2], [], FROZEN_AFTER)[1]:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        for thread in threading.enumerate():
            if thread.ident and thread.name == "textual-output":
                signal.pthread_kill(thread.ident, signal.SIGTERM)  # interrupts its write


def _on_signal(_number: int, _frame: object) -> None:
    # A closing terminal and its shell each send one, and the second must not cut the quit short.
    is_first, _state.requested = not _state.requested, True
    if is_first and not _state.has_screen:
        raise KeyboardInterrupt


if sys.platform == "win32":
    import ctypes
    from functools import cache

    _CTRL_BREAK, _CTRL_CLOSE, _CTRL_SHUTDOWN = 1, 2, 6

    @contextmanager
    def _catch_requests() -> Iterator[list[int]]:
        """Passes the console's events on as SIGTERM, and gives the signals to handle."""
        ctypes.windll.kernel32.SetConsoleCtrlHandler(_console_handler(), True)
        yield [signal.SIGTERM]

    @cache  # Windows keeps only the address
    def _console_handler() -> object:
        def handle(event: int) -> bool:
            if event in (_CTRL_BREAK, _CTRL_CLOSE, _CTRL_SHUTDOWN):
                interrupt_main(signal.SIGTERM)
                time.sleep(DEADLINE)  # Windows ends the process as soon as this returns
            return False

        return ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(handle)

else:

    @contextmanager
    def _catch_requests() -> Iterator[list[int]]:
        """Keeps the deadline, and gives the signals to handle. `nohup` is respected."""
        both = signal.SIGTERM, signal.SIGHUP
        numbers: list[int] = [each for each in both if signal.getsignal(each) != signal.SIG_IGN]
        # Python's handlers wait for a solver or for SQLite to return, but this pipe does not.
        arrivals, notifier = os.pipe()
        os.set_blocking(notifier, False)
        ended = threading.Event()

        def keep_deadline() -> None:
            while number := os.read(arrivals, 1):
                if number[0] in numbers and not ended.wait(DEADLINE):
                    os._exit(128 + number[0])
            os.close(arrivals)

        threading.Thread(target=keep_deadline, name="shutdown deadline", daemon=True).start()
        before = signal.set_wakeup_fd(notifier)
        try:
            yield numbers
        finally:
            signal.set_wakeup_fd(before)
            ended.set()
            os.close(notifier)
