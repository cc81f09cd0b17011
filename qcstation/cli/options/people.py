"""Who gives a command. A secret comes from a prompt or the environment, never an argument."""

import os
import sys
from getpass import getpass
from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.options.records import open_station_ledger
from qcstation.errors import Refusal
from qcstation.records.ledger import Ledger
from qcstation.records.people import Actor, SignedIn, has_people
from qcstation.records.sign_in import require_signer, sign_in

SECRET = "QCSTATION_SECRET"
NEW_SECRET = "QCSTATION_NEW_SECRET"

Sign = Annotated[bool, typer.Option("--sign", help="Also write FILE.minisig. It needs --by.")]
SignedBy = Annotated[
    str | None, typer.Option("--by", metavar="NAME", help="The quality person who signs.")
]


def sign_in_as(ledger: Ledger, by: str) -> Actor:
    """The person that --by names. At a station with people, it asks for their secret."""
    if not has_people(ledger.records):
        return by
    return sign_in(ledger, by, ask_secret(f"secret of {require_signer(ledger.records, by).name}"))


def ask_secret(what: str, variable: str = SECRET) -> str:
    if secret := os.environ.get(variable):
        return secret
    if not (sys.stdin and sys.stdin.isatty()):
        raise Refusal(f"This needs the {what}. Run it in a terminal, or set {variable}.")
    return getpass(f"Enter the {what}: ")


def ask_new_secret(name: str) -> str:
    secret = ask_secret(f"new secret of {name}", NEW_SECRET)
    if secret != ask_secret("new secret again", NEW_SECRET):
        raise Refusal("The two secrets differ. Nothing was changed.")
    return secret


def export_signer(config: Path | None, by: str | None, *, sign: bool) -> SignedIn | None:
    """Who signs an export, if --sign asks for that."""
    if not sign and not by:
        return None
    if not (sign and by):
        raise Refusal("To sign an export, give both --sign and --by NAME.")
    with open_station_ledger(config) as ledger:
        if isinstance(person := sign_in_as(ledger, by), SignedIn):
            return person
    raise Refusal("This station has no people, so no key to sign with. See `qcstation person add`.")
