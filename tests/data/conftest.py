import pytest

from irfsim.data.dataset import load_dataset
from irfsim.data.options import DataOptions


@pytest.fixture
def load(tmp_path):
    """Read bytes, text or a list of lines as a file, with the keys of a `data` block."""

    def read(content, roles=None, **options):
        if isinstance(content, list):
            content = "\n".join(content)
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_dataset(path, DataOptions(**options), roles)

    return read
