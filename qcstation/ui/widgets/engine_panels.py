"""The lists of the engine screen: the pairs on offer, and the engine with its stock."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rich.style import Style

from qcstation.bench.engine_progress import EngineProgress, Offer
from qcstation.lengths import Range, round_quotient, um
from qcstation.schemes.scheme import Pair, Scheme
from qcstation.ui.widgets.panel import BOLD, Line, Panel, Run, Tone, swatches

_BIN_WIDTH = 10
"""The cells that a grade's swatches, name and count are given."""


class OffersPanel(Panel[EngineProgress]):
    """The housing and the journal, and the pairs that would fit them."""

    def draw(self, shown: EngineProgress, width: int, height: int) -> Sequence[Line]:
        if not shown.offers:
            return []
        scheme, (housing, journal) = shown.bearings.scheme, shown.known
        label_style = self.tone(Tone.PRIMARY) + Style(reverse=True)
        top: list[Line] = [
            [(" FIT ", label_style), (f" {shown.position}, then press the foot switch", BOLD)],
            [f"Housing {housing}"],
            [f"Journal {journal}"],
            [(_offers_heading(scheme), self.tone(Tone.MUTED))],
        ]
        offers = [
            self._offer_line(shown, number, offer) for number, offer in enumerate(shown.offers)
        ]
        hint: Line = [("Up and Down choose another.", self.tone(Tone.MUTED))]
        bottom = [hint] if len(offers) > 1 else []
        return [
            *top,
            *_lines_around(offers, shown.chosen, height - len(top) - len(bottom)),
            *bottom,
        ]

    def _offer_line(self, shown: EngineProgress, number: int, offer: Offer) -> Line:
        chosen = number == shown.chosen
        remark: Run = "" if number else ("preferred", self.tone(Tone.MUTED))
        if offer.short:
            remark = (f"too few {', '.join(offer.short)}", self.tone(Tone.WARNING))
        return [
            ("> " if chosen else "  ", self.tone(Tone.PRIMARY)),
            # First, since a narrow screen cuts off the end of the line.
            ("short " if offer.short else "", self.tone(Tone.WARNING)),
            *_pair_runs(shown.bearings.scheme, offer.pair),
            (
                f"  {_range_in_um(offer.clearance) if offer.clearance else ''}  ",
                BOLD if chosen else Style(),
            ),
            remark,
        ]


@dataclass(frozen=True)
class EngineAndStock:
    """Where an engine stands, and the stock of each kind of shell if any is kept."""

    progress: EngineProgress
    stock: Mapping[str, int] | None


class EnginePanel(Panel[EngineAndStock]):
    """The stock, above the engine's journals with the pairs that are fitted."""

    def draw(self, shown: EngineAndStock, width: int, height: int) -> Sequence[Line]:
        progress = shown.progress
        top = self._stock_lines(shown, width)
        names = list(progress.assembly.positions)
        standing = progress.engine.standing if progress.engine else {}
        longest = max(map(len, names))
        lines: list[Line] = []
        for name in names:
            label = f"{name:<{longest}} "
            if fitted := standing.get(name):
                pair, clearance = fitted.fitting.pair, fitted.fitting.clearance
                line = [label, *_pair_runs(fitted.bearings.scheme, pair)]
                if clearance and width >= longest + 32:
                    line.append(f"  {_range_in_um(clearance)}")
                lines.append(line)
            elif name == progress.position:
                lines.append([(f"{label}<", self.tone(Tone.PRIMARY))])
            else:
                lines.append([(label, self.tone(Tone.MUTED))])
        index = names.index(progress.position) if progress.position else len(standing)
        return [*top, *_lines_around(lines, index, height - len(top))]

    def _stock_lines(self, shown: EngineAndStock, width: int) -> list[Line]:
        if shown.stock is None:
            return []
        bearings, across = shown.progress.bearings, max(width // _BIN_WIDTH, 1)
        # One part for both halves is listed once.
        halves = {item: half for half, item in bearings.stock_items.items()}
        lines: list[Line] = []
        for item, half in halves.items():
            bins: list[Line] = []
            for grade in item.grading.grades:
                count = shown.stock.get(bearings.scheme.shell_name(half, grade.name), 0)
                enough = count >= (1 if bearings.lower_shells else 2)
                style = BOLD if enough else self.tone(Tone.WARNING)
                bins.append([*swatches(grade), (f" {grade.name} {count} ", style)])
            lines.append([(f"Stock of {item.part}", self.tone(Tone.MUTED))])
            lines += (
                [run for each in bins[start : start + across] for run in each]
                for start in range(0, len(bins), across)
            )
        return [*lines, [("─" * width, self.tone(Tone.MUTED))]]


def _offers_heading(scheme: Scheme) -> str:
    if scheme.missing_sizes:
        return "Pair by the chart; clearance not known:"
    if not scheme.clearance:
        return "Pair, and clearance (no limits given):"
    return f"Pair, and clearance within {_range_in_um(scheme.clearance)}:"


def _pair_runs(scheme: Scheme, pair: Pair) -> list[Run]:
    upper, lower = ([*swatches(g), (f" {g.name}", BOLD)] for g in scheme.grades_of(pair))
    return [*upper, " + ", *lower]


def _range_in_um(sizes: Range) -> str:
    lower, upper = (um(round_quotient(end, 100) * 100) for end in (sizes.lower, sizes.upper))
    return f"{lower} to {upper} µm"


def _lines_around(lines: Sequence[Line], index: int, room: int) -> Sequence[Line]:
    """As many lines as there is room for, with the one at `index` among them."""
    start = max(min(index - room // 2, len(lines) - room), 0)
    return lines[start : start + max(room, 1)]
