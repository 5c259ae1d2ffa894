"""Whole commands, measured from outside: wall time, and the largest process's memory."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
import yaml


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float


def _peak_bytes(process: psutil.Process) -> int:
    with suppress(OSError, IndexError):
        status = Path(f"/proc/{process.pid}/status").read_text()
        return 1024 * int(status.partition("VmHWM:")[2].split()[0])
    return process.memory_info().rss


def command(*arguments: object) -> Usage:
    started, peak = time.perf_counter(), 0
    line = [sys.executable, "-m", "irfsim", *map(str, arguments)]
    with psutil.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as parent:
        while True:
            with suppress(psutil.Error):
                peak = max(peak, *map(_peak_bytes, [parent, *parent.children()]))
            with suppress(psutil.TimeoutExpired):
                if parent.wait(0.5):
                    raise RuntimeError(f"failed: {' '.join(line)}")
                return Usage(time.perf_counter() - started, peak / 1e6)


def study(name: str, jobs: int = 2, **changes: object) -> Usage:
    """A fresh run of a shipped study with some top-level keys changed."""
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "changed.yaml")
        config.write_text(yaml.safe_dump({"extends": name, **changes}))
        return command("run", config, "--jobs", jobs, "--out", Path(folder, "run"))
