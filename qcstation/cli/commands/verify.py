"""`qcstation verify`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from qcstation.audit import verify_ledger
from qcstation.audit.verify_archive import verify_archive
from qcstation.cli.options.common import AsJson, Config, Plant
from qcstation.cli.options.records import open_station_records
from qcstation.cli.output.audit import audit_json, say_audit
from qcstation.cli.output.terminal import progress_bar, say_json
from qcstation.errors import Refusal
from qcstation.records.access import open_records
from qcstation.records.public_keys import read_key_file
from qcstation.records.sqlite_file import is_sqlite


def verify(
    file: Annotated[
        Path | None,
        typer.Argument(help="A JSON export or a backup, in place of the station's records."),
    ] = None,
    head: Annotated[
        str | None,
        typer.Option(metavar="HASH", help="A report's hash, which must be in the chain."),
    ] = None,
    key_files: Annotated[
        list[Path] | None,
        typer.Option(
            "--key",
            metavar="FILE",
            help="A public key that you have kept. Give that of everyone who decides batches.",
        ),
    ] = None,
    as_json: AsJson = False,
    plant: Plant = None,
    config: Config = None,
) -> None:
    """Check that the records are whole and unchanged.

    It checks the hash chain and the signatures, and judges every piece again from the bytes that
    its gauges sent.
    """
    if head is not None:
        head = "".join(head.split()).lower()
        if not re.fullmatch("[0-9a-f]{64}", head):
            raise Refusal("A head has 64 digits from 0 to f. Copy it whole from the report.")
    if file and file.suffix.lower() == ".pdf":
        raise Refusal(
            "A PDF holds no records to check. Run `qcstation verify --head HASH` with the chain"
            " head that is printed at the foot of its page."
        )
    keys = [read_key_file(path) for path in key_files or ()]
    if file and not is_sqlite(file):
        audit = verify_archive(file, head, keys)
    else:
        with (
            open_records(file) if file else open_station_records(config, plant) as records,
            progress_bar("Verifying") as progress,
        ):
            audit = verify_ledger.verify(records, head, progress, keys)

    if as_json:
        say_json(audit_json(audit))
    else:
        say_audit(audit, with_keys=bool(keys))
    if not audit.ok:
        raise typer.Exit(1)
