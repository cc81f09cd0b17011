"""A station's people as its ledger has them, and what each may do.

A station with no people takes any name. Once it has one, every operator must be one of them, and
what is reserved for quality needs `SignedIn`, which only the person's secret gives.
"""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from hashlib import sha256
from typing import assert_never, get_args

from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.records.event_details import Account
from qcstation.records.event_rows import StoredEvent, UnreadableEvent, of_kind, read_event
from qcstation.records.events import (
    PeopleEvent,
    PersonChanged,
    PersonLocked,
    RecoveryCodeIssued,
    SignInFailed,
    SignInSucceeded,
)
from qcstation.records.minisign import PublicKey
from qcstation.records.queries import Records
from qcstation.records.tables import Event
from qcstation.text import validate_name

LOCK_TIME = timedelta(minutes=15)


@dataclass(frozen=True)
class Person:
    """One of a station's people."""

    name: str
    account: Account
    key_entry: str = ""
    """The hash of the entry that recorded their key."""
    failures: int = 0
    """Wrong secrets in a row, since they were last locked."""
    locked_at: datetime | None = None

    @property
    def may_sign(self) -> bool:
        return self.account.enabled and self.account.role == "quality"

    def locked_until(self, now: datetime) -> datetime | None:
        # A lock that was recorded under a clock far ahead must not last for years.
        if self.locked_at and abs(now - self.locked_at) < LOCK_TIME:
            return self.locked_at + LOCK_TIME
        return None


@dataclass(frozen=True)
class SignedIn:
    """A quality person who has just given their secret."""

    name: str
    key: PublicKey
    sign: Callable[[bytes], bytes] = field(repr=False)


Actor = str | SignedIn
"""Who does something: a typed name or a badge, or someone who has signed in."""


class Roster:
    """The people of one station, built up from its events in order."""

    def __init__(self) -> None:
        self.people: dict[str, Person] = {}
        self.key_holders: list[Person] = []
        """Each person as they were when they got a key, for every key there has been."""
        self.recovery_key: str | None = None

    def take(self, row: Event, event: PeopleEvent) -> None:
        match event:
            case PersonChanged(name=name, change=change):
                known = self.people.get(name)
                if known and known.account.key == change.account.key:
                    self.people[name] = replace(known, account=change.account)
                else:
                    self.people[name] = Person(name, change.account, key_entry=row.hash)
                    self.key_holders += [self.people[name]] if change.account.key else []
            case SignInFailed(name=name):
                person = self.people[name]
                self.people[name] = replace(person, failures=person.failures + 1)
            case SignInSucceeded(name=name):
                self.people[name] = replace(self.people[name], failures=0)
            case PersonLocked(name=name):
                locked_at = datetime.fromisoformat(row.time)
                self.people[name] = replace(self.people[name], failures=0, locked_at=locked_at)
            case RecoveryCodeIssued():
                self.recovery_key = event.key
            case _:
                assert_never(event)

    def with_badge(self, text: str) -> Person | None:
        """The holder of a badge, even a disabled one."""
        if not self.people:
            return None
        badge = badge_digest(text)
        return next((each for each in self.people.values() if each.account.badge == badge), None)

    def find(self, text: str) -> Person | None:
        """The person of a badge or a name, in any letter case."""
        named = (each for each in self.people.values() if _fold(each.name) == _fold(text))
        return next(named, None) or self.with_badge(text)

    def person(self, text: str) -> Person:
        """The person of a badge or a name, who has to exist."""
        if person := self.find(validate_name(text, "person's name")):
            return person
        raise Refusal(
            f'Nobody at this station has the name or badge "{text.strip()}". Check it with'
            " `qcstation person list`, or ask a quality person to add you."
        )

    def enabled(self, text: str) -> Person:
        person = self.person(text)
        if not person.account.enabled:
            raise Refusal(f"{person.name} is disabled at this station. Ask a quality person.")
        return person

    def quality(self, text: str) -> Person:
        person = self.enabled(text)
        if not person.may_sign:
            names = " or ".join(each.name for each in self.people.values() if each.may_sign)
            raise Refusal(
                f"{person.name} is an operator, and this needs a quality person. Ask {names}."
            )
        return person


def people_events(records: Records) -> list[StoredEvent[PeopleEvent]]:
    """All that was recorded about a bench's people, in order."""
    rows = records.rows(Event, of_kind(*get_args(PeopleEvent)))
    found = []
    # Sorted here, since SQLite might read every event to save itself that.
    for row in sorted(rows, key=lambda row: row.seq):
        if not isinstance(event := read_event(row), PeopleEvent):
            raise UnreadableEvent(row)
        found.append(StoredEvent(row, event))
    return found


def roster_of(records: Records) -> Roster:
    roster = Roster()
    for row, event in people_events(records):
        try:
            roster.take(row, event)
        except (KeyError, ValueError):
            raise UnreadableEvent(row) from None
    return roster


def has_people(records: Records) -> bool:
    return records.first(Event, col(Event.kind) == PersonChanged.kind) is not None


def operator_name(records: Records, actor: Actor, what: str = "operator's name") -> str:
    """The name to record for work that any of the station's people may do."""
    text = validate_name(_name_of(actor), what)
    roster = roster_of(records)
    return roster.enabled(text).name if roster.people else text


def quality_name(records: Records, actor: Actor) -> str:
    """The name to record for what is reserved for quality. Call it in the same transaction."""
    text = validate_name(_name_of(actor), "person's name")
    roster = roster_of(records)
    if not roster.people:
        return text
    person = roster.quality(text)
    if not isinstance(actor, SignedIn) or str(actor.key) != person.account.key:
        raise Refusal(f"This needs the secret of {person.name}. Sign in with it.")
    return person.name


def _name_of(actor: Actor) -> str:
    return actor.name if isinstance(actor, SignedIn) else actor


def badge_digest(badge: str) -> str:
    """What the ledger keeps of a badge, whose number may open doors elsewhere."""
    return sha256(_fold(badge).encode(errors="replace")).hexdigest()


def _fold(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
