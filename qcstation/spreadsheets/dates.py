"""Reads dates and times as people write them. One that could be read two ways is refused."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo

from qcstation.errors import Refusal
from qcstation.spreadsheets.options import DateOrder

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_OFFSET = r"z|utc|gmt|(?:utc|gmt)?[+-][0-9]{1,2}(?::?[0-5][0-9])?"
_CLOCK = re.compile(
    r"(?:t|,?\s+(?:at\s+)?)([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:[.,]([0-9]{1,9}))?)?"
    rf"\s*(?:([ap])\.?m\.?)?\s*({_OFFSET})?$"
)
_COMPACT = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})(?:[t ]?([0-9]{2})([0-9]{2})([0-9]{2})?)?")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_PART = r"([0-9]{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?"
_DAY = re.compile(rf"{_PART}([-./, ]+){_PART}[-./, ]+{_PART}\.?")
_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
_YEARS = range(1971, 2200)
_STORED = re.compile(r"20[0-9]{2}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]{6})?Z")
# Excel counts days. These are the years 1982 to 2064, or a fraction for a time of day alone.
_EXCEL_DAYS = re.compile(r"[345][0-9]{4}([.,][0-9]+)?|0[.,][0-9]+")
_EXCEL_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)


def parse_zone(name: str) -> tzinfo:
    """Reads a time zone: UTC, an offset such as +01:00, or a place such as Europe/Berlin."""
    try:
        if not re.fullmatch(_OFFSET, name.lower()):
            return ZoneInfo(name)
        if offset := re.search(r"([+-])([0-9]{1,2}?):?([0-9]{2})?$", name):
            span = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
            return timezone(span if offset[1] == "+" else -span)
    except (KeyError, ValueError, OSError):
        raise Refusal(
            f'The time zone "{name}" is unknown. Write it like UTC, +01:00 or Europe/Berlin.'
        ) from None
    return UTC


def column_zone(note: str, stated: tzinfo | None) -> tzinfo | None:
    """The zone of a column with a heading such as "time (UTC)", else the one that was stated."""
    if re.fullmatch(_OFFSET, note.lower()):
        return parse_zone(note)
    if not stated and re.fullmatch(r"[A-Z]{1,3}[TZK]|[A-Z][a-z]+/[A-Z][a-z]\w+", note):
        raise Refusal(f"The times are in {note}. Add --timezone with its place or offset.")
    return stated


def infer_date_order(cells: Iterable[str]) -> DateOrder | None:
    """The order of day, month and year in a column, if dates such as 13/02/2026 settle it."""
    possible = set(_ORDERS)
    for cell in cells:
        day = _split_date_and_time(cell)[0]
        if (days := _possible_days(day)) and not _has_evident_order(day):
            possible &= set(days)
    return possible.pop() if len(possible) == 1 else None


def from_excel(cell: str) -> str:
    """Spells out a date or a time of day that Excel has left as a number, such as 46066.604."""
    if not _EXCEL_DAYS.fullmatch(cell):
        return cell
    days = float(cell.replace(",", "."))
    moment = _EXCEL_EPOCH + timedelta(seconds=round(days * 86_400))
    return f"{moment:%H:%M:%S}" if days < 1 else f"{moment:%Y-%m-%dT%H:%M:%S}"


def parse_datetime(
    cell: str, order: DateOrder | None = None, zone: tzinfo | None = None
) -> datetime:
    """A cell's time in UTC. One that states no zone is in `zone`, else in this computer's."""
    if _STORED.fullmatch(cell):  # an export has a million of these
        with suppress(ValueError):
            return datetime.fromisoformat(cell)
    written, clock = _split_date_and_time(cell)
    days = _possible_days(written)
    if order and not _has_evident_order(written):
        if days and order not in days:
            raise Refusal(f'"{cell}" is not in the order {order} of the other dates. Correct it.')
        days = {order: days[order]} if days else {}
    elif "dmy" in days and re.fullmatch(r"[0-9. ]+", written) and "." in written:
        days = {"dmy": days["dmy"]}  # wherever dates have dots, the day comes first
    if len(set(days.values())) > 1:
        ways = " or ".join(f"--dates {way} for {day:%d %B %Y}" for way, day in days.items())
        raise Refusal(f'"{cell}" could be read in more than one way. Add {ways}.')
    try:
        local = datetime.combine(next(iter(days.values())), _parse_time(clock))
    except (StopIteration, ValueError):
        raise Refusal(f'"{cell[:60]}" is not a date. Write it like 2026-02-13 14:30.') from None
    local = local.replace(tzinfo=parse_zone(clock[6]) if clock and clock[6] else zone)
    utc = local.astimezone(UTC)
    if utc != local.replace(fold=1).astimezone(UTC):
        raise Refusal(
            f'"{cell}" falls in the hour when the clocks change.'
            " Write its offset after it, such as +01:00, or add --timezone with that offset."
        )
    return utc


def states_zone(cell: str) -> bool:
    """Whether a cell's time is followed by its zone or offset."""
    if cell.endswith("Z"):
        return True
    clock = _split_date_and_time(cell)[1]
    return bool(clock and clock[6])


def _split_date_and_time(cell: str) -> tuple[str, re.Match[str] | None]:
    """A cell's date as text, and the match of its time of day if it has one."""
    text = _WEEKDAY.sub("", " ".join(cell[:80].lower().split()))
    if (compact := _COMPACT.match(text)) and not text[compact.end() :][:1].isdigit():
        year, month, day, hour, minute, second = compact.groups()
        of_day = f" {hour}:{minute}:{second or '00'}" if hour else ""
        text = f"{year}-{month}-{day}{of_day}{text[compact.end() :]}"
    clock = _CLOCK.search(text)
    return text[: clock.start()] if clock else text, clock


def _parse_time(clock: re.Match[str] | None) -> time:
    if not clock:
        return time()
    hour, minute, second = (int(part or 0) for part in clock.group(1, 2, 3))
    if clock[5]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + (12 if clock[5] == "p" else 0)
    return time(hour, minute, second, int((clock[4] or "").ljust(6, "0")[:6]))


def _has_evident_order(written: str) -> bool:
    """Whether a date starts with its year or names its month, so that no order applies."""
    return bool(re.search(r"^[0-9]{4}|[a-z]{3}", written))


@lru_cache(maxsize=1024)
def _possible_days(written: str) -> dict[DateOrder, date]:
    """The day that a date would mean in each order in which it is valid."""
    days: dict[DateOrder, date] = {}
    if match := _DAY.fullmatch(written):
        for order in _ORDERS:
            part = dict(zip(order, match.group(1, 3, 4), strict=True))
            year, month = part["y"], part["m"]
            named = [n for n, name in enumerate(_MONTHS, 1) if name.startswith(month)]
            # 13-Feb-26 is Excel's spelling, and has its year last.
            short = len(year) == 2 and not (named and order == "ymd")
            if (len(year) == 4 or short) and len(part["d"]) <= 2 and (named or len(month) <= 2):
                with suppress(ValueError):
                    full = int(year) if len(year) == 4 else 1970 + (int(year) - 70) % 100
                    if full in _YEARS:
                        days[order] = date(full, named[0] if named else int(month), int(part["d"]))
    return days
