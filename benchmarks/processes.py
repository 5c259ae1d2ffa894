"""Python in a process of its own, with this checkout's irfsim or the first release's."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil
import yaml

HERE = Path(__file__).parent.parent
RELEASE = "6855174"


@dataclass(frozen=True)
class Usage:
    clock: float
    cpu: float
    """Seconds of all its processes."""
    megabytes: float
    """The peak of the largest one."""


def release() -> Path:
    """The first release, from the repository's history. It is kept, with its compiled kernels."""
    folder = HERE / "build" / f"release-{RELEASE}"
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=HERE)
        folder.parent.mkdir(exist_ok=True)
        scratch = Path(tempfile.mkdtemp(dir=folder.parent))
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(scratch, filter="data")
        scratch.rename(folder)
    return folder


def start(
    code: Path, *arguments: object, variables: Mapping[str, str] | None = None, **streams: Any
) -> subprocess.Popen[str]:
    """`code` is `HERE` or `release()`."""
    environment = os.environ | {"PYTHONPATH": str(code), **(variables or {})}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    line = [sys.executable, "-P", *map(str, arguments)]
    return subprocess.Popen(line, cwd=code, env=environment, text=True, **streams)


def _peak_megabytes(pid: int) -> float:
    # The system's own count for a child starts from the size of this process, which may be larger.
    peaks = [0.0]
    with suppress(psutil.Error, OSError, IndexError):
        for each in (parent := psutil.Process(pid), *parent.children()):
            status = Path(f"/proc/{each.pid}/status").read_text()
            peaks.append(int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6)
    return max(peaks)


def python(code: Path, *arguments: object, variables: Mapping[str, str] | None = None) -> Usage:
    clock, cpu, peak, look = time.perf_counter(), sum(os.times()[2:4]), 0.0, 0.0
    with tempfile.TemporaryFile("w+") as log:
        process = start(code, *arguments, variables=variables, stdout=log, stderr=log)
        while process.poll() is None:
            if time.perf_counter() > look:
                peak, look = max(peak, _peak_megabytes(process.pid)), time.perf_counter() + 0.1
            time.sleep(0.01)
        if process.returncode:
            log.seek(0)
            raise RuntimeError(f"failed in {code}: {process.args}\n{log.read()}")
    return Usage(time.perf_counter() - clock, sum(os.times()[2:4]) - cpu, peak)


def irfsim(code: Path, *arguments: object, variables: Mapping[str, str] | None = None) -> Usage:
    return python(code, "-m", "irfsim", *arguments, variables=variables)


def study(config: Mapping[str, object], jobs: int = 1, code: Path = HERE) -> Usage:
    """A fresh run."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "study.yaml")
        file.write_text(yaml.safe_dump(dict(config)), encoding="utf-8")
        return irfsim(code, "run", file, "--jobs", jobs, "--out", Path(folder, "run"))
