"""Checks the signatures on releases and rejections, also against keys that an auditor has kept."""

from base64 import b64decode
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import get_args

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from qcstation.audit.findings import ALTERED_VALUE, Audit, Entry, Problems, time_text
from qcstation.inspection.verdicts import Verdict
from qcstation.records.decisions import signed_bytes
from qcstation.records.event_details import Signature
from qcstation.records.event_rows import UnreadableEvent, read_event
from qcstation.records.events import (
    BatchAmended,
    BatchRejected,
    BatchReleased,
    BatchReopened,
    DecisionSigned,
    ExclusionWithdrawn,
    PeopleEvent,
    PersonChanged,
    PieceDisposed,
    PieceExcluded,
    PieceVoided,
)
from qcstation.records.minisign import PublicKey
from qcstation.records.people import Roster
from qcstation.records.public_keys import TrustedKey
from qcstation.records.tables import Event

_CORRECTIONS = BatchAmended | PieceVoided | PieceDisposed | PieceExcluded | ExclusionWithdrawn
_KINDS = {
    event_type.kind
    for event_type in get_args(
        PeopleEvent | _CORRECTIONS | BatchReleased | BatchRejected | BatchReopened | DecisionSigned
    )
}
_NEW_KEYS = {"secret reset": "by {by}", "secret recovered": "with the recovery code"}


@dataclass
class _Decision:
    entry: Entry
    row: Event
    must_be_signed: bool
    signature: Signature | None = None
    """The one that follows it, whether or not it holds."""


class AuditorKeys:
    """The keys that were brought to an audit, and which of them it has come across."""

    def __init__(self, keys: Sequence[TrustedKey] = ()) -> None:
        self.keys = keys
        self._entries_found: set[str] = set()
        self._has_signed = False

    def was_recorded_by(self, row: Event) -> bool:
        """Whether one of the keys' files names this entry."""
        if found := any(key.entry == row.hash for key in self.keys):
            self._entries_found.add(row.hash)
        return found

    def has_key_of(self, signature: Signature) -> bool:
        """Whether a signature names one of the keys, and that key's owner."""
        made = any(
            str(key.key) == signature.key and key.name in (None, signature.name)
            for key in self.keys
        )
        self._has_signed |= made
        return made

    def problems(self, *, has_people_entries: bool) -> Iterator[str]:
        """Keys that should have been met. An archive has no entries about people."""
        lost = [key for key in self.keys if key.entry and key.entry not in self._entries_found]
        if has_people_entries and lost:
            for key in lost:
                yield (
                    f"No entry records the key {key.key.id} of {key.name} as its file says: these"
                    " are another station's records, or they were rebuilt."
                )
        elif self.keys and not (self._has_signed or self._entries_found):
            yield "Nothing here is signed with a key that you brought."


