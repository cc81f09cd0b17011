"""`qcstation sample`."""

from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson
from qcstation.cli.output.terminal import say, say_json
from qcstation.errors import Refusal, refusals_at, suggest
from qcstation.inspection.sampling import LARGEST_LOT, Acceptance
from qcstation.standards.mil_std_105e import LEVELS, USUAL_LEVEL, parse_aql


def sample(
    quantity: Annotated[
        int, typer.Option(min=1, max=LARGEST_LOT, metavar="N", help="The size of the lot.")
    ],
    aql: Annotated[
        str, typer.Option(metavar="PERCENT", help="The acceptable quality level, from 0.010 to 10.")
    ],
    level: Annotated[
        str, typer.Option(help=f"The inspection level: {', '.join(LEVELS)}.")
    ] = USUAL_LEVEL,
    tightened: Annotated[
        bool, typer.Option("--tightened", help="Use the stricter plan of tightened inspection.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Look up the sample for a lot in MIL-STD-105E."""
    if level.upper() not in LEVELS:
        raise Refusal(f'--level: "{level}" is unknown. {suggest(level, LEVELS)}')
    with refusals_at("--aql"):
        acceptance = Acceptance(parse_aql(aql), level.upper())
    lot = acceptance.plan_for(quantity, "tightened" if tightened else "normal")
    if as_json:
        say_json({"size": lot.size, "accept": lot.accept, "reject": lot.reject})
        return
    say(f"{acceptance.describe(lot)}.")
    if lot.size == quantity:
        say("The sample is the whole lot, so check every piece.")
