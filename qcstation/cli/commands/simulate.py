"""`qcstation simulate`."""

import sys
import time
from contextlib import suppress
from typing import Annotated

import typer

from qcstation.cli.options.gauge import parse_setting
from qcstation.cli.output.terminal import say, warn
from qcstation.gauges.plugins import SIMULATORS, load
from qcstation.gauges.simulation import Exercise, Simulation
from qcstation.lengths import mm, parse_length, parse_number


def simulate(
    protocol: Annotated[
        str, typer.Argument(help="The gauge to act, as `gauge list` names it.")
    ] = "mitutoyo-mux",
    size: Annotated[
        list[str] | None,
        typer.Option(
            metavar="MM", help="The parts' size. Repeat it for more channels. Default: 1.992."
        ),
    ] = None,
    scatter: Annotated[
        str, typer.Option(metavar="MM", help="The standard deviation of the parts' sizes.")
    ] = "0.002",
    drift: Annotated[
        str, typer.Option(metavar="MM", help="How much the size moves from part to part.")
    ] = "0",
    rejects: Annotated[
        float, typer.Option(min=0, max=1, help="The share of parts that are far from the size.")
    ] = 0.03,
    fault: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=SHARE", help="A fault to act out, such as late=0.05."),
    ] = None,
    every: Annotated[
        float | None,
        typer.Option(min=0.01, max=3600, metavar="SECONDS", help="Press the button by itself."),
    ] = None,
    stream: Annotated[bool, typer.Option("--stream", help="Send 100 values a second.")] = False,
    socket: Annotated[
        bool, typer.Option("--socket", help="Use a local socket, as Windows always does.")
    ] = False,
    seed: Annotated[int, typer.Option(help="The same seed gives the same parts.")] = 1,
) -> None:
    """Serve a simulated gauge, for training. Enter presses its button."""
    sizes = [parse_length(text) for text in size or ["1.992"]]
    faults = map(parse_setting, fault or [])
    shares = {name: float(parse_number(str(share))) for name, share in faults}
    exercise = Exercise(
        sizes=sizes,
        scatter=parse_length(scatter),
        drift=parse_length(drift),
        rejects=rejects,
        faults=shares,
        seed=seed,
        stream=stream,
    )
    simulator: Simulation = load(SIMULATORS, protocol).for_exercise(exercise)
    pty = not socket and sys.platform != "win32"
    with simulator.serve(pty) as port, suppress(KeyboardInterrupt):
        for index, channel in enumerate(simulator.channels):
            say(f"[gauges.{f'gauge{index + 1}' if index else 'wall'}]")
            say(f'protocol = "{protocol}"\nport = "{port}"\nunit = "mm"')
            if channel is not None:
                say(f"channel = {channel}")
            if stream:
                say('trigger = "settle"')
            say()
        warn("Put these lines in a training station's file. Enter sends a part; Ctrl+C stops.")
        while True:
            if every:
                time.sleep(every)
            elif not sys.stdin.readline():
                time.sleep(1)  # with no keyboard, it still answers requests
                continue
            shown = [simulator.press(channel) for channel in simulator.channels]
            warn("  ".join(f"{mm(value)} mm" for value in shown if value is not None))
