import asyncio

import pytest

from qcstation.gauges.ports import FoundPort
from qcstation.station.station_file import load_station
from qcstation.ui.first_run_app import FirstRunApp

from support.screen import ScreenDriver
from support.shop import frame
from support.wire import Wire


@pytest.fixture
def ports(monkeypatch):
    """The ports that the computer seems to have, so that no real one is opened."""
    found = []
    monkeypatch.setattr("qcstation.ui.screens.first_run.list_ports", found.copy)
    return found


async def test_a_gauge_is_found_by_its_button_and_a_designation_gives_the_limits(tmp_path, ports):
    app = FirstRunApp(tmp_path / "station.toml")
    with Wire() as wire:
        ports.append(FoundPort(wire.port, "USB adapter", None))
        async with app.run_test() as pilot:
            screen = ScreenDriver(pilot)
            await screen.sees_dialog("USB adapter")
            await screen.type("")
            await screen.sees("Listening on")
            while "Listening on" in screen.text:
                wire.send(frame("1.990", channel=2))
                await asyncio.sleep(0.25)
            await screen.sees_dialog("Its display should show 1.990")
            await screen.type("B30")
            await screen.type("30 A 34 x 20 - S5")
            await screen.sees("Wall 1.985 to 2.000 mm, at 2 points")
            await screen.press("f6")
    station = load_station(tmp_path)
    [gauge] = station.gauges.values()
    assert (gauge.protocol, gauge.port, gauge.channel) == ("mitutoyo-mux", wire.port, 2)
    assert app.return_value == "B30" == next(iter(station.plans))


async def test_a_missing_port_is_refused_and_no_file_is_overwritten(tmp_path, ports):
    path = tmp_path / "station.toml"
    async with FirstRunApp(path).run_test() as pilot:
        screen = ScreenDriver(pilot)
        await screen.sees_dialog("Keyboard")
        await screen.type(str(tmp_path / "no-port"))
        await screen.sees("Press the gauge's button", "✗")
        await screen.press("escape")
        await screen.sees_dialog("Where is the gauge?")
        await screen.press("ctrl+u")
        await screen.type("")
        await screen.sees_dialog("Each reading will be typed")
        for text in ("PIN", "", "", "11.9", "12"):
            await screen.type(text)
        path.write_text("# written meanwhile")
        await screen.press("f6")
        await screen.sees("left as it is")
    assert path.read_text() == "# written meanwhile"
