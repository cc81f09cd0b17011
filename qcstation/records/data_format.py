"""The version of the stored records, and the migrations that lead to it.

One number covers a bench's SQLite, the plant's PostgreSQL and the JSON archive. It rises whenever
an older release could misread new records, even if no table changes.

Both databases follow the same rules. An empty one has format 0, and is made by running every
migration. A writer runs those that are missing, in one transaction. A reader takes an older format
as it is, and refuses a newer one.
"""

from importlib.resources import files
from typing import Literal

FORMAT = 2


def migration_script(dialect: Literal["sqlite", "postgresql"], version: int) -> str:
    """The SQL that takes a database from the format `version` to `FORMAT`."""
    folder = files("qcstation.records.migrations")
    return "\n".join(
        (folder / f"{step:03}.{dialect}.sql").read_text("utf-8")
        for step in range(version + 1, FORMAT + 1)
    )


def newer_format_message(database: str, version: int) -> str:
    return (
        f"{database} has format {version}, from a newer qcstation; this one reads up to format"
        f" {FORMAT}. It was left untouched. Upgrade qcstation."
    )
