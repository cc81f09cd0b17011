"""The NAME=VALUE options of `gauge read` and `simulate`."""

from qcstation.errors import Refusal
from qcstation.gauges.gauge import Option


def parse_setting(text: str) -> tuple[str, Option]:
    """Splits NAME=VALUE, and gives the value the type that it would have in a station file."""
    key, equals, value = text.partition("=")
    if not equals:
        raise Refusal(f'"{text}" has no value. Write it as NAME=VALUE.')
    if value in ("true", "false"):
        return key.strip(), value == "true"
    whole = value.isdecimal() and len(value) < 10 and key != "request"
    return key.strip(), int(value) if whole else value
