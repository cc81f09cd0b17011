"""`qcstation stats`."""

from dataclasses import replace
from typing import Annotated

import typer

from qcstation.cli.options.batch_choice import Batches, OfPart, chosen_batches
from qcstation.cli.options.common import AsJson, AtStation, Config, Plant, Since, Until
from qcstation.cli.options.records import open_station_records
from qcstation.cli.output.capability import assessment_json, say_assessment
from qcstation.cli.output.terminal import say, say_json
from qcstation.errors import Refusal, suggest
from qcstation.exports.content.pooled_capability import Choices, Pool, assess, pools
from qcstation.records.chart_series import consecutive_pieces
from qcstation.records.period import Period
from qcstation.records.stored_batch import StoredBatch
from qcstation.statistics.capability_verdict import MACHINE_PIECES
from qcstation.statistics.distribution_names import Distribution


def stats(
    names: Batches = None,
    characteristic: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Only this size, such as s3. Default: every one."),
    ] = None,
    subgroup: Annotated[
        int | None,
        typer.Option(metavar="N", help="How many pieces make a subgroup. Default: the part's."),
    ] = None,
    rules: Annotated[
        str | None,
        typer.Option(metavar="NAME,...", help="Run rules, as sets or singly. Default: the part's."),
    ] = None,
    distribution: Annotated[
        Distribution | None, typer.Option(help="The distribution to fit. Default: the part's.")
    ] = None,
    target: Annotated[
        float | None,
        typer.Option(metavar="INDEX", help="The least Ppk or Cmk. Default: the part's Ppk."),
    ] = None,
    machine: Annotated[
        bool, typer.Option("--machine", help="Give Cm and Cmk for a run of pieces in one batch.")
    ] = False,
    start: Annotated[
        str | None,
        typer.Option(metavar="SERIAL", help="The run's first piece. Default: the batch's."),
    ] = None,
    pieces: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=2, max=100_000, help=f"The run's length. Default: {MACHINE_PIECES}."
        ),
    ] = None,
    first: Since = None,
    last: Until = None,
    part: OfPart = None,
    plant: Plant = None,
    station: AtStation = None,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Show a process's capability and its run-rule signals.

    It covers the batches that you name, or those of a part over a period.
    """
    period = Period.parse(first, last)
    if target is not None and not 0 < target <= 10:
        raise Refusal(f"--target: Expected an index such as 1.33, not {target:g}.")
    if not machine and (start is not None or pieces):
        raise Refusal("--start and --pieces choose a machine's run. Add --machine.")
    with open_station_records(config, plant) as records:
        batches = chosen_batches(records, names, period, part, station)
        if len(parts := sorted({batch.part for batch in batches})) > 1:
            raise Refusal(f"These batches are of several parts: {', '.join(parts)}. Add --part.")
        stored = [StoredBatch(records, batch, period) for batch in batches]
        wanted = _chosen_pools(pools(stored), characteristic, parts[0])
        if as_json and len(wanted) > 1:
            raise Refusal(_why_not_one_result(wanted))
        choices = Choices(subgroup, rules, distribution, target)
        if machine:
            if batches[1:]:
                raise Refusal("A machine's run is made in one go. Name one batch.")
            if stored[0].plan.sampling.patrol or stored[0].plan.sampling.lot:
                raise Refusal(
                    f'Batch "{batches[0].name}" was sampled, so its pieces were not made in a row.'
                    " Measure the run as a part with no sampling plan."
                )
            run = consecutive_pieces(records, batches[0], period, start, pieces or MACHINE_PIECES)
            choices = replace(choices, run=run)
        results = [assess(pool, choices) for pool in wanted]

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
    groups = "; ".join(
        f"{p.batch_names} with {p.limits.text(p.plan.unit)} {p.plan.unit}, {p.charted}"
        for p in wanted
    )
    return (
        f"These batches differ in their limits or points, and cannot be pooled: {groups}."
        " Name the batches of one group, or narrow the period."
    )
