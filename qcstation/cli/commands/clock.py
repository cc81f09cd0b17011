"""`qcstation clock`."""

from qcstation.cli.options.common import By, Config, Reason
from qcstation.cli.options.people import sign_in_as
from qcstation.cli.options.records import open_station_ledger
from qcstation.cli.output.terminal import say
from qcstation.clock import now
from qcstation.records.clock_answer import confirm_clock


def clock(by: By, reason: Reason, config: Config = None) -> None:
    """Answer for a clock that is right, but behind the records."""
    with open_station_ledger(config) as ledger:
        confirm_clock(ledger, sign_in_as(ledger, by), reason)
    say(f"It is on record that the clock is right at {now():%Y-%m-%d %H:%M}. The bench can go on.")
