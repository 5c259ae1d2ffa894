"""`tabulate` and `report` as whole commands, against the first release on the same runs.

This needs the repository's history. The large run repeats 20 DGPs' real summaries under 6,000
labels, since reading does not depend on the numbers.
"""

import dataclasses
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Comparison
from irfsim.store.chunks import DIAGNOSTICS, Key
from irfsim.store.manifest import MANIFEST
from irfsim.store.reader import StoredRun

ROOT = Path(__file__).parent.parent
RELEASE = "6855174"
_FULL_SIZE = 6000


def _cpu_seconds(code: Path, *arguments: object, repeats: int = 2) -> float:
    line, times = [sys.executable, "-m", "irfsim", *map(str, arguments)], []
    for _ in range(repeats):
        before = os.times()
        subprocess.run(
            line,
            cwd=code,
            env=os.environ | {"PYTHONPATH": str(code)},
            check=True,
            capture_output=True,
        )
        after = os.times()
        times.append(sum(after[2:4]) - sum(before[2:4]))
    return min(times)


def _enlarged(source: Path, target: Path) -> Path:
    run = StoredRun(source)
    manifest, cells = run.manifest, []
    for folder in (manifest.keep, DIAGNOSTICS):
        (target / folder).mkdir(parents=True)
    for number in range(_FULL_SIZE):
        real = manifest.cells[number % len(manifest.cells)]
        cells.append(real.model_copy(update={"dgp": f"{real.dgp} {number}"}))
        for estimator in manifest.estimators_of(real):
            (payload,) = run.payloads(real, estimator)
            name = dataclasses.replace(payload.chunk, key=Key.of(cells[-1], estimator)).name
            (target / manifest.keep / name).write_bytes(payload.results)
            if payload.diagnostics:
                (target / DIAGNOSTICS / name).write_bytes(payload.diagnostics)
    enlarged = manifest.model_copy(update={"cells": cells})
    (target / MANIFEST).write_text(enlarged.model_dump_json(), encoding="utf-8")
    return target


def comparisons() -> Iterator[Comparison]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive = subprocess.run(
            ["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True
        )
        (release := folder / "release").mkdir()
        subprocess.run(["tar", "-x"], input=archive.stdout, cwd=release, check=True)
        # The release makes the runs, since it cannot read results of later revisions.
        small, few = folder / "small", folder / "few"
        _cpu_seconds(release, "run", "choi_chudik", "--out", small, repeats=1)
        for command in ("tabulate", "report"):
            ours, theirs = (_cpu_seconds(code, command, small) for code in (ROOT, release))
            yield Comparison(
                f"`{command}` after `choi_chudik`", ours, theirs, "the first release", 4
            )
        options = ("--first-dgps", 20, "--reps", 500, "--out", few)
        _cpu_seconds(release, "run", "li_plagborg_moller_wolf", *options, repeats=1)
        large = _enlarged(few, folder / "large")
        ours, theirs = (_cpu_seconds(code, "report", large, repeats=1) for code in (ROOT, release))
        yield Comparison(
            f"`report` on {_FULL_SIZE:,} DGPs of Li et al.", ours, theirs, "the first release"
        )


if __name__ == "__main__":
    for each in comparisons():
        print(f"{each.work}: {each.ours:.2f} s against {each.baseline:.2f} s")
