"""`qcstation person ...`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson, Config
from qcstation.cli.options.people import ask_new_secret, ask_secret, sign_in_as
from qcstation.cli.options.records import open_station_ledger, open_station_records
from qcstation.cli.output.people import (
    people_json,
    say_history,
    say_people,
    say_person,
)
from qcstation.cli.output.terminal import say, say_json
from qcstation.errors import Refusal
from qcstation.exports.atomic_file import atomic_write
from qcstation.records import accounts
from qcstation.records.access import open_ledger, open_records
from qcstation.records.event_details import Role
from qcstation.records.ledger import Ledger
from qcstation.records.people import Actor, has_people, people_events, roster_of
from qcstation.records.public_keys import key_file_text, key_holder, read_key_file
from qcstation.records.sign_in import require_signer
from qcstation.station.station_file import load_station

Name = Annotated[str, typer.Argument(metavar="NAME", help="The person's name, as records show it.")]
RoleOption = Annotated[
    Role, typer.Option("--role", help="The person's role. Only quality can decide and correct.")
]
ByQuality = Annotated[str, typer.Option(metavar="NAME", help="The quality person who does this.")]


def add(
    name: Name,
    role: RoleOption,
    badge: Annotated[
        str | None, typer.Option(metavar="TEXT", help="What a scan of their badge types.")
    ] = None,
    by: Annotated[
        str | None, typer.Option(metavar="NAME", help="A quality person. The first needs none.")
    ] = None,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Add a person. From the first one on, this station takes only the names that it knows."""
    with open_ledger(load_station(config).database) as ledger:
        if has_people(ledger.records) and not by:
            raise Refusal("This station has people. Say with --by which quality person adds one.")
        adder = sign_in_as(ledger, by) if by else None
        secret = ask_new_secret(name) if role == "quality" else ""
        code = accounts.add_person(ledger, name, role, adder, badge=badge, secret=secret)
        say_person(roster_of(ledger.records).person(name), code, as_json=as_json)


def list_(as_json: AsJson = False, config: Config = None) -> None:
    """List this station's people."""
    database, people = load_station(config).database, []
    if database.exists():
        with open_records(database) as records:
            people = list(roster_of(records).people.values())
    if as_json:
        say_json(people_json(people))
    else:
        say_people(people)


def history(config: Config = None) -> None:
    """List changes to people, wrong secrets and locks."""
    with open_station_records(config) as records:
        say_history(people_events(records))


def key(
    name: Name,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            readable=False,
            help="The file to write. Default: print the key.",
        ),
    ] = None,
    key_id: Annotated[
        str | None,
        typer.Option("--id", metavar="KEY", help="An earlier key, as `person history` names it."),
    ] = None,
    config: Config = None,
) -> None:
    """Write a person's public key. minisign and `verify --key` read it."""
    with open_station_records(config) as records:
        person = key_holder(roster_of(records), name, key_id)
    text = key_file_text(person)
    if output is None:
        say(text.rstrip())
        return
    if output.is_file() and not _holds_a_key(output):
        raise Refusal(f"{output} exists, and is not a public key. Choose another name.")
    with atomic_write(output) as draft:
        draft.write_bytes(text.encode())
    say(f"Wrote the public key of {person.name} to {output}")


def disable(name: Name, by: ByQuality, as_json: AsJson = False, config: Config = None) -> None:
    """Stop a person from working here. Their records and signatures stand."""
    with _change_person(name, by, config, as_json=as_json) as (ledger, changer):
        accounts.set_enabled(ledger, name, changer, enabled=False)


def enable(name: Name, by: ByQuality, as_json: AsJson = False, config: Config = None) -> None:
    """Let a disabled person work here again."""
    with _change_person(name, by, config, as_json=as_json) as (ledger, changer):
        accounts.set_enabled(ledger, name, changer, enabled=True)


def badge(
    name: Name,
    by: ByQuality,
    badge: Annotated[
        str, typer.Option(metavar="TEXT", help="The new badge. Default: they have none.")
    ] = "",
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Replace or withdraw a person's badge."""
    with _change_person(name, by, config, as_json=as_json) as (ledger, changer):
        accounts.set_badge(ledger, name, changer, badge)


def role(
    name: Name, role: RoleOption, by: ByQuality, as_json: AsJson = False, config: Config = None
) -> None:
    """Give a person the other role."""
    with _change_person(name, by, config, as_json=as_json) as (ledger, changer):
        secret = ask_new_secret(name) if role == "quality" else ""
        accounts.set_role(ledger, name, changer, role, secret)


def secret(name: Name, as_json: AsJson = False, config: Config = None) -> None:
    """Change your own secret. You keep your key."""
    with open_station_ledger(config) as ledger:
        name = require_signer(ledger.records, name).name
        present = ask_secret(f"secret of {name}")
        accounts.change_secret(ledger, name, present, ask_new_secret(name))
        say_person(roster_of(ledger.records).person(name), as_json=as_json)


def reset(name: Name, by: ByQuality, as_json: AsJson = False, config: Config = None) -> None:
    """Give a quality person a new secret and a new key. This also ends a lock."""
    with _change_person(name, by, config, as_json=as_json) as (ledger, changer):
        accounts.reset_secret(ledger, name, changer, ask_new_secret(name))


def recover(name: Name, as_json: AsJson = False, config: Config = None) -> None:
    """Reset a secret with the recovery code. It goes on record, and makes a new key."""
    with open_station_ledger(config) as ledger:
        name = roster_of(ledger.records).quality(name).name
        code = accounts.recover(ledger, name, ask_secret("recovery code"), ask_new_secret(name))
        say_person(roster_of(ledger.records).person(name), code, as_json=as_json)


def recovery_code(by: ByQuality, as_json: AsJson = False, config: Config = None) -> None:
    """Replace a recovery code that was lost or seen."""
    with open_station_ledger(config) as ledger:
        code = accounts.replace_recovery_code(ledger, sign_in_as(ledger, by))
        say_person(roster_of(ledger.records).person(by), code, as_json=as_json)


@contextmanager
def _change_person(
    name: str, by: str, config: Path | None, *, as_json: bool
) -> Iterator[tuple[Ledger, Actor]]:
    """Signs in whoever changes a person, and then prints that person."""
    with open_station_ledger(config) as ledger:
        name = roster_of(ledger.records).person(name).name
        yield ledger, sign_in_as(ledger, by)
        say_person(roster_of(ledger.records).person(name), as_json=as_json)


def _holds_a_key(path: Path) -> bool:
    try:
        read_key_file(path)
    except Refusal:
        return False
    return True
