"""`qcstation stats`."""

from typing import TYPE_CHECKING, Annotated

import typer

from qcstation.cli.options.batch_choice import Batches, OfPart, chosen_batches
from qcstation.cli.options.records import AtStation, Plant, Since, Until, open_station_records
from qcstation.cli.output.statistics import say_wording
from qcstation.cli.output.terminal import AsJson, Config, say, say_json
from qcstation.errors import Refusal, suggest

if TYPE_CHECKING:
    from qcstation.exports.content.pooled_capability import Pool

commands = typer.Typer()


@commands.command()
def stats(
    names: Batches = None,
    characteristic: Annotated[
        str | None, typer.Option(metavar="NAME", help="Such as s3. Default: every one.")
    ] = None,
    subgroup: Annotated[
        int | None, typer.Option(metavar="N", help="Pieces a subgroup. Default: the part's.")
    ] = None,
    rules: Annotated[
        str | None,
        typer.Option(metavar="western-electric|nelson|none", help="Default: the part's."),
    ] = None,
    first: Since = None,
    last: Until = None,
    part: OfPart = None,
    plant: Plant = None,
    station: AtStation = None,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Capability and run-rule signals of a batch, or of a part over a period."""
    from qcstation.exports.content.pooled_capability import assess, pools
    from qcstation.records.period import Period
    from qcstation.statistics.as_json import json_fields
    from qcstation.statistics.as_text import describe

    period = Period.parse(first, last)
    with open_station_records(config, plant) as records:
        batches = chosen_batches(records, names, period, part, station)
        if len(parts := sorted({batch.part for batch in batches})) > 1:
            raise Refusal(f"These batches are of several parts: {', '.join(parts)}. Add --part.")
        wanted = _wanted(pools(batches), characteristic, parts[0])
        if as_json and len(wanted) > 1:
            raise Refusal(_several(wanted))
        results = [assess(records, pool, period, subgroup, rules) for pool in wanted]

    for place, result in enumerate(results):
        pool = result.pool
        if as_json:
            origin = {
                "part": pool.plan.part,
                "characteristic": pool.characteristic.name,
                "charted": pool.charted,
                "batches": [{"batch": b.name, "station": b.station_name} for b in pool.batches],
                "incomplete": result.incomplete,
            }
            say_json(origin | json_fields(result.capability))
            continue
        if place:
            say()
        about = [("Part", pool.plan.part), ("Characteristic", pool.characteristic.title)]
        about += [("Batches", pool.batch_names), *([("Period", str(period))] if period else [])]
        say_wording(describe(result.capability), (*about, ("Charted", pool.charted)))
        for remark in result.remarks:
            say(remark)


def _wanted(found: list["Pool"], name: str | None, part: str) -> list["Pool"]:
    if not found:
        raise Refusal(
            f"Part {part} has only go / no-go checks, which give no sizes to do statistics on."
            " `qcstation export` counts their results."
        )
    if wanted := [pool for pool in found if name in (None, pool.characteristic.name)]:
        return wanted
    names = (pool.characteristic.name for pool in found)
    raise Refusal(f'Part {part} has no sizes of "{name}". {suggest(name or "", names)}')


def _several(wanted: list["Pool"]) -> str:
    names = dict.fromkeys(pool.characteristic.name for pool in wanted)
    if len(names) > 1:
        return f"--json gives one result. Add --characteristic, one of: {', '.join(names)}."
    groups = "; ".join(f"{p.batch_names} with {p.limits} mm, {p.charted}" for p in wanted)
    return (
        f"These batches differ in their limits or points, and cannot be pooled: {groups}."
        " Name the batches of one group, or narrow the period."
    )
