"""The displays of a gauge study: how far it has come, its verdict, and its figures."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from textual.geometry import Size

from qcstation.records.studies import Study
from qcstation.ui.widgets.lines import BOLD, Line, Run, columns, flow, window, wrap_text
from qcstation.ui.widgets.panel import CARD_SIDES, Panel, Tone

if TYPE_CHECKING:  # It loads scipy, which can wait until the study is complete.
    from qcstation.statistics.as_text import TextTable


class TurnsPanel(Panel[Study]):
    """A mark for each reading that a study asks for. It shows no size, so the study stays blind."""

    def draw(self, shown: Study, width: int, height: int) -> Sequence[Line]:
        turns, done, muted = shown.design.turns, len(shown.readings), self.tone(Tone.MUTED)

        def mark(place: int) -> Run:
            if place == done:
                return "▶", self.tone(Tone.PRIMARY)
            return ("●", BOLD) if place < done else ("·", muted)

        rows: list[list[Line]] = []
        current = 0
        longest = max(len(turn.appraiser) for turn in turns)
        is_crossed = shown.design.reference is None
        room = width - CARD_SIDES - (max(longest, len("Appraiser")) + 9 if is_crossed else 0)
        rounds = groupby(
            range(len(turns)),
            lambda n: (turns[n].trial, turns[n].appraiser) if is_crossed else (0, ""),
        )
        for (trial, appraiser), group in rounds:
            places = list(group)
            current = len(rows) if done in places else current
            for number, marks in enumerate(flow(([mark(n)] for n in places), room, gap=" ")):
                labels = [[""], [""]] if number else [[str(trial)], [appraiser]]
                rows.append([*labels, marks] if is_crossed else [marks])
        heads = ("Trial", "Appraiser", "Parts") if is_crossed else ("Readings",)
        heading, *lines = columns([[[(head, muted)] for head in heads], *rows], figures=range(0))
        return self.card(
            [heading, *window(lines, current, height - 3)],
            (width, height),
            [(f"{done} of {len(turns)} read", BOLD)],
            footer=[("No value is shown until the end", muted)],
        )


class ReportPanel(Panel[tuple["TextTable", ...]]):
    """Tables one below another, each in a card. One without a heading has labels and values."""

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self.draw(self.shown or (), width, 0))

    def draw(self, shown: tuple["TextTable", ...], width: int, height: int) -> Sequence[Line]:
        lines: list[Line] = []
        for table in shown:
            body = list(self._table_lines(table, width - CARD_SIDES))
            lines += self.card(body, (width, len(body) + 2), [(table.title, BOLD)])
        return lines

    def _table_lines(self, table: "TextTable", width: int) -> Iterator[Line]:
        muted = self.tone(Tone.MUTED)
        if table.heading:
            heading: list[Line] = [[(head, muted)] for head in table.heading]
            yield from columns(
                [heading, *([[c] for c in row] for row in table.rows)], table.figures
            )
            return
        indent = max(len(label) for label, _ in table.rows) + 2
        for label, value in table.rows:
            tone = Tone.WARNING if label in ("Warning", "In doubt") else Tone.MUTED
            for number, text in enumerate(wrap_text(value, max(width - indent, 10))):
                yield [(("" if number else label).ljust(indent), self.tone(tone)), text]
