"""Reads scans: plain text, a GS1 code, or an ISO 15434 label of format 06."""

import re
from dataclasses import dataclass

from qcstation.errors import Refusal

GS, RS, EOT = "\x1d", "\x1e", "\x04"
SEPARATORS = GS + RS + EOT
"""The control characters that belong in a label."""
_PICTURES = "␝␞␄"
VISIBLE_SEPARATORS = str.maketrans(SEPARATORS, _PICTURES)
"""Translates them to the signs that stand for them in a field."""

_SYMBOLOGY = re.compile(r"\][A-Za-z]\d")
"""What a scanner may put first, to say which kind of code it read."""
_GS1_SYMBOLOGIES = ("]C1", "]d2", "]e0", "]J1", "]Q3")
_GS1_START = re.compile(r"01(\d{14})\d\d.")
_ISO_15434 = "[)>"
# Some labels print @ for both separators, and a keyboard scanner may drop RS.
_FORMAT_06 = re.compile(rf"\[\)>[{RS}@]?06([{GS}@])([^{RS}{EOT}]*)")
_DATA_FIELD = re.compile(r"(\d{0,3}[A-Z])(.+)")

_LOST_SEPARATOR = (
    "If it has one, the scanner is dropping the separator GS. Have it type another character"
    " instead, and name that as `group_separator` in the station file."
)


@dataclass(frozen=True)
class RouteCard:
    """What a scan says about the work to be done."""

    names: tuple[str, ...]
    """Of the part or the batch."""
    order: str = ""
    lot: str = ""
    quantity: str = ""

    @property
    def entries(self) -> dict[str, str]:
        return {"order": self.order, "lot": self.lot, "quantity": self.quantity}


def route_card_in(scan: str, group_separator: str = "") -> RouteCard:
    """A plain scan is a name. A label of format 06 has the fields 1P and P, W or K, 1T and Q."""
    plain = scan.removeprefix(found[0] if (found := _SYMBOLOGY.match(scan)) else "")
    label = plain.translate(str.maketrans(_PICTURES, SEPARATORS))
    fields = _format_06_fields(label.replace(group_separator or GS, GS))
    data = {found[1]: found[2] for field in fields if (found := _DATA_FIELD.fullmatch(field))}
    if not (names := tuple(data[key] for key in ("1P", "P") if key in data)):
        return RouteCard((plain.strip(),))
    return RouteCard(names, data.get("W", data.get("K", "")), data.get("1T", ""), data.get("Q", ""))


def serial_in(scan: str, group_separator: str = "") -> str:
    """The serial that a scan holds. `group_separator` is what the scanner types for GS."""
    symbology = found[0] if (found := _SYMBOLOGY.match(scan)) else ""
    plain = scan.removeprefix(symbology)
    label = plain.replace(group_separator, GS) if group_separator else plain
    if label.startswith(_ISO_15434):
        return _iso_15434_serial(label)
    if symbology in _GS1_SYMBOLOGIES or label.startswith(("(01)", GS)):
        return _gs1_serial(label.strip(GS))
    # Unmarked, it is GS1 only if it could have a serial in it.
    if _starts_with_gtin(label) and (GS in label or "21" in label[16:]):
        return _gs1_serial(label.strip(GS))
    return plain


def _starts_with_gtin(label: str) -> bool:
    found = _GS1_START.match(label)
    # The check digit of a GTIN makes its digits, weighted 3, 1, 3..., add up to whole tens.
    return bool(found and sum(int(d) * (3, 1)[n % 2] for n, d in enumerate(found[1])) % 10 == 0)


def _gs1_serial(label: str) -> str:
    # Here, since it takes a fifth of a second to load and most benches never see such a label.
    from biip import ParseError
    from biip.gs1_messages import GS1Message

    try:
        message = GS1Message.parse_hri(label) if label.startswith("(") else GS1Message.parse(label)
    except ParseError:
        raise Refusal("That GS1 code cannot be read. Scan it again.") from None
    serials = [field.value for field in message.element_strings if field.ai.ai == "21"]
    return _only_serial(serials, "GS1 code", "21")


def _format_06_fields(label: str) -> list[str]:
    found = _FORMAT_06.match(label)
    return found[2].split(found[1]) if found else []


def _iso_15434_serial(label: str) -> str:
    fields = _format_06_fields(label)
    return _only_serial([f[1:] for f in fields if f.startswith("S") and f[1:]], "label", "S")


def _only_serial(serials: list[str], label: str, field: str) -> str:
    if not serials:
        raise Refusal(f"That {label} shows no serial (field {field}). {_LOST_SEPARATOR}")
    if len(set(serials)) > 1:
        raise Refusal(f"That {label} has several serials. Scan the one on the part.")
    return serials[0]
