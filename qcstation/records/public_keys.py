"""A person's public key as a file, which minisign and `verify --key` both read."""

import re
from dataclasses import dataclass
from pathlib import Path

from qcstation.errors import Refusal, suggest
from qcstation.records.minisign import PublicKey
from qcstation.records.people import Person, Roster

_COMMENT = re.compile(r"untrusted comment: qcstation key of (.+), from entry ([0-9a-f]{64})")
_LONGEST_FILE = 4096


@dataclass(frozen=True)
class TrustedKey:
    """A key that an auditor has kept. A file that has lost its comment gives the key alone."""

    key: PublicKey
    name: str | None = None
    entry: str | None = None
    """The hash of the entry that recorded the key, which vouches for every entry before it."""


def key_holder(roster: Roster, name: str, key_id: str | None = None) -> Person:
    """A person as they were when they got their latest key, or the one that is named."""
    name = roster.person(name).name
    keys = {str(each.account.key_id): each for each in roster.key_holders if each.name == name}
    if not keys:
        raise Refusal(f"{name} is an operator, and has no key. Name a quality person.")
    key_id = key_id.strip().upper() if key_id else list(keys)[-1]
    if key_id not in keys:
        raise Refusal(f'{name} has had no key "{key_id}". {suggest(key_id, keys)}')
    return keys[key_id]


def key_file_text(person: Person) -> str:
    comment = f"untrusted comment: qcstation key of {person.name}, from entry {person.key_entry}"
    return f"{comment}\n{person.account.key}\n"


def read_key_file(path: Path) -> TrustedKey:
    try:
        with path.open(encoding="utf-8-sig") as file:
            *comments, line = file.read(_LONGEST_FILE).strip().splitlines()
        key = PublicKey.parse(line.strip())
    except OSError as error:
        raise Refusal(f"Cannot read {path}: {error.strerror}. Check the name.") from None
    except ValueError:
        raise Refusal(
            f"{path} is not a public key. `qcstation person key NAME -o FILE` writes one."
        ) from None
    stated = _COMMENT.fullmatch(comments[0].strip()) if comments else None
    return TrustedKey(key, *stated.groups()) if stated else TrustedKey(key)
