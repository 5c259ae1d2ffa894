"""What a run records of the machine and the software, and what the machine can hold."""

import ctypes
import hashlib
import math
import os
import platform
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from irfsim import __version__

_CGROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


def versions() -> dict[str, str]:
    libraries = ("numpy", "scipy", "numba", "pyarrow", "joblib", "pydantic")
    own = {"irfsim": __version__, "python": platform.python_version()}
    return own | {name: version(name) for name in libraries}


@cache
def source_digest() -> str:
    """Tells apart checkouts that share a version number, whatever their line endings."""
    package = Path(__file__).parent.parent
    found = (file for suffix in ("py", "R", "m") for file in package.rglob(f"*.{suffix}"))
    files = sorted(found, key=lambda file: file.relative_to(package).parts)
    source = b"".join(file.read_bytes() for file in files if file.name[0] != ".")
    return hashlib.sha256(source.replace(b"\r\n", b"\n")).hexdigest()[:8]


def usable_cores() -> int:
    """The cores this process may use, given its CPU affinity, cgroup quotas and Slurm job."""
    from joblib import cpu_count

    granted = _slurm("CPUS_PER_TASK") or _slurm("CPUS_ON_NODE")
    return min([cpu_count(), *_cgroup_cores(), *filter(None, [granted])])


@contextmanager
def one_accelerate_thread() -> Iterator[None]:
    """Limit macOS's BLAS, which threadpoolctl cannot. Its function for that came with macOS 15."""
    if not hasattr(library := _accelerate(), "BLASSetThreading"):
        yield
        return
    before = library.BLASGetThreading()
    library.BLASSetThreading(1)  # BLAS_THREADING_SINGLE_THREADED
    try:
        yield
    finally:
        library.BLASSetThreading(before)


@cache
def _accelerate() -> Any:
    if sys.platform == "darwin":
        with suppress(OSError):
            return ctypes.CDLL("/System/Library/Frameworks/Accelerate.framework/Accelerate")
    return None


def hardware() -> str:
    processor = platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text("utf-8").splitlines()
        processor = next(s.partition(":")[2].strip() for s in lines if s.startswith("model name"))
    return f"{processor}, {usable_cores()} cores, {platform.system()}"


def total_memory() -> float:
    """Bytes for all of a run's processes: the machine's, or less in a container or a batch job."""
    cores = _slurm("CPUS_ON_NODE") or _slurm("CPUS_PER_TASK")
    megabytes = _slurm("MEM_PER_NODE") or _slurm("MEM_PER_CPU") * cores
    return min([_physical_memory(), *_cgroup_memory(), megabytes * 2**20 or math.inf])


def process_memory() -> float:
    """Bytes for one process, which `ulimit` may cut further."""
    limits = [total_memory()]
    if sys.platform != "win32":
        import resource

        soft = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
        limits += [limit for limit in soft if limit > 0]
    return min(limits)


def _physical_memory() -> float:
    if sys.platform == "win32":
        kilobytes = ctypes.c_ulonglong()
        known = ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return 1024 * kilobytes.value if known else math.inf
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (OSError, ValueError):
        return math.inf


def _slurm(name: str) -> int:
    """What Slurm grants the job, which it may enforce without cgroups. 0 stands for no limit."""
    value = os.environ.get(f"SLURM_{name}", "")
    return int(value) if value.isdecimal() else 0


def _cgroup_memory() -> Iterator[int]:
    for folder in _cgroups("memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                yield int((folder / name).read_text("utf-8"))


def _cgroup_cores() -> Iterator[int]:
    for folder in _cgroups("cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):
                text = " ".join((folder / name).read_text("utf-8") for name in names)
                quota, period = map(int, text.split())
                if min(quota, period) > 0:
                    yield math.ceil(quota / period)


def _cgroups(controller: str) -> Iterator[Path]:
    """The folders of this process's groups and of the groups above them, in versions 1 and 2."""
    try:
        lines = _MEMBERSHIP.read_text("utf-8").splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, group = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own = Path(group.lstrip("/"))
            yield from (_CGROUPS / controllers / folder for folder in (own, *own.parents))
