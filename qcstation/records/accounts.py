"""Adds and changes a station's people, and their secrets. Nobody is ever deleted."""

from base64 import b32encode
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from hashlib import sha256
from secrets import token_bytes

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from qcstation.errors import Refusal
from qcstation.records.event_details import Account, AccountChange, Role, WhatChanged
from qcstation.records.events import PersonChanged, RecoveryCodeIssued, SignInFailed
from qcstation.records.ledger import Ledger
from qcstation.records.people import Actor, Roster, badge_digest, quality_name, roster_of
from qcstation.records.private_keys import delete_key, public_key, save_key
from qcstation.records.sign_in import unlock_key
from qcstation.text import validate_name


def add_person(
    ledger: Ledger,
    name: str,
    role: Role,
    by: Actor | None = None,
    *,
    badge: str | None = None,
    secret: str = "",
) -> str | None:
    """Adds a person. The first is added by nobody, and brings the station its recovery code."""
    name = validate_name(name, "person's name")
    key = Ed25519PrivateKey.generate() if role == "quality" else None
    with _key_transaction(ledger, key, secret) as (roster, stored):
        if not roster.people and role != "quality":
            raise Refusal("The first person manages the others. Add one with --role quality first.")
        adder = quality_name(ledger.records, by or "") if roster.people else name
        if other := roster.find(name):
            raise Refusal(
                f'"{name}" is already the name or badge of {other.name}, and is never given to'
                " anyone else. Choose another name."
            )
        account = replace(stored, role=role, badge=_free_badge(roster, name, badge))
        _record(ledger, name, "added", account, adder)
        return None if roster.people else _new_recovery_code(ledger, name)


def set_enabled(ledger: Ledger, name: str, by: Actor, *, enabled: bool) -> None:
    with ledger.transaction():
        roster = roster_of(ledger.records)
        person, changer = roster.person(name), quality_name(ledger.records, by)
        what: WhatChanged = "enabled" if enabled else "disabled"
        if person.account.enabled == enabled:
            raise Refusal(f"{person.name} is already {what}. Nothing was changed.")
        _record(ledger, person.name, what, replace(person.account, enabled=enabled), changer)


def set_badge(ledger: Ledger, name: str, by: Actor, badge: str | None) -> None:
    """Gives a person another badge, or none. The one before stops working."""
    with ledger.transaction():
        roster = roster_of(ledger.records)
        person, changer = roster.person(name), quality_name(ledger.records, by)
        account = replace(person.account, badge=_free_badge(roster, person.name, badge))
        _record(ledger, person.name, "badge changed", account, changer)


def set_role(ledger: Ledger, name: str, by: Actor, role: Role, secret: str = "") -> None:
    """Makes an operator a quality person with a secret, or the other way round."""
    key = Ed25519PrivateKey.generate() if role == "quality" else None
    with _key_transaction(ledger, key, secret) as (roster, stored):
        person, changer = roster.person(name), quality_name(ledger.records, by)
        if person.account.role == role:
            raise Refusal(f"{person.name} has the role {role} already. Nothing was changed.")
        account = replace(_with_key(person.account, stored), role=role)
        _record(ledger, person.name, "role changed", account, changer)


def change_secret(ledger: Ledger, name: str, secret: str, new_secret: str) -> None:
    """A person changes their own secret, and keeps their key."""
    person, key = unlock_key(ledger, name, secret)
    with _key_transaction(ledger, key, new_secret) as (roster, stored):
        if roster.quality(name).account != person.account:
            raise Refusal(f"{person.name} was changed meanwhile. Try again.")
        account = _with_key(person.account, stored)
        _record(ledger, person.name, "secret changed", account, person.name)


def reset_secret(ledger: Ledger, name: str, by: Actor, new_secret: str) -> None:
    """Replaces a forgotten secret. The key goes with it, so nobody else can sign with that."""
    with _key_transaction(ledger, Ed25519PrivateKey.generate(), new_secret) as (roster, stored):
        person, changer = roster.quality(name), quality_name(ledger.records, by)
        _record(ledger, person.name, "secret reset", _with_key(person.account, stored), changer)


def recover(ledger: Ledger, name: str, code: str, new_secret: str) -> str:
    """Resets a quality person's secret with the recovery code. Gives the code that replaces it."""
    # At any time, since only someone who can sign in can answer for a wrong clock.
    with _key_transaction(ledger, Ed25519PrivateKey.generate(), new_secret, any_time=True) as (
        roster,
        stored,
    ):
        person = roster.quality(name)
        if _recovery_key(code) == roster.recovery_key:
            account = _with_key(person.account, stored)
            _record(ledger, person.name, "secret recovered", account, person.name)
            return _new_recovery_code(ledger, person.name)
        ledger.record(SignInFailed(person.name, "wrong recovery code"), person.name)
    raise Refusal("That is not this station's recovery code. Use the latest one that was printed.")


def replace_recovery_code(ledger: Ledger, by: Actor) -> str:
    """Gives a new recovery code. The one before stops working."""
    with ledger.transaction():
        name = quality_name(ledger.records, by)
        roster_of(ledger.records).quality(name)
        return _new_recovery_code(ledger, name)


@contextmanager
def _key_transaction(
    ledger: Ledger, key: Ed25519PrivateKey | None, secret: str, *, any_time: bool = False
) -> Iterator[tuple[Roster, Account]]:
    """A transaction that may record a key, which is saved first. Gives an account that has it.

    Whether the block commits or not, the key file that it leaves without an owner is deleted.
    """
    database, stored = ledger.path, Account("operator")
    if key:
        stored = Account(
            "quality", key=str(public_key(key)), key_file=save_key(database, key, secret)
        )
    files = {stored.key_file}
    try:
        with ledger.transaction(any_time=any_time):
            roster = roster_of(ledger.records)
            files |= _key_files(roster)
            yield roster, stored
    finally:
        with ledger.lock:
            unused = files - _key_files(roster_of(ledger.records))
        for file in filter(None, unused):
            delete_key(database, file)


def _key_files(roster: Roster) -> set[str | None]:
    return {person.account.key_file for person in roster.people.values()}


def _with_key(account: Account, stored: Account) -> Account:
    return replace(account, key=stored.key, key_file=stored.key_file)


def _record(ledger: Ledger, name: str, what: WhatChanged, account: Account, by: str) -> None:
    ledger.record(PersonChanged(name, AccountChange(what, account)), by)
    if not any(person.may_sign for person in roster_of(ledger.records).people.values()):
        raise Refusal(f"{name} is the only quality person. Add another first.")


def _free_badge(roster: Roster, name: str, badge: str | None) -> str | None:
    if not badge:
        return None
    holder = roster.find(validate_name(badge, "badge"))
    if holder and holder.name != name:
        raise Refusal(f"That badge is already the badge or name of {holder.name}. Use another.")
    return badge_digest(badge)


def _new_recovery_code(ledger: Ledger, person: str) -> str:
    letters = b32encode(token_bytes(15)).decode()
    code = "-".join(letters[start : start + 4] for start in range(0, len(letters), 4))
    ledger.record(RecoveryCodeIssued(_recovery_key(code)), person)
    return code


def _recovery_key(code: str) -> str:
    """The public key that a code stands for. The code's 120 random bits need no slow hash."""
    # Base 32 has no 0, 1 or 8, so those were misread from the paper.
    letters = "".join(filter(str.isalnum, code.upper())).translate(str.maketrans("018", "OIB"))
    return str(public_key(Ed25519PrivateKey.from_private_bytes(sha256(letters.encode()).digest())))
