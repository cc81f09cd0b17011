from qcstation.station.station_file import load_station
from qcstation.ui.widgets.part_drawing import PartDrawing, part_drawing


def test_arrows_are_drawn_only_where_the_plan_says_that_a_point_lies(shop):
    shop.configure("""
        [parts.ENDS]
        scheme = "iso13778-5"
        measure.s3 = { gauge = "wall", points = 2, hint = ["At the crown.", "By the lug."] }
        [parts.PLATE]
        measure.s3 = { gauge = "wall", lower = 1, upper = 2 }
    """)
    plans = load_station(shop.config).plans

    def drawings(part):
        return [part_drawing(plans[part], point) for point in plans[part].points]

    assert drawings("B30A")[1:] == [PartDrawing("bush", "s3"), PartDrawing("bush", "D_o")]
    assert drawings("ENDS") == [PartDrawing("shell", "s3"), PartDrawing("shell", "")]
    assert drawings("PLATE") == [None]
