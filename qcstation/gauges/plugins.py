"""Finds drivers and simulators by entry point, and loads only the one that is asked for."""

from functools import cache, lru_cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from qcstation.errors import Refusal, suggest
from qcstation.gauges.driver import Driver
from qcstation.gauges.gauge import Gauge, Option
from qcstation.settings import Table

DRIVERS = "qcstation.drivers"
SIMULATORS = "qcstation.simulators"


def protocols(group: str = DRIVERS) -> list[str]:
    return sorted({entry.name for entry in _entries(group)})


def load(group: str, protocol: str) -> Any:
    """Imports what the entry point of this name refers to."""
    found = {entry.value: entry for entry in _entries(group) if entry.name == protocol}
    if not found:
        raise Refusal(
            f'The protocol "{protocol}" is unknown. {suggest(protocol, protocols(group))}'
        )
    if len(found) > 1:
        raise Refusal(
            f'The protocol "{protocol}" is installed twice, as {" and ".join(sorted(found))}. '
            "Uninstall one."
        )
    [entry] = found.values()
    try:
        return entry.load()
    except Exception as error:
        raise Refusal(
            f'The protocol "{protocol}" does not load from {entry.value} ({error}). '
            "Install its package again."
        ) from error


def driver_class(protocol: str) -> type[Driver]:
    found = load(DRIVERS, protocol)
    if not (isinstance(found, type) and issubclass(found, Driver)):
        raise Refusal(f'The protocol "{protocol}" is not a subclass of Driver. Tell its author.')
    return found


def create_driver(protocol: str, options: Table) -> Driver:
    try:
        return driver_class(protocol)(options)
    except Refusal:
        raise
    except Exception as error:
        raise Refusal(f'The driver of "{protocol}" failed ({error!r}). Tell its author.') from error


def driver_for(gauge: Gauge) -> Driver:
    """Returns the driver for a gauge's protocol and options. Equal gauges share one."""
    return _cached_driver(gauge.protocol, tuple(gauge.options.items()))


def channel_of(gauge: Gauge, driver: Driver) -> int | None:
    """Returns a gauge's channel, which on a multiplexer is the first unless it names another."""
    return driver.channels[0] if gauge.channel is None and driver.multiplexed else gauge.channel


@lru_cache(maxsize=256)
def _cached_driver(protocol: str, options: tuple[tuple[str, Option], ...]) -> Driver:
    return create_driver(protocol, Table(protocol, "", dict(options)))


@cache
def _entries(group: str) -> tuple[EntryPoint, ...]:
    return tuple(entry_points(group=group))
