"""`qcstation exclude`."""

from typing import Annotated

import typer

from qcstation.cli.options.common import By, Config, Reason
from qcstation.cli.options.people import sign_in_as
from qcstation.cli.options.records import open_station_ledger
from qcstation.cli.output.terminal import say
from qcstation.records import exclusions


def exclude(
    name: Annotated[str, typer.Argument(metavar="BATCH", help="The batch's name.")],
    serial: Annotated[
        str, typer.Argument(metavar="SERIAL", help="The piece's serial, or its number.")
    ],
    by: By,
    reason: Reason,
    undo: Annotated[bool, typer.Option("--undo", help="Put the piece back.")] = False,
    config: Config = None,
) -> None:
    """Leave a piece out of the capability indices. Its verdict stands."""
    with open_station_ledger(config) as ledger:
        batch = ledger.records.batch(name)
        exclusions.exclude(ledger, batch, serial, sign_in_as(ledger, by), reason, undo=undo)
    if undo:
        say(f"Piece {serial} counts in the indices again.")
    else:
        say(f"Piece {serial} is left out of the indices. They are shown both with and without it.")
