"""Days on this computer's calendar, as a span of stored times."""

from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any

from sqlalchemy import ColumnElement, func
from sqlalchemy.orm import Mapped
from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.records.encoding import timestamp
from qcstation.records.tables import Piece


@dataclass(frozen=True)
class Period:
    """A span of days. Both ends are included, and either may be left open."""

    first: date | None = None
    last: date | None = None

    @classmethod
    def parse(cls, first: date | str | None, last: date | str | None) -> "Period":
        period = cls(_parse_day(first), _parse_day(last))
        if period.first and period.last and period.first > period.last:
            raise Refusal(f"The period is reversed: {first} is after {last}. Swap them.")
        return period

    def __bool__(self) -> bool:
        return bool(self.first or self.last)

    def __str__(self) -> str:
        return f"{self.first or 'the start'} to {self.last or 'the end'}"

    def holds(self, times: ColumnElement[Any] | Mapped[Any]) -> list[ColumnElement[bool]]:
        """Selects the rows whose time is in the period."""
        where = []
        if self.first:
            where.append(times >= timestamp(datetime.combine(self.first, time.min)))
        if self.last:
            where.append(times <= timestamp(datetime.combine(self.last, time.max)))
        return where

    def pieces(self) -> list[ColumnElement[bool]]:
        """Selects the pieces of the period. An imported one has the time that its file gave."""
        return self.holds(func.coalesce(col(Piece.measured), col(Piece.time)))


ALL_TIME = Period()


def _parse_day(given: date | str | None) -> date | None:
    if not given:
        return None
    # A datetime is a day only at a bare midnight, as pandas gives for one.
    text = str(given).removesuffix(" 00:00:00")
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        day = None
    # Windows has no local time outside these years.
    if not day or not 1971 <= day.year <= 2999:
        raise Refusal(f"{text!r} is not a day from 1971 to 2999. Write it like 2026-03-31.")
    return day
