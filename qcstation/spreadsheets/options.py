"""What a user can say about a table when the file itself does not."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from qcstation.errors import Refusal, suggest
from qcstation.lengths import Unit

DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]
OddRows = Literal["skip", "keep"]


@dataclass(frozen=True)
class ReadOptions:
    """How to read a table. Each field is a command-line option, and an import stores them."""

    encoding: str | None = None
    sheet: str | None = None
    decimal: DecimalMark | None = None
    dates: DateOrder | None = None
    timezone: str | None = None
    columns: tuple[tuple[str, str], ...] = ()
    """Names of columns, each with its heading in the file. An empty one says that it has none."""
    unit: Unit | None = None
    odd_rows: OddRows | None = None

    def check_columns(self, names: Collection[str]) -> None:
        """Refuses a `--column` for anything but these names."""
        for name, _ in self.columns:
            if name not in names:
                raise Refusal(f'--column: Nothing is called "{name}". {suggest(name, names)}')


NO_OPTIONS = ReadOptions()
