"""`qcstation verify` and `backup`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qcstation.cli.options.records import Plant, open_station_records
from qcstation.cli.output.terminal import AsJson, Config, progress_bar, say, say_json
from qcstation.errors import Refusal
from qcstation.text import count_of

if TYPE_CHECKING:
    from qcstation.audit.verify_ledger import Audit
    from qcstation.records.queries import Records

commands = typer.Typer()


@commands.command()
def verify(
    file: Annotated[
        Path | None,
        typer.Argument(help="A JSON export or a backup, in place of the station's records."),
    ] = None,
    head: Annotated[
        str | None,
        typer.Option(metavar="HASH", help="A report's hash, which must be in the chain."),
    ] = None,
    as_json: AsJson = False,
    plant: Plant = None,
    config: Config = None,
) -> None:
    """Check the hash chain, and judge every piece again from its raw frames."""
    from qcstation.records.ledger import open_records
    from qcstation.records.sqlite_file import is_sqlite

    if head is not None:
        head = "".join(head.split()).lower()
        if not re.fullmatch("[0-9a-f]{64}", head):
            raise Refusal("A head has 64 digits from 0 to f. Copy it whole from the report.")
    if file and not is_sqlite(file):
        from qcstation.exports.json_archive import verify_archive

        audit = verify_archive(file, head)
    else:
        with open_records(file) if file else open_station_records(config, plant) as records:
            audit = _audit(records, head)

    if as_json:
        say_json({"ok": audit.ok, **vars(audit)})
    else:
        for problem in audit.problems:
            say(problem)
        checked = (
            f"{count_of(audit.entries, 'entry', 'entries')}, {count_of(audit.pieces, 'piece')}"
        )
        if audit.fittings:
            checked += f" and {count_of(audit.fittings, 'fitting')}"
        say(f"{'Intact' if audit.ok else 'NOT INTACT'}: {checked} judged again.")
        for station, last in audit.heads.items():
            say(f"Head of station {station}: {last}")
    if not audit.ok:
        raise typer.Exit(1)


@commands.command()
def backup(
    destination: Annotated[
        Path | None,
        typer.Argument(help="A new file, or a folder. Default: backups, beside the database."),
    ] = None,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Make a checked copy of the records, also while the bench runs."""
    from qcstation.records.ledger import open_records
    from qcstation.records.sqlite_file import back_up, snapshot_name, translate_errors
    from qcstation.station.station_file import load_station

    database = load_station(config).database
    with open_station_records(config):
        copy = destination or database.parent / "backups"
    with translate_errors(copy):
        if not copy.suffix:
            copy.mkdir(parents=True, exist_ok=True)
        if copy.is_dir():
            copy /= snapshot_name(database)
    back_up(database, copy)
    with open_records(copy) as records:
        audit = _audit(records, None)

    if as_json:
        say_json({"file": str(copy), "ok": audit.ok, **vars(audit)})
    elif audit.ok:
        say(f"Copied and checked {count_of(audit.pieces, 'piece')}: {copy}")
    else:
        say(f"{copy} is a true copy, but the records are NOT INTACT. Run `qcstation verify`.")
    if not audit.ok:
        raise typer.Exit(1)


def _audit(records: "Records", head: str | None) -> "Audit":
    from qcstation.audit.verify_ledger import verify

    with progress_bar("Verifying") as progress:
        return verify(records, head, progress)
