"""The Q-DAS ASCII transfer format: one part a file, a characteristic a point, a line a piece."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

from qcstation.errors import Refusal
from qcstation.exports.atomic_file import atomic_write
from qcstation.exports.content.selection import ExportSelection
from qcstation.inspection.plan import Plan, Point
from qcstation.inspection.verdicts import Verdict
from qcstation.lengths import Unit, length_text
from qcstation.records.as_text import drawing_details, size_text
from qcstation.records.queries import StoredPiece
from qcstation.records.tables import Batch, Reading
from qcstation.text import printable

_VALID, _VOID, _NOT_READ, _NOT_PLANNED = 0, 129, 255, 256
_BETWEEN_CHARACTERISTICS, _BETWEEN_FIELDS = "\x0f", "\x14"

# fmt: off
_LONGEST = {
    "K0006": 13,  # 14, of which its "#" may take one
    "K0014": 40, "K0053": 20, "K0054": 30, "K0055": 30, "K0056": 30, "K0057": 30, "K0058": 30,
    "K1001": 30, "K1002": 80, "K1041": 30, "K1042": 20, "K2002": 80, "K2401": 40,
}
# fmt: on
_LONGEST_REMARK = 255
_TOO_LONG = "(too long)"

_DECIMALS = {"mm": 4, "in": 7}

_Slot = tuple[str, Unit | None, str, int | None, int | None]
"""A point's name, unit, details and limits. A batch that differs has another characteristic."""


def write(selection: ExportSelection, path: Path) -> None:
    if len(parts := sorted({stored.batch.part for stored in selection.batches})) > 1:
        raise Refusal(
            f"A Q-DAS file holds one part, and these batches are of {', '.join(parts)}."
            " Export each part on its own, with --part."
        )
    with atomic_write(path) as draft:
        try:
            _write_encoded(selection, draft, "cp1252")
        except UnicodeEncodeError:
            _write_encoded(selection, draft, "utf-8-sig")


def _write_encoded(selection: ExportSelection, path: Path, encoding: str) -> None:
    plans = [stored.plan for stored in selection.batches]
    slots = {_slot(point): point for plan in plans for point in plan.points}
    with path.open("w", encoding=encoding, newline="\r\n") as file:
        file.writelines(f"{line}\n" for line in _header_lines(plans[-1], slots))
        for stored, stage in selection.each_batch():
            own = {_slot(p): (p.characteristic.name, p.number) for p in stored.plan.points}
            layout = [
                (own.get(slot), point.characteristic.is_check) for slot, point in slots.items()
            ]
            for piece in stage.pieces(stored):
                file.write(_piece_lines(stored.batch, stored.plan, piece, layout))


def _slot(point: Point) -> _Slot:
    characteristic, limits = point.characteristic, point.characteristic.limits
    unit = None if characteristic.is_check else characteristic.unit
    ends = (limits.lower, limits.upper) if limits else (None, None)
    return str(point), unit, "; ".join(drawing_details(characteristic)), *ends


def _header_lines(plan: Plan, slots: Mapping[_Slot, Point]) -> Iterator[str]:
    yield f"K0100 {len(slots)}"
    part = {"K1001": plan.part, "K1002": plan.description or plan.part}
    part |= {"K1041": plan.drawing, "K1042": plan.revision}
    yield from (f"{key} {text}" for key, text in _fit_to_fields(part, "K1900").items())
    for index, ((name, unit, details, lower, upper), point) in enumerate(slots.items(), 1):
        texts = _fit_to_fields({"K2002": name, "K2401": point.gauge}, "K2900")
        if details:
            texts["K2900"] = _add_to_remark(texts.get("K2900"), details)
        keys: dict[str, object] = {"K2001": index, "K2004": 0 if unit else 1, **texts}
        if unit:
            ends = {"K2110": lower, "K2111": upper}
            keys |= {key: length_text(end, unit) for key, end in ends.items() if end is not None}
            keys |= {"K2120": int(lower is not None), "K2121": int(upper is not None)}
            keys |= {"K2022": _DECIMALS[unit], "K2142": unit}
            keys |= {"K8500": plan.charting.subgroup, "K8501": 0}
        yield from (f"{key}/{index} {value}" for key, value in sorted(keys.items()))


def _piece_lines(
    batch: Batch, plan: Plan, stored: StoredPiece, layout: list[tuple[tuple[str, int] | None, bool]]
) -> str:
    """The lines of a piece.

    `layout` has each slot's point in this batch, if any, and whether it is a check.
    """
    piece = stored.piece
    texts = {"K0006": batch.name, "K0014": piece.serial, "K0053": batch.order_number}
    texts |= {"K0054": piece.grade, "K0055": piece.colour, "K0056": piece.operator}
    texts |= {"K0057": batch.station_name, "K0058": batch.material_lot}
    keys = _fit_to_fields(texts, "K0009")
    lot = f"#{keys.pop('K0006')}"
    readings = {(reading.characteristic, reading.point): reading for reading in stored.readings}
    values = []
    for point, check in layout:
        reading = readings.get(point) if point else None
        if reading and (check or reading.value is not None):
            attribute = _VALID if stored.valid else _VOID
        else:
            attribute = _NOT_READ if point else _NOT_PLANNED
        time = _local_time((piece.measured or (reading or piece).time)[:19])
        fields = (*_value_fields(plan, reading, check), str(attribute), time, "", lot)
        values.append(_BETWEEN_FIELDS.join(fields))
    lines = [_BETWEEN_CHARACTERISTICS.join(values), *(f"{k}/0 {text}" for k, text in keys.items())]
    return "\n".join(lines) + "\n"


def _value_fields(plan: Plan, reading: Reading | None, check: bool) -> tuple[str, ...]:
    if check:  # a sample of one, in thousandths; its defects; an unused field
        return "1000", "1" if reading and reading.verdict == Verdict.FAIL else "0", "0"
    if not reading or reading.value is None:
        return ("0",)
    return (size_text(plan, reading.characteristic, reading.value),)


def _add_to_remark(remark: str | None, text: str) -> str:
    """A remark with as much of the text after it as fits. A cut is marked."""
    whole = "|".join(filter(None, [remark, printable(" ".join(text.split()))]))
    if len(whole) <= _LONGEST_REMARK:
        return whole
    kept = whole[: _LONGEST_REMARK - len(_TOO_LONG)]
    return remark if remark and len(remark) > len(kept) else kept + _TOO_LONG


def _fit_to_fields(texts: Mapping[str, str | None], remark: str) -> dict[str, str]:
    """The texts by key. One that is too long is shortened, and goes whole into the `remark`."""
    fitted: dict[str, str] = {}
    for key, given in texts.items():
        if not given:
            continue
        text = given if given.isprintable() else printable(" ".join(given.split()))
        if len(text) > _LONGEST[key]:
            whole = "|".join(filter(None, [fitted.get(remark), f"{key}={text}"]))
            if len(whole) <= _LONGEST_REMARK:
                fitted[remark] = whole
                text = f"{text[: _LONGEST[key] - 7]}~{sha256(text.encode()).hexdigest()[:6]}"
            else:
                text = _TOO_LONG
        fitted[key] = text
    return fitted


@lru_cache(64)
def _local_time(utc: str) -> str:
    return f"{datetime.fromisoformat(f'{utc}Z').astimezone():%d.%m.%Y/%H:%M:%S}"
