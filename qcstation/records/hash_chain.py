"""The hash chain. This recipe is part of the data format."""

import json
from collections.abc import Mapping
from functools import lru_cache
from hashlib import sha256
from json.encoder import encode_basestring_ascii as quote
from typing import Any, NamedTuple

Values = Mapping[str, Any]
"""The columns of an entry, by name."""


class LinkedEntry(NamedTuple):
    """An entry with the hash of the station's entry before it, so that it can be checked alone."""

    table: str
    values: Values
    previous: str


# `default` lets a value of a foreign type, put there by hand, fail its hash instead of the check.
_canonical = json.JSONEncoder(
    sort_keys=True, separators=(",", ":"), default=repr, check_circular=False
).encode


def origin(station: str) -> str:
    """The hash before a station's first entry."""
    return sha256(station.encode()).hexdigest()


def batch_of(table: str, values: Values) -> int | None:
    """The `seq` of the batch that an entry opens or belongs to."""
    return values.get("seq" if table == "batch" else "batch")


def digest(table: str, values: Values, previous: object, previous_in_batch: object) -> str:
    """An entry's hash.

    The link within the batch lets an exported batch prove itself whole without its neighbours.
    Null columns are left out, so that a later format can add some and keep every old hash.
    """
    stated = {name: value for name, value in values.items() if value is not None and name != "hash"}
    return digest_stated(table, stated, previous, previous_in_batch)


def digest_stated(table: str, stated: Values, previous: object, previous_in_batch: object) -> str:
    """The hash of an entry that is given without its null columns and its hash."""
    template, names = _layout(table, *stated)
    values = [
        value if type(value) is int else quote(value) if type(value) is str else _canonical(value)
        for value in (previous, previous_in_batch, *map(stated.__getitem__, names))
    ]
    return sha256((template % tuple(values)).encode()).hexdigest()


@lru_cache(maxsize=256)
def _layout(table: str, *columns: str) -> tuple[str, list[str]]:
    """The canonical JSON of `[previous, previous_in_batch, table, stated]`, with `%s` for values.

    Filling this in is quicker than encoding the whole, and a verdict waits for it.
    """
    names = sorted(columns)
    title, *keys = (quote(each).replace("%", "%%") for each in (table, *names))
    return f"[%s,%s,{title},{{{','.join(f'{key}:%s' for key in keys)}}}]", names
