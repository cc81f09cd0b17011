import json
from pathlib import Path


def test_the_demo_builds_engines_that_verify(qc):
    assert "engine ENG-1003 complete" in qc("demo").stdout
    [folder] = Path("qcstation-demo").iterdir()
    audit = json.loads(qc("verify", "--json", "--config", folder).stdout)
    assert (audit["ok"], audit["pieces"], audit["fittings"]) == (True, 240, 15)
