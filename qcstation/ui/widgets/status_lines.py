"""The lines above and below a job: notices, and short phrases about gauges and sampling."""

from collections.abc import Iterator, Mapping, Sequence

from qcstation.bench.events import Notice
from qcstation.ui.widgets.lines import Line, fit, flow, wrap_text
from qcstation.ui.widgets.panel import Panel, Phrase, Tone

_NOTICES = {
    "info": ("•", Tone.PRIMARY),
    "warning": ("!", Tone.WARNING),
    "error": ("✗", Tone.ERROR),
}
_NAMED_GAUGES = 3


class PhrasePanel(Panel[tuple[Phrase, ...]]):
    """A row of short texts."""

    def draw(self, shown: tuple[Phrase, ...], width: int, height: int) -> Sequence[Line]:
        return flow(self.phrases(shown), width)


class NoticePanel(Panel[tuple[Notice, ...]]):
    """Notices, one below another. An ellipsis stands for what does not fit."""

    def draw(self, shown: tuple[Notice, ...], width: int, height: int) -> Sequence[Line]:
        lines: list[Line] = []
        for notice in shown:
            mark, tone = _NOTICES[notice.level]
            for number, text in enumerate(wrap_text(notice.message, width - 2)):
                lines.append([(f"{' ' if number else mark} {text}", self.tone(tone))])
        if len(lines) > height > 0:
            lines[height - 1 :] = [fit([*lines[height - 1], (" …", self.tone(Tone.MUTED))], width)]
        return lines


def link_phrases(links: Mapping[str, bool]) -> Iterator[Phrase]:
    """Whether each gauge is connected. Many are counted rather than named."""
    lost = sorted(gauge for gauge, is_up in links.items() if not is_up)
    if lost:
        yield f"{', '.join(lost)}: NOT CONNECTED", Tone.ERROR
    elif len(links) > _NAMED_GAUGES:
        yield f"{len(links)} gauges: ok", None
    else:
        yield from ((f"{gauge}: ok", None) for gauge in sorted(links))
