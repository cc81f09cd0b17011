"""Warnings about sound records: time that runs backwards, and an unfinished import."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from qcstation.audit.findings import ALTERED_VALUE, Audit, ClockStep, Entry
from qcstation.records.clock_check import CLOCK_TOLERANCE
from qcstation.records.event_rows import read_as
from qcstation.records.events import ClockConfirmed, FileImported
from qcstation.records.tables import Event


class ClockCheck:
    """Takes the entries of one station, or of one of its batches or engines, in order."""

    def __init__(self, audit: Audit) -> None:
        self._audit = audit
        self._latest_time = ""
        self._latest_entry: object = None
        self._unanswered: ClockStep | None = None

    def take(self, entry: Entry) -> None:
        time = str(entry.columns["time"])
        if time >= self._latest_time:
            self._latest_time, self._latest_entry = time, entry.seq
        elif self._is_far_behind(time):
            self._unanswered = ClockStep(self._latest_entry, self._latest_time, entry.seq, time)
            self._audit.clock_steps.append(self._unanswered)
            self._latest_time, self._latest_entry = time, entry.seq
        if self._unanswered and entry.columns.get("kind") == ClockConfirmed.kind:
            self._unanswered.person = str(entry.columns["person"])
            self._unanswered.reason = str(entry.columns["reason"])
            self._unanswered = None

    def _is_far_behind(self, time: str) -> bool:
        with suppress(*ALTERED_VALUE):  # An altered time fails its hash.
            behind = datetime.fromisoformat(self._latest_time) - datetime.fromisoformat(time)
            return behind > CLOCK_TOLERANCE
        return False


@dataclass
class _Import:
    file: str
    pieces: int
    recorded: int = 0


class ImportCheck:
    """Counts the pieces that follow each batch's last import."""

    def __init__(self) -> None:
        self._latest: dict[object, _Import] = {}

    def take(self, entry: Entry) -> None:
        if entry.table == "piece":
            if latest := self._latest.get(entry.batch):
                latest.recorded += 1
        elif entry.columns.get("kind") == FileImported.kind and (row := entry.as_row(Event)):
            with suppress(*ALTERED_VALUE):  # The check of the verdicts reports that.
                source = read_as(FileImported, row).source
                self._latest[entry.batch] = _Import(source.file, source.pieces or 0)

    def unfinished(self) -> dict[object, str]:
        """How far each import has come that has not ended, by its batch."""
        return {
            batch: f"only {each.recorded} of the {each.pieces} pieces of {each.file}"
            for batch, each in self._latest.items()
            if each.recorded < each.pieces
        }
