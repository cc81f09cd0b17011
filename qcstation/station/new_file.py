"""Writes a station file to start from: the example, or one with a first gauge and part."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from qcstation.errors import Refusal, refusals_at
from qcstation.gauges.gauge import Option
from qcstation.inspection.plan import Plan
from qcstation.lengths import Unit, parse_number
from qcstation.mistakes import mistakes_in
from qcstation.schemes.scheme_file import BUILT_IN
from qcstation.settings import parse_settings
from qcstation.station.station_file import FILE_NAME, Catalogue
from qcstation.text import validate_name

GAUGE = "gauge1"
_END_OF_HEAD = "\n# `qcstation gauge list`"
"""Where the example's [station] table ends, and its gauges and parts begin."""


@dataclass(frozen=True, kw_only=True)
class FirstPart:
    """A part as it was typed: one characteristic, with a designation or limits or both."""

    name: str
    characteristic: str
    designation: str = ""
    """That of a bush, or the name of a scheme."""
    lower: str = ""
    upper: str = ""
    points: str = ""
    unit: Unit = "mm"


def example(name: str = FILE_NAME) -> str:
    return files("qcstation.config").joinpath(name).read_text("utf-8")


def write_new(path: Path, text: str) -> None:
    """Writes a file that does not exist yet."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists():
            raise Refusal(f"{path} exists and was left as it is. Name another folder.")
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise Refusal(f"Cannot write {path} ({error.strerror}). Name another folder.") from None


def first_station(gauge: Mapping[str, Option], part: FirstPart) -> tuple[str, Plan]:
    """The text of a sound station file, and its part's plan. The examples follow as comments."""
    head, _, rest = example().partition(_END_OF_HEAD)
    examples = re.sub(r"^(?=[^#\n])", "# ", _END_OF_HEAD + rest, flags=re.M)
    gauge_lines = [f"[gauges.{GAUGE}]", *(f"{key} = {_toml(v)}" for key, v in gauge.items())]
    own = "\n".join([*gauge_lines, "", *_part_lines(part)])
    text = f"{head}\n{own}\n\n# The rest are examples to copy from.\n{examples}"
    try:
        catalogue = Catalogue(Path(FILE_NAME), parse_settings(text, FILE_NAME))
        catalogue.check()
    except Refusal as refusal:
        raise Refusal(next(iter(mistakes_in(refusal))).message) from None
    [plan] = catalogue.plans.values()
    return text, plan


def _part_lines(part: FirstPart) -> list[str]:
    if not (part.designation or part.lower or part.upper):
        raise Refusal("There are no limits. Enter a designation, or the limits on the drawing.")
    name = validate_name(part.name, "part's name")
    lines = [f"[parts.{name if re.fullmatch(r'[A-Za-z0-9_-]+', name) else _toml(name)}]"]
    if part.designation.casefold() in BUILT_IN:
        lines += [f"scheme = {_toml(part.designation.casefold())}", "every_point = true"]
    elif part.designation:
        lines += [f"designation = {_toml(validate_name(part.designation, 'designation'))}"]
    elif part.unit == "in":
        lines += ['unit = "in"']
    measure = [f"gauge = {_toml(GAUGE)}"]
    for key, text in ("lower", part.lower), ("upper", part.upper), ("points", part.points):
        if text:
            with refusals_at(key.capitalize()):
                measure.append(f"{key} = {parse_number(text):f}")
    return [
        *lines,
        'order = "fixed"                  # only the point that NEXT names is taken',
        f"measure.{part.characteristic} = {{ {', '.join(measure)} }}",
    ]


def _toml(value: Option) -> str:
    return json.dumps(value, ensure_ascii=False)
