import re
from pathlib import Path


def test_the_demo_runs_unattended_beside_a_real_station_and_leaves_it_alone(shop, qc):
    ran = qc("demo")
    assert ran.returncode == 0
    assert not shop.database.exists()
    [folder] = Path("qcstation-demo").iterdir()
    assert len(list(folder.glob("exports/DEMO-?.csv"))) == 4
    assert re.search("signal: wall .*(rising|above)", ran.stdout), "the wall gauge drifts upwards"
    assert qc("verify", "--config", folder).returncode == 0
