from qcstation.ui.widgets.batch_panel import pieces_an_hour


def test_the_pace_leaves_out_a_break_and_goes_when_the_bench_is_idle():
    times = [0, 12, 24, 924, 936]
    assert pieces_an_hour(times, now=940) == 300
    assert pieces_an_hour(times, now=2000) is None
    assert pieces_an_hour(times[:2], now=13) is None
