"""The three steps of the guided set-up: the gauge's port, its protocol, and a first part."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widget import Widget
from textual.widgets import Input, Select

from qcstation.bench.typed.keys import Expects
from qcstation.errors import Refusal
from qcstation.gauges.gauge import KEYBOARD, Option
from qcstation.gauges.ports import FoundPort, list_ports, port_name, stable_name
from qcstation.gauges.probe import ProbeMatch, probe
from qcstation.inspection.plan import SUBJECTS, Plan
from qcstation.station.new_file import FirstPart, first_station, write_new
from qcstation.text import count_of
from qcstation.ui.background import in_thread
from qcstation.ui.screens.form import Form, Values
from qcstation.ui.widgets.dialog import paragraph
from qcstation.ui.widgets.fields import Field
from qcstation.ui.widgets.lines import BOLD
from qcstation.ui.widgets.listing import Column, Listing
from qcstation.ui.widgets.title_bar import Title, TitleBar

_PROBE_SECONDS = 20
_TYPED = FoundPort("Keyboard", "A gauge that types, or readings typed by hand", None)
_UNITS = {"mm": "millimetres", "in": "inches", "um": "micrometres"}
_MEASURED = {name: SUBJECTS[name] for name in ("s3", "D_o", "D_i_ch", "B")} | {
    "size": "another size"
}


class SetUpStep(Form):
    """A form with nothing behind it but a title bar."""

    CANCEL = "Back"

    def compose(self) -> ComposeResult:
        title = TitleBar()
        title.show(Title("Set-up", ("Welcome to qcstation",)))
        yield title
        yield from super().compose()


class PortStep(SetUpStep):
    """Lists the serial ports as they are plugged in. `on_chosen` gets none for the keyboard."""

    CANCEL = "Quit"
    BINDINGS = [
        Binding("down", "move(1)", priority=True),
        Binding("up", "move(-1)", priority=True),
    ]

    def __init__(self, path: Path, on_chosen: Callable[[str | None], object]) -> None:
        hint = "only if it is not listed, such as COM7"
        fields = [Field("port", "Another port", placeholder=hint)]
        super().__init__("1 of 3: Where is the gauge?", "Next", fields, self._choose)
        self._path, self._on_chosen = path, on_chosen
        self._list = Listing(id="ports")
        self._ports: list[FoundPort] = []

    def compose_body(self) -> Iterator[Widget]:
        yield paragraph(
            f"This bench has no station file yet. Three steps write {self._path}, and you can then"
            " measure. Plug the gauge in, and choose it with the arrow keys."
        )
        yield self._list
        yield from super().compose_body()

    def on_mount(self) -> None:
        self._show_ports([])

    def finish(self, outcome: object) -> None:
        self._on_chosen(str(outcome) if outcome else None)

    def action_move(self, step: int) -> None:
        self._list.move(step)

    def action_cancel(self) -> None:
        self.app.exit()

    def _show_ports(self, found: list[FoundPort]) -> None:
        """A port that has just appeared is probably the gauge's, so the cursor goes to it."""
        ports = [*found, _TYPED]
        if ports != self._ports:
            new = next((port for port in ports if port not in self._ports), ports[0])
            rows = [((port.device, BOLD), port.description) for port in ports]
            self._list.fill(
                (Column("Port"), Column("What it is", least=10)), rows, ports.index(new)
            )
        look = partial(in_thread, self, list_ports, self._show_ports, self.show_problem)
        self.set_timer(1 if self._ports else 0.01, look)
        self._ports = ports

    def _choose(self, values: Values) -> str | None:
        if values["port"]:
            return port_name(values["port"])
        chosen = self._ports[self._list.cursor or 0]
        return None if chosen is _TYPED else chosen.device


class ProbeStep(SetUpStep):
    """Listens on a port until a driver makes sense of it."""

    def __init__(self, port: str, on_found: Callable[[ProbeMatch], object]) -> None:
        note = (
            "Switch the gauge on, and put a part in it. Then press its data button about once a"
            " second. A gauge with no button is asked for its value."
        )
        super().__init__(
            "2 of 3: Press the gauge's button", "Try again", [], lambda _: None, note=note
        )
        self._port, self._on_found = port, on_found
        self._listening = False

    def on_mount(self) -> None:
        self.action_submit()

    def action_submit(self) -> None:
        if not self._listening:
            self._listening = True
            self.inform(f"Listening on {self._port}, for up to {_PROBE_SECONDS} seconds…")
            listen = partial(probe, self._port, _PROBE_SECONDS, lambda: None)
            in_thread(self, listen, self.finish_if_open, self.show_problem, wait_at_exit=False)

    def show_problem(self, text: str) -> None:
        self._listening = False
        super().show_problem(text)

    def finish(self, outcome: object) -> None:
        assert isinstance(outcome, ProbeMatch)
        super().finish(outcome)
        self._on_found(outcome)


class PartStep(SetUpStep):
    """Asks for a part, shows its limits as they are typed, and writes the station file."""

    def __init__(self, path: Path, port: str | None, match: ProbeMatch | None) -> None:
        self._path = path
        self._gauge: dict[str, Option] = {"protocol": KEYBOARD, "unit": "mm"}
        self._submitted: Values = {}
        self._unit = match.value.unit if match else None
        note = "Each reading will be typed, and ended with Enter."
        if port and match:
            self._gauge = {"protocol": match.protocol, "port": stable_name(port), **match.keys}
            note = f"Found a {match.protocol} gauge. Its display should show {match.value.number}."
        number = partial(Field, expects=Expects.NUMBER)
        fields = [
            Field("name", "Part", placeholder="its name or number"),
            Field(
                "designation",
                "Designation",
                placeholder="if any: 30 A 34 x 20 - S5, or iso13778-5",
            ),
            Field("characteristic", "It measures", choices=_MEASURED),
            number(
                "lower", "Lower limit", placeholder="from the drawing, if there is no designation"
            ),
            number("upper", "Upper limit"),
            number("points", "Points", placeholder="readings on each part"),
            *([] if self._unit else [Field("unit", "Gauge shows", choices=_UNITS)]),
        ]
        super().__init__(
            "3 of 3: What will you measure?", "Save and measure", fields, self._write, note=note
        )

    def finish(self, outcome: object) -> None:
        self.app.exit(outcome)

    def _draft(self, values: Values) -> tuple[str, Plan]:
        typed = dict(values)
        gauge = self._gauge | ({"unit": typed.pop("unit")} if "unit" in typed else {})
        in_inches = gauge.get("unit", self._unit) == "in"
        return first_station(gauge, FirstPart(**typed, unit="in" if in_inches else "mm"))

    @on(Input.Changed)
    @on(Select.Changed)
    def _show_limits(self) -> None:
        if self.fields.values == self._submitted:  # whose refusal is to stay
            return
        try:
            _, plan = self._draft(self.fields.values | {"name": "part"})
        except Refusal:  # It is still being typed. Saving says what is wrong.
            self.inform("")
            return
        [size] = plan.characteristics
        assert size.limits
        limits, points = size.limits.text(size.unit), count_of(len(size.gauges), "point")
        self.inform(f"{size.subject.capitalize()} {limits} {size.unit}, at {points}")

    def _write(self, values: Values) -> str:
        self._submitted = values
        text, plan = self._draft(values)
        write_new(self._path, text)
        return plan.part
