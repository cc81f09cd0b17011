"""How `export` and `stats` are told which batches to take."""

from typing import Annotated

import typer

from qcstation.errors import Refusal, suggest
from qcstation.records.listings import batches_in
from qcstation.records.period import Period
from qcstation.records.queries import Records
from qcstation.records.tables import Batch

Batches = Annotated[
    list[str] | None, typer.Argument(metavar="[BATCH]...", help="One batch, or several.")
]
OfPart = Annotated[
    str | None, typer.Option("--part", metavar="NAME", help="Only the batches of this part.")
]


def chosen_batches(
    records: Records,
    names: list[str] | None,
    period: Period,
    part: str | None,
    station: str | None,
) -> list[Batch]:
    """The named batches, or else all that the options let through. Oldest first, at least one."""
    if not (names or period or part):
        raise Refusal("Name a batch, or choose batches with --from, --to or --part.")
    named = {(b.station, b.seq) for b in (records.batch(name, station) for name in names or ())}
    found = batches_in(records, period, part, station)
    if found := [batch for batch in found if not named or (batch.station, batch.seq) in named]:
        return found
    if part and part not in (parts := sorted({batch.part for batch in records.batches()})):
        raise Refusal(f'No batch is of a part "{part}". {suggest(part, parts)}')
    wanted = [
        f"named {', '.join(names)}" if names else "",
        f"of part {part}" if part else "",
        f"from station {station}" if station else "",
        f"with pieces from {period}" if period else "",
    ]
    raise Refusal(
        f"There is no batch {' '.join(filter(None, wanted))}. `qcstation batches` lists them."
    )
