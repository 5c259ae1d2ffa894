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
