"""How far `sync` has come."""

import sys

from qcstation.cli.output.terminal import say
from qcstation.plant.sync import SyncProgress
from qcstation.text import count_of


def sync_json(progress: SyncProgress) -> dict[str, object]:
    return {
        "sent": progress.sent,
        "held": progress.held,
        "station": progress.station,
        "resent": progress.resent,
    }


def say_sync(progress: SyncProgress, station_name: str) -> None:
    state = "is NOT INTACT" if progress.lost else "is up to date"
    say(
        f"Sent {count_of(progress.sent + progress.resent, 'entry', 'entries')}. The plant {state},"
        f" with {progress.held - progress.lost} from {station_name} ({progress.station})."
    )


def show_entries_left(progress: SyncProgress) -> None:
    """Counts down on one line of a terminal, and leaves that line empty at the end."""
    if sys.stderr.isatty():
        left = f"{progress.behind} entries to go" if progress.behind else ""
        print(f"{left:30}", end="\r", file=sys.stderr, flush=True)
