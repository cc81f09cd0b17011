"""What `restore` did, and what is left for its user to do."""

from qcstation.cli.output.terminal import say
from qcstation.plant.restore import Restoration
from qcstation.station.station_file import Station
from qcstation.text import count_of


def restoration_json(done: Restoration, bench: Station, problems: list[str]) -> dict[str, object]:
    return {
        "database": str(bench.database),
        "station": done.name,
        "identity": done.head.station,
        "entries": done.head.seq,
        "fetched": done.fetched,
        "kept": str(done.kept) if done.kept else None,
        "left_behind": done.left_behind,
        "without_keys": done.without_keys,
        "problems": problems,
    }


def say_restoration(done: Restoration, bench: Station, *, with_plant: bool) -> None:
    station = f"{done.name} ({done.head.station})"
    if not done.is_changed:
        say(
            f"{bench.database} already has all that the plant holds of {station}, so nothing was"
            " changed. To restore another station, give --station."
        )
        return
    entries = count_of(done.head.seq, "entry", "entries")
    source = f", {done.fetched} of them from the plant" if with_plant else ""
    say(f"Restored {station} in {bench.database}: {entries}{source}.")
    if done.kept:
        say(f"The files that it replaced are kept in {done.kept.parent}.")
    if done.left_behind:
        say(f"Only the replaced database has its last {done.left_behind}.")
    if done.name not in (bench.name, done.head.station):
        say(f'This bench is named "{bench.name}". Make sure that "{done.name}" is out of use.')
    for name in done.without_keys:
        say(
            f"The key file of {name} is missing. Use `qcstation person reset`, or"
            " `qcstation person recover` with the recovery code."
        )
    if done.has_lost_people:
        say("These records have no people, so the bench takes any name until you add them again.")
    if not with_plant and "plant" in bench.settings:
        say("Before you measure, fetch the later records with `qcstation restore --plant URL`.")
