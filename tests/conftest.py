import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared():
    """The folder of public data and reference values, which is not part of the repository."""
    folder = os.environ.get("IRFSIM_SHARED")
    if not folder or not Path(folder, "data").is_dir():
        pytest.skip("set IRFSIM_SHARED to the folder that holds data/ and methods/reference/")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def reference(shared):
    """The authors' own values."""
    return shared / "methods" / "reference"


@pytest.fixture(autouse=True)
def _package_on_path(monkeypatch):
    """Subprocesses test this checkout, from whatever folder they run in."""
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent.parent))


@pytest.fixture
def workdir(tmp_path, monkeypatch):
    """An empty working directory."""
    monkeypatch.chdir(tmp_path)
    return tmp_path
