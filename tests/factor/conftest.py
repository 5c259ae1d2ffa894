import pytest


@pytest.fixture(scope="session")
def reference(shared):
    return shared / "methods" / "reference"
