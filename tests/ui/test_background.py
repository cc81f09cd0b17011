import pytest

from qcstation.errors import Refusal
from qcstation.station.station_file import load_station
from qcstation.ui.background import run_command

from support.screen import bench_screen


async def test_a_task_that_crashes_leaves_the_bench_running_and_its_failure_on_show(shop):
    async with bench_screen(shop, "ONE", "L1", "op 14") as screen:
        await screen.sees("NEXT")
        screen.app.run_task("export", lambda: 1 / 0)
        await screen.sees("ZeroDivisionError", "export: FAILED")
        screen.app.run_task("export", lambda: "Written")
        await screen.loses("export: FAILED")


def test_a_command_s_refusal_comes_back_in_its_own_words(shop):
    with pytest.raises(Refusal, match=r'^--format: There is no format "ü"'):
        run_command(load_station(shop.config), "export", {"format": "ü", "sign": False})
