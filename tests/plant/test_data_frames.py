import pandas as pd
import pytest

from qcstation.api import pieces, readings
from qcstation.plant.sync import sync


@pytest.mark.parametrize("frame", [readings, pieces])
def test_the_plant_gives_the_same_frame_as_the_bench(history, plant, frame):
    list(sync(history / "records.db", plant.url))
    at_the_bench = frame(config=history)
    assert at_the_bench["batch"].nunique() == 4
    pd.testing.assert_frame_equal(frame(plant=plant.url), at_the_bench)
    assert frame(plant=plant.url, station="bench-9").empty
