"""Python in a process of its own, with this checkout's irfsim or the first release's."""

import io
import os
import select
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

import yaml

HERE = Path(__file__).parent.parent
RELEASE = "6855174"


@dataclass(frozen=True)
class Usage:
    clock: float
    cpu: float
    """Seconds of all its processes."""
    megabytes: float
    """The peak of the first one."""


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


def _peak_megabytes(process: subprocess.Popen[str]) -> float:
    """Waits for its end. `wait4` would count from the size of this process, which may be larger."""
    peak, status = 0.0, Path(f"/proc/{process.pid}/status")
    with os.fdopen(os.pidfd_open(process.pid)) as ended:
        while not select.select([ended], [], [], 0.05)[0]:
            with suppress(IndexError):  # an ending process has no memory
                peak = int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    process.wait()
    return peak


def python(code: Path, *arguments: object, variables: Mapping[str, str] | None = None) -> Usage:
    clock, cpu = time.perf_counter(), sum(os.times()[2:4])
    with tempfile.TemporaryFile("w+") as log:
        process = start(code, *arguments, variables=variables, stdout=log, stderr=log)
        peak = _peak_megabytes(process)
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
