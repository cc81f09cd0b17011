"""The machine's state: a named phase, the piece in hand, and what it remembers of the gauges."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from types import MappingProxyType
from typing import NamedTuple

from qcstation.bench.machine.actions import Action
from qcstation.bench.machine.inputs import Scan
from qcstation.gauges.events import Indication
from qcstation.gauges.gauge import Gauge
from qcstation.inspection.judging import Result
from qcstation.inspection.piece_in_hand import PieceInHand
from qcstation.inspection.plan import Plan, Point

Press = tuple[Indication, ...]
"""The values of one press: one, or one from each probe of a fixture."""


@dataclass(frozen=True)
class Ready:
    """No piece is in hand, and no verdict is shown."""


@dataclass(frozen=True)
class Measuring:
    """A piece is in hand, and waits for its next point."""


@dataclass(frozen=True)
class InDoubt:
    """The piece in hand may hold readings of two parts. It cannot pass until that is answered."""


@dataclass(frozen=True)
class VerdictShown:
    """The last piece is finished, and nothing has hinted at another part since."""


@dataclass(frozen=True)
class ReadingQueried:
    """A wild or repeated reading was not used. The operator measures again, or confirms it."""

    press: Press
    point: Point
    size: int | None
    wild: bool


@dataclass(frozen=True)
class LineQueried:
    """A typed line could be a serial or a reading, and the operator is asked which."""

    text: str
    indication: Indication


@dataclass(frozen=True)
class SerialQueried:
    """A scan is unreadable, or already in the batch. Nothing is measured until that is answered."""

    scan: Scan

    @property
    def question(self) -> str:
        return f"{self.scan.problem} Scan the next part, or confirm that this one is new."


@dataclass(frozen=True)
class Mastering:
    """The next readings are those of masters, for these points in order."""

    points: tuple[Point, ...]
    after_redo: bool = False
    """Redo led here, so the master key may be pressed out of habit and does not call it off."""


@dataclass(frozen=True)
class Sweeping:
    """The part turns in a gauge, whose least and most values are kept until the next press."""

    point: Point
    began: float
    samples: int = 0
    extremes: Press = ()


@dataclass(frozen=True)
class Stopped:
    """Nothing more is recorded."""

    why: str


Query = ReadingQueried | LineQueried | SerialQueried
Phase = Ready | Measuring | InDoubt | VerdictShown | Query | Mastering | Sweeping | Stopped


@dataclass(frozen=True)
class OpenPress:
    """A press that some of its gauges have yet to answer."""

    awaited: frozenset[str]
    requested: bool
    time: float
    """When it was requested, or else when a gauge last answered it."""
    values: Press = ()
    failed: bool = False
    wanted: bool = True
    """False once a command has overtaken it, so that its values land in no piece."""
    longest_gap: float = inf
    """Seconds that it may wait for a probe, where its fixture may be out of step."""


class LastValue(NamedTuple):
    """A gauge's last value that counted, against which a repeat is recognised."""

    indication: Indication
    plan: Plan
    point: Point


class State(NamedTuple):
    """A tuple, since it is copied several times for each reading, and a dataclass copies slowly."""

    piece: PieceInHand
    phase: Phase = Ready()
    next_serial: str | None = None
    """Scanned while the piece in hand already had one."""
    open_press: OpenPress | None = None
    out_of_step: float = -inf
    """When a fixture was last heard in a press whose end could not be told."""
    waiting_presses: int = 0
    request_failed: bool = False
    """Until a request succeeds again, presses are impatience and do not wait their turn."""
    last_values: Mapping[str, LastValue] = MappingProxyType({})
    cancellable: frozenset[str] = frozenset()
    """The gauges that have sent nothing since their last value, which their cancel button means."""
    last_press: tuple[frozenset[str], float] | None = None
    """Its gauges and its time, unless a scan or a key has come since."""
    began_on: frozenset[str] = frozenset()
    """The gauges that the last piece began on and did not end on: this operator's first."""
    keeps_to_order: bool = False
    """The piece before it began on the same gauges, so a start on any other is suspect."""
    press_failed: bool = False
    """The last thing that happened was a press that gave no reading."""

    scans_first: bool = False
    """The last piece was scanned before its first reading."""
    after_redo: bool = False
    """A part that has not left its gauge may be measured again."""

    @property
    def press_is_due(self) -> bool:
        return self.waiting_presses > 0 and not (self.open_press and self.open_press.requested)

    def at_rest(self) -> "State":
        """This state with no query, mastering or verdict, in the phase that its piece calls for."""
        if self.piece.doubts:
            return self._replace(phase=InDoubt())
        return self._replace(phase=Measuring() if self.piece.begun else Ready())

    def without_verdict(self) -> "State":
        return self.at_rest() if isinstance(self.phase, VerdictShown) else self

    def without_query(self) -> "State":
        """This state at rest, unless it waits for a master or for an answer about a serial."""
        return self if isinstance(self.phase, Mastering | SerialQueried) else self.at_rest()

    def without_cancels(self) -> "State":
        """This state once a gauge's cancel button can no longer mean a value that it has sent."""
        return self._replace(cancellable=frozenset())

    def without_presses(self) -> "State":
        """This state after a command: what was asked for before it must land in no piece."""
        overtaken = self.open_press and replace(self.open_press, wanted=False)
        return self._replace(open_press=overtaken, waiting_presses=0, last_press=None)

    def with_piece(self, piece: PieceInHand) -> "State":
        return self._replace(piece=piece).at_rest()


class Step(NamedTuple):
    """What one input leads to."""

    state: State
    actions: tuple[Action, ...] = ()

    def then(self, transition: Callable[[State], "Step"]) -> "Step":
        following = transition(self.state)
        return Step(following.state, self.actions + following.actions)


def go(state: State, *actions: Action) -> Step:
    return Step(state, actions)


@dataclass(frozen=True, kw_only=True)
class Context:
    """What the machine knows of its job. None of these functions does I/O or changes anything."""

    gauges: Mapping[str, Gauge]
    dead_time: float
    """Seconds within which a second value from a gauge is a bouncing switch."""
    double_press: float
    """Seconds within which the very same value is a double press."""
    swept_gauges: Collection[str]
    master_points: Sequence[Point]
    can_request: Callable[[str], bool]
    judge: Callable[[Plan, Point, Indication], Result]
    why_wild: Callable[[Plan, Result, Indication], str | None]
    why_not_master: Callable[[Indication], str | None]
    why_not_measure: Callable[[PieceInHand], str | None]
    has_earlier_readings: Callable[[], bool]
    """Whether a doubt also concerns finished readings, as it does an engine's housing."""
