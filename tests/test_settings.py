from pathlib import Path

import pytest

from qcstation.errors import Refusal
from qcstation.station.station_file import load_station


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_files_saved_by_notepad_load(encoding):
    Path("station.toml").write_bytes('[station]\r\nname = "Prüfplatz µ"\r\n'.encode(encoding))
    assert load_station().name == "Prüfplatz µ"


@pytest.mark.parametrize("name", ["Стенд".encode("cp1251"), "ü".encode() + b"\xfc"])
def test_a_code_page_that_would_garble_a_name_is_refused(name):
    Path("station.toml").write_bytes(b'[station]\nname = "%s"' % name)
    with pytest.raises(Refusal, match="as UTF-8"):
        load_station()


def test_an_enormous_file_is_refused():
    Path("station.toml").write_text("#" * 1_000_001)
    with pytest.raises(Refusal, match="1 MB"):
        load_station()
