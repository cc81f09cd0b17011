"""Finds who issues a document, for commands that also run where there is no station."""

from pathlib import Path

from qcstation.errors import Refusal
from qcstation.exports.content.selection import NO_ISSUER, Issuer
from qcstation.station.station_file import Station, load_station


def optional_station(config: Path | None) -> Station | None:
    """The station that is named, or else the usual one if it can be read."""
    try:
        return load_station(config)
    except Refusal:
        if config:
            raise
        return None


def issuer_of(station: Station | None) -> Issuer:
    return Issuer.of(station) if station else NO_ISSUER
