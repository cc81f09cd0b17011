"""A station with a quality person and an operator."""

import json

import pytest

SECRET = "tin-lead-7 å"
QUALITY = ("--by", "QE 2")


class Staff:
    """Runs commands with secrets in the environment."""

    def __init__(self, qc, monkeypatch):
        self._qc, self._monkeypatch = qc, monkeypatch
        self.recovery_code = None

    def __call__(self, *arguments, secret=SECRET, new_secret=SECRET):
        with self._monkeypatch.context() as patch:
            patch.setenv("QCSTATION_SECRET", secret)
            patch.setenv("QCSTATION_NEW_SECRET", new_secret)
            return self._qc(*arguments)

    def hire(self):
        first = self("person", "add", "QE 2", "--role", "quality", "--json")
        self.recovery_code = json.loads(first.stdout)["recovery_code"]
        self("person", "add", "op 14", "--role", "operator", "--badge", "0042-X", *QUALITY)

    def __getitem__(self, name):
        listed = json.loads(self("person", "list", "--json").stdout)["people"]
        return next(person for person in listed if person["name"] == name)


@pytest.fixture
def unstaffed(shop, qc, monkeypatch):
    """The station before its first person. Secrets are hashed cheaply."""
    monkeypatch.setattr("qcstation.records.private_keys.SCRYPT_COST", (16, 1, 1))
    return Staff(qc, monkeypatch)


@pytest.fixture
def staff(unstaffed):
    unstaffed.hire()
    return unstaffed
