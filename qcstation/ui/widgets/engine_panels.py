"""The lists of the assembly screen: the pairs on offer, and the engine with its stock."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rich.style import Style

from qcstation.bench.engine_job import EngineProgress, Offer
from qcstation.lengths import Range, nearest, um
from qcstation.schemes.scheme import Pair, Scheme
from qcstation.ui.widgets.panel import BOLD, Line, Panel, Run, chips

_CHIP_AND_COUNT = 10


class OffersPanel(Panel[EngineProgress]):
    def draw(self, shown: EngineProgress, width: int, height: int) -> Sequence[Line]:
        if not shown.offers:
            return []
        scheme, (housing, journal) = shown.bearings.scheme, shown.known
        lead = self.tone("next") + Style(reverse=True)
        top: list[Line] = [
            [(" FIT ", lead), (f" {shown.position}, then press the foot switch", BOLD)],
            [f"Housing {housing}"],
            [f"Journal {journal}"],
            [(f"Pair, and clearance within {_in_um(scheme.clearance)}:", self.tone("muted"))],
        ]
        offers = [self._offer(shown, number, offer) for number, offer in enumerate(shown.offers)]
        more: list[Line] = [[("Up and Down choose another.", self.tone("muted"))]]
        more *= len(offers) > 1
        return [*top, *_around(offers, shown.chosen, height - len(top) - len(more)), *more]

    def _offer(self, shown: EngineProgress, number: int, offer: Offer) -> Line:
        chosen = number == shown.chosen
        remark: Run = "" if number else ("preferred", self.tone("muted"))
        if offer.short:
            remark = (f"too few {', '.join(offer.short)}", self.tone("undecided"))
        return [
            ("> " if chosen else "  ", self.tone("next")),
            # First, since a narrow screen cuts off the end of the line.
            ("short " if offer.short else "", self.tone("undecided")),
            *_pair(shown.bearings.scheme, offer.pair),
            (f"  {_in_um(offer.clearance)}  ", BOLD if chosen else Style()),
            remark,
        ]


@dataclass(frozen=True)
class Build:
    progress: EngineProgress
    stock: Mapping[str, int] | None


class BuildPanel(Panel[Build]):
    def draw(self, shown: Build, width: int, height: int) -> Sequence[Line]:
        progress = shown.progress
        top = self._stock(shown, width)
        names = list(progress.assembly.positions)
        standing = progress.engine.standing if progress.engine else {}
        longest = max(map(len, names))
        lines: list[Line] = []
        for name in names:
            label = f"{name:<{longest}} "
            if fitted := standing.get(name):
                pair, clearance = fitted.fitting.pair, fitted.fitting.clearance
                line = [label, *_pair(fitted.bearings.scheme, pair)]
                if width >= longest + 32:
                    line.append(f"  {_in_um(clearance)}")
                lines.append(line)
            elif name == progress.position:
                lines.append([(f"{label}<", self.tone("next"))])
            else:
                lines.append([(label, self.tone("muted"))])
        at = names.index(progress.position) if progress.position else len(standing)
        return [*top, *_around(lines, at, height - len(top))]

    def _stock(self, shown: Build, width: int) -> list[Line]:
        if shown.stock is None:
            return []
        bearings, across = shown.progress.bearings, max(width // _CHIP_AND_COUNT, 1)
        bins: list[Line] = []
        for grade in bearings.scheme.wall.grades:
            count = shown.stock.get(grade.name, 0)
            style = BOLD if count >= 2 else self.tone("undecided")
            bins.append([*chips(grade), (f" {grade.name} {count} ", style)])
        return [
            [(f"Stock of {bearings.shells}", self.tone("muted"))],
            *(
                [run for each in bins[start : start + across] for run in each]
                for start in range(0, len(bins), across)
            ),
            [("─" * width, self.tone("muted"))],
        ]


def _pair(scheme: Scheme, pair: Pair) -> list[Run]:
    upper, lower = ([*chips(scheme.wall[name]), (f" {name}", BOLD)] for name in pair)
    return [*upper, " + ", *lower]


def _in_um(sizes: Range) -> str:
    lower, upper = (um(nearest(end, 100) * 100) for end in (sizes.lower, sizes.upper))
    return f"{lower} to {upper} µm"


def _around(lines: Sequence[Line], at: int, room: int) -> Sequence[Line]:
    """As many lines as there is room for, with the one `at` among them."""
    start = max(min(at - room // 2, len(lines) - room), 0)
    return lines[start : start + max(room, 1)]
