"""The lists of the engine screen: the pairs on offer, and the engine with its stock."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from qcstation.bench.engine_progress import EngineProgress
from qcstation.lengths import UM, Range, round_quotient
from qcstation.schemes.scheme import Pair, Scheme
from qcstation.ui.widgets.lines import BOLD, PLAIN, Line, columns, flow, line_width, window
from qcstation.ui.widgets.panel import CARD_SIDES, Panel, Tone, grade_chip


class OffersPanel(Panel[EngineProgress]):
    """The pairs that would fit the housing and the journal."""

    def draw(self, shown: EngineProgress, width: int, height: int) -> Sequence[Line]:
        scheme, muted = shown.bearings.scheme, self.tone(Tone.MUTED)
        rows: list[list[Line]] = [[[(h, muted)] for h in ("", "Upper", "Lower", "Clearance", "")]]
        for number, offer in enumerate(shown.offers):
            is_chosen = number == shown.chosen
            remark = ("short", self.tone(Tone.WARNING)) if offer.short else ("preferred", muted)
            clearance = _range_in_um(offer.clearance) if offer.clearance else "not known"
            rows.append(
                [
                    [("▶" if is_chosen else "", self.tone(Tone.PRIMARY))],
                    *_chips(scheme, offer.pair),
                    [(clearance, BOLD if is_chosen else PLAIN)],
                    [remark] if offer.short or not number else (),
                ]
            )
        heading, *offers = columns(rows, figures=range(3, 4), gap=" " if width < 60 else "  ")
        if not offers:
            until = "work can go on" if shown.known[1:] else "a housing and a journal are known"
            heading = [(f"None until {until}.", muted)]
        keys = [("Up, Down", self.tone(Tone.PRIMARY)), (" another pair", muted)]
        return self.card(
            [heading, *window(offers, shown.chosen, height - 3)],
            (width, height),
            [("Pairs", BOLD)],
            corner=[(_clearance_limits(scheme), muted)],
            footer=keys if offers[1:] else (),
        )


@dataclass(frozen=True)
class EngineAndStock:
    """Where an engine stands, and the stock of each kind of shell if any is kept."""

    progress: EngineProgress
    stock: Mapping[str, int] | None


class EnginePanel(Panel[EngineAndStock]):
    """The engine's journals with the pairs that are fitted, above the stock."""

    def draw(self, shown: EngineAndStock, width: int, height: int) -> Sequence[Line]:
        progress, stock = shown.progress, self._stock_lines(shown, width - CARD_SIDES)
        names = list(progress.assembly.positions)
        standing = progress.engine.standing if progress.engine else {}
        rows = max(height - (len(stock) + 2 if stock else 0), min(height, 5))
        heading, *journals = self._journal_lines(progress, width - CARD_SIDES)
        index = names.index(progress.position) if progress.position else len(standing)
        title = f"{len(standing)} of {len(names)} fitted" if progress.engine else "No engine"
        parts = " and ".join(progress.bearings.shell_parts) if stock else ""
        return [
            *self.card(
                [heading, *window(journals, index, rows - 3)], (width, rows), [(title, BOLD)]
            ),
            *self.card(stock, (width, max(height - rows, 2)), [("Stock", BOLD), f" of {parts}"]),
        ]

    def _journal_lines(self, progress: EngineProgress, width: int) -> list[Line]:
        muted, standing = self.tone(Tone.MUTED), progress.engine.standing if progress.engine else {}
        rows: list[list[Line]] = [
            [[(h, muted)] for h in ("  Journal", "Upper", "Lower", "Clearance")]
        ]
        for name in progress.assembly.positions:
            if fitted := standing.get(name):
                clearance = fitted.fitting.clearance
                rows.append(
                    [
                        [("✓ ", self.tone(Tone.SUCCESS)), name],
                        *_chips(fitted.bearings.scheme, fitted.fitting.pair),
                        [_range_in_um(clearance) if clearance else ""],
                    ]
                )
            elif name == progress.position:
                rows.append([[(f"▶ {name}", self.tone(Tone.PRIMARY))], (), (), ()])
            else:
                rows.append([[(f"  {name}", muted)], (), (), ()])
        lines = columns(rows, figures=range(3, 4))
        # Half a clearance would read as another.
        fits = line_width(lines[0]) <= width
        return lines if fits else columns([row[:3] for row in rows], figures=range(0), gap=" ")

    def _stock_lines(self, shown: EngineAndStock, width: int) -> list[Line]:
        if shown.stock is None:
            return []
        bearings, lines = shown.progress.bearings, list[Line]()
        # One part for both halves is listed once.
        halves = {item: half for half, item in bearings.stock_items.items()}
        for item, half in halves.items():
            bins: list[Line] = [[(half, self.tone(Tone.MUTED))]] if bearings.lower_shells else []
            for grade in item.grading.grades:
                count = shown.stock.get(bearings.scheme.shell_name(half, grade.name), 0)
                enough = count >= (1 if bearings.lower_shells else 2)
                style = BOLD if enough else self.tone(Tone.WARNING)
                bins.append([*grade_chip(grade), (f"{count}{'' if enough else '!'}", style)])
            lines += flow(bins, width, gap=" ")
        return lines


def _chips(scheme: Scheme, pair: Pair) -> list[Line]:
    return [grade_chip(grade) for grade in scheme.grades_of(pair)]


def _clearance_limits(scheme: Scheme) -> str:
    if scheme.missing_sizes:
        return "by the chart"
    return f"limits {_range_in_um(scheme.clearance)}" if scheme.clearance else "no limits given"


def _range_in_um(sizes: Range) -> str:
    lower, upper = (round_quotient(end, UM // 10) / 10 for end in (sizes.lower, sizes.upper))
    return f"{lower:.1f} to {upper:.1f} µm"
