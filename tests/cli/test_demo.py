import json
import re
from pathlib import Path


def test_the_demo_runs_unattended_beside_a_real_station_and_leaves_it_alone(shop, qc):
    ran = qc("demo")
    assert ran.returncode == 0
    assert not shop.database.exists()
    [folder] = Path("qcstation-demo").iterdir()
    assert len(list(folder.glob("exports/DEMO-?.csv"))) == 4
    bushes = ran.stdout.partition("DEMO-2")[0]
    assert "60 pass, 0 fail" in bushes
    assert len(re.findall(r"signal: wall drifting .* about \d+ pieces left", bushes)) >= 2
    assert min(map(int, re.findall(r"\(piece (\d+)\)", bushes))) > 25, "it is steady at first"
    shells = json.loads(qc("stats", "DEMO-3", "--json", "--config", folder).stdout)
    assert shells["ppk"] > 1.33
    assert 1.975 < shells["control_limits"]["lower"] < shells["control_limits"]["upper"] < 1.987
    assert qc("verify", "--config", folder).returncode == 0
