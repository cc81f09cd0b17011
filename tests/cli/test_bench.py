def test_the_screen_without_a_terminal_points_to_record(shop, qc):
    assert "qcstation record" in qc("bench").stderr
