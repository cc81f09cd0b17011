"""The guided set-up of a bench that has no station file."""

from functools import partial
from pathlib import Path

from qcstation.bench.typed.keys import KeyRouter
from qcstation.bench.typed.lines import classify
from qcstation.gauges.probe import ProbeMatch
from qcstation.ui.base_app import BaseApp
from qcstation.ui.keyboard import Keyboard
from qcstation.ui.screens.first_run import PartStep, PortStep, ProbeStep


class FirstRunApp(BaseApp[str]):
    """Writes a station file at `path`, and returns the name of its part."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path
        # With no limits yet, a reading is known by its look alone.
        router = KeyRouter(lambda line: classify(line, lambda _: False), lambda _: False)
        self.keyboard = Keyboard(self, router)

    def on_mount(self) -> None:
        self.push_screen(PortStep(self._path, self._take_port))

    def _take_port(self, port: str | None) -> None:
        if port:
            self.push_screen(ProbeStep(port, partial(self._ask_for_part, port)))
        else:
            self._ask_for_part(None, None)

    def _ask_for_part(self, port: str | None, match: ProbeMatch | None) -> None:
        self.push_screen(PartStep(self._path, port, match))
