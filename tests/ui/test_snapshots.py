from contextlib import aclosing

import pytest

from support.scenes import SCENES
from support.snapshots import matches_snapshot


@pytest.mark.parametrize(
    ("scene", "size", "states"),
    [
        ("rod", (120, 40), ["in-hand", "fail"]),
        ("many", (80, 24), ["in-hand"]),
        ("bore", (80, 24), ["mastering-due"]),
        ("engine", (80, 24), ["pair"]),
    ],
)
async def test_screens_look_as_they_are_pinned(shop, scene, size, states):
    async with aclosing(SCENES[scene](shop, (size, "dark"))) as shift:
        async for screen, state in shift:
            if state in states:
                await matches_snapshot(screen, f"{scene}-{state}")
            if state == states[-1]:
                return
    pytest.fail(f"The scene never reached {states[-1]}.")
