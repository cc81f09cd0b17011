"""The figures of a capability study in words, in the unit of the part's drawing."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from qcstation.lengths import NANOMETRES, Unit
from qcstation.statistics.as_text import ABSENT, LabelledValue, format_number
from qcstation.statistics.batch_chart import ControlChart
from qcstation.statistics.capability import Capability
from qcstation.statistics.distribution_names import TITLES
from qcstation.statistics.indices import CONFIDENCE, CapabilityIndex

LISTED_SIGNALS = 20


@dataclass(frozen=True)
class Scale:
    """The unit and decimals in which an estimated length is shown."""

    symbol: str
    nanometres: int
    places: int

    def of(self, length: float | None) -> float | None:
        return None if length is None else length / self.nanometres

    def text(self, length: float | None) -> str:
        return format_number(self.of(length), self.places, self.symbol)


def size_scale(unit: Unit) -> Scale:
    return Scale("in", NANOMETRES["in"], 6) if unit == "in" else Scale("mm", NANOMETRES["mm"], 5)


def spread_scale(unit: Unit) -> Scale:
    return Scale("in", NANOMETRES["in"], 7) if unit == "in" else Scale("µm", NANOMETRES["um"], 3)


def named_indices(result: Capability, *, machine: bool) -> dict[str, CapabilityIndex | None]:
    """The indices by name, the one that is judged first. A machine's are Ppk and Pp of its run."""
    if machine:
        return {"Cmk": result.ppk, "Cm": result.pp}
    return {"Ppk": result.ppk, "Pp": result.pp, "Cpk": result.cpk, "Cp": result.cp}


def index_text(index: CapabilityIndex | None) -> str:
    return f"{index.value:z.3f} ({index.lower:z.3f} to {index.upper:z.3f})" if index else ABSENT


def ppm_text(share: float | None) -> str:
    return ABSENT if share is None else format_number(1e6 * share, 1 if share < 1e-4 else 0, "ppm")


def distribution_text(result: Capability, unit: Unit) -> str:
    """The distribution that was used, with its fitted parameters."""
    words = [TITLES[result.distribution]]
    if fit := result.fit:
        words += [f"{name} {shape:.4g}" for name, shape in fit.shapes.items()]
        words += [f"{name} {size_scale(unit).text(at)}" for name, at in fit.lengths.items() if at]
    return ", ".join(words)


def series_rows(
    result: Capability, unit: Unit, size_text: Callable[[int], str], *, machine: bool
) -> Iterator[LabelledValue]:
    """The figures that the indices are worked out from."""
    yield "Expected rejects, overall", ppm_text(result.expected_overall)
    if not (machine or result.fit):
        yield "Expected rejects, within", ppm_text(result.expected_within)
    yield "Values", f"{result.n}" + (f" ({result.missing} left out)" if result.missing else "")
    yield "Mean", size_scale(unit).text(result.mean)
    if result.smallest is not None and result.largest is not None:
        ends = map(size_text, (result.smallest, result.largest))
        yield "Smallest, largest", f"{', '.join(ends)} {unit}"
    yield "Sigma overall", spread_scale(unit).text(result.sigma_overall)
    yield "Sigma within", spread_scale(unit).text(result.sigma_within)


def chart_rows(chart: ControlChart, unit: Unit) -> Iterator[LabelledValue]:
    if chart.control:
        lines, scale = chart.control.lines(chart.subgroup), size_scale(unit)
        span = f"{format_number(scale.of(lines.lower), scale.places)} to {scale.text(lines.upper)}"
        origin = "frozen from a baseline" if chart.frozen else "from these values"
        yield "Control limits", f"{span}, {origin}"
        yield (
            "Range limit",
            spread_scale(unit).text(chart.control.range_lines(chart.subgroup).upper),
        )
    yield "Signals", f"{len(chart.signals) or 'none'}"


def conventions_text(result: Capability, chart: ControlChart, *, machine: bool) -> str:
    """How the indices of a result, and the signals of a chart, were worked out."""
    overall = "Cm and Cmk" if machine else "Pp and Ppk"
    if result.fit:
        method = (
            f"{overall} take the 0.135, 50 and 99.865 % points of the fitted "
            f"{TITLES[result.distribution]} distribution."
        )
    else:
        method = f"{overall} take sigma overall, the sample standard deviation."
    if not (result.fit or machine):
        size = chart.subgroup
        ranges = "moving range" if size == 1 else f"range of subgroups of {size}"
        method += f" Cp and Cpk take sigma within, the mean {ranges} over d2."
    return f"{method} Intervals are {100 * CONFIDENCE:.0f} %. Run rules: {chart.rules}."
