from pathlib import Path

from qcstation.station.station_file import load_station


def test_the_station_file_is_looked_for_in_the_stated_order(qc, tmp_path, monkeypatch):
    def database_after(*arguments):
        return qc(*arguments).stderr

    assert "qcstation init" in database_after("batches")
    for folder in ("user-config/qcstation", ".", "variable", "flag"):
        assert qc("init", folder).returncode == 0
        if folder == "variable":
            monkeypatch.setenv("QCSTATION_CONFIG", "variable/station.toml")
        flag = ["--config", "flag/station.toml"] if folder == "flag" else []
        database = str(tmp_path / folder / "records.db")
        assert database in database_after("batches", *flag)
        assert database in database_after(*flag, "batches")


def test_init_writes_a_station_that_loads_and_never_replaces_one(qc):
    qc("init")
    assert list(load_station().plans) == ["B30A", "MAIN", "PIN"]
    Path("station.toml").write_text("# mine")
    assert qc("init").returncode == 2
    assert Path("station.toml").read_text() == "# mine"
