"""The local time, as a function that a test can replace."""

from collections.abc import Callable
from datetime import datetime

Clock = Callable[[], datetime]


def now() -> datetime:
    return datetime.now().astimezone()
