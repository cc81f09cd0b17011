"""Checks a quality person's secret, and locks them after five wrong ones in a row."""

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from qcstation.clock import now
from qcstation.errors import Refusal
from qcstation.records.events import PersonLocked, SignInFailed, SignInSucceeded
from qcstation.records.ledger import Ledger
from qcstation.records.people import LOCK_TIME, Actor, Person, SignedIn, has_people, roster_of
from qcstation.records.private_keys import load_key, public_key
from qcstation.records.queries import Records
from qcstation.text import count_of

MOST_FAILURES = 5


def sign_in(ledger: Ledger, name: str, secret: str) -> Actor:
    """Whoever gives this name or badge and secret. With no people, that is just the name.

    Call it outside any transaction, whose rollback would take a failure off the record. The slow
    hash runs without the ledger's lock, so a bench goes on measuring.
    """
    with ledger.lock:
        if not has_people(ledger.records):
            return name
    person, key = unlock_key(ledger, name, secret)
    return SignedIn(person.name, public_key(key), key.sign)


def require_signer(records: Records, name: str) -> Person:
    """The quality person of a name or badge, if they may try their secret."""
    person = roster_of(records).quality(name)
    if until := person.locked_until(now()):
        raise Refusal(
            f"{person.name} is locked until {until.astimezone():%H:%M:%S}, after {MOST_FAILURES}"
            " wrong secrets. Wait, or have another quality person reset the secret."
        )
    return person


def unlock_key(ledger: Ledger, name: str, secret: str) -> tuple[Person, Ed25519PrivateKey]:
    """A quality person with their private key. A wrong secret is recorded, and refused."""
    with ledger.lock:
        assert not ledger.records.in_transaction, "a rollback would hide a wrong secret"
        person = require_signer(ledger.records, name)
    if not secret.strip():
        raise Refusal(f"The secret is empty. Enter that of {person.name}.")
    try:
        key = load_key(ledger.path, person.account.key_file or "", secret)
    except Refusal as refusal:
        raise Refusal(
            f"{refusal} Copy it from beside a backup, or give {person.name} a new key with"
            " `qcstation person reset` or `person recover`."
        ) from None

    # At any time, or nobody could sign in to answer for a wrong clock.
    with ledger.transaction(any_time=True):
        person = require_signer(
            ledger.records, person.name
        )  # Another try may have locked them meanwhile.
        if key:
            if person.failures:
                ledger.record(SignInSucceeded(person.name), person.name)
            return person, key
        ledger.record(SignInFailed(person.name, "wrong secret"), person.name)
        tries_left = MOST_FAILURES - person.failures - 1
        if tries_left <= 0:
            ledger.record(PersonLocked(person.name), person.name)
    remedy = f"Try again: {count_of(tries_left, 'try', 'tries')} left before a lock."
    if tries_left <= 0:
        remedy = f"They are locked for {LOCK_TIME.seconds // 60} minutes."
    raise Refusal(f"That is not the secret of {person.name}. {remedy}")