class SignatureCheck:
    """Takes the entries of one station in order, or those of one batch of an archive."""

    def __init__(
        self, audit: Audit, problems: Problems, keys: AuditorKeys, *, whole_station: bool
    ) -> None:
        self._audit, self._problems, self._keys = audit, problems, keys
        self._whole_station = whole_station
        self._roster = Roster()
        self._latest: dict[int | None, _Decision] = {}
        """The last decision on each batch. Its signature covers those before."""
        self._released: set[object] = set()
        """The batches that stand released under a signature."""
        self._key_entry = 0
        """The entry of the auditor's oldest key. A newer one could have come after a forgery."""

    def take(self, entry: Entry) -> None:
        columns = entry.columns
        if entry.table != "event":
            if entry.batch in self._released and columns.get("verdict") != Verdict.ABANDONED:
                self._report_change(entry)
        elif columns["kind"] in _KINDS and (row := entry.as_row(Event)):
            try:
                self._take_event(entry, row)
            except UnreadableEvent:
                pass  # The check of the verdicts reports that.
            except ALTERED_VALUE:
                self._problems.add(entry, "does not fit the people or the decisions before it")

    def finish(self, *, one_of_many: bool) -> None:
        """Checks each last decision. An auditor may have no key of a plant's `one_of_many`."""
        keys = self._keys.keys
        has_no_key = one_of_many and not self._key_entry and all(key.entry for key in keys)
        for decision in self._latest.values():
            self._require_signature(decision)
            if not keys or (decision.signature and self._keys.has_key_of(decision.signature)):
                continue
            seq = decision.row.seq
            if has_no_key or (isinstance(seq, int) and seq < self._key_entry):
                self._audit.decisions_with_no_key += 1
            else:
                self._report_unknown_signer(decision)

    def _take_event(self, entry: Entry, row: Event) -> None:
        event = read_event(row)
        if isinstance(event, PeopleEvent):
            self._take_people_event(row, event)
        elif isinstance(event, BatchReleased | BatchRejected):
            earlier = self._latest.get(row.batch)
            if earlier:
                self._require_signature(earlier)
            due = bool(self._roster.people or (earlier and earlier.signature))
            self._latest[row.batch] = _Decision(entry, row, must_be_signed=due)
        elif isinstance(event, DecisionSigned):
            self._take_signature(entry, row, event)
        elif isinstance(event, BatchReopened):
            self._released.discard(row.batch)
        elif row.batch in self._released:
            self._report_change(entry)

    def _take_people_event(self, row: Event, event: PeopleEvent) -> None:
        self._roster.take(row, event)
        if self._keys.was_recorded_by(row):
            self._key_entry = self._key_entry or row.seq
        if isinstance(event, PersonChanged) and (how := _NEW_KEYS.get(event.change.what)):
            self._audit.notes.append(
                f"The secret of {event.name} was reset {how.format(by=row.person)},"
                f" {time_text(row.time)}. Their key from then on is {event.change.account.key_id}."
            )

    def _take_signature(self, entry: Entry, row: Event, event: DecisionSigned) -> None:
        decision, signature = self._latest[row.batch], event.signature
        decided = decision.row
        decision.signature = signature
        stated = (signature.head, signature.name, signature.time, signature.meaning)
        if decided.kind == BatchReleased.kind:
            self._released.add(row.batch)

        if (event.decision, row.seq, row.person) != (decided.seq, decided.seq + 1, signature.name):
            problem = "does not follow the decision that it signs"
        elif stated != (decided.hash, decided.person, decided.time, decided.kind):
            problem = "was made for other records: those before it were changed or rebuilt"
        elif not _holds(signature):
            problem = f"was not made with the key of {signature.name} that it names"
        elif self._whole_station and not self._is_on_record(signature):
            problem = f"has a key that {signature.name} did not hold at the time"
        else:
            self._audit.signatures[signature.name, signature.key_id] += 1
            return
        self._problems.add(entry, problem, called="signature")

    def _is_on_record(self, signature: Signature) -> bool:
        person = self._roster.people.get(signature.name)
        return bool(person and person.may_sign and person.account.key == signature.key)

    def _require_signature(self, decision: _Decision) -> None:
        if decision.must_be_signed and not decision.signature:
            problem = "has no signature, though the station had people: it was removed or forged"
            self._problems.add(decision.entry, problem, called="decision")

    def _report_unknown_signer(self, decision: _Decision) -> None:
        if signature := decision.signature:
            problem = f"is signed as {signature.name} with a key that you did not bring"
            with suppress(ValueError):
                problem += f" ({signature.key_id})"
            self._problems.add(decision.entry, problem, called="decision")
        elif not decision.must_be_signed:
            problem = "has no signature, so no key that you brought vouches for it"
            self._problems.add(decision.entry, problem, called="decision")

    def _report_change(self, entry: Entry) -> None:
        self._problems.add(entry, "changes the batch after its signed release, with no reopening")


def _holds(signature: Signature) -> bool:
    signed = signed_bytes(signature.head, signature.name, signature.time, signature.meaning)
    with suppress(InvalidSignature, ValueError):
        key = Ed25519PublicKey.from_public_bytes(PublicKey.parse(signature.key).raw)
        key.verify(b64decode(signature.value), signed)
        return True
    return False
