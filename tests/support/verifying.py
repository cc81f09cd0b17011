"""Runs `verify` on the databases that a test has left behind."""

APPLICATION_ID = slice(68, 72)


def assert_records_verify(folder):
    databases = [path for path in folder.rglob("*.db") if _is_ours(path)]
    if not databases:
        return
    # Here, so that tests with no records do not load the database libraries.
    from qcstation.audit.verify_ledger import verify
    from qcstation.records.access import open_records

    for path in databases:
        with open_records(path) as records:
            assert verify(records).problems == [], f"{path.name} does not verify"


def _is_ours(path):
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(100)[APPLICATION_ID] == b"QCst"
