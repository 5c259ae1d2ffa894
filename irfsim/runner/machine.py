"""What a run records of the machine and the software."""

import platform
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from irfsim import __version__


def versions() -> dict[str, str]:
    libraries = ("numpy", "scipy", "numba", "pyarrow", "joblib", "pydantic")
    own = {"irfsim": __version__, "python": platform.python_version()}
    return own | {name: version(name) for name in libraries}


def usable_cores() -> int:
    """The cores this process may use, given its CPU affinity and any cgroup quota."""
    from joblib import cpu_count

    return cpu_count()


def hardware() -> str:
    processor = platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(s.partition(":")[2].strip() for s in lines if s.startswith("model name"))
    return f"{processor}, {usable_cores()} cores, {platform.system()}"
