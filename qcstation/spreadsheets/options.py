"""What a user can say about a table when the file itself does not."""

from dataclasses import dataclass
from typing import Literal

Order = Literal["dmy", "mdy", "ymd"]
Mark = Literal["point", "comma"]


@dataclass(frozen=True)
class Hints:
    """Each field is the command-line option of the same name."""

    encoding: str | None = None
    sheet: str | None = None
    decimal: Mark | None = None
    dates: Order | None = None
    timezone: str | None = None


NO_HINTS = Hints()
