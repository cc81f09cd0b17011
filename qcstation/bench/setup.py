"""What every job at a bench is given."""

import threading
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass

from qcstation.bench.events import BenchEvent
from qcstation.clock import Clock, now
from qcstation.gauges.gauge import Gauge
from qcstation.gauges.port_threads import GaugePorts, Listener
from qcstation.records.ledger import Ledger


def _call_later(seconds: float, function: Callable[[], None]) -> None:
    timer = threading.Timer(seconds, function)
    timer.daemon = True
    timer.start()


@dataclass(frozen=True)
class BenchSetup:
    """The records, the gauges and the operator. A simulation replaces the clocks and the ports."""

    ledger: Ledger
    gauges: Mapping[str, Gauge]
    operator: str
    tell: Callable[[BenchEvent], None]
    """Gets each event, on any thread, one at a time."""
    _: KW_ONLY
    dead_time: float = 0.0
    """Seconds within which a second press is a bouncing switch."""
    double_press: float = 0.0
    """Seconds within which the very same value is a double press."""
    group_separator: str = ""
    """What the scanner types in place of GS."""
    poll_interval: float = 0.25
    """Seconds between looks at what others have recorded, while the bench is idle."""
    clock: Clock = now
    monotonic: Callable[[], float] = time.monotonic
    call_later: Callable[[float, Callable[[], None]], None] = _call_later
    ports: Callable[[Iterable[Gauge], Listener], GaugePorts] = GaugePorts
