"""The result of an audit, as `verify` and `backup` print it."""

from pathlib import Path

from qcstation.audit.findings import Audit
from qcstation.cli.output.terminal import say
from qcstation.text import count_of


def audit_json(audit: Audit) -> dict[str, object]:
    return {
        "ok": audit.ok,
        "problems": audit.problems,
        "entries": audit.entries,
        "pieces": audit.pieces,
        "fittings": audit.fittings,
        "heads": audit.heads,
    }


def backup_json(copy: Path, audit: Audit) -> dict[str, object]:
    return {"file": str(copy), **audit_json(audit)}


def say_audit(audit: Audit) -> None:
    for problem in audit.problems:
        say(problem)
    checked = f"{count_of(audit.entries, 'entry', 'entries')}, {count_of(audit.pieces, 'piece')}"
    if audit.fittings:
        checked += f" and {count_of(audit.fittings, 'fitting')}"
    say(f"{'Intact' if audit.ok else 'NOT INTACT'}: {checked} judged again.")
    for station, head in audit.heads.items():
        say(f"Head of station {station}: {head}")


def say_backup(copy: Path, audit: Audit) -> None:
    if audit.ok:
        say(f"Copied and checked {count_of(audit.pieces, 'piece')}: {copy}")
    else:
        say(f"{copy} is a true copy, but the records are NOT INTACT. Run `qcstation verify`.")
