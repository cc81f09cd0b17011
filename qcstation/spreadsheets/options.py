"""What a user can say about a table when the file itself does not."""

from dataclasses import dataclass
from typing import Literal

DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]


@dataclass(frozen=True)
class ReadOptions:
    """How to read a table. Each field is the command-line option of the same name."""

    encoding: str | None = None
    sheet: str | None = None
    decimal: DecimalMark | None = None
    dates: DateOrder | None = None
    timezone: str | None = None


NO_OPTIONS = ReadOptions()
