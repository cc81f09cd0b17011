def test_doctor_names_a_missing_port(shop, qc):
    shop.wire.unplug()
    examined = qc("doctor")
    assert examined.returncode == 1
    assert f"PROBLEM  port {shop.wire.port}" in examined.stdout
