import os

import pytest

from support.postgres import running_server


@pytest.fixture(scope="session")
def server():
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("PG")]:
            patch.delenv(name)
        patch.setenv("PGPASSFILE", "no-password-file")
        with running_server() as server:
            yield server


@pytest.fixture
def plant(server):
    """An empty database."""
    return server.database()
