"""The file beside a database whose lock says that a bench is running on it."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from qcstation.records.sqlite_file import (
    translate_errors,
)


def is_bench_running(path: Path) -> bool:
    with lock_file(path, wait=0) as is_alone:
        return not is_alone


@contextmanager
def lock_file(path: Path, *, wait: float) -> Iterator[bool]:
    """Takes a database's lock file if it is free within some seconds, and says whether it was."""
    with ExitStack() as stack:
        with translate_errors(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                stack.enter_context(FileLock(lock_path(path), timeout=wait, thread_local=False))
                is_taken = True
            except Timeout:
                is_taken = False
        yield is_taken


def lock_path(path: Path) -> Path:
    return Path(f"{path}.lock")
