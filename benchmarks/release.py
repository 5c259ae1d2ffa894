"""Measuring against the first release, which is unpacked from the repository's history.

`python -m benchmarks.release [bench_NAME ...]` times the benchmarks that the release had, there
and here, and prints the ratios.
"""

import atexit
import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

HERE = Path(__file__).parent.parent
RELEASE = "6855174"
_TIME_EACH = """
import importlib, json, sys
found = importlib.import_module(f"benchmarks.{sys.argv[1]}").comparisons()
print(json.dumps({each.work: each.ours for each in found}))
"""


@dataclass(frozen=True)
class Timed:
    seconds: float
    """By the clock."""
    cpu_seconds: float
    output: str


@cache
def release() -> Path:
    """A checkout that lasts as long as this process."""
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    archive = subprocess.run(["git", "archive", RELEASE], cwd=HERE, check=True, capture_output=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return Path(folder)


def python(code: Path, *arguments: object, environment: Mapping[str, str] | None = None) -> Timed:
    """Run Python in a checkout, `HERE` or `release()`, with that checkout's irfsim."""
    variables = os.environ | {"PYTHONPATH": str(code), **(environment or {})}
    variables.pop("PYTHONDONTWRITEBYTECODE", None)
    started, before = time.perf_counter(), sum(os.times()[2:4])
    line = [sys.executable, *map(str, arguments)]
    result = subprocess.run(line, cwd=code, env=variables, capture_output=True, encoding="utf-8")
    if result.returncode:
        raise RuntimeError(f"failed in {code}: {' '.join(line)}\n{result.stderr}")
    return Timed(time.perf_counter() - started, sum(os.times()[2:4]) - before, result.stdout)


def against_release(modules: Sequence[str] = ()) -> Iterator[tuple[str, float, float]]:
    """Each piece of work that both checkouts time, with the seconds here and in the release."""
    for module in modules or sorted(p.stem for p in (release() / "benchmarks").glob("bench_*.py")):
        ours, theirs = (
            json.loads(python(code, "-c", _TIME_EACH, module).output.splitlines()[-1])
            for code in (HERE, release())
        )
        yield from ((work, ours[work], theirs[work]) for work in theirs if work in ours)


if __name__ == "__main__":
    for work, ours, theirs in against_release(sys.argv[1:]):
        print(f"{ours / theirs:.2f} of the release's time: {work}", flush=True)
