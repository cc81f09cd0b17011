"""`qcstation stats`."""

from typing import Annotated

import typer

from qcstation.cli.options.batch_choice import Batches, OfPart, chosen_batches
from qcstation.cli.options.common import AsJson, AtStation, Config, Plant, Since, Until
from qcstation.cli.options.records import open_station_records
from qcstation.cli.output.capability import assessment_json, say_assessment
from qcstation.cli.output.terminal import say, say_json
from qcstation.errors import Refusal, suggest
from qcstation.exports.content.pooled_capability import Pool, assess, pools
from qcstation.records.period import Period
from qcstation.records.stored_batch import StoredBatch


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
        typer.Option(metavar="NAME,...", help="Sets or single rules. Default: the part's."),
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
    period = Period.parse(first, last)
    with open_station_records(config, plant) as records:
        batches = chosen_batches(records, names, period, part, station)
        if len(parts := sorted({batch.part for batch in batches})) > 1:
            raise Refusal(f"These batches are of several parts: {', '.join(parts)}. Add --part.")
        stored = [StoredBatch(records, batch, period) for batch in batches]
        wanted = _chosen_pools(pools(stored), characteristic, parts[0])
        if as_json and len(wanted) > 1:
            raise Refusal(_why_not_one_result(wanted))
        results = [assess(pool, subgroup, rules) for pool in wanted]

    if as_json:
        say_json(assessment_json(results[0]))
        return
    for place, result in enumerate(results):
        if place:
            say()
        say_assessment(result, period)


def _chosen_pools(found: list[Pool], name: str | None, part: str) -> list[Pool]:
    """The pools of the named characteristic, or else of every one. There is at least one."""
    if not found:
        raise Refusal(
            f"Part {part} has only go / no-go checks, which give no sizes to do statistics on."
            " `qcstation export` counts their results."
        )
    if wanted := [pool for pool in found if name in (None, pool.characteristic.name)]:
        return wanted
    names = (pool.characteristic.name for pool in found)
    raise Refusal(f'Part {part} has no sizes of "{name}". {suggest(name or "", names)}')


def _why_not_one_result(wanted: list[Pool]) -> str:
    """The message that refuses --json for several pools."""
    names = dict.fromkeys(pool.characteristic.name for pool in wanted)
    if len(names) > 1:
        return f"--json gives one result. Add --characteristic, one of: {', '.join(names)}."
    groups = "; ".join(f"{p.batch_names} with {p.limits} mm, {p.charted}" for p in wanted)
    return (
        f"These batches differ in their limits or points, and cannot be pooled: {groups}."
        " Name the batches of one group, or narrow the period."
    )
