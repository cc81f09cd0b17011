"""A station's people and their history, as `person` prints them."""

from collections.abc import Sequence
from typing import assert_never

from qcstation.cli.output.terminal import say, say_json, say_table
from qcstation.clock import now
from qcstation.records.as_text import local_time
from qcstation.records.encoding import timestamp
from qcstation.records.event_rows import StoredEvent
from qcstation.records.events import (
    PeopleEvent,
    PersonChanged,
    PersonLocked,
    RecoveryCodeIssued,
    SignInFailed,
    SignInSucceeded,
)
from qcstation.records.people import Person

_NO_PEOPLE = "This station has no people, so it takes any name. `qcstation person add` adds one."


def people_json(people: Sequence[Person]) -> dict[str, object]:
    return {"people": [_person_json(person) for person in people]}


def say_person(person: Person, recovery_code: str | None = None, *, as_json: bool) -> None:
    if as_json:
        say_json(_person_json(person) | ({"recovery_code": recovery_code} if recovery_code else {}))
        return
    account = person.account
    facts = [account.role, _state(person), "with a badge" if account.badge else "no badge"]
    say(f"{person.name}: {', '.join(facts)}" + (f", key {account.key_id}." if account.key else "."))
    if recovery_code:
        say(
            f"\nThis station's recovery code is {recovery_code}\n"
            "Write it down and lock it away from this computer. It is shown only once, and it is"
            " the only way in\nif every quality person forgets their secret."
        )


def say_people(people: Sequence[Person]) -> None:
    if not people:
        say(_NO_PEOPLE)
        return
    rows = [
        (
            person.name,
            person.account.role,
            _state(person),
            "yes" if person.account.badge else "no",
            person.account.key_id or "",
        )
        for person in people
    ]
    say_table([("Name", "Role", "State", "Badge", "Key"), *rows])


def say_history(events: Sequence[StoredEvent[PeopleEvent]]) -> None:
    if not events:
        say(_NO_PEOPLE)
        return
    rows = [(local_time(row.time), row.person, _event_text(event)) for row, event in events]
    say_table([("Time", "By", "What"), *rows])


def _person_json(person: Person) -> dict[str, object]:
    account, locked_until = person.account, person.locked_until(now())
    return {
        "name": person.name,
        "role": account.role,
        "enabled": account.enabled,
        "has_badge": account.badge is not None,
        "key_id": account.key_id,
        "locked_until": timestamp(locked_until) if locked_until else None,
    }


def _state(person: Person) -> str:
    if not person.account.enabled:
        return "disabled"
    until = person.locked_until(now())
    return f"locked until {until.astimezone():%H:%M:%S}" if until else "enabled"


def _event_text(event: PeopleEvent) -> str:
    match event:
        case PersonChanged(name=name, change=change):
            key = f", key {change.account.key_id}" if change.account.key else ""
            return f"{name}: {change.what} ({change.account.role}{key})"
        case SignInFailed():
            return f"{event.name}: {event.reason}"
        case SignInSucceeded():
            return f"{event.name}: right secret"
        case PersonLocked():
            return f"{event.name}: locked"
        case RecoveryCodeIssued():
            return "new recovery code"
        case _:
            assert_never(event)
