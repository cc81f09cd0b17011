"""The Q-DAS ASCII transfer format: a characteristic a point, and a line a piece.

A file holds one part. Each revision of its drawing is a Q-DAS part of its own, followed by its
values. A line counts characteristics from the first of the file, whichever part they belong to.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from qcstation.errors import Refusal
from qcstation.exports.atomic_file import atomic_write
from qcstation.exports.content.batch_summary import gauges_used
from qcstation.exports.content.piece_status import disposition_text, flags_text
from qcstation.exports.content.selection import ExportSelection
from qcstation.inspection.plan import Plan, Point
from qcstation.inspection.verdicts import Verdict
from qcstation.lengths import NANOMETRES, Limits, Unit, length_text, nm
from qcstation.records.as_text import drawing_details
from qcstation.records.queries import StoredPiece
from qcstation.records.stored_batch import StoredBatch
from qcstation.records.tables import Reading
from qcstation.text import printable

_VALID, _VOID, _NOT_READ, _NOT_PLANNED = 0, 129, 255, 256
_NO_LIMIT, _LIMIT, _NATURAL_BOUND = 0, 1, 2
_BETWEEN_CHARACTERISTICS, _BETWEEN_FIELDS = "\x0f", "\x14"

# fmt: off
_LONGEST = {
    "K0006": 13,  # 14, of which its "#" may take one
    "K0014": 40, "K0053": 20, "K0054": 30, "K0055": 30, "K0056": 30, "K0057": 30, "K0058": 30,
    "K0059": 30, "K0060": 30, "K1001": 30, "K1002": 80, "K1041": 30, "K1042": 20, "K1062": 40,
    "K2002": 80, "K2401": 40, "K2402": 40,
}
# fmt: on
_LONGEST_REMARK = 255
_TOO_LONG = "(too long)"


class _Slot(NamedTuple):
    """What makes a characteristic of the file. A batch that differs in it has another."""

    drawing: tuple[str, str]
    name: str
    unit: Unit | None
    """None for a go / no-go check."""
    details: str
    limits: Limits | None


_Layout = list[tuple[tuple[str, int] | None, bool]]
"""For each slot, its point in one batch if it has one, and whether it is a check."""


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
    with path.open("w", encoding=encoding, newline="\r\n") as file:
        file.writelines(f"{line}\n" for line in _lines(selection))


def _lines(selection: ExportSelection) -> Iterator[str]:
    revisions: dict[tuple[str, str], list[StoredBatch]] = defaultdict(list)
    for stored in selection.batches:
        revisions[stored.plan.drawing, stored.plan.revision].append(stored)
    yield f"K0100 {len({slot for stored in selection.batches for slot in _slots(stored.plan)})}"
    described: list[_Slot] = []
    for number, batches in enumerate(revisions.values(), 1):
        index = f"/{number}" if len(revisions) > 1 else ""
        yield from (f"{key}{index} {text}" for key, text in _part_keys(batches).items())
        points = {slot: point for each in batches for slot, point in _slots(each.plan).items()}
        for slot, point in points.items():
            described.append(slot)
            keys = _characteristic_keys(slot, point, batches) | {"K2001": len(described)}
            yield from (f"{key}/{len(described)} {value}" for key, value in sorted(keys.items()))
        stage = selection.stage((number - 1) / len(revisions), number / len(revisions))
        customers = {stored.batch.customer for stored in batches}
        for stored, own_stage in replace(stage, batches=batches).each_batch():
            own = {slot: point.key for slot, point in _slots(stored.plan).items()}
            layout = [(own.get(slot), not slot.unit) for slot in described]
            customer = stored.batch.customer if len(customers) > 1 else None
            for piece in own_stage.pieces(stored):
                yield _piece_lines(stored, piece, layout, customer)


def _slots(plan: Plan) -> dict[_Slot, Point]:
    def slot(point: Point) -> _Slot:
        own = point.characteristic
        return _Slot(
            drawing=(plan.drawing, plan.revision),
            name=str(point),
            unit=None if own.is_check else own.unit,
            details="; ".join(drawing_details(own)),
            limits=own.limits and replace(own.limits, source=""),
        )

    return {slot(point): point for point in plan.points}


def _part_keys(batches: Sequence[StoredBatch]) -> dict[str, str]:
    plan, customers = batches[-1].plan, {stored.batch.customer for stored in batches}
    texts = {
        "K1001": plan.part,
        "K1002": plan.description or plan.part,
        "K1041": plan.drawing,
        "K1042": plan.revision,
        "K1062": customers.pop() if len(customers) == 1 else None,
    }
    keys = _fit_to_fields(texts, "K1900")
    standing = "Each value has the state and standing of its batch in K0060."
    if len(batches) == 1:
        standing = str(batches[0].standing)
    keys["K1900"] = _add_to_remark(keys.get("K1900"), standing)
    return dict(sorted(keys.items()))


def _characteristic_keys(
    slot: _Slot, point: Point, batches: Sequence[StoredBatch]
) -> dict[str, object]:
    own = [stored for stored in batches if slot in _slots(stored.plan)]
    gauges = [each for stored in own for each in gauges_used(stored) if each.name == point.gauge]
    assets = ", ".join(dict.fromkeys(gauge.asset for gauge in gauges if gauge.asset))
    names = {"K2002": slot.name, "K2401": assets, "K2402": point.gauge if gauges else None}
    texts = _fit_to_fields(names, "K2900")
    if gauges and any(stored.has_imports for stored in own):
        texts["K2900"] = _add_to_remark(texts.get("K2900"), "imported values are not the gauge's")
    if slot.details:
        texts["K2900"] = _add_to_remark(texts.get("K2900"), slot.details)
    keys: dict[str, object] = {"K2004": 0 if slot.unit else 1, **texts}
    if slot.unit:
        plan = own[-1].plan
        places = max(stored.size_formats[point.characteristic.name].places for stored in own)
        keys |= {"K2022": places, "K2142": slot.unit, "K8500": plan.charting.subgroup, "K8501": 0}
        keys |= _limit_keys(plan, point)
    return keys


def _limit_keys(plan: Plan, point: Point) -> dict[str, object]:
    if not (limits := point.characteristic.limits):
        return {"K2120": _NO_LIMIT, "K2121": _NO_LIMIT}
    lower, upper, nominal = limits.lower, limits.upper, limits.nominal
    lower_kind, upper_kind = (_NO_LIMIT if end is None else _LIMIT for end in (lower, upper))
    if not lower and _is_never_negative(plan, point):
        lower, lower_kind = 0, _NATURAL_BOUND
    lengths = {"K2101": nominal, "K2110": lower, "K2111": upper}
    if nominal is not None:
        allowances = {"K2112": lower, "K2113": upper}
        lengths |= {key: end - nominal for key, end in allowances.items() if end is not None}
    texts = {key: _exact_text(n, plan.unit) for key, n in lengths.items() if n is not None}
    return {**texts, "K2120": lower_kind, "K2121": upper_kind}


def _is_never_negative(plan: Plan, point: Point) -> bool:
    """Whether a point is an error of form, such as a run-out, whose zero is a natural bound."""
    own, formula = point.characteristic, plan.expressions.get(point.key)
    if formula and formula.operation in ("range", "abs"):
        return True
    return own.name == "concentricity" or own.distribution in ("rayleigh", "folded-normal")


def _piece_lines(
    stored: StoredBatch, each: StoredPiece, layout: _Layout, customer: str | None
) -> str:
    batch, piece, standing = stored.batch, each.piece, stored.standing
    texts = {"K0006": batch.name, "K0014": piece.serial, "K0053": batch.order_number}
    texts |= {"K0054": piece.grade, "K0055": piece.colour, "K0056": piece.operator}
    texts |= {"K0057": batch.station_name, "K0058": batch.material_lot}
    texts["K0059"] = piece.verdict if each.valid and piece.verdict != Verdict.PASS else None
    texts["K0060"] = ", ".join(dict.fromkeys((standing.state, standing.conformity)))
    keys = _fit_to_fields(texts, "K0009")
    for note in _notes(stored, each, customer):
        keys["K0009"] = _add_to_remark(keys.get("K0009"), note)
    lot = f"#{keys.pop('K0006')}"
    readings = {(reading.characteristic, reading.point): reading for reading in each.readings}
    values = []
    for point, check in layout:
        reading = readings.get(point) if point else None
        if reading and (check or reading.value is not None):
            attribute = _VALID if each.valid else _VOID
        else:
            attribute = _NOT_READ if point else _NOT_PLANNED
        time = _local_time((piece.measured or (reading or piece).time)[:19])
        fields = (*_value_fields(stored.plan, reading, check), str(attribute), time, "", lot)
        values.append(_BETWEEN_FIELDS.join(fields))
    lines = [_BETWEEN_CHARACTERISTICS.join(values), *(f"{k}/0 {text}" for k, text in keys.items())]
    return "\n".join(lines)


def _notes(stored: StoredBatch, each: StoredPiece, customer: str | None) -> Iterator[str]:
    """What is said of a piece that has no field of its own."""
    if each.piece.piece in stored.imported_numbers:
        yield "imported"
    if flags := flags_text(each.piece.flag, each.flagged):
        yield f"flagged: {flags}"
    if disposal := stored.dispositions.get(each.piece.piece):
        yield disposition_text(disposal)
    if customer:
        yield f"customer: {customer}"


def _value_fields(plan: Plan, reading: Reading | None, check: bool) -> tuple[str, ...]:
    if check:  # a sample of one, in thousandths; its defects; an unused field
        return "1000", "1" if reading and reading.verdict == Verdict.FAIL else "0", "0"
    if not reading or reading.value is None:
        return ("0",)
    return (_exact_text(reading.value, plan.unit),)


def _exact_text(length: int, unit: Unit) -> str:
    """A length that reads back to the same nanometre, which in inches may take eight decimals."""
    text = length_text(length, unit)
    if unit == "in" and nm(text, unit) != length:
        return f"{Decimal(length) / NANOMETRES[unit]:.8f}"
    return text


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
