"""Python in a process of its own, with this checkout's irfsim."""

import os
import select
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import yaml

HERE = Path(__file__).parent.parent


@dataclass(frozen=True)
class Usage:
    clock: float
    cpu: float
    """Seconds of all its processes."""
    megabytes: float
    """The peak of the first one."""


def _peak_megabytes(process: subprocess.Popen[str]) -> float:
    """Waits for its end. `wait4` would count from the size of this process, which may be larger."""
    peak, status = 0.0, Path(f"/proc/{process.pid}/status")
    with os.fdopen(os.pidfd_open(process.pid)) as ended:
        while not select.select([ended], [], [], 0.05)[0]:
            with suppress(IndexError):  # an ending process has no memory
                peak = int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    process.wait()
    return peak


def python(*arguments: object, variables: Mapping[str, str] | None = None) -> Usage:
    environment = os.environ | {"PYTHONPATH": str(HERE), **(variables or {})}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    line = [sys.executable, "-P", *map(str, arguments)]
    clock, cpu = time.perf_counter(), sum(os.times()[2:4])
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(
            line, cwd=HERE, env=environment, text=True, stdout=log, stderr=log
        )
        peak = _peak_megabytes(process)
        if process.returncode:
            log.seek(0)
            raise RuntimeError(f"failed: {line}\n{log.read()}")
    return Usage(time.perf_counter() - clock, sum(os.times()[2:4]) - cpu, peak)


def irfsim(*arguments: object, variables: Mapping[str, str] | None = None) -> Usage:
    return python("-m", "irfsim", *arguments, variables=variables)


def study(config: Mapping[str, object], jobs: int = 1) -> Usage:
    """A fresh run."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "study.yaml")
        file.write_text(yaml.safe_dump(dict(config)), encoding="utf-8")
        return irfsim("run", file, "--jobs", jobs, "--out", Path(folder, "run"))
