"""The result of an audit, as `verify` and `backup` print it."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from qcstation.audit.findings import Audit, BatchAtHead, HeadPlace, time_text
from qcstation.cli.output.terminal import say
from qcstation.inspection.verdicts import COUNTED_VERDICTS
from qcstation.text import count_of


def audit_json(audit: Audit) -> dict[str, object]:
    return {
        "ok": audit.ok,
        "problems": audit.problems,
        "entries": audit.entries,
        "pieces": audit.pieces,
        "fittings": audit.fittings,
        "heads": audit.heads,
        "head": _place_json(audit.head) if audit.head else None,
        "signatures": [
            {"name": name, "key_id": key_id, "count": count}
            for (name, key_id), count in audit.signatures.items()
        ],
        "undecoded": audit.undecoded,
        "clock_steps": [asdict(step) for step in audit.clock_steps],
        "notes": list(_notes(audit)),
    }


def backup_json(copy: Path, audit: Audit) -> dict[str, object]:
    return {"file": str(copy), **audit_json(audit)}


def say_audit(audit: Audit, *, with_keys: bool) -> None:
    for problem in audit.problems:
        say(problem)
    checked = f"{count_of(audit.entries, 'entry', 'entries')}, {count_of(audit.pieces, 'piece')}"
    if audit.fittings:
        checked += f" and {count_of(audit.fittings, 'fitting')}"
    say(f"{'Intact' if audit.ok else 'NOT INTACT'}: {checked} judged again.")
    for note in _notes(audit):
        say(note)
    for (name, key_id), count in audit.signatures.items():
        say(f"{count_of(count, 'signature')} by {name}, with key {key_id}.")
    if audit.signatures and not with_keys:
        say("Those keys come from the records themselves. Check your own copies with --key FILE.")
    if audit.head:
        say("\n".join(_place_lines(audit.head)))
    for station, head in audit.heads.items():
        say(f"Head of station {station}: {head}")


def say_backup(copy: Path, audit: Audit) -> None:
    if audit.ok:
        say(f"Copied and checked {count_of(audit.pieces, 'piece')}: {copy}")
    else:
        say(f"{copy} is a true copy, but the records are NOT INTACT. Run `qcstation verify`.")


def _notes(audit: Audit) -> Iterator[str]:
    for protocol, count in audit.undecoded.items():
        yield (
            f'{count_of(count, "reading")} could not be decoded, since the driver "{protocol}" is'
            " not installed here. The stored sizes were judged in place of the raw frames."
        )
    if count := audit.decisions_with_no_key:
        yield (
            f"Not checked against your keys: {count_of(count, 'decision')} from before the oldest"
            " of them, or from a station of which you brought none."
        )
    for step in audit.clock_steps:
        answer = (
            f"{step.person} answered for it: {step.reason}"
            if step.person
            else "Nobody has answered for it"
        )
        yield (
            f"Time runs backwards: entry {step.entry} is of {time_text(step.time)}, but entry"
            f" {step.earlier_entry} of {time_text(step.earlier_time)}. {answer}."
        )
    yield from audit.notes


def _place_json(place: HeadPlace) -> dict[str, object]:
    return {
        "entry": place.entry,
        "time": place.time,
        "engine": place.engine,
        "then": _batch_json(place.then) if place.then else None,
        "since": place.since,
        "now": _batch_json(place.now) if place.now else None,
    }


def _batch_json(batch: BatchAtHead) -> dict[str, object]:
    counts = {str(verdict): batch.tally.verdicts[verdict] for verdict in COUNTED_VERDICTS}
    return {"batch": batch.name, "state": batch.state, "pieces": batch.tally.pieces, **counts}


def _place_lines(place: HeadPlace) -> Iterator[str]:
    entry = f"That hash is entry {place.entry}, of {time_text(place.time)}"
    if then := place.then:
        yield f'{entry}. Batch "{then.name}" was then {then.state}: {then.tally}.'
    elif place.engine:
        yield f'{entry}, in engine "{place.engine}".'
    else:
        yield f"{entry}, which belongs to no batch or engine."
        return
    if not place.since:
        yield "These records have nothing later about it."
        return
    yield "It has CHANGED SINCE, so a report with that hash may be out of date:"
    yield from (f"  {step}" for step in place.since)
    if now := place.now:
        yield f'Batch "{now.name}" is now {now.state}: {now.tally}.'
