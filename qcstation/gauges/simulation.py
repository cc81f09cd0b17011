"""What `qcstation simulate` asks of a simulator, which it finds by entry point."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Protocol, Self


@dataclass(frozen=True)
class Exercise:
    """The parts that a trainee will measure. Lengths are in nanometres."""

    sizes: Sequence[int]
    """One for each channel."""
    scatter: int
    drift: int
    rejects: float
    faults: Mapping[str, float]
    """The share of frames that meet each fault."""
    seed: int
    stream: bool


class Simulation(Protocol):
    """A simulated gauge, as the command sees it."""

    @classmethod
    def for_exercise(cls, exercise: Exercise) -> Self: ...

    @property
    def channels(self) -> Sequence[int | None]: ...

    def serve(self, pty: bool = False) -> AbstractContextManager[str]:
        """Answers requests until the block ends, and gives the port's name."""

    def press(self, channel: int | None = None) -> int | None:
        """Presses the data button, and gives the value that the gauge displayed."""
