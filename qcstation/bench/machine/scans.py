"""Decides which piece a scanned serial names."""

from qcstation.bench.events import Notice
from qcstation.bench.machine.actions import DropSerial, RecordSerial
from qcstation.bench.machine.inputs import Scan, UnclearLine
from qcstation.bench.machine.readings import raise_doubt
from qcstation.bench.machine.states import (
    LineQueried,
    Mastering,
    SerialQueried,
    State,
    Step,
    go,
)
from qcstation.inspection.piece_in_hand import Serial
from qcstation.inspection.verdicts import SecondSerial


def take_scan(state: State, scan: Scan) -> Step:
    """Names a piece, or asks about a scan that cannot."""
    state = state._replace(last_press=None, press_failed=False)
    if not state.piece.results:
        state = state.without_cancels()
    if isinstance(state.phase, Mastering):
        if scan.problem:
            return go(state, Notice(f"{scan.problem} Read the master first.", "error"))
    else:
        state = state.at_rest()
    if not scan.problem:
        return name_piece(state, scan.serial)

    query, piece = SerialQueried(scan), state.piece
    step = go(state.without_presses())
    if piece.serial and piece.results:
        step = step.then(lambda state: raise_doubt(state, SecondSerial(scan.serial)))
    return step.then(lambda s: go(s._replace(phase=query), Notice(query.question, "error")))


def name_piece(state: State, serial: str) -> Step:
    """A scan names the piece in hand if that has no serial, and else the next one."""
    piece = state.piece
    if piece.serial and piece.serial.casefold() == serial.casefold():
        return go(state, Notice(f"The piece is already named {piece.serial}.", "info"))
    if piece.serial and piece.results:
        if any(doubt == SecondSerial(serial) for doubt in piece.doubts):
            return go(state)
        state = state.without_presses()._replace(next_serial=serial)
        return raise_doubt(state, SecondSerial(serial))
    if piece.serial:
        dropped = _drop_unmeasured_serial(state.without_presses())
        named = name_piece(dropped.state, serial)
        return go(named.state, *named.actions, *dropped.actions)

    state = state._replace(piece=piece.plus(Serial(serial)))
    if not piece.begun:
        return go(state, Notice(f"The piece that comes next is {serial}.", "info"))
    notice = Notice(f"The piece in hand is {serial}.", "info")
    if state.scans_first and piece.results:
        warning = "It had a reading before the scan. If that was of another part, end the piece."
        notice = Notice(f"{notice.message} {warning}", "error")
    return go(state, RecordSerial(serial), notice)


def accept_scan(state: State, scan: Scan) -> Step:
    """The operator says that a queried scan was of a new part."""
    if scan.usable:
        return name_piece(state, scan.serial)
    notice = Notice("This part takes the next free number.", "info")
    if state.piece.serial and not state.piece.results:
        return _drop_unmeasured_serial(state).then(lambda state: go(state, notice))
    return go(state, notice)


def query_line(state: State, line: UnclearLine) -> Step:
    """Asks whether a typed line was a reading or a serial."""
    question = f'"{line.text}" could be a reading or a serial, and was not used.'
    state = state._replace(waiting_presses=0).without_query()
    if isinstance(state.phase, Mastering | SerialQueried):
        return go(state, Notice(f"{question} Give a reading its decimals.", "error"))
    return go(
        state._replace(phase=LineQueried(line.text, line.indication)),
        Notice(f"{question} If it was a reading, confirm it.", "error"),
    )


def _drop_unmeasured_serial(state: State) -> Step:
    piece = state.piece
    named = next(item for item in piece.history if isinstance(item, Serial))
    notice = Notice(f"{named.text} was due, but was not measured and has no verdict.", "error")
    return go(state._replace(piece=piece.without(named)), DropSerial(named.text), notice)
